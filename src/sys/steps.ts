// File operations that are written once for both halves. An operation is a generator that yields the calls it needs.
// `run` makes those calls at once, and `runAsync` makes them in the thread pool. A call must not wait for another
// process, as the open of a FIFO does, because it would hold a thread of the pool.
import fs from "node:fs";
import type { Descriptor } from "./Descriptor";
import { codeOf } from "../base/errors";
import { throwUnlessInterrupted } from "./call";
import type { SystemPath } from "./paths";
import { fileCalls } from "./platform";

/** The functions of node:fs that a step may ask for. */
interface Calls {
  access(path: SystemPath, mode: number): void;
  chmod(path: SystemPath, mode: number): void;
  close(fd: number): void;
  fchmod(fd: number, mode: number): void;
  fchown(fd: number, uid: number, gid: number): void;
  fstat(fd: number, options: { bigint: true }): fs.BigIntStats;
  fsync(fd: number): void;
  ftruncate(fd: number, length: number): void;
  futimes(fd: number, accessed: string, modified: string): void;
  lchown(path: SystemPath, uid: number, gid: number): void;
  link(from: SystemPath, to: SystemPath): void;
  lstat(path: SystemPath, options: { bigint: true }): fs.BigIntStats;
  open(path: SystemPath, flags: number, permissions: number): number;
  read(fd: number, room: Uint8Array, offset: number, length: number, position: number | null): number;
  // Yarn's node:fs returns a string from these two, whatever the encoding.
  readlink(path: SystemPath, options: { encoding: "buffer" }): SystemPath;
  realpath(path: SystemPath, encoding: "buffer"): SystemPath;
  rename(from: SystemPath, to: SystemPath): void;
  stat(path: SystemPath, options: { bigint: true }): fs.BigIntStats;
  unlink(path: SystemPath): void;
  write(fd: number, bytes: Uint8Array, offset: number, length: number, position: number | null): number;
}

type Call = [syscall: keyof Calls, ...args: unknown[]];

/** A step that is not a call of node:fs. `run` calls `now`, and `runAsync` calls `later`. */
interface Action<Result = unknown> {
  now(): Result;
  later(): Promise<Result>;
}

/** Does nothing until it is run. Every failed call is thrown as an IOError. */
export type Steps<Result = void> = Generator<Call | Action, Result, unknown>;

/** A value in the synchronous half, and a value or a promise in the asynchronous one. */
export type Awaitable<Result> = Result | PromiseLike<Result>;

/** The options of a `stat` whose inode number is compared: it may not fit in a `number`. */
export const EXACTLY = { bigint: true } as const;

/** The code of a call that Node's permission model refuses. Such an error is no IOError. */
export const FORBIDDEN = "ERR_ACCESS_DENIED";

/** The codes of a call that the file system does not have. */
export const UNSUPPORTED = ["ENOTSUP", "ENOSYS"];

/** One call. `name` is what its error calls the file. */
export function* call<Syscall extends keyof Calls>(
  name: string,
  syscall: Syscall,
  ...args: Parameters<Calls[Syscall]>
): Steps<ReturnType<Calls[Syscall]>> {
  for (;;) {
    try {
      return (yield [syscall, ...args]) as ReturnType<Calls[Syscall]>;
    } catch (error) {
      throwUnlessInterrupted(error, syscall, name);
    }
  }
}

/** One action. What it throws is passed on as it is. */
export function* perform<Result>(action: Action<Result>): Steps<Result> {
  return (yield action) as Result;
}

/** An action that never waits. */
export function atOnce(action: () => void): Steps {
  return perform({ now: action, later: () => Promise.resolve().then(action) });
}

/** `await` for steps. Under `run` the result is `value` itself. */
export function wait<Result>(value: Awaitable<Result>): Steps<Result> {
  return perform({ now: () => value as Result, later: () => Promise.resolve(value) });
}

export function pause(milliseconds: number): Steps {
  return perform({
    now: () => (require("./wait") as typeof import("./wait")).pause(milliseconds),
    later: () => (require("node:timers/promises") as typeof import("node:timers/promises")).setTimeout(milliseconds),
  });
}

/** Gives up a hold on a descriptor, and closes the descriptor if that was the last hold. */
export function* release(descriptor: Descriptor): Steps {
  let last: number | undefined;
  descriptor.release((fd) => {
    last = fd;
  });
  if (last !== undefined) yield* call(descriptor.name, "close", last);
}

/** Whether `error` has one of `codes`, which may include `FORBIDDEN`. */
export function hasCode(error: unknown, codes: readonly string[] | "any"): boolean {
  const isForbidden = (error as { code?: unknown } | undefined)?.code === FORBIDDEN;
  const code = isForbidden ? FORBIDDEN : codeOf(error);
  return code !== undefined && (codes === "any" || codes.includes(code));
}

/** The result of `steps`, or `undefined` if they fail with one of `codes`. */
export function* tolerating<Result>(codes: readonly string[] | "any", steps: Steps<Result>): Steps<Result | undefined> {
  try {
    return yield* steps;
  } catch (error) {
    if (!hasCode(error, codes)) throw error;
    return undefined;
  }
}

/** Runs `steps`, and returns `false` if they fail with one of `codes`. */
export function* succeeding(codes: readonly string[] | "any", steps: Steps<unknown>): Steps<boolean> {
  try {
    yield* steps;
    return true;
  } catch (error) {
    if (!hasCode(error, codes)) throw error;
    return false;
  }
}

/** Runs `steps` now. */
export function run<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) {
    let result: unknown;
    try {
      result = Array.isArray(step.value) ? callNow(step.value) : step.value.now();
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(result);
  }
  return step.value;
}

/** Runs `steps` without blocking. The first step starts before this returns. */
export async function runAsync<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    let result: unknown;
    try {
      result = await (Array.isArray(step.value) ? callInPool(step.value) : step.value.later());
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(result);
  }
  return step.value;
}

type FileFunction = (...args: unknown[]) => unknown;

function callNow([syscall, ...args]: Call): unknown {
  if (syscall === "realpath") return (fs.realpathSync.native as FileFunction)(...args);
  // The `writeSync` of `fileCalls` is for pipes and consoles, and takes no position.
  if (syscall === "write") return (fs.writeSync as FileFunction)(...args);
  return (fileCalls()[`${syscall}Sync`] as FileFunction)(...args);
}

function callInPool([syscall, ...args]: Call): Promise<unknown> {
  const start = (syscall === "realpath" ? fs.realpath.native : fileCalls()[syscall]) as FileFunction;
  return new Promise((resolve, reject) => {
    start(...args, (error: Error | null, result: unknown) => (error ? reject(error) : resolve(result)));
  });
}
