// Single-byte sets in which Perl's table leaves out bytes that real files have, and that other programs read.
import type { Codec } from "../codec";
import { forEachDecoding, forEachEncoding, type Table } from "./table";
import { codecOfTable, smallTable } from "./tabled";

/** A Windows code page as browsers read it: an unassigned byte from 0x80 to 0x9F is the control with that number. */
export function withControls(strict: Codec): Codec {
  const table = smallTable(strict.name);
  const assigned = decodingsOf(table);
  const unassigned = range(0x80, 0x9f).filter((byte) => !assigned.has(byte));
  return { ...codecOfTable(strict.name, mapToThemselves(table, unassigned)), writesAs: strict };
}

/** A Mac set with all of ASCII. Perl's tables lack DEL, and those for Arabic, Farsi and Hebrew even the space. */
export function withAscii({ name }: Codec): Codec {
  // Perl's table of this name has no printable character at all. Apple merged the set into MacCyrillic.
  const table = smallTable(name === "MacUkrainian" ? "MacCyrillic" : name);
  return codecOfTable(name, mapToThemselves(table, range(0, 0x7f)));
}

/** A copy of `table` in which each of `bytes` decodes to the code point of the same number. */
function mapToThemselves(table: Table, bytes: readonly number[]): Table {
  const decodings = decodingsOf(table);
  for (const byte of bytes) decodings.set(byte, byte);
  const runs: Record<string, string> = {};
  for (const [byte, codePoint] of decodings) runs[byte.toString(16)] = String.fromCodePoint(codePoint);
  // A character that now has two bytes is still written as the one that it had.
  const encodeOnly: Record<string, string> = {};
  forEachEncoding(table, (byte, codePoint) => {
    if (decodings.get(byte) === codePoint) encodeOnly[String.fromCodePoint(codePoint)] = byte.toString(16);
  });
  return { ...table, inherited: "", runs, encodeOnly: { ...table.encodeOnly, ...encodeOnly } };
}

function decodingsOf(table: Table): Map<number, number> {
  const decodings = new Map<number, number>();
  forEachDecoding(table, (byte, codePoint) => decodings.set(byte, codePoint));
  return decodings;
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
