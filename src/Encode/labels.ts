// What applications call encodings: the labels of the WHATWG Encoding Standard, and Python's names.
import { lazily } from "../base/lazily";
import type { Codec } from "./codec";
import { findCodec } from "./registry";

/** Only those that are not among Perl's and iconv-lite's aliases, without their punctuation. */
const LABELS: Readonly<Record<string, string>> = {
  ascii: "iso646irv1991",
  "big5-eten": "big5tw xmactradchinese",
  "big5-hkscs": "hkscs",
  cp37: "037 cp037 csibm037 ebcdiccpca ebcdiccpnl ebcdiccpus ebcdiccpwt ibm037 ibm039",
  cp424: "424 csibm424 ebcdiccphe",
  cp500: "500 csibm500 ebcdiccpbe ebcdiccpch",
  cp861: "cpis",
  cp874: "dos874",
  cp1026: "1026 csibm1026",
  cp1125: "cp866u ruscii",
  "euc-cn": "xmacsimpchinese",
  "euc-jp": "cseucpkdfmtjapanese",
  "euc-kr": "ksx1001",
  gb18030: "gb180302000",
  "hp-roman8": "cp1051",
  hz: "hzgb hzgb2312",
  "iso-2022-jp": "csiso2022jp iso2022jp",
  "iso-2022-jp-1": "iso2022jp1",
  "iso-2022-kr": "csiso2022kr iso2022kr",
  "iso-8859-1": "8859 iso8859 latin",
  "iso-8859-6": "csiso88596e csiso88596i iso88596e iso88596i",
  "iso-8859-7": "suneugreek",
  "iso-8859-8": "csiso88598e csiso88598i logical visual",
  "iso-8859-11": "tis62025290",
  "iso-8859-15": "csisolatin9",
  johab: "cp1361 ms1361",
  "koi8-r": "koi koi8",
  MacCentralEurRoman: "maccentraleurope maclatin2",
  pt154: "cp154 csptcp154 cyrillicasian ptcp154",
  rk1048: "kz1048",
  "UTF-7": "u7",
  "utf-8-strict": "u8 unicode20utf8 utf utf8sig utf8ucs2 utf8ucs4 xunicode20utf8",
  "UTF-16": "u16",
  "UTF-16BE": "unicodebigunmarked unicodefffe",
  "UTF-16LE": "csunicode iso10646ucs2 unicode unicodefeff unicodelittleunmarked",
  "UTF-32": "u32",
};

/** The tables that an everyday label reads more than, each with that label. */
const WIDENED: Readonly<Record<string, string | undefined>> = {
  shiftjis: "shift_jis",
  "euc-cn": "gb2312",
  cp936: "gbk",
  "euc-kr": "euc-kr",
  "big5-eten": "big5",
};

const WINDOWS_PAGE = /^cp(?:125\d|874)$/;
/** The single-byte Mac sets that are meant to extend ASCII. */
const MAC_TEXT_SET = /^Mac(?!Chinese|Japanese|Korean|Dingbats|Symbol)/;

const widened = lazily(() => require("./codecs/widened") as typeof import("./codecs/widened"));
const completed = lazily(() => require("./codecs/completed") as typeof import("./codecs/completed"));

/** The wider codec that has been made for each strict one. */
const variants = new Map<Codec, Codec>();

/** The codec for a label that `findCodec` does not know. */
export function codecOfLabel(label: string): Codec | undefined {
  const key = label.toLowerCase().replace(/[^a-z\d]/g, "");
  if (/^(?:xuserdefined|replacement|iso2022cn(?:ext)?)$/.test(key)) {
    const { userDefined, replacement } = require("./codecs/web") as typeof import("./codecs/web");
    return key === "xuserdefined" ? userDefined : replacement;
  }
  const dated = /^iso8859(\d+)(?:19|20)\d\d$/.exec(key)?.[1];
  const name = dated ? `iso-8859-${dated}` : Object.keys(LABELS).find((name) => LABELS[name].split(" ").includes(key));
  return name === undefined ? undefined : findCodec(name);
}

/** The codec that `label` reads with, given the strict one that it names. Perl's own name means just the strict table. */
export function everydayCodec(label: string, strict: Codec): Codec {
  const isPerlsName = label.toLowerCase() === strict.name && everydayName(strict) !== strict.name;
  if (isPerlsName) return strict;
  if (WIDENED[strict.name] !== undefined) return variantOf(strict, widened().widened);
  return withWindowsControls(strict);
}

/** For a Windows code page, the codec that also reads its unassigned bytes. Any other codec is returned as it is. */
export function withWindowsControls(strict: Codec): Codec {
  return WINDOWS_PAGE.test(strict.name) ? variantOf(strict, completed().withControls) : strict;
}

/** For a Mac set whose table lacks some of ASCII, the codec that has it all. Any other codec is returned as it is. */
export function withMacAscii(codec: Codec): Codec {
  return MAC_TEXT_SET.test(codec.name) ? variantOf(codec, completed().withAscii) : codec;
}

function variantOf(strict: Codec, make: (strict: Codec) => Codec): Codec {
  if (!variants.has(strict)) variants.set(strict, make(strict));
  return variants.get(strict)!;
}

/** What most people call an encoding. As a label, it reads all that the codec does. */
export function everydayName({ name }: Codec): string {
  if (name === "utf8" || name === "utf-8-strict") return "utf-8";
  return WIDENED[name] ?? (WINDOWS_PAGE.test(name) ? name.replace("cp", "windows-") : name.toLowerCase());
}
