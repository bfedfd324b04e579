// An asynchronous edit waits for the edits before it. That never ends if one of them is itself waiting for this edit:
// its `edit` function awaits it, directly or through edits of other files. This file finds such cycles.
//
// An `edit` may also start an edit and not await it, which is fine. Stack traces tell the two apart. Where they cannot,
// as through a hand-made promise or on Bun, an edit that `edit` started and that has a handler is presumed to be awaited,
// but only once the event loop is empty or the wait has become very long.
import type { AsyncLocalStorage } from "node:async_hooks";
import { clearTimeout, setImmediate, setTimeout } from "node:timers";
import { isBun } from "../base/runtime";
import { tryToLock } from "../files/replace/locking";
import type { Descriptor } from "../sys/Descriptor";
import { deadlock } from "./EditLocks";
import type { Edit, Editor } from "./Half";
import { untilAborted } from "./untilAborted";
import { TracedPromise } from "./TracedPromise";

/** Each further look for a cycle comes after twice the time, so that a long line of edits costs little. */
const FIRST_LOOK_MILLISECONDS = 4;
const PRESUME_AFTER_MILLISECONDS = isBun ? 2000 : 30_000;

/** The start of the function names that mark calls of `edit` in stack traces. Each copy of the package has its own. */
const MARK = `edit_${Math.random().toString(36).slice(2)}_`;
const MARKS = new RegExp(`${MARK}\\d+`, "g");
let marksMade = 0;

/** The edits whose `edit` function has been called and has not finished, by their marks. */
const editing = new Map<string, AsyncEditor>();
/** Holds the edit whose `edit` function is the origin of the running code. It exists only while there are any. */
let origins: AsyncLocalStorage<string> | undefined;

interface Wait {
  /** The edit that is waited for at the moment. */
  blocker: () => Editor;
  fail: () => void;
}

const waits = new Map<AsyncEditor, Wait>();

export class AsyncEditor implements Editor {
  private readonly mark = MARK + ++marksMade;
  /** The mark of the edit whose `edit` function started this one. */
  private readonly origin = origins?.getStore();
  private result: TracedPromise<boolean> | undefined;

  /** The promise to give to the program, which settles as `outcome` does. */
  trace(outcome: Promise<boolean>): Promise<boolean> {
    this.result = new TracedPromise((resolve, reject) => void outcome.then(resolve, reject));
    return this.result;
  }

  lock(file: Descriptor): boolean {
    return tryToLock(file);
  }

  waitForEdit(other: Editor, released: Promise<void>, name: string, signal?: AbortSignal): Promise<void> {
    return this.waitBehind(() => other, released, name, signal);
  }

  /** Waits for `turn`, which depends on the edit that `blocker` returns. Rejects with EDEADLK if that waits for this one. */
  async waitBehind(blocker: () => Editor, turn: Promise<void>, name: string, signal?: AbortSignal): Promise<void> {
    const turnOrDeadlock = new Promise<void>((resolve, reject) => {
      void turn.then(resolve);
      waits.set(this, { blocker, fail: () => reject(deadlock(name)) });
    });
    if (waits.size === 1) process.on("beforeExit", AsyncEditor.failAllStuck);
    const stopLooking = this.keepLooking();
    try {
      await untilAborted(turnOrDeadlock, signal);
    } finally {
      stopLooking();
      waits.delete(this);
      if (waits.size === 0) process.off("beforeExit", AsyncEditor.failAllStuck);
    }
  }

  async callEdit(edit: Edit, text: string): Promise<unknown> {
    const { mark } = this;
    // A method with a computed name has that name in stack traces.
    const marked = {
      async [mark](): Promise<unknown> {
        return await edit(text);
      },
    }[mark];
    origins ??= new (require("node:async_hooks") as typeof import("node:async_hooks")).AsyncLocalStorage();
    editing.set(mark, this);
    try {
      return await origins.run(mark, marked);
    } finally {
      editing.delete(mark);
      if (editing.size === 0) {
        // Before Node 24, an enabled storage slows every promise of the program.
        origins.disable();
        origins = undefined;
      }
    }
  }

  /** Looks for a cycle from time to time. Returns the function that stops that. */
  private keepLooking(): () => void {
    let timer: NodeJS.Timeout;
    const lookAfter = (delay: number): void => {
      timer = setTimeout(() => {
        lookAfter(2 * delay);
        void this.failIfStuck(2 * delay > PRESUME_AFTER_MILLISECONDS);
      }, delay);
      if (delay > FIRST_LOOK_MILLISECONDS) timer.unref();
    };
    lookAfter(FIRST_LOOK_MILLISECONDS);
    return () => clearTimeout(timer);
  }

  /** For an empty event loop. It ends one wait, and has the loop run again, so that `beforeExit` comes again. */
  private static readonly failAllStuck = (): void => {
    void (async () => {
      for (const editor of [...waits.keys()].reverse()) {
        if (await editor.failIfStuck(true)) return void setImmediate(() => {});
      }
    })();
  };

  private async failIfStuck(presumes: boolean): Promise<boolean> {
    const holder = this.holderAhead();
    if (!holder || !editing.has(holder.mark)) return false;
    // The edits that cannot finish before this one does. The set grows while it is walked.
    const dependents = new Set<AsyncEditor>([this]);
    for (const editor of dependents) {
      for (const awaiter of await editor.awaiters(presumes)) dependents.add(awaiter);
      if (dependents.has(holder)) {
        waits.get(this)?.fail();
        return true;
      }
      if (!editing.has(editor.mark)) continue;
      for (const waiter of waits.keys()) if (waiter.holderAhead() === editor) dependents.add(waiter);
    }
    return false;
  }

  /** The edit that this one is waiting for in the end, and that is itself waiting for no other. */
  private holderAhead(): AsyncEditor | undefined {
    const blocker = waits.get(this)?.blocker();
    if (!(blocker instanceof AsyncEditor) || blocker === this) return undefined;
    return blocker.holderAhead() ?? blocker;
  }

  /** The edits whose `edit` functions are waiting for the result of this one. */
  private async awaiters(presumes: boolean): Promise<AsyncEditor[]> {
    const result = this.result!;
    const marks: (string | undefined)[] = [...((await result.traces()).match(MARKS) ?? [])];
    // An edit that is only given a `catch` is seldom awaited, and if it is, V8's trace shows that.
    if (presumes && (isBun ? result.handlers.any : result.handlers.fulfilment)) marks.push(this.origin);
    return marks.flatMap((mark) => editing.get(mark ?? "") ?? []);
  }
}
