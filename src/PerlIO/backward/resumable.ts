// Lets work of many steps be written as plain loops, and still go on from where it was after a NotYet.
import { NotYet } from "../NotYet";

/** Work that pauses at each NotYet. */
export type Resumable<Result = void> = Generator<NotYet, Result, void>;

/** Calls `step` until it no longer throws NotYet. */
export function* retrying<Result>(step: () => Result): Resumable<Result> {
  for (;;) {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof NotYet)) throw error;
      yield error;
    }
  }
}

/** Makes a function that runs the work from `start`. After it has thrown NotYet, its next call goes on with that work. */
export function resuming<Result>(start: () => Resumable<Result>): () => Result {
  let paused: Resumable<Result> | undefined;
  return () => {
    const work = paused ?? start();
    paused = undefined;
    const step = work.next();
    if (step.done) return step.value;
    paused = work;
    throw step.value;
  };
}
