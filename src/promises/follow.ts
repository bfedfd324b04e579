import { READING } from "../open/modes";
import { changeFor, type TextOptions } from "../open/textOptions";
import { encodeText } from "../whole/encodeText";
import { BUFFER_SIZE, Context } from "../PerlIO/Context";
import { chomp } from "../PerlIO/records";
import { wrongType } from "../base/arguments";
import { Changes } from "../async/channels/Changes";
import { GrowingChannel } from "../async/channels/GrowingChannel";
import { inodeInPool, openInPool, releaseInPool } from "../async/channels/pool";
import { onAbort } from "../async/channels/waiting";
import { O_RDONLY } from "../sys/constants";
import type { Descriptor } from "../sys/Descriptor";
import { codeOf, IOError } from "../base/errors";
import { isPath, type Path, systemPath } from "../sys/paths";
import type { AsyncFile } from "./AsyncFile";
import { checkCheckpoint, type Checkpoint, Checkpoints } from "./checkpoints";
import { connect } from "./connect";
import { openText } from "./open";
import { type Abortable, takeSignal } from "./signals";

type From = "start" | "end" | Checkpoint;

/** @inline */
interface FollowedLine {
  /** A whole line, without its end. */
  line: string;
  /** Where to go on from after this line. */
  checkpoint: Checkpoint;
}

/**
 * The lines of a file as it grows, like `tail -F`. It waits for a file that is missing, finishes one that has been renamed
 * before it takes the new one, and starts over after a truncation.
 *
 * @param options Those of {@link openText}. `from` is `"start"` (the default), `"end"` or a checkpoint; that of a file
 * which has since been replaced means the start. `signal` ends the loop quietly.
 *
 * @example
 * ```ts
 * import { follow, writeText } from "perlio/promises";
 *
 * await writeText("app.log", "started\nready\n");
 * for await (const { line, checkpoint } of follow("app.log", { signal: AbortSignal.timeout(10_000) })) {
 *   await writeText("app.log.place", JSON.stringify(checkpoint));
 *   if (line === "ready") break;
 * }
 * ```
 * @group Following
 */
export function follow(
  path: Path,
  options: TextOptions & Abortable & { from?: "start" | "end" | Checkpoint | undefined } = {},
): AsyncIterableIterator<FollowedLine> {
  if (!isPath(path)) throw wrongType("path", "a path", path);
  const [signal, { from = "start", ...textOptions }] = takeSignal(options);
  if (from !== "start" && from !== "end") checkCheckpoint(from);
  changeFor(textOptions, systemPath(path).toString());
  const stop = new AbortController();
  const lines = followName(systemPath(path), from, textOptions, stop, signal);
  // A generator's own methods wait for its next value, and a quiet file has none. `Readable.from` calls either.
  const [end, fail] = [lines.return.bind(lines), lines.throw.bind(lines)];
  lines.return = (value) => (stop.abort(), end(value));
  lines.throw = (error) => lines.return(undefined).then(() => fail(error));
  return lines;
}

async function* followName(
  path: string | Buffer,
  from: From,
  options: TextOptions,
  stop: AbortController,
  given: AbortSignal | undefined,
): AsyncGenerator<FollowedLine> {
  if (given?.aborted) return;
  const { signal } = stop;
  const stopListening = onAbort(given, () => stop.abort());
  try {
    for (; ; from = "start") {
      const { descriptor, wasMissing } = await openWhenThere(path, signal);
      yield* followFile(descriptor, path, wasMissing && from === "end" ? "start" : from, options, signal);
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    stopListening();
  }
}

async function openWhenThere(
  path: string | Buffer,
  signal: AbortSignal,
): Promise<{ descriptor: Descriptor; wasMissing: boolean }> {
  let changes: Changes | undefined;
  const stopListening = onAbort(signal, () => changes?.close());
  try {
    for (; ; await (changes ??= new Changes(path)).next()) {
      try {
        const descriptor = await openInPool(path, O_RDONLY, 0, signal);
        if (descriptor.seekable) return { descriptor, wasMissing: changes !== undefined };
        await releaseInPool(descriptor);
        throw new IOError("EINVAL", "open", { path: descriptor.name, reason: "only a regular file can be followed" });
      } catch (error) {
        if (codeOf(error) !== "ENOENT") throw error;
      }
    }
  } finally {
    stopListening();
    changes?.close();
  }
}

/** Returns when the file has been replaced or cut. */
async function* followFile(
  descriptor: Descriptor,
  path: string | Buffer,
  from: From,
  options: TextOptions,
  signal: AbortSignal,
): AsyncGenerator<FollowedLine> {
  const channel = new GrowingChannel(descriptor, path);
  const context = new Context(descriptor.name, READING.access);
  const file = await connect({ channel, descriptor }, context, [changeFor(options, context.path)], signal);
  try {
    const checkpoints = new Checkpoints((await inodeInPool(descriptor)).ino);
    await channel.readHead();
    const { size } = await file.stat();
    let offset = from === "end" ? size : 0;
    if (typeof from === "object" && from.offset <= size && checkpoints.includes(from, channel.head))
      offset = from.offset;
    for (;;) {
      try {
        await goToLineAt(file, channel, offset, options);
        for (let line; (line = await file.getline()) !== undefined;) {
          offset = await file.tell();
          yield { line: chomp(line, "\n"), checkpoint: checkpoints.at(offset, channel.head) };
        }
        return;
      } catch (error) {
        if (codeOf(error) !== "EILSEQ" || !(await changesEncoding(file, options))) throw error;
      }
    }
  } catch (error) {
    if (!channel.truncated) throw error;
  } finally {
    await file.close().catch(() => {});
  }
}

/** Rewinds, and chooses again. A list or "detect" chose by what the file held then, which may have been only ASCII. */
async function changesEncoding(file: AsyncFile, options: TextOptions): Promise<boolean> {
  const { encoding } = await file.textFormat();
  await file.binmode();
  await file.seek(0);
  await openText(file, "r", options);
  return (await file.textFormat()).encoding !== encoding;
}

/** Goes to the start of the line that holds `offset`. It reads the line end before that, in case it is half a CRLF. */
async function goToLineAt(
  file: AsyncFile,
  channel: GrowingChannel,
  offset: number,
  options: TextOptions,
): Promise<void> {
  if (offset === 0) return;
  const { encoding } = await file.textFormat();
  const ends = (options.newline === "keep" ? ["\n"] : ["\n", "\r"]).map((end) =>
    encodeText(end, { encoding, bom: false, newline: "keep" }, ""),
  );
  const unit = ends[0].length;
  const room = Buffer.allocUnsafe(BUFFER_SIZE);
  for (let end = offset - (offset % unit); end > 0; end -= BUFFER_SIZE) {
    const start = Math.max(0, end - BUFFER_SIZE);
    const bytes = room.subarray(0, await channel.readAt(room.subarray(0, end - start), start));
    const found = Math.max(...ends.map((lineEnd) => lastUnit(bytes, lineEnd)));
    if (found < 0) continue;
    await file.seek(start + found);
    return void (await file.getline());
  }
}

function lastUnit(bytes: Buffer, unit: Buffer): number {
  let at = bytes.lastIndexOf(unit);
  while (at > 0 && at % unit.length !== 0) at = bytes.lastIndexOf(unit, at - 1);
  return at;
}
