// Coordinates with `process.stdin`, `process.stdout` and `process.stderr` when they are a pipe or a socket. Node makes
// such a descriptor non-blocking, and queues the output that does not fit. It aborts the process if a descriptor that
// it is waiting for has been replaced by a regular file.
import type { Socket } from "node:net";
import { descriptorCalls } from "../sys/platform";

const NAMES = ["stdin", "stdout", "stderr"] as const;

type NodeStream = Socket & {
  _handle?: { fd: number; writeQueueSize: number; readStop(): void; setBlocking(on: boolean): void };
};

/** Node's stream on `fd`, if it exists. Reading `process.stdout` would create it, so the active handles are searched. */
function streamOn(fd: number): NodeStream | undefined {
  const active = (process as { _getActiveHandles?: () => NodeStream[] })._getActiveHandles?.();
  return active?.find((stream) => stream._handle?.fd === fd);
}

const keptBlocking = new Set<number>();

/** Makes Node's writes to `fd` block instead of queueing, now or when its stream is created, unless `isExempt()` then. */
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
 * Ends Node's use of the file on `fd`, and returns whether another file may be put there now. If Node still has queued
 * output, it returns false and calls `retry` once that is written. Until then, new output goes to `divert`.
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
    // Without koffi this is not needed: nothing can have duplicated the descriptor, so closing it ends the watch.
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

/** Sends what is written to Node's stream on `fd` to `divert` instead, whenever `applies()` is true. */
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
