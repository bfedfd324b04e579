import { iconv } from "../../base/libraries";

/**
 * A character set as scripts/generate-tables.mjs writes it. A *code* is a sequence of one to three bytes read as a
 * big-endian number, and is written in hexadecimal; a list of codes looks like `"0-7f a1 a3-df"`.
 */
export interface Table {
  /** The iconv-lite encoding that supplies the characters of the `inherited` codes. */
  base?: string;
  /** What to add to a code to get its code in `base`. */
  baseOffset?: number;
  inherited?: string;
  /** Runs of consecutive codes by their first code, one character a code. */
  runs?: Record<string, string>;
  /** Codes that decode to several characters. As in Perl, encoding never produces them. */
  clusters?: Record<string, string>;
  /** Other codes that encoding never produces. */
  decodeOnly?: string;
  /** Characters that encode to the code of another. */
  encodeOnly?: Record<string, string>;
  /** What stands in for a missing character, if not the code of `?`. */
  substitute?: string;
}

export function parseCode(hex: string): number {
  return parseInt(hex, 16);
}

export function lengthOf(code: number): number {
  return code > 0xffff ? 3 : code > 0xff ? 2 : 1;
}

function parseCodes(list = ""): number[] {
  const codes: number[] = [];
  for (const range of list.match(/\S+/g) ?? []) {
    const [first, last = first] = range.split("-").map(parseCode);
    for (let code = first; code <= last; code++) codes.push(code);
  }
  return codes;
}

function inheritedText(base: string, offset: number, codes: number[]): string {
  // Not a BytesBuilder: an encoder may be in the middle of using one when it first needs its table.
  const bytes = Buffer.alloc(codes.length * 3);
  let length = 0;
  for (const code of codes) length = bytes.writeUIntBE(code + offset, length, lengthOf(code + offset));
  return iconv().decode(bytes.subarray(0, length), base, { stripBOM: false });
}

export function substituteOf(table: Table): Buffer | undefined {
  return table.substitute === undefined ? undefined : Buffer.from(table.substitute, "hex");
}

type Visitor = (code: number, codePoint: number) => void;

/** Visits each code that decodes to one character. */
export function forEachDecoding(table: Table, visit: Visitor): void {
  if (table.base !== undefined) {
    const codes = parseCodes(table.inherited);
    const characters = inheritedText(table.base, table.baseOffset ?? 0, codes);
    let index = 0;
    for (const character of characters) visit(codes[index++], character.codePointAt(0)!);
  }
  for (const [first, run] of Object.entries(table.runs ?? {})) {
    let code = parseCode(first);
    for (const character of run) visit(code++, character.codePointAt(0)!);
  }
}

/** Visits each character that can be encoded. */
export function forEachEncoding(table: Table, visit: Visitor): void {
  const decodeOnly = new Set(parseCodes(table.decodeOnly));
  forEachDecoding(table, (code, codePoint) => decodeOnly.has(code) || visit(code, codePoint));
  for (const [text, code] of Object.entries(table.encodeOnly ?? {})) visit(parseCode(code), text.codePointAt(0)!);
}
