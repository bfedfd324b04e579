import type { Codec } from "../../Encode/codec";
import { strictUtf8 } from "../../Encode/codecs/utf8";
import { escapeBytes, labelOf } from "../../Encode/escapes";
import { IOError } from "../../sys/errors";
import { lazily } from "../../sys/lazily";
import { Detecting, ENOUGH_TO_CHOOSE, findByMark } from "../Detecting";
import type { Layer } from "../Layer";
import type { Piece } from "../Translator";
import { LineCounter, survey } from "./survey";

const sniff = lazily(() => require("./sniff") as typeof import("./sniff"));

/** The decoding of `:text`: it finds the encoding, and throws for what does not map, unless it `replaces` it. */
export class TextDecoding extends Detecting {
  /** Counts lines as they pass where the file cannot be read again to count them. */
  private passed: LineCounter | undefined | null = null;
  /** Whether a list of candidates has still to see the whole of a pipe. */
  private mustGather: boolean;
  /** Why non-ASCII text cannot be added to this file: it is not the UTF-8 that it was taken for. */
  private doubt = false;

  constructor(
    below: Layer<Buffer>,
    private readonly candidates: readonly Codec[] | undefined,
    bom: boolean | undefined,
    private readonly replaces: boolean,
  ) {
    const first = candidates?.[0] ?? strictUtf8;
    super(below, first.byteOrders?.[0] ?? first, bom ?? first.byteOrders !== undefined);
    this.mustGather = candidates !== undefined && candidates.length > 1;
  }

  override fill(want: number): boolean {
    if (this.passed === null) this.passed = this.rereadText() ? undefined : new LineCounter();
    if (this.mustGather && this.passed) this.gather();
    return super.fill(want);
  }

  override release(): void {
    this.passed?.uncount(this.input.slice(this.cursor));
    super.release();
  }

  override vet(text: string): void {
    if (this.replaces) return;
    this.ensureChosen();
    const wide = this.doubt ? /[^\0-\x7f]/u.exec(text)?.[0] : undefined;
    if (wide)
      throw this.refusal("write", `cannot add ${nameOf(wide.codePointAt(0)!)}: the file is not UTF-8; ${WINDOWS_HINT}`);
    if (this.codec.unicode && text.isWellFormed()) return;
    const { end } = this.codec.encode(text, 0, 0);
    if (end < text.length) this.unencodable(text.codePointAt(end)!);
  }

  protected override wantBelow(): number {
    return this.context.readSize;
  }

  protected override translate(start: number, want: number, last: boolean): Piece<string> {
    const piece = super.translate(start, want, last);
    this.passed?.count(piece.output);
    return piece;
  }

  protected choose(head: Buffer, last: boolean): Codec | "more" {
    const { candidates } = this;
    if (candidates?.length === 1) return orderOf(candidates[0], head, last);
    // Most files show no sign of being anything but UTF-8, and need no other codec loaded.
    const isPlain = head[0] < 0x80 && !head.includes(0);
    const marked = isPlain ? undefined : findByMark(head, last, sniff().MARKED);
    if (marked) return marked;
    if (candidates) return this.firstThatFits(candidates, head);
    // A file can be asked for a fair sample, where a pipe must not be kept waiting for one.
    if (!last && !(this.below.mayWait() ? sniff().isEnough(head) : head.length >= ENOUGH_TO_CHOOSE)) return "more";
    const codec = (isPlain ? undefined : sniff().byZeroBytes(head)) ?? strictUtf8;
    if (this.context.access.write)
      this.doubt = codec === strictUtf8 && codec.decode(head, 0, head.length, 0, false).malformed > 0;
    return codec;
  }

  protected override undecodable(start: number, length: number): string {
    if (this.replaces) return "\ufffd";
    const bytes = escapeBytes(this.below.input.subarray(start, start + length));
    const offset = this.below.tell(start);
    const line = (this.passed ?? survey(this.rereadText() ?? [], this.codec, offset - this.origin).lines).line;
    const hint = this.codec === strictUtf8 && !this.candidates?.[1] && !this.marks ? WINDOWS_HINT : GENERAL_HINT;
    const reason = `line ${line}, byte ${offset}: ${bytes} is not ${labelOf(this.codec)}; ${hint}`;
    throw new IOError("EILSEQ", "read", { path: this.context.path, reason, line, offset });
  }

  protected override unencodable(codePoint: number): string {
    if (this.replaces) return this.codec.unicode ? "\ufffd" : "?";
    throw this.refusal("write", `${nameOf(codePoint)} cannot be written in ${labelOf(this.codec)}; ${GENERAL_HINT}`);
  }

  private refusal(syscall: string, reason: string): IOError {
    return new IOError("EILSEQ", syscall, { path: this.context.path, reason });
  }

  /** If none fits, the one that gets furthest, so that its error is the most telling. */
  private firstThatFits(candidates: readonly Codec[], head: Buffer): Codec {
    let best = { codec: this.codec, reach: -1 };
    for (const candidate of candidates) {
      const codec = orderOf(candidate, head, true) as Codec;
      const { reach, whole } = survey(this.rereadText() ?? [head], codec, Infinity);
      if (whole) return codec;
      if (reach > best.reach) best = { codec, reach };
    }
    return best.codec;
  }

  /** Reads a pipe to its end, and leaves it all unconsumed below. */
  private gather(): void {
    const { below } = this;
    const chunks: Buffer[] = [];
    try {
      do {
        chunks.push(Buffer.from(below.input.subarray(below.cursor)));
        below.cursor = below.input.length;
      } while (below.fill(this.context.readSize));
      this.mustGather = false;
    } finally {
      below.unread(Buffer.concat(chunks));
    }
  }
}

const WINDOWS_HINT = 'if this is a Windows file, pass { encoding: "windows-1252" }';
const GENERAL_HINT = 'pass another { encoding }, or { invalid: "replace" }';

/** For plain UTF-16 or UTF-32, the byte order that the file shows. Any other codec is its own answer. */
function orderOf(codec: Codec, head: Buffer, last: boolean): Codec | "more" {
  const { byteOrders } = codec;
  if (!byteOrders) return codec;
  const marked = findByMark(head, last, byteOrders);
  if (marked) return marked;
  if (!last && !sniff().isEnough(head)) return "more";
  const shown = sniff().byZeroBytes(head);
  return shown && byteOrders.includes(shown) ? shown : byteOrders[0];
}

function nameOf(codePoint: number): string {
  const number = `U+${codePoint.toString(16).toUpperCase().padStart(4, "0")}`;
  return codePoint >= 0xd800 && codePoint <= 0xdfff
    ? `the lone surrogate ${number}`
    : `"${String.fromCodePoint(codePoint)}" (${number})`;
}
