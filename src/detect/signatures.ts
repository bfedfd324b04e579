/** What the first bytes of the usual binary files are. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^\x1f\x8b/, "a gzip file"],
  [/^PK(?:\x03\x04|\x05\x06|\x07\x08)/, "a zip archive (as .xlsx and .docx files are)"],
  [/^\xd0\xcf\x11\xe0\xa1\xb1/, "an Office file such as .xls or .doc"],
  [/^%PDF-\d/, "a PDF file"],
  [/^\x89PNG\r\n/, "a PNG image"],
  [/^\xff\xd8\xff[\xdb\xe0-\xef]/, "a JPEG image"],
  [/^GIF8[79]a/, "a GIF image"],
  [/^BZh[1-9]1AY&SY/, "a bzip2 file"],
  [/^\xfd7zXZ\0/, "an xz file"],
  [/^\x28\xb5\x2f\xfd/, "a Zstandard file"],
  [/^7z\xbc\xaf\x27\x1c/, "a 7z archive"],
  [/^Rar!\x1a\x07/, "a RAR archive"],
  [/^SQLite format 3\0/, "an SQLite database"],
  [/^\x7fELF[\x01\x02]/, "a program"],
];

/** The kind of binary file that starts with this byte string, if it is a known one. */
export function binaryKind(signature: string): string | undefined {
  return SIGNATURES.find(([pattern]) => pattern.test(signature))?.[1];
}
