import { codeOf } from "../base/errors";
import { asBuffer, byteString, isHighSurrogate, isWide } from "../base/strings";
import { ByteList } from "./ByteList";
import type { Context } from "./Context";
import { isCustom, type Layer } from "./Layer";
import { NotYet, wouldHaveWaited } from "./NotYet";
import { laxUtf8, type Stack } from "./Stack";
import { activeWatcher, continuing, mayRunHandlers, runHandlers, untilInterrupted } from "../sys/interruptions";

export const PENDING_SIZE = 32768;
/** With this many bytes that the file will not take, further output is refused. */
const LARGEST_BACKLOG = 1 << 20;
/** How much is encoded at a time for a driver that must let the event loop turn. */
const LARGEST_PACED_SPILL = 1 << 17;

export type Buffering = "full" | "line" | "none";

/** What a writer needs of its stream. */
interface Sink {
  readonly stack: Stack;
  readonly context: Context;
  readonly closed: boolean;
  readonly stalled: boolean;
  readonly exiting: boolean;
  beginWriting(): void;
  drain(): void;
  writeBacklog(lent?: Buffer): void;
  flush(): void;
  remember(error: unknown): unknown;
  lose(error: unknown): unknown;
}

/**
 * Collects output in one string, so that the layers see it in large pieces. Where no layer would look at them, bytes are
 * collected as they are, in `gathered`, which comes before `pending`.
 *
 * `room` is how much may be appended with nothing else to do. It is 0 whenever the next `put` needs a closer look.
 */
export class Writer {
  /** Whether the stream moves bytes, so that a wide character must be dealt with. */
  movesBytes = true;
  /** Whether the top layer must see each printed item by itself. */
  eager = false;
  /** Undefined until the first output: by lines on a terminal, else full. */
  buffering: Buffering | undefined = undefined;
  size = PENDING_SIZE;
  /** Called when output starts to wait in an empty buffer. */
  onWaiting: (() => void) | undefined = undefined;
  /** Counts the puts that took their text and went on to write. It tells the driver whether a `NotYet` came after that. */
  slowPuts = 0;
  private pending = "";
  private gathered: ByteList | undefined = undefined;
  private room = 0;
  private takesBytes = false;
  /** The layer that must approve each piece of text. */
  private vetter: Layer | undefined = undefined;
  /** Whether the vetter has said that it need not see well-formed text. */
  private takesAnyText = false;
  /** The first half of a pair that ended the last vetted text. */
  private half = "";
  /** Whether text to be vetted has ever had half a pair by itself. */
  private hasMetHalves = false;
  /** Whether pending bytes include halves of surrogate pairs, which wait there for their other half. */
  private hasHalves = false;

  private wasInterrupted = false;

  constructor(private readonly stream: Sink) {}

  /** How many units of output have not been handed to the layers. */
  get held(): number {
    return this.pending.length + (this.gathered?.length ?? 0);
  }

  /** Whether the output here is byte for byte what the file will get, because no layer changes it. */
  get holdsFinalBytes(): boolean {
    return this.takesBytes && this.movesBytes && !this.hasHalves;
  }

  /** What is written for one printed string. On a byte handle a wide one becomes UTF-8, with a warning. */
  prepare(text: string): string {
    if (this.movesBytes) return isWide(text) ? this.widen(text) : text;
    if (this.vetter !== undefined && !text.isWellFormed()) this.hasMetHalves = true;
    return text;
  }

  /** Takes all of `text` or none. If it throws after taking it, the output is kept for the next flush. */
  put(text: string): void {
    if (this.vetter !== undefined) this.vet(text);
    this.room -= text.length;
    if (this.room > 0) this.pending += text;
    else this.putSlowly(text, false);
  }

  /** `put` for text whose wide parts have all been through `prepare`, which can save joining them to be vetted. */
  putPrepared(text: string): void {
    const isFit = this.vetter === undefined || (this.takesAnyText && !this.hasMetHalves);
    if (!isFit || text.length >= this.room) return this.put(text);
    this.room -= text.length;
    this.pending += text;
  }

  putAndFlush(text: string): void {
    // No layer would change this text, and no output is before it, so it goes straight to the device.
    if (this.holdsFinalBytes && this.held === 0 && text.length < this.size) {
      return this.passOn(this.admit(true), "", Buffer.from(text, "latin1"));
    }
    if (this.vetter !== undefined) this.vet(text);
    this.putSlowly(text, true);
  }

  /** The same for bytes, on a stream that moves them. They are the caller's again afterwards. */
  putBytes(bytes: Uint8Array, flush: boolean): void {
    if (!this.takesBytes || this.hasHalves)
      return flush ? this.putAndFlush(byteString(bytes)) : this.put(byteString(bytes));
    this.room -= bytes.length;
    if (!flush && this.room > 0) return this.gather(bytes);
    const buffering = this.admit(flush);
    if (buffering === "line") return this.putSlowly(byteString(bytes), flush);
    const isLarge = bytes.length >= this.size;
    if (isLarge) this.spill(false);
    else this.gather(bytes);
    this.passOn(buffering, "", isLarge ? asBuffer(bytes) : undefined);
  }

  /** Makes the next `put` take the slow path. */
  interrupt(): void {
    this.room = 0;
  }

  /** To be called when the layers have changed. */
  restack(): void {
    const { stack } = this.stream;
    this.room = 0;
    this.movesBytes = !stack.top.utf8;
    this.eager = isCustom(stack.top);
    this.takesBytes = stack.top.showsDevice() && stack.device.writePast !== undefined;
    this.vetter = undefined;
    this.takesAnyText = false;
    if (stack.top.unit !== "text" || this.movesBytes) return;
    for (const layer of stack.layers()) {
      if (layer.unit !== "text") break;
      if (layer.vet && this.stream.context.access.write) this.vetter ??= layer;
    }
  }

  /** Hands the pending text to the layers. Half a surrogate pair at its end stays, unless this is the `last` time. */
  spill(last: boolean): void {
    const { context } = this.stream;
    this.room = 0;
    if (this.gathered?.length) this.stream.stack.device.write(this.gathered.take());
    while (context.isDriven && this.pending.length > LARGEST_PACED_SPILL) {
      this.handOver(LARGEST_PACED_SPILL, false);
      this.stream.writeBacklog();
      context.pace();
    }
    if (this.pending !== "") this.handOver(this.pending.length, last);
  }

  /** Once a print has been taken whole: runs the signal handlers, and finishes the write that a signal cut short. */
  handleSignals(): void {
    if (!mayRunHandlers() || !this.stream.stack.device.descriptor) return;
    const { wasInterrupted } = this;
    this.wasInterrupted = false;
    runHandlers();
    if (wasInterrupted) continuing(() => this.stream.closed || this.stream.writeBacklog());
  }

  private handOver(length: number, last: boolean): void {
    const { pending, half, hasHalves } = this;
    if (!last && isHighSurrogate(pending.charCodeAt(length - 1))) length--;
    const text = pending.slice(0, length);
    this.pending = pending.slice(length);
    if (this.pending === "") [this.half, this.hasHalves] = ["", false];
    try {
      this.stream.stack.front.write(hasHalves ? text.replace(/[\ud800-\udfff]+/g, toUtf8) : text);
    } catch (error) {
      if (!(error instanceof NotYet)) throw this.stream.lose(error);
      // No layer has taken any of it.
      Object.assign(this, { pending, half, hasHalves });
      throw error;
    }
  }

  private gather(bytes: Uint8Array): void {
    this.gathered ??= new ByteList();
    this.gathered.add(this.pending, bytes);
    this.pending = "";
  }

  private putSlowly(text: string, flush: boolean): void {
    const buffering = this.admit(flush);
    if (text.length >= this.size) this.spill(false);
    const wholeLines = buffering === "line" ? text.lastIndexOf("\n") + 1 : 0;
    this.pending += wholeLines > 0 ? text.slice(0, wholeLines) : text;
    if (wholeLines > 0) this.passOn("none", text.slice(wholeLines));
    else this.passOn(buffering, "");
  }

  /** Throws unless more output can be taken, and says how that is to be buffered. */
  private admit(flush: boolean): Buffering {
    const { stream } = this;
    this.room = 0;
    stream.beginWriting();
    if (stream.stack.device.backlog >= LARGEST_BACKLOG) this.makeRoomOrRefuse();
    if (flush || !stream.stack.buffered) return "none";
    this.buffering ??= this.defaultBuffering();
    return this.buffering;
  }

  /** Writes `lent` and whatever else is due. `rest` is then pending, even if that fails. */
  private passOn(buffering: Buffering, rest: string, lent?: Buffer): void {
    const { stream } = this;
    this.slowPuts++;
    try {
      if (!activeWatcher()) this.writeWhatIsDue(buffering, lent);
      else if (!this.writeUntilInterrupted(buffering, lent)) this.wasInterrupted = true;
    } catch (error) {
      // A non-blocking handle has taken the output even if it could not write it.
      if (!wouldHaveWaited(error)) throw error;
    } finally {
      this.pending += rest;
    }
    this.onWaiting?.();
    stream.context.deliverWarnings();
    if (buffering === "full" && !this.eager && !stream.stalled && !stream.exiting) this.room = this.size - this.held;
    this.handleSignals();
  }

  private writeWhatIsDue(buffering: Buffering, lent: Buffer | undefined): void {
    const { stream } = this;
    if (lent) stream.writeBacklog(lent);
    else if (buffering === "none" || stream.exiting) stream.flush();
    else if (this.held >= this.size || stream.stalled) stream.drain();
    else if (this.eager && stream.stack.device.backlog >= this.size) stream.drain();
    else if (this.eager) this.spill(false);
  }

  private writeUntilInterrupted(buffering: Buffering, lent: Buffer | undefined): boolean {
    return untilInterrupted(() => this.writeWhatIsDue(buffering, lent));
  }

  private defaultBuffering(): Buffering {
    return this.stream.stack.device.descriptor?.isTerminal ? "line" : "full";
  }

  private makeRoomOrRefuse(): void {
    try {
      // After a signal the new output is taken all the same, and `passOn` deals with the signal.
      untilInterrupted(() => this.stream.drain());
    } catch (error) {
      if (error instanceof NotYet) throw error;
      if (this.stream.stack.device.backlog < LARGEST_BACKLOG) return;
      throw codeOf(error) === "EAGAIN" ? this.stream.remember(error) : this.stream.lose(error);
    }
  }

  private vet(text: string): void {
    if (text === "" || this.stream.closed) return;
    const whole = this.half + text;
    const half = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.slice(-1) : "";
    try {
      this.takesAnyText = this.vetter!.vet!(half === "" ? whole : whole.slice(0, -1));
      this.half = half;
      if (half !== "") this.hasMetHalves = true;
    } catch (error) {
      this.takesAnyText = false;
      // The half that waited is part of what was refused.
      if (this.half !== "") this.pending = this.pending.slice(0, -1);
      this.half = "";
      throw error;
    }
  }

  private widen(text: string): string {
    this.stream.context.warn("Wide character", () => "Wide character in print");
    this.room = 0;
    const head = /^[\udc00-\udfff]/.test(text) ? text[0] : "";
    const tail = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.slice(-1) : "";
    if (head !== "" || tail !== "") this.hasHalves = true;
    return head + toUtf8(text.slice(head.length, text.length - tail.length)) + tail;
  }
}

/** The UTF-8 of `text` as a byte string. Lone surrogates pass. */
export function toUtf8(text: string): string {
  return byteString(laxUtf8().encode(text, 0, 0).bytes);
}
