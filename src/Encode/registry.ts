import { lazily } from "../base/lazily";
import type { Codec } from "./codec";
import { ascii, latin1 } from "./codecs/latin1";
import { laxUtf8, strictUtf8 } from "./codecs/utf8";
import { canonicalName } from "./names";

const utf16 = lazily(() => require("./codecs/utf16") as typeof import("./codecs/utf16"));
const utf32 = lazily(() => require("./codecs/utf32") as typeof import("./codecs/utf32"));
const utf7 = lazily(() => require("./codecs/utf7") as typeof import("./codecs/utf7"));
const sevenBit = lazily(() => require("./codecs/sevenBit") as typeof import("./codecs/sevenBit"));
const delegated = lazily(() => require("./codecs/delegated") as typeof import("./codecs/delegated"));
const tabled = lazily(() => require("./codecs/tabled") as typeof import("./codecs/tabled"));

/** The encodings that are not just a table. */
const ALGORITHMS: Readonly<Record<string, (() => Codec) | undefined>> = {
  ascii: () => ascii,
  "iso-8859-1": () => latin1,
  utf8: () => laxUtf8,
  "utf-8-strict": () => strictUtf8,
  "UCS-2BE": () => utf16().ucs2be,
  "UCS-2LE": () => utf16().ucs2le,
  "UTF-16": () => utf16().utf16,
  "UTF-16BE": () => utf16().utf16be,
  "UTF-16LE": () => utf16().utf16le,
  "UTF-32": () => utf32().utf32,
  "UTF-32BE": () => utf32().utf32be,
  "UTF-32LE": () => utf32().utf32le,
  "UTF-7": () => utf7().utf7,
  "UTF-7-IMAP": () => utf7().utf7Imap,
  "7bit-jis": () => sevenBit().jis("7bit-jis"),
  "iso-2022-jp": () => sevenBit().jis("iso-2022-jp"),
  "iso-2022-jp-1": () => sevenBit().jis("iso-2022-jp-1"),
  "iso-2022-kr": () => sevenBit().iso2022kr(),
  hz: () => sevenBit().hz(),
  "CESU-8": () => delegated().cesu8,
  gb18030: () => delegated().gb18030,
};

const loaded = new Map<string, Codec>();

/** The codec for a name or alias, the same object each time. The MIME header encodings have none: they cannot stream. */
export function findCodec(name: string): Codec | undefined {
  const canonical = loaded.has(name) ? name : canonicalName(name);
  if (canonical === undefined || canonical.startsWith("MIME-")) return undefined;
  let codec = loaded.get(canonical);
  if (!codec) {
    codec = ALGORITHMS[canonical]?.() ?? tabled().tabledCodec(canonical);
    loaded.set(canonical, codec);
  }
  return codec;
}
