// The errors of `:text` that can be described without scanning the file. The others are in detect/Fault.ts.
import type { Codec } from "../../Encode/codec";
import { labelOf } from "../../Encode/escapes";
import { everydayName } from "../../Encode/labels";
import { IOError } from "../../base/errors";

export function markConflict(path: string, syscall: string, marked: Codec, named: Codec, offset: number): IOError {
  const advice = `pass { encoding: "${everydayName(marked)}" }, or none`;
  const reason = `cannot ${syscall} ${labelOf(named)}: the byte order mark says that the file is ${labelOf(marked)}; ${advice}`;
  return new IOError("EILSEQ", syscall, { path, reason, ...(syscall === "read" && { line: 1, offset }) });
}

export function notUtf8(path: string, character: string, advice: string): IOError {
  const reason = `cannot add ${nameOf(character.codePointAt(0)!)}: the file is not UTF-8; ${advice}`;
  return new IOError("EILSEQ", "write", { path, reason });
}

export function unwritable(path: string, codePoint: number, codec: Codec): IOError {
  const advice = 'pass another { encoding }, or { invalid: "replace" }';
  const reason = `${nameOf(codePoint)} cannot be written in ${labelOf(codec)}; ${advice}`;
  return new IOError("EILSEQ", "write", { path, reason });
}

function nameOf(codePoint: number): string {
  const number = `U+${codePoint.toString(16).toUpperCase().padStart(4, "0")}`;
  return codePoint >= 0xd800 && codePoint <= 0xdfff
    ? `the lone surrogate ${number}`
    : `"${String.fromCodePoint(codePoint)}" (${number})`;
}
