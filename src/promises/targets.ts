// What an asynchronous handle can be opened on, and the channel to each.
import type { Duplex, Writable } from "node:stream";
import { type Command, nameOfCommand } from "../open/commands";
import type { OpenMode } from "../open/modes";
import type { Access } from "../PerlIO/Context";
import { wrongType } from "../base/arguments";
import type { Channel } from "../async/channels/Channel";
import { channelOver } from "../async/channels/channelOver";
import { DuplexChannel, isDuplex } from "../async/channels/DuplexChannel";
import { openInPool } from "../async/channels/pool";
import { isSink, isStandardSink, SinkChannel } from "../async/channels/SinkChannel";
import { isSource, type Source, SourceChannel } from "../async/channels/SourceChannel";
import type { OpenedName } from "../async/reopening";
import type { Descriptor } from "../sys/Descriptor";
import { isPath, type Path, systemPath } from "../sys/paths";
import type { OpenOptions } from "./options";

/**
 * What {@link open} and {@link openText} open: a path; with `-|` or `|-`, a command; to read, a Node `Readable`, a web
 * `ReadableStream`, a `Blob` or any async iterable of bytes; to write, a Node `Writable` or a web `WritableStream`; with
 * `"r+"`, a Node `Duplex` such as a socket.
 *
 * @inline
 */
export type Target =
  | Path
  | Command
  | AsyncIterable<Uint8Array>
  | ReadableStream<Uint8Array>
  | Blob
  | Writable
  | WritableStream<Uint8Array>;

/** The file, command or stream that a handle is connected to. */
export interface FarEnd {
  channel: Channel;
  descriptor?: Descriptor;
  /** Set for a file that was opened by name. */
  openedName?: OpenedName;
  /** Set for `process.stdout` and `process.stderr`, which unlike other sinks can be written to at the exit. */
  standard?: Writable & { fd?: number };
}

/** What errors call the target. Throws if it does not go with the mode. */
export function nameOf(target: unknown, { kind, access }: OpenMode, streamName?: string): string {
  if (kind === "command") return nameOfCommand(target);
  if (kind !== "file") throw new TypeError('"perlio/promises" has no dup modes; pass a path, a command or a stream');
  if (isPath(target)) return systemPath(target).toString();
  const { isRight, name, expected } = streamKindFor(access);
  if (!isRight(target)) throw wrongType("target", expected, target);
  return streamName ?? name;
}

interface StreamKind {
  isRight: (target: unknown) => boolean;
  /** What errors call such a stream, unless the program names it. */
  name: string;
  /** What the error for any other target says was expected. */
  expected: string;
}

/** The kind of stream that a mode needs. */
function streamKindFor({ read, write }: Access): StreamKind {
  if (read && write)
    return {
      isRight: isDuplex,
      name: "duplex stream",
      expected: "a path, or a Duplex, for a mode that reads and writes",
    };
  if (read)
    return { isRight: isSource, name: "input stream", expected: "a path, or a Blob or an async iterable of bytes" };
  return { isRight: isSink, name: "output stream", expected: "a path, or a writable stream" };
}

/** Opens a file or a stream. A stream is taken hold of before this returns its promise, so that a flowing one loses nothing. */
export async function openFarEnd(target: Target, mode: OpenMode, name: string, options: OpenOptions): Promise<FarEnd> {
  const { permissions = 0o666, signal, autoClose = true } = options;
  if (isPath(target)) {
    const end = farEndOf(await openInPool(target, mode.flags, permissions, signal));
    return { ...end, openedName: { path: target, permissions } };
  }
  if (mode.access.read && mode.access.write) return { channel: new DuplexChannel(target as Duplex, name, autoClose) };
  if (mode.access.read) return { channel: new SourceChannel(target as Source, name, autoClose) };
  const channel = new SinkChannel(target as Writable, name, autoClose);
  return isStandardSink(target) ? { channel, standard: target } : { channel };
}

export function farEndOf(descriptor: Descriptor): FarEnd {
  return { channel: channelOver(descriptor), descriptor };
}
