// The error for text that cannot be decoded: where reading stopped, what the file looks like, and what to do about it.
import type { Codec } from "../Encode/codec";
import { strictUtf8 } from "../Encode/codecs/utf8";
import { escapeBytes, labelOf } from "../Encode/escapes";
import { everydayName } from "../Encode/labels";
import { IOError } from "../base/errors";
import { type EncodingChange, findWideText, ISO_2022, isNarrowText, isSixteenBit } from "./changes";
import { isUnicode } from "./Chooser";
import { SIGNATURE_LENGTH } from "./evidence";
import { guess } from "./guess";
import { type LineCounter, LinesBefore } from "./lines";
import type { Source } from "./Pass";
import { iso2022Name, Sample } from "./Sample";
import { binaryKind } from "./signatures";

const GENERAL = 'pass another { encoding }, or { invalid: "replace" }';
const REPLACE = 'pass { invalid: "replace" } to read it all the same';
const CUT_OFF = `the file is cut off in the middle of a character; ${REPLACE}`;
const MID_CHARACTER = "the seek went into the middle of a character; go to an offset that tell() gave";
const NO_ONE_ENCODING = "no one encoding reads the whole file, so convert its parts separately";

/** What is known of the place where reading stopped. */
export interface FaultSite {
  path: string;
  codec: Codec;
  origin: number;
  offset: number;
  /** The bytes that have arrived from there on. */
  rest: Buffer;
  /** The length of a bad sequence, a change of encoding, or a seek into the middle of a UTF-16 or UTF-32 unit. */
  cause: number | EncodingChange | "misaligned";
  /** Whether the bad sequence is the start of a character, and the file ends there. */
  isLast: boolean;
  /** The first bytes of the file, as a byte string. */
  signature: string;
  /** For a pipe, the lines so far. A file is read again to count them. */
  pipeLines: LineCounter | undefined;
}

/** One place where reading stopped. It keeps its progress, so that `error` can be repeated if the source throws. */
export class Fault {
  private readonly before: LinesBefore;
  private sample: Sample | undefined = undefined;
  private advice: string | undefined = undefined;

  constructor(readonly site: FaultSite) {
    this.before = new LinesBefore(site.codec, site.origin, site.offset);
  }

  /** `source` is missing for a pipe, which is judged by what has arrived. */
  error(source: Source | undefined): IOError {
    const { path, offset, pipeLines } = this.site;
    const lines = pipeLines ?? this.before.run(source!).lines;
    this.advice ??= this.describe(lines, source);
    const { line } = lines;
    return new IOError("EILSEQ", "read", {
      path,
      reason: `line ${line}, byte ${offset}: ${this.advice}`,
      line,
      offset,
    });
  }

  private describe(lines: LineCounter, source: Source | undefined): string {
    const { cause, codec, rest, signature } = this.site;
    if (cause === "misaligned") return MID_CHARACTER;
    if (typeof cause === "string") return adviceForBinary(signature) ?? this.describeChange(cause, lines.tail);
    const advice = adviceForBinary(signature) ?? this.adviceForBadBytes(lines, source);
    return `${escapeBytes(rest.subarray(0, cause))} is not ${labelOf(codec)}; ${advice}`;
  }

  private describeChange(change: EncodingChange, tail = ""): string {
    const { codec, rest } = this.site;
    if (change === "iso-2022") {
      const escape = ISO_2022.exec(tail + rest.toString("latin1"))?.[0] ?? "";
      return adviceForEscapes(iso2022Name(escape));
    }
    const other = { wide: "UTF-16 or UTF-32", narrow: "8-bit text", "other order": "another byte order or width" };
    const example = change === "wide" ? ", as when PowerShell's >> adds to a file" : "";
    return `${labelOf(codec)} turns into ${other[change]} here${example}; ${NO_ONE_ENCODING}`;
  }

  private adviceForBadBytes(lines: LineCounter, source: Source | undefined): string {
    const { codec, rest, offset, origin, isLast, signature } = this.site;
    if (this.before.splitsCharacter) return MID_CHARACTER;
    const tail = codec.encode(lines.tail, 0, 0).bytes;
    const line = Buffer.concat([tail, rest.subarray(0, 256)]);
    if (isUnicode(codec) && codec.byteLength!("a") > 1) {
      const isNarrow = isSixteenBit(codec)
        ? isNarrowText(codec, line, 0, true)
        : /^[\t\n\r -~]{4}/.test(rest.toString("latin1", 0, 4));
      return isNarrow ? this.describeChange("narrow") : isLast ? CUT_OFF : GENERAL;
    }

    if (!this.sample) {
      this.sample = new Sample(offset, tail.toString("latin1"));
      if (!source) this.sample.feed(rest);
      if (!source && isLast) this.sample.end();
    }
    const sample = source ? this.sample.run(source) : this.sample;
    const isMarked = /^(?:\xff\xfe|\xfe\xff)/.test(rest.toString("latin1", 0, 2)) && rest.subarray(2, 256).includes(0);
    if (isMarked || findWideText(`\n${line.toString("latin1")}`) >= 0) {
      if (lines.line > 1 || (isMarked && offset > origin)) return this.describeChange("wide");
      return `it looks like UTF-16: ${pass("utf-16")}`;
    }
    const credit = codec === strictUtf8 ? Math.min(lines.surplus - (tail.length - lines.tail.length), 64) : 0;
    const isUtf8ByMark = signature.startsWith("\xef\xbb\xbf");
    return adviceFor(sample, codec, signature, isUtf8ByMark ? Infinity : credit, isLast);
  }
}

/** The advice for appending to a file that starts with `head`, which is not UTF-8. */
export function adviceForHead(head: Buffer): string {
  const signature = head.toString("latin1", 0, SIGNATURE_LENGTH);
  const sample = new Sample(0);
  sample.feed(head);
  const iso2022 = sample.asIso2022();
  if (iso2022) return adviceForEscapes(iso2022);
  if (sample.asUtf8()) return `it has a stray byte: ${pass("utf-8")} to add to it all the same`;
  return adviceForBinary(signature) ?? adviceFor(sample, strictUtf8, signature, 0, false);
}

function adviceForEscapes(name: string): string {
  if (name === "iso-2022-cn") return "it has the escapes of ISO-2022-CN, which is not supported";
  return `it has the escapes of ISO-2022: ${pass(name)}, or "utf-8" to keep them in the text`;
}

/** The advice for a file that `tried` could not decode. `credit` counts the good multi-byte characters before `sample`. */
function adviceFor(sample: Sample, tried: Codec, signature: string, credit: number, isLast: boolean): string {
  const utf8 = sample.asUtf8(credit);
  if (tried !== strictUtf8) {
    if (utf8 === "whole") return `it looks like UTF-8: ${pass("utf-8")}`;
    if (isLast && tried.decode(sample.bytes, 0, sample.text.length, 0, false).malformed === 0) return CUT_OFF;
  } else if (utf8) {
    return utf8 === "cut off" ? CUT_OFF : `the text around it is UTF-8, so this is a stray byte; ${REPLACE}`;
  }
  const [best] = guess(sample.bytes, signature).filter(({ name }) => name !== tried.name);
  if (sample.isBinary && !best?.unicode) return "this looks like binary data, not text";
  if (!best) return GENERAL;
  const name = everydayName(best);
  if (credit > 1) return `UTF-8 turns into what looks like ${name} here (a guess); ${NO_ONE_ENCODING}`;
  return name === "windows-1252"
    ? `if this is a Windows file, ${pass(name)} (a guess)`
    : `it looks like ${name}: ${pass(name)} (a guess)`;
}

function adviceForBinary(signature: string): string | undefined {
  const kind = binaryKind(signature);
  if (kind === "a gzip file") return 'this is a gzip file: open it with the mode "r:gzip"';
  return kind && `this is ${kind}, which is binary and not text`;
}

function pass(encoding: string): string {
  return `pass { encoding: "${encoding}" }`;
}
