import type { Codec, Decoded, Encoded } from "../codec";
import { BytesBuilder, TextBuilder } from "./builders";
import { forEachDecoding, forEachEncoding, lengthOf, parseCode, substituteOf, type Table } from "./table";

const UNMAPPED = -1;
const FIRST_CLUSTER = 0x110000;
/** No table has a character from here on. */
const CODE_POINT_LIMIT = 0x30000;

/** The codec of a table whose codes are one to three bytes long. */
export class Charset implements Codec {
  readonly substitute?: Buffer;
  readonly byteLength?: (text: string) => number;

  /**
   * Rows of 256 entries, one for each next byte. An entry is a code point, `FIRST_CLUSTER` plus an index into
   * `clusters`, `UNMAPPED`, or the negated start of the row for the byte after.
   */
  private trie = new Int32Array(256).fill(UNMAPPED);
  private rowsEnd = 256;
  private readonly clusters: string[] = [];
  private codes?: Int32Array;

  constructor(
    readonly name: string,
    private readonly table: Table,
  ) {
    const lengths = new Uint8Array(CODE_POINT_LIMIT);
    let textTellsLength = table.clusters === undefined;
    forEachDecoding(table, (code, codePoint) => {
      this.define(code, codePoint);
      lengths[codePoint] ||= lengthOf(code);
      if (lengths[codePoint] !== lengthOf(code)) textTellsLength = false;
    });
    for (const [code, text] of Object.entries(table.clusters ?? {})) {
      this.define(parseCode(code), FIRST_CLUSTER + this.clusters.push(text) - 1);
    }
    this.substitute = substituteOf(table);
    if (textTellsLength) this.byteLength = (text) => sumOfLengths(text, lengths);
  }

  decode(bytes: Buffer, start: number, end: number, _state: number, last: boolean): Decoded {
    const { trie } = this;
    const text = new TextBuilder();
    let index = start;
    let malformed = 0;
    while (index < end) {
      let next = index;
      let entry = trie[bytes[next++]];
      while (entry < UNMAPPED && next < end) entry = trie[bytes[next++] - entry];
      if (entry < 0) {
        // Only the first byte of a bad sequence is given up, since the next may start a character.
        malformed = entry === UNMAPPED ? 1 : last ? end - index : 0;
        break;
      }
      if (entry < FIRST_CLUSTER) text.add(entry);
      else text.addText(this.clusters[entry - FIRST_CLUSTER]);
      index = next;
    }
    return { text: text.build(), end: index, state: 0, malformed };
  }

  encode(text: string, start: number): Encoded {
    const codes = this.encodingTable();
    const bytes = new BytesBuilder();
    let index = start;
    while (index < text.length) {
      const codePoint = text.codePointAt(index)!;
      const code = codePoint < codes.length ? codes[codePoint] : UNMAPPED;
      if (code === UNMAPPED) break;
      bytes.add(code);
      index += codePoint > 0xffff ? 2 : 1;
    }
    return { bytes: bytes.build(), end: index, state: 0 };
  }

  /** The character that a code decodes to. */
  codePointOf(code: number): number | undefined {
    let entry = 0;
    for (let shift = 8 * (lengthOf(code) - 1); shift >= 0; shift -= 8) {
      entry = this.trie[((code >> shift) & 0xff) - entry];
      if (entry >= UNMAPPED) return shift === 0 && entry !== UNMAPPED && entry < FIRST_CLUSTER ? entry : undefined;
    }
    return undefined;
  }

  /** The code that a character encodes to. */
  codeOf(codePoint: number): number | undefined {
    const code = this.encodingTable()[codePoint];
    return code === UNMAPPED ? undefined : code;
  }

  private encodingTable(): Int32Array {
    if (this.codes) return this.codes;
    const codes = new Int32Array(CODE_POINT_LIMIT).fill(UNMAPPED);
    forEachEncoding(this.table, (code, codePoint) => {
      codes[codePoint] = code;
    });
    this.codes = codes.slice(0, codes.findLastIndex((code) => code !== UNMAPPED) + 1);
    return this.codes;
  }

  private define(code: number, entry: number): void {
    let row = 0;
    for (let shift = 8 * (lengthOf(code) - 1); shift > 0; shift -= 8) {
      const slot = row + ((code >> shift) & 0xff);
      row = this.trie[slot] === UNMAPPED ? this.addRow() : -this.trie[slot];
      this.trie[slot] = -row;
    }
    this.trie[row + (code & 0xff)] = entry;
  }

  private addRow(): number {
    if (this.rowsEnd === this.trie.length) {
      const larger = new Int32Array(this.trie.length * 2).fill(UNMAPPED);
      larger.set(this.trie);
      this.trie = larger;
    }
    this.rowsEnd += 256;
    return this.rowsEnd - 256;
  }
}

/** `lengths` is 0 for the second half of a surrogate pair. */
function sumOfLengths(text: string, lengths: Uint8Array): number {
  let sum = 0;
  for (let index = 0; index < text.length; index++) sum += lengths[text.codePointAt(index)!];
  return sum;
}
