// The commands that this thread has started.
import { WNOHANG } from "../sys/constants";
import { IOError } from "../base/errors";
import { nap } from "../sys/nap";
import { processCalls } from "../sys/platform";
import { lendStandard } from "./standard";
import type { Child, CommandBytes } from "../sys/System";

const REAP_MILLISECONDS = 200;
const LONGEST_NAP_MILLISECONDS = 10;

/** Those whose status a script may still ask for by number. */
const waitable = new Map<number, ChildProcess>();

export type { Child };

export class ChildProcess implements Child {
  /** Whether the program has been told the number. */
  isKnown = false;
  /** Set once the system has given it, after which the number may be another process's. */
  private status: number | undefined;
  /** Whether `waitpid` has had the status, which as in Perl is given only once. */
  private isClaimed = false;

  private constructor(
    readonly pid: number,
    private readonly onEnd: () => void,
  ) {}

  /**
   * Runs `command` with `ends` as its descriptors 0, 1 and 2, and with the program's own where there is none.
   * `waitpid` never takes one that is `asynchronous`.
   */
  static spawn(command: CommandBytes, ends: readonly (number | undefined)[], asynchronous = false): Child {
    const { files, takeBack } = lendStandard(ends);
    try {
      const child = new ChildProcess(processCalls().spawn(command, files), takeBack);
      if (!asynchronous) waitable.set(child.pid, child);
      return child;
    } catch (error) {
      takeBack();
      throw error;
    }
  }

  /** The system's `waitpid` over this library's children alone, since Node must collect its own. */
  static waitpid(pid: number, flags: number): { pid: number; status: number } | undefined {
    const group = pid === 0 ? processCalls().groupOf(0) : -pid;
    const wanted = [...waitable.values()].filter((child) =>
      pid > 0 ? child.pid === pid : pid === -1 || processCalls().groupOf(child.pid) === group,
    );
    if (wanted.length === 0) throw new IOError("ECHILD", "waitpid");
    for (let pause = 1; ; pause = Math.min(2 * pause, LONGEST_NAP_MILLISECONDS)) {
      for (const child of wanted) {
        const status = child.collect(wanted.length === 1 ? flags : flags | WNOHANG);
        if (status === undefined) continue;
        if (child.status !== undefined) child.isClaimed = child.forget();
        return { pid: child.pid, status };
      }
      if (flags & WNOHANG) return undefined;
      nap(pause);
    }
  }

  /** Whether the status has been collected. */
  get hasEnded(): boolean {
    return this.status !== undefined;
  }

  /** Waits for the end, and returns the status as Perl's `$?`. */
  wait(): number {
    if (this.isClaimed) throw new IOError("ECHILD", "waitpid");
    this.forget();
    return this.collect(0)!;
  }

  /** The status if it has ended, without waiting. It may be asked again. */
  poll(): number | undefined {
    return this.collect(WNOHANG);
  }

  /** Sends the signal, unless it has been collected. */
  kill(signal: NodeJS.Signals = "SIGTERM"): void {
    try {
      if (this.status === undefined) processCalls().kill(this.pid, signal);
    } catch {
      // It has gone, or has become another user's.
    }
  }

  /** Collects the status whenever the child ends, without holding the program up. */
  abandon(): void {
    if (!this.isKnown) this.forget();
    try {
      if (this.poll() === undefined) setTimeout(() => this.abandon(), REAP_MILLISECONDS).unref();
    } catch {
      // Something else has collected it.
    }
  }

  private collect(flags: number): number | undefined {
    if (this.status !== undefined) return this.status;
    let change;
    try {
      change = processCalls().wait(this.pid, flags);
    } catch (error) {
      if (error instanceof IOError && error.code === "ECHILD") this.forget();
      throw error;
    }
    if (change?.ended) {
      this.status = change.status;
      this.onEnd();
    }
    return change?.status;
  }

  private forget(): boolean {
    return waitable.get(this.pid) === this && waitable.delete(this.pid);
  }
}

/** Runs `command` in place of the program. Returns only by throwing. */
export function replaceProgram(command: CommandBytes): never {
  const { files, takeBack } = lendStandard([]);
  try {
    return processCalls().exec(command, files);
  } finally {
    takeBack();
  }
}
