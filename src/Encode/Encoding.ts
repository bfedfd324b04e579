import { lazily } from "../base/lazily";
import { isRef } from "../base/ref";
import { byteString } from "../base/strings";
import { type Check, consumesSource, type Converted, validCheck } from "./check";
import { decodeAll, encodeAll } from "./convert";
import type { Method } from "./mimeHeader";
import { canonicalName } from "./names";
import { findCodec } from "./registry";
import { assign, bytesOf, type Scalar, textOf } from "./scalar";

/** One encoding, as `Encode.find_encoding` returns it. Perl: `Encode::Encoding`. */
export interface Encoding {
  /** The canonical name, such as `"cp1252"`. */
  name(): string;
  /** The name for a `charset=` parameter, such as `"windows-1252"`, or `undefined` if there is none. */
  mime_name(): string | undefined;
  /** `Encode.encode` with this encoding. */
  encode(text: Scalar, check?: Check): string;
  /** `undefined` gives `undefined`. */
  encode(text: Scalar | undefined | null, check?: Check): string | undefined;
  /** `Encode.decode` with this encoding. */
  decode(bytes: Scalar, check?: Check): string;
  /** `undefined` gives `undefined`. */
  decode(bytes: Scalar | undefined | null, check?: Check): string | undefined;
}

interface Converter {
  encode(text: string, check: Check): Converted;
  decode(bytes: Buffer, check: Check): Converted;
}

/** The methods that each header encoding reads. It writes the first. */
const HEADER_METHODS: Readonly<Record<string, Method[]>> = {
  "MIME-Header": ["B", "Q"],
  "MIME-Header-ISO_2022_JP": ["B", "Q"],
  "MIME-B": ["B"],
  "MIME-Q": ["Q"],
};

function converterFor(name: string): Converter {
  const codec = findCodec(name);
  if (codec) {
    return {
      encode: (text, check) => encodeAll(codec, text, check),
      decode: (bytes, check) => decodeAll(codec, bytes, check),
    };
  }
  const { encodeHeader, decodeHeader } = require("./mimeHeader") as typeof import("./mimeHeader");
  return {
    encode: name.endsWith("JP")
      ? (require("./japaneseHeader") as typeof import("./japaneseHeader")).encodeJapaneseHeader
      : (text, check) => encodeHeader(text, HEADER_METHODS[name][0], check),
    decode: (bytes, check) => decodeHeader(byteString(bytes), HEADER_METHODS[name], check),
  };
}

function passingUndefined(convert: (source: Scalar, check?: Check) => string): Encoding["encode"] {
  return ((source, check) => (source == null ? undefined : convert(source, check))) as Encoding["encode"];
}

function makeEncoding(name: string): Encoding {
  const converter = lazily(() => converterFor(name));
  return {
    name: () => name,
    mime_name: () => (require("./mimeNames") as typeof import("./mimeNames")).mimeName(name),
    encode: passingUndefined((source, mode) => {
      const check = validCheck(mode);
      const text = textOf(source, "text");
      const { result, end } = converter().encode(text, check);
      if (isRef(source) && consumesSource(check)) assign(source, text.slice(end), true);
      return result;
    }),
    decode: passingUndefined((source, mode) => {
      const check = validCheck(mode);
      const bytes = bytesOf(source);
      const { result, end } = converter().decode(bytes, check);
      if (isRef(source) && consumesSource(check)) assign(source, bytes.toString("latin1", end), false);
      return result;
    }),
  };
}

const made = new Map<string, Encoding>();

/** The encoding with a name or alias, the same object each time. Its tables load when it first converts. */
export function findEncoding(name: string): Encoding | undefined {
  if (typeof name !== "string") throw new TypeError("The name of an encoding must be a string");
  const canonical = canonicalName(name);
  if (canonical === undefined) return undefined;
  if (!made.has(canonical)) made.set(canonical, makeEncoding(canonical));
  return made.get(canonical);
}

export function requireEncoding(name: string): Encoding {
  const encoding = findEncoding(name);
  if (!encoding) throw new RangeError(`Unknown encoding '${name}'`);
  return encoding;
}
