/**
 * Converts between text and bytes. Perl: `Encode`.
 *
 * @module
 */

import { checkString } from "../base/arguments";
import { lazily } from "../base/lazily";
import { isRef, type Ref } from "../base/ref";
import type { Check } from "./check";
import type { Encoding } from "./Encoding";
import { assign, forceFlag, isFlagged, isMalformed, type Scalar, textOf, toUtf8 } from "./scalar";

export type { Encoding };

const engine = lazily(() => require("./Encoding") as typeof import("./Encoding"));

/** Puts U+FFFD in place of bad bytes, and `?` in place of a character that the encoding lacks. */
export const FB_DEFAULT = 0;
/** Throws an `IOError` with the code `EILSEQ` and the `offset` of what does not map. */
export const FB_CROAK = 1;
/** Stops at what does not map and returns the result so far. A `Ref` is left holding the rest. */
export const FB_QUIET = 4;
/** As `FB_QUIET`, with a warning. */
export const FB_WARN = 6;
/** Writes `\xFF` for a bad byte and `\x{20ac}` for a missing character. */
export const FB_PERLQQ = 0x108;
/** Writes `&#8364;` for a missing character. */
export const FB_HTMLCREF = 0x208;
/** Writes `&#x20ac;` for a missing character. */
export const FB_XMLCREF = 0x408;
/** The bit of a check that throws at what does not map. By itself it is `FB_CROAK`. */
export const DIE_ON_ERR = 1;
/** The bit of a check that warns of what does not map. By itself, the conversion goes on as under `FB_DEFAULT`. */
export const WARN_ON_ERR = 2;
/** The bit of a check that stops at what does not map. By itself it is `FB_QUIET`. */
export const RETURN_ON_ERR = 4;
/** Added with `|` to `FB_CROAK`, `FB_QUIET` or `FB_WARN`, leaves a `Ref` as it was. */
export const LEAVE_SRC = 8;

/**
 * Encodes text, and returns a byte string. Perl: `Encode::encode`. Throws if the encoding is unknown; `check` says
 * what happens at a character that it lacks.
 *
 * @example
 * ```ts
 * import { Encode } from "perlio";
 *
 * Encode.encode("cp1252", "5 €"); // "5 \x80"
 * Encode.encode("ascii", "5 €", Encode.FB_HTMLCREF); // "5 &#8364;"
 * ```
 */
export function encode(name: string, text: Scalar, check?: Check): string;
/** `undefined` gives `undefined`. */
export function encode(name: string, text: Scalar | undefined | null, check?: Check): string | undefined;
export function encode(name: string, text: Scalar | undefined | null, check?: Check): string | undefined {
  const encoding = engine().requireEncoding(name);
  return text == null ? undefined : encoding.encode(text, check);
}

/**
 * Decodes bytes, and returns text. Perl: `Encode::decode`. Throws if the encoding is unknown or `bytes` has a
 * character above 0xFF; `check` says what happens at bad bytes.
 *
 * @example
 * ```ts
 * import { Encode } from "perlio";
 *
 * Encode.decode("shiftjis", Buffer.from([0x93, 0xfa, 0x96, 0x7b])); // "日本"
 * Encode.decode("UTF-8", "caf\xe9", Encode.FB_PERLQQ); // "caf\\xE9"
 * ```
 */
export function decode(name: string, bytes: Scalar, check?: Check): string;
/** `undefined` gives `undefined`. */
export function decode(name: string, bytes: Scalar | undefined | null, check?: Check): string | undefined;
export function decode(name: string, bytes: Scalar | undefined | null, check?: Check): string | undefined {
  const encoding = engine().requireEncoding(name);
  return bytes == null ? undefined : encoding.decode(bytes, check);
}

/**
 * Converts bytes from one encoding to another, and returns the byte string, which a `Ref` is also set to.
 * Perl: `Encode::from_to`. `check` applies to the encoding step; `FB_CROAK` also throws at bad bytes.
 *
 * @example
 * ```ts
 * import { Encode } from "perlio";
 *
 * Encode.from_to("caf\xe9", "latin1", "UTF-8"); // "caf\xc3\xa9"
 * ```
 */
export function from_to(bytes: Scalar, from: string, to: string, check?: Check): string;
/** `undefined` gives `undefined`. */
export function from_to(bytes: Scalar | undefined | null, from: string, to: string, check?: Check): string | undefined;
export function from_to(bytes: Scalar | undefined | null, from: string, to: string, check?: Check): string | undefined {
  const croak = typeof check === "number" ? check & FB_CROAK : 0;
  const result = encode(to, decode(from, bytes, croak | LEAVE_SRC), check);
  if (isRef(bytes) && result !== undefined) assign(bytes, result, false);
  return result;
}

/** Encodes text as lax UTF-8, which never fails, and returns a byte string. Perl: `Encode::encode_utf8`. */
export function encode_utf8(text: Scalar): string;
/** `undefined` gives `undefined`. */
export function encode_utf8(text: Scalar | undefined | null): string | undefined;
export function encode_utf8(text: Scalar | undefined | null): string | undefined {
  return text == null ? undefined : toUtf8(textOf(text, "text"));
}

/** The same as `decode("utf8", bytes, check)`. Perl: `Encode::decode_utf8`. */
export function decode_utf8(bytes: Scalar, check?: Check): string;
/** `undefined` gives `undefined`. */
export function decode_utf8(bytes: Scalar | undefined | null, check?: Check): string | undefined;
export function decode_utf8(bytes: Scalar | undefined | null, check?: Check): string | undefined {
  return decode("utf8", bytes, check);
}

/** Whether the UTF8 flag is on and, with `check`, the internal bytes are well formed. Perl: `Encode::is_utf8`. */
export function is_utf8(text: Scalar | undefined | null, check = false): boolean {
  return text != null && isFlagged(text) && !(check && isMalformed(text));
}

/** Turns the UTF8 flag on, so that the bytes are read as UTF-8. Returns the previous flag. Perl: `Encode::_utf8_on`. */
export function _utf8_on(ref: Ref): boolean {
  return forceFlag(ref, true);
}

/** Turns the UTF8 flag off, which leaves the internal bytes. Returns the previous flag. Perl: `Encode::_utf8_off`. */
export function _utf8_off(ref: Ref): boolean {
  return forceFlag(ref, false);
}

/** The canonical names of all encodings, loaded or not, sorted. Perl: `Encode->encodings(":all")`. */
export function encodings(_which?: ":all"): string[] {
  const { NAMES } = require("./names") as typeof import("./names");
  return NAMES.toSorted((a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1));
}

/** The canonical name for a name or alias, or `undefined` if it is unknown. Perl: `Encode::resolve_alias`. */
export function resolve_alias(name: string | undefined | null): string | undefined {
  return find_encoding(name)?.name();
}

/**
 * The encoding with a name or alias, or `undefined` if it is unknown. Perl: `Encode::find_encoding`.
 *
 * @example
 * ```ts
 * import { Encode } from "perlio";
 *
 * const encoding = Encode.find_encoding("WinLatin1");
 * encoding?.mime_name(); // "windows-1252"
 * encoding?.decode("\x80"); // "€"
 * ```
 */
export function find_encoding(name: string | undefined | null): Encoding | undefined {
  return name == null ? undefined : engine().findEncoding(name);
}

/**
 * The encoding with a MIME name, in any case, or `undefined`: other aliases do not count. Perl:
 * `Encode::find_mime_encoding`.
 *
 * @example
 * ```ts
 * import { Encode } from "perlio";
 *
 * Encode.find_mime_encoding("Windows-1252")?.name(); // "cp1252"
 * Encode.find_mime_encoding("cp1252"); // undefined
 * ```
 */
export function find_mime_encoding(name: string | undefined | null): Encoding | undefined {
  if (name == null) return undefined;
  const { fromMimeName } = require("./mimeNames") as typeof import("./mimeNames");
  return find_encoding(fromMimeName(checkString("name", name)));
}

/**
 * Gives an encoding another name, for `Encode`, `:encoding` and `openText`. A later alias wins over an earlier or a
 * built-in one, but never over a canonical name. Perl: `Encode::define_alias`.
 *
 * @param alias A name, whose case is ignored, or a pattern, whose groups `name` may use as `$1`.
 *
 * @example
 * ```ts
 * import { Encode } from "perlio";
 *
 * Encode.define_alias("ansi", "cp1252");
 * Encode.define_alias(/^oem-(\d+)$/, "cp$1");
 * Encode.resolve_alias("OEM-850"); // "cp850"
 * ```
 */
export function define_alias(
  alias: string | RegExp,
  name: string | Encoding,
  ...more: (string | RegExp | Encoding)[]
): void;
/** `resolve` is asked about each name that is not canonical, and returns `undefined` for one that it does not know. */
export function define_alias(resolve: (alias: string) => string | Encoding | undefined): void;
export function define_alias(...definitions: unknown[]): void {
  (require("./defineAlias") as typeof import("./defineAlias")).defineAliases(definitions);
}

/**
 * The one encoding that fits the bytes, out of ASCII, UTF-8, UTF-16, UTF-32 and the `suspects`. If none does, or
 * several do, returns a message that says so and names them. Throws if a suspect is unknown.
 * Perl: `Encode::Guess::guess_encoding`.
 *
 * @example
 * ```ts
 * import { Encode } from "perlio";
 *
 * const bytes = "\x93\xfa\x96\x7b";
 * const guess = Encode.guess_encoding(bytes, "shiftjis", "euc-jp");
 * if (typeof guess === "string") throw new Error(guess);
 * guess.decode(bytes); // "日本"
 * ```
 */
export function guess_encoding(bytes: Scalar, ...suspects: string[]): Encoding | string {
  return (require("./guess") as typeof import("./guess")).guess(bytes, suspects);
}
