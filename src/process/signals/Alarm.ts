import { clearTimeout, setTimeout } from "node:timers";
import { isWindows } from "../../sys/native";
import { setAlarmTimer } from "../../sys/platform";
import { hasSignalLoop } from "../../sys/SignalLoop";
import { signalSettings } from "./settings";

/** The most that `setitimer` takes on macOS: over three years. */
const LONGEST_SECONDS = 1e8;
const LONGEST_TIMEOUT_MILLISECONDS = 2 ** 31 - 1;
const SHORTEST_SECONDS = 1e-6;

/**
 * The timer of `alarm`. It is the system's timer wherever SIGALRM can be received, and whenever the alarm has to end the
 * program. Otherwise it is *emulated*: a deadline that each wait observes, and a timeout for the event loop.
 */
export class Alarm {
  private deadline = Infinity;
  private isEmulated = false;
  private timeout: NodeJS.Timeout | undefined = undefined;

  /** `onTimeout` is called from the event loop when an emulated alarm is due. */
  constructor(private readonly onTimeout: () => void) {}

  /** 0 if it is not set, or has gone off. */
  get secondsLeft(): number {
    return this.deadline === Infinity ? 0 : Math.max(0, this.deadline - performance.now()) / 1000;
  }

  /** The milliseconds until an emulated alarm is due, or else `Infinity`. */
  get untilDue(): number {
    return this.isEmulated ? Math.max(0, this.deadline - performance.now()) : Infinity;
  }

  /** 0 cancels. */
  set(seconds: number): void {
    const limited = Math.min(seconds, LONGEST_SECONDS);
    if (!this.isEmulated && this.deadline !== Infinity) setAlarmTimer(0);
    clearTimeout(this.timeout);
    this.deadline = Infinity;
    this.isEmulated = seconds > 0 && needsEmulation();
    if (seconds === 0) return;
    const deadline = performance.now() + limited * 1000;
    if (!this.isEmulated) setAlarmTimer(limited);
    this.deadline = deadline;
    if (this.isEmulated) this.startTimeout();
  }

  /** Whether an emulated alarm has gone off since the last call. */
  takeIfDue(): boolean {
    if (this.untilDue > 0) return false;
    this.set(0);
    return true;
  }

  /** Changes between the two kinds of timer, if that is needed after a change of `SIG.ALRM`. */
  update(): void {
    const { secondsLeft } = this;
    if (secondsLeft > 0 && this.isEmulated !== needsEmulation()) this.set(secondsLeft);
  }

  /** Runs `exec` with the system's timer set, because that is what the new program inherits. */
  passOn(exec: () => never): never {
    if (!this.isEmulated) return exec();
    setAlarmTimer(Math.max(this.secondsLeft, SHORTEST_SECONDS));
    try {
      return exec();
    } finally {
      setAlarmTimer(0);
    }
  }

  private startTimeout(): void {
    // A timeout may fire a little early.
    const check = (): void => (this.untilDue > 0 ? this.startTimeout() : this.onTimeout());
    this.timeout = setTimeout(check, Math.min(Math.ceil(this.untilDue), LONGEST_TIMEOUT_MILLISECONDS)).unref();
  }
}

function needsEmulation(): boolean {
  const handler = signalSettings.handlers.get("ALRM") ?? "DEFAULT";
  return handler !== "DEFAULT" && (isWindows || !hasSignalLoop);
}
