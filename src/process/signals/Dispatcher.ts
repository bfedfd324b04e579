import { setTimeout } from "node:timers";
import { lazily } from "../../base/lazily";
import { sharedByCopies } from "../../base/sharedByCopies";
import { runHandlers, setWatcher, type SignalWatcher } from "../../sys/interruptions";
import { hasKoffi, isWindows } from "../../sys/native";
import { hasSignalLoop, SignalLoop } from "../../sys/SignalLoop";
import { watchExit } from "../exit";
import { Alarm } from "./Alarm";
import { catchSignal, checkSupported, ignoreIfRepeated, isCatchable, useSystemDefault } from "./catching";
import { signalName, signalNumber } from "./names";
import { isIgnored, type SignalHandler, signalSettings } from "./settings";

type HandlerFunction = (name: string) => unknown;

/** What Ctrl-C, Ctrl-\ and Ctrl-Break send. */
const INTERRUPTS = ["INT", "QUIT", "BREAK"];
/** How often a wait looks for what no descriptor reports. */
const LOOK_MILLISECONDS = 10;

/** The one dispatcher of the process. */
export const dispatcher = lazily(() => sharedByCopies("signals", () => new Dispatcher()));

/** Applies the settings in `SIG`, collects the signals that arrive, and runs their handlers when it is told to. */
class Dispatcher implements SignalWatcher {
  readonly alarm = new Alarm(runHandlers);
  private loop: SignalLoop | undefined = undefined;
  /** The signals that are kept from the system's own action. */
  private readonly listeners = new Switches();
  /** Those of them that the second loop receives. */
  private readonly watches = new Switches();
  /** Those of them that the system itself has to ignore. */
  private readonly ignorings = new Switches();
  /** The signals that have arrived, each with the handler that it had then. */
  private readonly pending = new Map<string, HandlerFunction>();
  /** The handlers that are running. Neither their signals nor they themselves are started again meanwhile. */
  private readonly running = new Map<string, HandlerFunction>();
  private isActive = false;

  get fd(): number | undefined {
    return this.loop?.fd;
  }

  /** Sets `SIG[name]`. If it throws, nothing has changed. */
  set(name: string, handler: SignalHandler): void {
    checkSupported(name, handler);
    this.collect();
    const { handlers } = signalSettings;
    if (isCatchable(name)) this.changeAction(name, handler);
    if (handler === undefined) handlers.delete(name);
    else handlers.set(name, handler);
    if (handler === "DEFAULT") useSystemDefault(name);
    this.alarm.update();
    this.updateWatcher();
  }

  /** Notes that the signal `name` has arrived. It runs none of the program's code. */
  raise(name: string): void {
    const handler = signalSettings.handlers.get(name);
    if (signalSettings.ignoresInterrupts && INTERRUPTS.includes(name)) return;
    if (typeof handler === "function") this.pending.set(name, handler);
    else if (name === "CHLD" && handler === "IGNORE") for (const reap of signalSettings.reapers) reap();
  }

  untilAlarm(): number {
    return this.alarm.untilDue;
  }

  longestWait(): number {
    const mustLook = isWindows || (!this.loop && isIgnored("CHLD"));
    return Math.min(this.untilAlarm(), mustLook ? LOOK_MILLISECONDS : Infinity);
  }

  caught(): number[] {
    return this.listeners
      .names()
      .filter((name) => !isIgnored(name))
      .map((name) => signalNumber(name)!);
  }

  watchChildren(): (() => void) | undefined {
    return isWindows ? undefined : this.loop?.watch(signalNumber("CHLD")!);
  }

  hasPending(): boolean {
    this.collect();
    return this.nextToRun() !== undefined;
  }

  runHandlers(): boolean {
    this.collect();
    // Signals that arrive from here on wait for the next call, or a slow handler of a frequent one would never let go.
    const names = [...this.pending.keys()];
    return names.filter((name) => this.run(name)).length > 0;
  }

  /** Runs the handler of `name` if it is pending and not blocked, and returns whether it did. */
  private run(name: string): boolean {
    const handler = this.pending.get(name);
    if (!handler || this.isBlocked(name, handler)) return false;
    this.pending.delete(name);
    this.running.set(name, handler);
    try {
      handler(name);
    } finally {
      this.running.delete(name);
      this.updateWatcher();
    }
    return true;
  }

  private nextToRun(): string | undefined {
    for (const [name, handler] of this.pending) if (!this.isBlocked(name, handler)) return name;
    return undefined;
  }

  private isBlocked(name: string, handler: HandlerFunction): boolean {
    return this.running.has(name) || [...this.running.values()].includes(handler);
  }

  private collect(): void {
    this.loop?.receive();
    if (this.alarm.takeIfDue()) this.raise("ALRM");
    if (!this.loop && isIgnored("CHLD")) this.raise("CHLD");
  }

  /** The order keeps the signal caught throughout, since its default action could end the program. */
  private changeAction(name: string, handler: SignalHandler): void {
    const ignores = handler === "IGNORE";
    const hasFunction = typeof handler === "function";
    const isWatched = hasSignalLoop && (hasFunction || (ignores && name === "CHLD" && hasKoffi()));
    if (isWatched) this.loop ??= new SignalLoop((number) => this.raise(signalName(number)!));
    if (hasFunction || ignores) this.listeners.turnOn(name, () => catchSignal(name, () => this.onEventLoop(name)));
    if (ignores) this.ignorings.turnOn(name, () => ignoreIfRepeated(name));
    else this.ignorings.turnOff(name);
    if (isWatched) this.watches.turnOn(name, () => this.loop!.watch(signalNumber(name)!));
    else this.watches.turnOff(name);
    if (!hasFunction && !ignores) this.listeners.turnOff(name);
  }

  private onEventLoop(name: string): void {
    if (!hasSignalLoop) this.raise(name);
    // libuv's signal handler may have woken Node's loop before it has told the second one.
    setTimeout(runHandlers, LOOK_MILLISECONDS).unref();
    runHandlers();
  }

  /** Waits pay for signals only while there is a handler to run, or commands to reap. */
  private updateWatcher(): void {
    const isNeeded = (name: string): boolean => !isIgnored(name) || name === "CHLD";
    const isActive = this.pending.size > 0 || this.listeners.names().some(isNeeded);
    if (isActive === this.isActive) return;
    this.isActive = isActive;
    setWatcher(isActive ? this : undefined);
    if (!isActive) return void process.off("beforeExit", runHandlers);
    // The exit runs the handlers too, but only here can what they throw be an ordinary uncaught error.
    process.on("beforeExit", runHandlers);
    watchExit();
  }
}

/** Something that is either on or off for each signal. */
class Switches {
  private readonly undoers = new Map<string, () => void>();

  names(): string[] {
    return [...this.undoers.keys()];
  }

  /** `start` returns the function that undoes it. */
  turnOn(name: string, start: () => () => void): void {
    if (!this.undoers.has(name)) this.undoers.set(name, start());
  }

  turnOff(name: string): void {
    this.undoers.get(name)?.();
    this.undoers.delete(name);
  }
}
