// Work on files that is written once, as a generator that yields the calls it needs, and run either way: by `run`, or
// by `runAsync` in the thread pool. So no call may wait for another process.
import type fs from "node:fs";
import { Descriptor } from "./Descriptor";
import { codeOf } from "../base/errors";
import { throwUnlessInterrupted } from "./call";
import { nap } from "./nap";
import type { SystemPath } from "./paths";
import { fileCalls } from "./platform";

/** The functions of node:fs that a step may ask for. */
interface Calls {
  access(path: SystemPath, mode: number): void;
  close(fd: number): void;
  copyFile(from: SystemPath, to: SystemPath, mode: number): void;
  fchmod(fd: number, mode: number): void;
  fchown(fd: number, uid: number, gid: number): void;
  fstat(fd: number, options: { bigint: true }): fs.BigIntStats;
  fsync(fd: number): void;
  ftruncate(fd: number, length: number): void;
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

/** A step that is no call of node:fs, in its two forms. */
interface Action<Result = unknown> {
  now(): Result;
  later(): Promise<Result>;
}

/** Does nothing until it is run. Every failed call is thrown as an IOError. */
export type Steps<Result = void> = Generator<Call | Action, Result, unknown>;

/** Inode numbers may not fit in a `number`. */
export const EXACTLY = { bigint: true } as const;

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

export function pause(milliseconds: number): Steps {
  return perform({
    now: () => nap(milliseconds),
    later: () => (require("node:timers/promises") as typeof import("node:timers/promises")).setTimeout(milliseconds),
  });
}

/** The result of `steps`, or `undefined` if they fail with one of `codes`. */
export function* tolerating<Result>(codes: readonly string[] | "any", steps: Steps<Result>): Steps<Result | undefined> {
  try {
    return yield* steps;
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined || (codes !== "any" && !codes.includes(code))) throw error;
    return undefined;
  }
}

/** Runs `steps` now. They have a hold on what they open, so a handle may take another with `new Descriptor(fd)`. */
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

/** Runs `steps` in the thread pool, on plain descriptors. */
export async function runAsync<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    step = await (Array.isArray(step.value) ? callInPool(step.value) : step.value.later()).then(
      (result) => steps.next(result),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}

const holds = new Map<number, Descriptor>();

function callNow([syscall, ...args]: Call): unknown {
  if (syscall === "open") {
    const descriptor = Descriptor.open(...(args as Parameters<Calls["open"]>));
    holds.set(descriptor.fd, descriptor);
    return descriptor.fd;
  }
  const hold = syscall === "close" ? holds.get(args[0] as number) : undefined;
  if (hold) return (holds.delete(hold.fd), hold.release());
  const action = syscall === "realpath" ? fileCalls().realpathSync.native : fileCalls()[`${syscall}Sync`];
  return (action as (...args: unknown[]) => unknown)(...args);
}

function callInPool([syscall, ...args]: Call): Promise<unknown> {
  const action = (syscall === "realpath" ? fileCalls().realpath.native : fileCalls()[syscall]) as (
    ...args: unknown[]
  ) => void;
  return new Promise((resolve, reject) => {
    action(...args, (error: Error | null, result: unknown) => (error ? reject(error) : resolve(result)));
  });
}
