import iconv from "iconv-lite";

/** A stack of layers, with an independent account of what it does. */
export interface Stack {
  layers: string;
  /** The characters that it can hold, beside CR and LF. */
  letters: string[];
  encode(text: string): Buffer;
  /** What a file may hold for "\n", the one that is written first. */
  newlines: string[];
}

const BYTES = ["a", "b", "-", "\0", "\xe9", "\xff"];
const UNICODE = ["a", "b", "-", "é", "€", "Ċ", "😀"];
const LF = ["\n"];
const CRLF = ["\r\n", "\n"];

const by = (encoding: string) => (text: string) => iconv.encode(text, encoding, { addBOM: false });
const stack = (layers, letters, encoding, newlines): Stack => ({ layers, letters, encode: by(encoding), newlines });

export const STACKS = [
  stack("", BYTES, "latin1", LF),
  stack(":unix", BYTES, "latin1", LF),
  stack(":perlio", BYTES, "latin1", LF),
  stack(":crlf", BYTES, "latin1", CRLF),
  stack(":unix:crlf", BYTES, "latin1", CRLF),
  stack(":utf8", UNICODE, "utf8", LF),
  stack(":unix:utf8", UNICODE, "utf8", LF),
  stack(":crlf:utf8", UNICODE, "utf8", CRLF),
  stack(":encoding(UTF-8)", UNICODE, "utf8", LF),
  stack(":crlf:encoding(UTF-8)", UNICODE, "utf8", CRLF),
  stack(":encoding(UTF-8):crlf", UNICODE, "utf8", CRLF),
  stack(":encoding(UTF-8):encoding(UTF-8)", UNICODE, "utf8", LF),
  stack(":encoding(UTF-16BE):perlio:utf8", UNICODE, "utf16be", LF),
  stack(":raw:encoding(UTF-16LE):crlf", UNICODE, "utf16le", CRLF),
  stack(":encoding(UTF-32BE)", UNICODE, "utf32be", LF),
  stack(":encoding(cp1252):crlf", ["a", "b", "-", "é", "€"], "cp1252", CRLF),
  stack(":encoding(cp932)", ["a", "b", "-", "日", "ｱ", "表"], "cp932", LF),
  stack(":encoding(euc-jp):crlf", ["a", "b", "-", "日", "ｱ"], "eucjp", CRLF),
  stack(":text", UNICODE, "utf8", ["\n", "\r\n"]),
];

export const movesBytes = ({ letters }: Stack) => letters === BYTES;

export const BYTE_STACKS = STACKS.filter(movesBytes);
