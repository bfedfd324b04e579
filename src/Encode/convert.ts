// Whole strings through a codec, under a check mode.

import { byteString, unitsAt } from "../base/strings";
import { Bit, bitsOf, type Check, type Converted, type Failure, stopsAt } from "./check";
import type { Codec } from "./codec";
import { laxUtf8, strictUtf8 } from "./codecs/utf8";
import { escapeBytes, escapeCharacter, labelOf } from "./escapes";
import { bytesOf, textOf } from "./scalar";

const BYTE_ORDER_MARK = "\ufeff";
const ESCAPES = Bit.perlqq | Bit.html | Bit.xml;

/** Whether ASCII bytes cannot be put between the characters of this encoding. */
function hasWideUnits(codec: Codec): boolean {
  return /^(UCS-2|UTF-16|UTF-32)/.test(codec.name);
}

/** Collects a string. Joining now and then keeps millions of short pieces from each holding a node of a rope. */
class Pieces {
  private joined = "";
  private recent: string[] = [];

  add(piece: string): void {
    if (this.recent.push(piece) === 4096) this.join();
  }

  join(): string {
    this.joined += this.recent.join("");
    this.recent = [];
    return this.joined;
  }
}

function replacementText(codec: Codec, bad: Buffer, check: Check): string {
  if (typeof check === "function") return textOf(check(...bad) ?? "", "the result of check");
  // Perl writes character references for bad bytes only in UTF-8.
  if (check & Bit.perlqq || (codec !== strictUtf8 && codec !== laxUtf8)) return escapeBytes(bad);
  return Array.from(bad, (byte) => (check & Bit.html ? `&#${byte};` : `&#x${byte.toString(16).toUpperCase()};`)).join(
    "",
  );
}

function escapeFor(codec: Codec, codePoint: number, bits: number): string {
  const hex = codePoint.toString(16);
  // Perl writes these digits in upper case only in UTF-8.
  if (bits & Bit.perlqq) return codec === strictUtf8 ? `\\x{${hex.toUpperCase()}}` : escapeCharacter(codePoint);
  return bits & Bit.html ? `&#${codePoint};` : `&#x${hex};`;
}

/** The codec that a byte order mark chooses, and where the text starts. */
function readByteOrder(codec: Codec, bytes: Buffer): [Codec, number] {
  for (const order of codec.byteOrders ?? []) {
    const mark = order.encode(BYTE_ORDER_MARK, 0, 0).bytes;
    if (mark.equals(bytes.subarray(0, mark.length))) return [order, mark.length];
  }
  return [codec, 0];
}

export function decodeAll(named: Codec, bytes: Buffer, check: Check): Converted {
  const [codec, start] = readByteOrder(named, bytes);
  const result = new Pieces();
  for (let index = start, state = 0; ;) {
    const { text, end, malformed, state: next } = codec.decode(bytes, index, bytes.length, state, true);
    result.add(text);
    if (malformed === 0) return { result: result.join(), end };
    const bad = (): Buffer => bytes.subarray(end, end + malformed);
    const describe = (): Failure => ({
      operation: "decode",
      reason: `${labelOf(named)} "${escapeBytes(bad())}" does not map to Unicode`,
      offset: end,
      before: result.join(),
    });
    if (stopsAt(check, describe)) return { result: result.join(), end };
    result.add(bitsOf(check) & ESCAPES ? replacementText(codec, bad(), check) : "\ufffd");
    index = end + malformed;
    state = next;
  }
}

/** A byte string that grows by text in one encoding. */
class Output {
  private readonly bytes = new Pieces();
  private state = 0;

  constructor(private readonly codec: Codec) {}

  /** Adds the text from `start` up to the first character that the encoding lacks, and returns that index. */
  add(text: string, start: number): number {
    const { bytes, end, state } = this.codec.encode(text, start, this.state);
    this.bytes.add(byteString(bytes));
    this.state = state;
    return end;
  }

  /** Adds what `check` puts in place of a character that the encoding lacks. */
  replace(codePoint: number, check: Check): void {
    const { codec } = this;
    if (typeof check === "function") {
      const replacement = check(codePoint) ?? "";
      if (codec.finish || hasWideUnits(codec)) this.addReplacement(textOf(replacement, "the result of check"));
      else this.bytes.add(byteString(bytesOf(replacement)));
    } else if (check & ESCAPES) {
      this.addReplacement(escapeFor(codec, codePoint, check));
    } else if (codec.substitute) {
      this.bytes.add(byteString(codec.substitute));
    } else {
      this.addReplacement(codec.unicode || hasWideUnits(codec) ? "\ufffd" : "?");
    }
  }

  finish(): string {
    return this.bytes.join() + (this.codec.finish?.(this.state).toString("latin1") ?? "");
  }

  /** A set that lacks even the replacement gets it in ASCII. */
  private addReplacement(text: string): void {
    if (this.codec.encode(text, 0, this.state).end === text.length) this.add(text, 0);
    else this.bytes.add(byteString(bytesOf(text)));
  }
}

export function encodeAll(codec: Codec, text: string, check: Check): Converted {
  const output = new Output(codec);
  if (codec.byteOrders) output.add(BYTE_ORDER_MARK, 0);
  let end = output.add(text, 0);
  while (end < text.length) {
    const codePoint = text.codePointAt(end)!;
    const describe = (): Failure => ({
      operation: "encode",
      reason: `"${escapeCharacter(codePoint)}" does not map to ${labelOf(codec)}`,
      offset: end,
      before: text.slice(0, end),
    });
    if (stopsAt(check, describe)) break;
    output.replace(codePoint, check);
    end = output.add(text, end + unitsAt(text, end));
  }
  return { result: output.finish(), end };
}
