// C functions as steps, so that the asynchronous half calls them in the thread pool.
import { errorCode } from "../base/errors";
import { throwUnlessInterrupted } from "./call";
import { C_LIBRARY, foreign, foreignInPool, koffi, nameIn } from "./native";
import { perform, type Steps } from "./steps";

/** koffi throws when 256 calls are in the pool, and other code may be using it too. */
const MOST_CALLS_IN_POOL = 32;

interface Outcome {
  result: number;
  errno: number;
}

let callsInPool = 0;
/** The calls that wait for room in the pool, the earliest first. */
const waiting = new Set<() => void>();

/** A function of `library` that returns an integer or a handle. The caller checks the result. */
export function foreignStep(library: string | null, prototype: string): (...args: unknown[]) => Steps<number> {
  const step = outcomeOf(library, prototype);
  return function* (...args) {
    return (yield* step(args)).result;
  };
}

/** A function of the C library that returns `failed` and sets errno. That is thrown as an IOError about `name`. */
export function systemStep(prototype: string, failed = -1): (name: string, ...args: unknown[]) => Steps<number> {
  const step = outcomeOf(C_LIBRARY, prototype);
  return function* (name, ...args) {
    for (;;) {
      const { result, errno } = yield* step(args);
      if (result !== failed) return result;
      throwUnlessInterrupted({ code: errorCode(errno) }, nameIn(prototype), name);
    }
  };
}

/** A C string with the bytes of `text`. */
export function cString(text: string | Buffer): Buffer {
  return Buffer.concat([Buffer.from(text), Buffer.of(0)]);
}

function outcomeOf(library: string | null, prototype: string): (args: unknown[]) => Steps<Outcome> {
  const callNow = foreign<number | bigint>(library, prototype);
  const callInPool = foreignInPool(library, prototype, withErrno);
  return (args) =>
    perform({
      now: () => withErrno(callNow(...args)),
      later: () => whenPoolHasRoom(() => callInPool(...args)),
    });
}

function withErrno(result: number | bigint): Outcome {
  const errno = koffi().errno();
  return { result: Number(result), errno };
}

async function whenPoolHasRoom(start: () => Promise<Outcome>): Promise<Outcome> {
  if (callsInPool < MOST_CALLS_IN_POOL) callsInPool++;
  else await new Promise<void>((resolve) => waiting.add(resolve));
  try {
    return await start();
  } finally {
    const [next] = waiting;
    if (waiting.delete(next)) next();
    else callsInPool--;
  }
}
