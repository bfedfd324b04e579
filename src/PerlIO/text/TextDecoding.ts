import type { Codec } from "../../Encode/codec";
import { strictUtf8 } from "../../Encode/codecs/utf8";
import { codeOf } from "../../base/errors";
import { lazily } from "../../base/lazily";
import { Detecting, markOf } from "../Detecting";
import type { FillResult, Layer } from "../Layer";
import type { Piece } from "../Translator";
import { type Candidates, Chooser, type Input, isUnicode, seemsNotUtf8 } from "./Chooser";
import type { Fault, Scene } from "./Fault";
import { FirstLineEnd, LineCounter, type LineEnd } from "./lines";
import { CutShort, type Source } from "./Pass";
import { holdsAll, plainText } from "./plain";
import { Screen } from "./Screen";
import type { Spool } from "./Spool";

const faults = lazily(() => require("./Fault") as typeof import("./Fault"));
const refusals = lazily(() => require("./refusals") as typeof import("./refusals"));
const detection = lazily(() => require("./Detection") as typeof import("./Detection"));

export interface TextSettings {
  codecs?: Candidates;
  /** With `"auto"`, `fallback` is for a file that has no line end. */
  newline?: "keep" | "auto" | LineEnd;
  fallback?: LineEnd | undefined;
  bom?: boolean | undefined;
  replaces?: boolean;
}

/** The decoding of `:text`: it finds the encoding, and throws for what does not map, unless it `replaces` it. */
export class TextDecoding extends Detecting {
  /** What "\n" is written as. */
  ending: LineEnd;
  private wantsEnding: boolean;
  private readonly chooser: Chooser;
  private readonly screen: Screen | undefined;
  /** Counts lines as they pass where the file cannot be read again to count them. Null until that is known. */
  private counter: LineCounter | undefined | null = null;
  private spool: Spool | undefined = undefined;
  private search: FirstLineEnd | undefined = undefined;
  private fault: Fault | undefined = undefined;
  /** The start of the file, if it is not the UTF-8 that it was taken for, so that only ASCII can be added. */
  private doubt: Buffer | undefined = undefined;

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
    this.wantsEnding = newline === "auto";
    this.ending = newline === "keep" || newline === "auto" ? (settings.fallback ?? "\n") : newline;
  }

  protected override fillStep(want: number): FillResult {
    const { codecs } = this.settings;
    if ((codecs === "detect" || (codecs && codecs.length > 1)) && this.passed) this.startSpooling();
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
    if (this.wantsEnding) {
      this.ending = (this.passed ? this.passed.firstEnd(true) : this.findLineEnd()) ?? this.ending;
      this.wantsEnding = false;
    }
    if (this.settings.replaces) return true;
    const { outputCodec: codec, context } = this;
    // The input of a duplex stream says nothing about what may be written to it.
    const doubt = context.isDuplex ? undefined : this.doubt;
    const conflict = context.isDuplex ? undefined : this.chooser.conflict;
    if (conflict) throw refusals().markConflict(context.path, "write", conflict, codec, 0);
    const wide = doubt && /[^\0-\x7f]/u.exec(text)?.[0];
    if (wide) throw refusals().notUtf8(context.path, wide, faults().adviceForHead(doubt));
    if (!codec.unicode || !text.isWellFormed()) {
      const { end } = (codec.writesAs ?? codec).encode(text, 0, 0);
      if (end < text.length) this.unencodable(text.codePointAt(end)!);
    }
    return codec.unicode === true && !doubt;
  }

  /** How the file is saved, or for what it does not show yet, how it will be written. Nothing is consumed. */
  format(): { codec: Codec; bom: boolean; newline: LineEnd } {
    const { read, write } = this.context.access;
    let newline: LineEnd | undefined;
    if (!this.passed) {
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
      this.doubt = seemsNotUtf8(head) ? Buffer.from(head) : undefined;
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
    if (screen && screen.previous === undefined) this.regainPlace(screen, start);
    // A window of UTF-16 has as many characters as one of ASCII.
    const decoded = super.translateText(start, this.codec.name.startsWith("UTF-16") ? 2 * want : want, last);
    const piece = screen ? screen.check(decoded, this.codec, below, start, last) : decoded;
    if (piece === "iso-2022" && chooser.undecided) return (this.detect(start), this.translateText(start, want, last));
    if (typeof piece === "string") throw this.refuse(start, piece);
    this.passed?.count(piece.output, piece.taken);
    return piece;
  }

  protected override undecodable(start: number, length: number): string {
    if (this.screen?.dropsByte(this.below.input, start)) return "";
    if (this.settings.replaces) return "\ufffd";
    throw this.refuse(start, length);
  }

  protected override unencodable(codePoint: number): string {
    if (this.settings.replaces) return this.outputCodec.unicode ? "\ufffd" : "?";
    throw refusals().unwritable(this.context.path, codePoint, this.outputCodec);
  }

  /** The count of lines, if the file is a pipe or the like. */
  private get passed(): LineCounter | undefined {
    if (this.counter === null) this.counter = this.rereadBelow(this.origin) ? undefined : new LineCounter();
    return this.counter;
  }

  private readonly source: Source = (from) =>
    upToLimit(this.context.paced(this.spool?.ahead(from) ?? this.rereadBelow(from) ?? []));

  private asInput(): Input {
    const { origin, source, context } = this;
    return { origin, source, isPipe: !!this.passed, mayWait: this.below.mayWait(), appends: context.access.append };
  }

  private startSpooling(): void {
    if (this.spool) return;
    const { Spool } = require("./Spool") as typeof import("./Spool");
    this.below = this.spool = new Spool(this.below);
  }

  private detect(start: number): void {
    this.codec = this.chooser.detect(this.asInput(), this.below.tell(start));
  }

  private findLineEnd(): LineEnd | undefined {
    const { passed, below } = this;
    // A pipe may have been read further since a search had to wait.
    const start = passed ? below.tell(below.cursor + this.taken) : this.origin;
    if (this.search?.start !== start) {
      this.search = new FirstLineEnd(this.codec, start, passed ? this.state : 0, passed?.copy() ?? new LineCounter());
    }
    const { found } = this.search.run(this.source);
    this.search = undefined;
    return found;
  }

  /** After a seek: makes sure that a character starts here, and finds out whether a line does. */
  private regainPlace(screen: Screen, start: number): void {
    const { codec, origin } = this;
    const offset = this.below.tell(start);
    const width = codec.unicode ? codec.byteLength!("\n") : 1;
    if (screen.refuses && (offset - origin) % width !== 0) throw this.refuse(start, "misaligned");
    const isInside = offset - origin > (this.marked ? markOf(codec).length : 0);
    const mark = markOf(codec);
    const next = this.below.input.subarray(start, start + mark.length);
    // What comes before matters only to a mark, so it is seldom worth a read.
    screen.previous =
      isInside && codec.unicode && next.equals(mark.subarray(0, next.length)) ? this.textBefore(offset, width) : "";
  }

  private textBefore(offset: number, width: number): string {
    for (const chunk of this.rereadBelow(offset - width) ?? []) {
      return this.codec.decode(chunk, 0, Math.min(width, chunk.length), 0, false).text;
    }
    return "\n";
  }

  private refuse(start: number, cause: Scene["cause"]): Error {
    const { codec, origin, passed, below } = this;
    const offset = below.tell(start);
    if (this.fault?.scene.offset !== offset) {
      const rest = Buffer.from(below.input.subarray(start));
      const isLast = cause === rest.length && codec.decode(rest, 0, rest.length, this.state, false).malformed === 0;
      const { signature } = this.chooser;
      const { path } = this.context;
      this.fault = new (faults().Fault)({ path, codec, origin, offset, rest, cause, isLast, signature, passed });
    }
    return this.fault.error(passed ? undefined : this.source);
  }
}

/** Ends a look ahead at a size limit, so that the lines before the limit can be delivered. Reading meets it again. */
function* upToLimit(chunks: Iterable<Buffer>): Generator<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    throw codeOf(error) === "EFBIG" ? new CutShort() : error;
  }
}
