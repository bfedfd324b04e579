// The commands that this thread has started.
import { IOError } from "../base/errors";
import { WNOHANG } from "../sys/constants";
import { activeWatcher } from "../sys/interruptions";
import { processCalls } from "../sys/platform";
import type { Child, CommandBytes, CommandSetup } from "../sys/System";
import { retry } from "../sys/wait";
import { signalNumber } from "./signals/names";
import { ignoredSignals, isIgnored, signalSettings } from "./signals/settings";
import { lendStandard, type StandardChoices } from "./standard";

export type { Child };

/** How to start a command. Where `files` has no entry, it gets the file of the program's own standard handle. */
export interface Start extends Pick<CommandSetup, "cwd" | "env" | "group"> {
  files: StandardChoices;
}

/** A change in a command's state, as `waitpid` reports it. */
interface Change {
  pid: number;
  status: number;
}

const REAP_MILLISECONDS = 200;

/** The commands that `waitpid` may report, by process number. */
const waitable = new Map<number, ChildProcess>();

export class ChildProcess implements Child {
  isKnown = false;
  errorOutput: Child["errorOutput"] = undefined;
  /** Set once the system has given it. From then on, the process number may be another process's. */
  private status: number | undefined = undefined;
  /** Whether `waitpid` has reported the status, which as in Perl is given only once. */
  private isClaimed = false;

  private constructor(
    readonly pid: number,
    readonly leadsGroup: boolean,
    private readonly onEnd: () => void,
  ) {}

  /** Starts a command. `waitpid` does not see it before `makeWaitable`. */
  static spawn(command: CommandBytes, start: Start): ChildProcess {
    ChildProcess.reapIfIgnored();
    const { setup, takeBack } = prepare(start);
    try {
      return new ChildProcess(processCalls().spawn(command, setup), setup.group, takeBack);
    } catch (error) {
      takeBack();
      throw error;
    }
  }

  /** The system's `waitpid` for this library's commands only, since Node must collect its own. */
  static waitpid(pid: number, flags: number): Change | undefined {
    const lookOnce = (): Change | undefined => ChildProcess.firstChange(ChildProcess.matching(pid), flags | WNOHANG);
    if (flags & WNOHANG) return lookOnce();
    const candidates = ChildProcess.matching(pid);
    const mayBlock = candidates.length === 1 && !activeWatcher();
    return (mayBlock && ChildProcess.firstChange(candidates, flags)) || retryAfterChildEnds(lookOnce);
  }

  /** Under `SIG.CHLD = "IGNORE"`, collects the commands that have ended. A handle can still get its command's status. */
  static reapIfIgnored(this: void): void {
    if (!isIgnored("CHLD")) return;
    for (const child of waitable.values()) if (!child.isRunning()) child.hide();
  }

  /** The commands that `pid` selects, by the rules of `waitpid`. Throws ECHILD if there are none. */
  private static matching(pid: number): ChildProcess[] {
    ChildProcess.reapIfIgnored();
    const group = pid === 0 ? processCalls().groupOf(0) : -pid;
    const matches = (child: ChildProcess): boolean =>
      pid > 0 ? child.pid === pid : pid === -1 || child.group() === group;
    const children = [...waitable.values()].filter(matches);
    if (children.length === 0) throw new IOError("ECHILD", "waitpid");
    return children;
  }

  private static firstChange(children: readonly ChildProcess[], flags: number): Change | undefined {
    for (const child of children) {
      const status = child.collect(flags);
      if (status === undefined || (child.hasEnded && isIgnored("CHLD"))) continue;
      if (child.hasEnded) {
        child.isClaimed = true;
        child.hide();
      }
      return { pid: child.pid, status };
    }
    return undefined;
  }

  get hasEnded(): boolean {
    return this.status !== undefined;
  }

  makeWaitable(): void {
    if (!this.isClaimed) waitable.set(this.pid, this);
  }

  wait(): number {
    if (this.isClaimed) throw new IOError("ECHILD", "waitpid");
    // A CHLD handler that calls `waitpid(-1)` must not take the status away.
    this.hide();
    return activeWatcher() ? retryAfterChildEnds(() => this.poll()) : this.collect(0)!;
  }

  poll(): number | undefined {
    return this.collect(WNOHANG);
  }

  kill(signal: "TERM" | "KILL" | 0 = "TERM"): boolean {
    // The number of a group is not given out again while the group has members.
    if (this.hasEnded && !this.leadsGroup) return false;
    try {
      processCalls().kill(this.leadsGroup ? -this.pid : this.pid, signal && signalNumber(signal)!);
      return true;
    } catch {
      // It has gone, or now belongs to another user.
      return false;
    }
  }

  abandon(): void {
    if (!this.isKnown) this.hide();
    if (this.isRunning()) setTimeout(() => this.abandon(), REAP_MILLISECONDS).unref();
  }

  leaveToWaitpid(): void {
    this.isKnown = true;
    this.makeWaitable();
    this.abandon();
  }

  private isRunning(): boolean {
    try {
      return this.poll() === undefined;
    } catch {
      // Other code has collected it.
      return false;
    }
  }

  private group(): number {
    if (this.leadsGroup) return this.pid;
    return processCalls().groupOf(this.hasEnded ? 0 : this.pid);
  }

  private collect(flags: number): number | undefined {
    if (this.status !== undefined) return this.status;
    let change;
    try {
      change = processCalls().wait(this.pid, flags);
    } catch (error) {
      if (error instanceof IOError && error.code === "ECHILD") this.hide();
      throw error;
    }
    if (change?.ended) {
      this.status = change.status;
      this.onEnd();
    }
    return change?.status;
  }

  private hide(): void {
    if (waitable.get(this.pid) === this) waitable.delete(this.pid);
  }
}

signalSettings.reapers.add(ChildProcess.reapIfIgnored);

/** Runs `command` in place of the program. Returns only by throwing. */
export function replaceProgram(command: CommandBytes, start: Start): never {
  const { setup, takeBack } = prepare(start);
  try {
    return processCalls().exec(command, setup);
  } finally {
    takeBack();
  }
}

/** Runs `action` with Ctrl-C and Ctrl-\ left to the commands. */
export function ignoringInterrupts<Result>(action: () => Result): Result {
  const restore = processCalls().ignoreInterrupts();
  signalSettings.ignoresInterrupts = true;
  try {
    return action();
  } finally {
    // Windows still delivers them. This collects them while they count as ignored.
    activeWatcher()?.hasPending();
    signalSettings.ignoresInterrupts = false;
    restore();
  }
}

function prepare({ files: choices, cwd, env, group }: Start): { setup: CommandSetup; takeBack: () => void } {
  const ignored = ignoredSignals().flatMap((name) => signalNumber(name) ?? []);
  const { files, takeBack } = lendStandard(choices);
  return { setup: { files, cwd, env, group, ignored }, takeBack };
}

/** `retry`, with each pause cut short when any child process ends. */
function retryAfterChildEnds<Result>(attempt: () => Result | undefined): Result {
  const stopWatching = activeWatcher()?.watchChildren();
  try {
    return retry(attempt);
  } finally {
    stopWatching?.();
  }
}
