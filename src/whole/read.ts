// readText, for both halves. A file that fits one read is decoded in memory, with no handle.
import { lazily } from "../base/lazily";
import { changeFor, type OpenTextOptions, takeMaxBytes, TEXT_OPTIONS, type TextOptions } from "../open/textOptions";
import { plainText } from "../detect/plain";
import { isPath, nameInErrors, systemPath, type SystemPath } from "../sys/paths";
import { type Awaitable, type Steps, wait } from "../sys/steps";
import { withAdviceFor } from "./advice";

const decoding = lazily(() => require("./decodeText") as typeof import("./decodeText"));

/** How one call of `readText` reaches its source. */
export interface Reading {
  readonly signal?: AbortSignal | undefined;
  /** The bytes of a short file, which are valid until the next call. It is `undefined` for any other file. */
  readIfShort(path: SystemPath): Awaitable<Buffer | undefined>;
  /** Reads the source through a handle, with all the options. */
  slurp(): Awaitable<string>;
}

/** A call that needs no handle if its file is short. */
interface ShortRead {
  path: SystemPath;
  maxBytes: number;
  /** It is `undefined` if no option was given. */
  format: TextOptions | undefined;
}

export function* readSteps(reading: Reading, source: unknown, options: OpenTextOptions): Steps<string> {
  const short = reading.signal?.aborted ? undefined : asShortRead(source, options);
  if (short) {
    const bytes = yield* wait(reading.readIfShort(short.path));
    reading.signal?.throwIfAborted();
    const text = bytes && decodeIfPossible(bytes, short);
    if (text !== undefined) return text;
  }
  try {
    return yield* wait(reading.slurp());
  } catch (error) {
    throw withAdviceFor("readText", error);
  }
}

// The next two functions return `undefined` for any failure. The handle then meets it again, and reports it.

function asShortRead(source: unknown, options: OpenTextOptions): ShortRead | undefined {
  if (!isPath(source) || typeof options !== "object" || options === null) return undefined;
  try {
    const path = systemPath(source);
    const given = Object.keys(options);
    if (given.length === 0) return { path, maxBytes: Infinity, format: undefined };
    if (!given.every((option) => option === "maxBytes" || TEXT_OPTIONS.includes(option))) return undefined;
    const [maxBytes = Infinity, format] = takeMaxBytes({ ...options });
    changeFor(format, nameInErrors(path));
    return { path, maxBytes, format };
  } catch {
    return undefined;
  }
}

function decodeIfPossible(bytes: Buffer, { path, maxBytes, format }: ShortRead): string | undefined {
  if (bytes.length > maxBytes) return undefined;
  try {
    const plain = format ? undefined : plainText(bytes, 0);
    return plain ?? decoding().decodeText(bytes, format ?? {}, nameInErrors(path)).text;
  } catch {
    return undefined;
  }
}
