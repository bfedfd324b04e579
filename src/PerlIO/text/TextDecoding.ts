import type { Codec } from "../../Encode/codec";
import { strictUtf8 } from "../../Encode/codecs/utf8";
import { codeOf } from "../../base/errors";
import { lazily } from "../../base/lazily";
import { Detecting } from "../Detecting";
import type { FillResult, Layer } from "../Layer";
import type { Piece } from "../Translator";
import { type Candidates, Chooser, type Input, isUnicode, seemsNotUtf8 } from "../../detect/Chooser";
import type { Fault, FaultSite } from "../../detect/Fault";
import { FirstLineEnd, LineCounter, type LineEnd } from "../../detect/lines";
import { CutShort, type Source } from "../../detect/Pass";
import { markOf } from "../../detect/marks";
import { plainText } from "../../detect/plain";
import { Screen } from "./Screen";
import type { Spool } from "./Spool";

const faults = lazily(() => require("../../detect/Fault") as typeof import("../../detect/Fault"));
const refusals = lazily(() => require("./refusals") as typeof import("./refusals"));
const detection = lazily(() => require("../../detect/Detection") as typeof import("../../detect/Detection"));

export interface TextSettings {
  codecs?: Candidates;
  /** With `"auto"`, `fallback` is for a file that has no line end. */
  newline?: "keep" | "auto" | LineEnd;
  fallback?: LineEnd | undefined;
  bom?: boolean | undefined;
  replaces?: boolean;
}

/** The lower half of `:text`. It finds the encoding, and throws for bad bytes and characters unless `replaces` is set. */
export class TextDecoding extends Detecting {
  /** What "\n" is written as. */
  ending: LineEnd;
  /** Set under `newline: "auto"`, until `ending` has been taken from the file. */
  private copiesEnding: boolean;
  private readonly chooser: Chooser;
  private readonly screen: Screen | undefined;
  /** The value of `pipeLines`, or null before that is first asked for. */
  private counter: LineCounter | undefined | null = null;
  private spool: Spool | undefined = undefined;
  /** `search` and `fault` keep the progress of a scan across a `NotYet`. */
  private search: FirstLineEnd | undefined = undefined;
  private fault: Fault | undefined = undefined;
  /** The start of the file, if UTF-8 was chosen by default and does not fit it. Only ASCII may then be written. */
  private nonUtf8Head: Buffer | undefined = undefined;

  constructor(
    below: Layer<Buffer>,
    private readonly settings: TextSettings,
  ) {
    const { codecs, newline = "\n", bom, replaces } = settings;
    const list = typeof codecs === "object" ? codecs : undefined;
    const first = list?.[0] ?? strictUtf8;
    super(below, first.byteOrders?.[0] ?? first, bom ?? first.byteOrders !== undefined);
    this.chooser = new Chooser(codecs);
    this.screen = list?.length === 1 ? undefined : new Screen(newline !== "keep", !list && !replaces);
    this.copiesEnding = newline === "auto";
    this.ending = newline === "keep" || newline === "auto" ? (settings.fallback ?? "\n") : newline;
  }

  protected override fillStep(want: number): FillResult {
    const { codecs } = this.settings;
    if ((codecs === "detect" || (codecs && codecs.length > 1)) && this.pipeLines) this.startSpooling();
    return super.fillStep(want);
  }

  /** A small file of plain UTF-8 is decoded in one piece. The layer is left as a seek to the end would leave it. */
  override takeShortRest(): string | undefined {
    const { below } = this;
    if (this.chosen || this.codec !== strictUtf8 || !holdsAll(below)) return undefined;
    if (below.cursor === below.input.length) return "";
    const text = below.tell(below.cursor) === this.origin ? plainText(below.input, below.cursor) : undefined;
    if (text === undefined) return undefined;
    below.cursor = below.input.length;
    if (this.screen) this.screen.previous = text;
    return text;
  }

  override seek(offset: number, whence: number): void {
    super.seek(offset, whence);
    this.fault = undefined;
    if (this.screen) this.screen.previous = undefined;
  }

  override release(): void {
    this.counter?.uncount(this.input.slice(this.cursor));
    if (this.screen && this.cursor < this.input.length) {
      this.screen.previous = this.input.slice(0, this.cursor) || undefined;
    }
    super.release();
  }

  override vet(text: string): boolean {
    super.vet(text);
    if (this.copiesEnding) {
      this.ending = (this.pipeLines ? this.pipeLines.firstEnd(true) : this.findLineEnd()) ?? this.ending;
      this.copiesEnding = false;
    }
    if (this.settings.replaces) return true;
    const { outputCodec: codec, context } = this;
    // The input of a duplex stream says nothing about what may be written to it.
    const nonUtf8Head = context.isDuplex ? undefined : this.nonUtf8Head;
    const conflict = context.isDuplex ? undefined : this.chooser.conflict;
    if (conflict) throw refusals().markConflict(context.path, "write", conflict, codec, 0);
    const wide = nonUtf8Head && /[^\0-\x7f]/u.exec(text)?.[0];
    if (wide) throw refusals().notUtf8(context.path, wide, faults().adviceForHead(nonUtf8Head));
    if (!codec.unicode || !text.isWellFormed()) {
      const { end } = (codec.writesAs ?? codec).encode(text, 0, 0);
      if (end < text.length) this.unencodable(text.codePointAt(end)!);
    }
    return codec.unicode === true && !nonUtf8Head;
  }

  /** How the file is saved. What the file does not show yet is given as it will be written. Nothing is consumed. */
  format(): { codec: Codec; bom: boolean; newline: LineEnd } {
    const { read, write } = this.context.access;
    let newline: LineEnd | undefined;
    if (!this.pipeLines) {
      if (this.marked === undefined) this.chooseByFile();
      newline = this.findLineEnd();
    } else if (read) {
      this.startSpooling();
      this.chooseByInput();
      if (this.chooser.undecided) this.detect(this.below.cursor + this.taken);
      newline = this.findLineEnd();
    }
    const bom = this.marked ?? (write && this.marks && markOf(this.codec).length > 0);
    return { codec: this.codec, bom, newline: newline ?? (write ? this.ending : "\n") };
  }

  protected override wantBelow(want: number): number {
    return this.context.readAhead(want);
  }

  protected choose(head: Buffer, last: boolean): Codec | "more" {
    const codec = this.chooser.choose(head, last, this.asInput());
    if (codec === strictUtf8 && this.context.access.write && typeof this.settings.codecs !== "object") {
      this.nonUtf8Head = seemsNotUtf8(head) ? Buffer.from(head) : undefined;
    }
    return codec;
  }

  protected override translateText(start: number, want: number, last: boolean): Piece<string> {
    const { chooser, screen, below, origin } = this;
    if (chooser.conflict && isUnicode(this.codec) && !this.settings.replaces) {
      throw refusals().markConflict(this.context.path, "read", chooser.conflict, this.codec, origin);
    }
    if (chooser.undecided) {
      const neutral = detection().neutralLength(below.input, start, want, last);
      if (neutral === "more") return { output: "", taken: 0, state: 0 };
      if (neutral === 0) this.detect(start);
      else want = neutral;
    }
    if (screen && screen.previous === undefined) this.resumeAfterSeek(screen, start);
    // Take twice the bytes of UTF-16, to get as many characters as from ASCII.
    const decoded = super.translateText(start, this.codec.name.startsWith("UTF-16") ? 2 * want : want, last);
    const piece = screen ? screen.check(decoded, this.codec, below, start, last) : decoded;
    if (piece === "iso-2022" && chooser.undecided) {
      this.detect(start);
      return this.translateText(start, want, last);
    }
    if (typeof piece === "string") throw this.decodingError(start, piece);
    this.pipeLines?.count(piece.output, piece.taken);
    return piece;
  }

  protected override undecodable(start: number, length: number): string {
    if (this.screen?.dropsByte(this.below.input, start)) return "";
    if (this.settings.replaces) return "\ufffd";
    throw this.decodingError(start, length);
  }

  protected override unencodable(codePoint: number): string {
    if (this.settings.replaces) return this.outputCodec.unicode ? "\ufffd" : "?";
    throw refusals().unwritable(this.context.path, codePoint, this.outputCodec);
  }

  /** The lines so far, if the input is a pipe or the like. Undefined for a file, which can be read again to count them. */
  private get pipeLines(): LineCounter | undefined {
    if (this.counter === null) this.counter = this.rereadBelow(this.origin) ? undefined : new LineCounter();
    return this.counter;
  }

  private readonly source: Source = (from) =>
    upToLimit(this.context.paced(this.spool?.ahead(from) ?? this.rereadBelow(from) ?? []));

  private asInput(): Input {
    const { origin, source, context } = this;
    return { origin, source, isPipe: !!this.pipeLines, mayWait: this.below.mayWait(), appends: context.access.append };
  }

  private startSpooling(): void {
    if (this.spool) return;
    const { Spool } = require("./Spool") as typeof import("./Spool");
    this.spool = new Spool(this.below);
    this.below = this.spool;
  }

  private detect(start: number): void {
    this.codec = this.chooser.detect(this.asInput(), this.below.tell(start));
  }

  private findLineEnd(): LineEnd | undefined {
    const { pipeLines, below } = this;
    // An unfinished search is out of date if the program has read on in a pipe since.
    const start = pipeLines ? below.tell(below.cursor + this.taken) : this.origin;
    if (this.search?.start !== start) {
      this.search = new FirstLineEnd(
        this.codec,
        start,
        pipeLines ? this.state : 0,
        pipeLines?.copy() ?? new LineCounter(),
      );
    }
    const { found } = this.search.run(this.source);
    this.search = undefined;
    return found;
  }

  /** After a seek: makes sure that a character starts here, and finds out whether a line does. */
  private resumeAfterSeek(screen: Screen, start: number): void {
    const { codec, origin } = this;
    const offset = this.below.tell(start);
    const width = codec.unicode ? codec.byteLength!("\n") : 1;
    if (screen.refuses && (offset - origin) % width !== 0) throw this.decodingError(start, "misaligned");
    const isInside = offset - origin > (this.marked ? markOf(codec).length : 0);
    const mark = markOf(codec);
    const next = this.below.input.subarray(start, start + mark.length);
    // Read the previous character only if a mark comes next: nothing else depends on it.
    screen.previous =
      isInside && codec.unicode && next.equals(mark.subarray(0, next.length)) ? this.textBefore(offset, width) : "";
  }

  private textBefore(offset: number, width: number): string {
    for (const chunk of this.rereadBelow(offset - width) ?? []) {
      return this.codec.decode(chunk, 0, Math.min(width, chunk.length), 0, false).text;
    }
    return "\n";
  }

  private decodingError(start: number, cause: FaultSite["cause"]): Error {
    const { codec, origin, pipeLines, below } = this;
    const offset = below.tell(start);
    if (this.fault?.site.offset !== offset) {
      const rest = Buffer.from(below.input.subarray(start));
      const isLast = cause === rest.length && codec.decode(rest, 0, rest.length, this.state, false).malformed === 0;
      const { signature } = this.chooser;
      const { path } = this.context;
      this.fault = new (faults().Fault)({ path, codec, origin, offset, rest, cause, isLast, signature, pipeLines });
    }
    return this.fault.error(pipeLines ? undefined : this.source);
  }
}

/** Ends a scan at a size limit, so that the lines before the limit can be delivered. The real read then meets the error. */
function* upToLimit(chunks: Iterable<Buffer>): Generator<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    throw codeOf(error) === "EFBIG" ? new CutShort() : error;
  }
}

/** Whether one read brings all the rest of `layer` into its input. */
function holdsAll(layer: Layer): boolean {
  const size = layer.context.readSize;
  try {
    return (layer.cursor === layer.input.length && !layer.fill(size)) || !layer.fill(size);
  } catch (error) {
    if (codeOf(error) !== "EAGAIN") throw error;
    return false;
  }
}
