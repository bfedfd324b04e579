import type { Codec } from "./codec";

const BYTE_ESCAPES: string[] = [];

/** Bad bytes as `FB_PERLQQ` shows them: `\xE2\x82`. */
export function escapeBytes(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) {
    BYTE_ESCAPES[byte] ??= `\\x${byte.toString(16).toUpperCase().padStart(2, "0")}`;
    text += BYTE_ESCAPES[byte];
  }
  return text;
}

/** A character that an encoding lacks, as `FB_PERLQQ` shows it: `\x{20ac}`. */
export function escapeCharacter(codePoint: number): string {
  return `\\x{${codePoint.toString(16).padStart(4, "0")}}`;
}

/** What a message calls an encoding. */
export function labelOf({ name }: Codec): string {
  return name === "utf-8-strict" ? "UTF-8" : name;
}
