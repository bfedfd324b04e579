// Lives beside `process.stdin`, `process.stdout` and `process.stderr` on a pipe or a socket. Node makes such a descriptor
// non-blocking, queues what does not fit, and aborts if what it waits for has turned into a file.
import type { Socket } from "node:net";
import { descriptorCalls } from "../sys/platform";

const NAMES = ["stdin", "stdout", "stderr"] as const;

type NodeStream = Socket & {
  _handle?: { fd: number; writeQueueSize: number; readStop(): void; setBlocking(on: boolean): void };
};

/** Node's stream on `fd`, if it has made one. Asking `process` for it would make it. */
function streamOn(fd: number): NodeStream | undefined {
  const active = (process as { _getActiveHandles?: () => NodeStream[] })._getActiveHandles?.();
  return active?.find((stream) => stream._handle?.fd === fd);
}

const keptBlocking = new Set<number>();

/** From now on, Node's writes to `fd` wait and are not queued, unless `isExempt()` when it makes its stream. */
export function keepBlocking(fd: number, isExempt: () => boolean): void {
  if (keptBlocking.has(fd)) return;
  keptBlocking.add(fd);
  const block = (stream: NodeStream | undefined): void => {
    if (stream?._handle?.fd === fd && !isExempt()) stream._handle.setBlocking(true);
  };
  const made = streamOn(fd);
  const property = Object.getOwnPropertyDescriptor(process, NAMES[fd]);
  if (made || !property?.get || !property.configurable) return block(made);
  Object.defineProperty(process, NAMES[fd], {
    ...property,
    get() {
      Object.defineProperty(process, NAMES[fd], property);
      block(process[NAMES[fd]]);
      return process[NAMES[fd]];
    },
  });
}

const draining = new Set<number>();

/**
 * Says whether another file may be put on `fd` now. If Node still has output for the old one, `retry` is called once that
 * has gone, and what is written meanwhile goes to `divert`. Node's own reading of the old one ends.
 */
export function detachNode(fd: number, retry: () => void, divert: (bytes: Uint8Array) => void): boolean {
  const stream = streamOn(fd);
  const handle = stream?._handle;
  if (!handle) return true;
  if (!(process as { _exiting?: boolean })._exiting && (draining.has(fd) || handle.writeQueueSize > 0)) {
    if (!draining.has(fd)) drain(fd, stream, retry, divert);
    return false;
  }
  if (fd === 0) {
    handle.readStop();
    stream.push(null);
  }
  try {
    descriptorCalls().unwatch(fd);
  } catch {
    // With no addon, the old file has no other number to stay open by.
  }
  return true;
}

function drain(fd: number, stream: NodeStream, retry: () => void, divert: (bytes: Uint8Array) => void): void {
  const own = Object.getOwnPropertyDescriptor(stream, "write");
  draining.add(fd);
  stream.write("", () => {
    if (own) Object.defineProperty(stream, "write", own);
    else Reflect.deleteProperty(stream, "write");
    draining.delete(fd);
    retry();
  });
  stream.write = writingTo(divert);
}

const diverted = new Set<number>();

/** Gives `divert` what is written to Node's stream on `fd`, whenever `applies()`. */
export function divertNode(fd: number, applies: () => boolean, divert: (bytes: Uint8Array) => void): void {
  if (diverted.has(fd)) return;
  diverted.add(fd);
  const stream = process[NAMES[fd]];
  const [own, other] = [stream.write.bind(stream) as Write, writingTo(divert)];
  stream.write = (...args: Parameters<Write>) => (applies() ? other : own)(...args);
}

type Write = (chunk: string | Uint8Array, ...rest: unknown[]) => boolean;

function writingTo(divert: (bytes: Uint8Array) => void): Write {
  return (chunk, ...rest) => {
    const encoding = rest.find((argument) => typeof argument === "string") as BufferEncoding | undefined;
    const done = rest.find((argument) => typeof argument === "function");
    divert(typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
    if (done) process.nextTick(done);
    return true;
  };
}
