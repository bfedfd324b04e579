// readText, for both halves.
import { lazily } from "../base/lazily";
import { readToEnd } from "../files/transfers";
import type { TextOptions } from "../open/textOptions";
import { BUFFER_SIZE } from "../PerlIO/Context";
import { plainText } from "../PerlIO/text/plain";
import { O_NONBLOCK, O_RDONLY } from "../sys/constants";
import { isPath, nameInErrors, type Path, systemPath, type SystemPath } from "../sys/paths";
import { type Awaitable, call, type Steps, tolerating, wait } from "../sys/steps";
import { withAdviceFor } from "./advice";

const decoding = lazily(() => require("./decodeText") as typeof import("./decodeText"));

/** The options that `readShortFile` knows. */
const FORMAT_OPTIONS = ["encoding", "newline", "bom", "invalid"];

/** `slurp` reads `source` through a handle, with the same options. */
export function* readSteps(
  source: unknown,
  options: TextOptions,
  slurp: () => Awaitable<string>,
  signal?: AbortSignal,
): Steps<string> {
  const given = isPath(source) ? namesGiven(options) : undefined;
  if (given?.every((option) => FORMAT_OPTIONS.includes(option)) && !signal?.aborted) {
    // After any failure the handle tries too, so that there is one source of errors.
    const text = yield* tolerating("any", readShortFile(source as Path, given.length > 0 ? { ...options } : undefined));
    signal?.throwIfAborted();
    if (text !== undefined) return text;
  }
  try {
    return yield* wait(slurp());
  } catch (error) {
    throw withAdviceFor("readText", error);
  }
}

function namesGiven(options: unknown): string[] | undefined {
  return typeof options === "object" && options !== null ? Object.keys(options) : undefined;
}

/** The text of a regular file that fits one read, with no handle. Returns `undefined` for any other file. */
function* readShortFile(given: Path, options: TextOptions | undefined): Steps<string | undefined> {
  const path = systemPath(given);
  const name = nameInErrors(path);
  const bytes = yield* readIfShort(path, name);
  if (!bytes) return undefined;
  return (options ? undefined : plainText(bytes, 0)) ?? decoding().decodeText(bytes, options ?? {}, name).text;
}

function* readIfShort(path: SystemPath, name: string): Steps<Buffer | undefined> {
  // The look comes first, because a FIFO must not be opened twice. The files of /proc have the size 0, and may block.
  const stats = yield* call(name, "stat", path, { bigint: false } as never);
  const size = Number(stats.size);
  if (!stats.isFile() || size === 0 || size > BUFFER_SIZE) return undefined;
  const fd = yield* call(name, "open", path, O_RDONLY | O_NONBLOCK, 0);
  try {
    const bytes = yield* readToEnd(name, fd, size, BUFFER_SIZE);
    return bytes.length <= BUFFER_SIZE ? bytes : undefined;
  } finally {
    yield* call(name, "close", fd);
  }
}
