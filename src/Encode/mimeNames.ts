import { NAMES } from "./names";

const IRREGULAR: Readonly<Record<string, string | undefined>> = {
  AdobeStandardEncoding: "Adobe-Standard-Encoding",
  AdobeSymbol: "Adobe-Symbol-Encoding",
  ascii: "US-ASCII",
  "big5-hkscs": "Big5-HKSCS",
  cp37: "IBM037",
  cp936: "GBK",
  "hp-roman8": "hp-roman8",
  hz: "HZ-GB-2312",
  shiftjis: "Shift_JIS",
  "utf-8-strict": "UTF-8",
  utf8: "UTF-8",
};

const UPPER_CASED = /^(euc-|iso-2022-|iso-8859-(?!11)|koi8-[ru]$|UTF-(16|32|7$)|viscii|gb18030|CESU-8)/;
const IBM_PAGES = /^cp(424|437|500|775|85[0257]|86\d|1026|1047)$/;
const WINDOWS_PAGES = /^cp125\d$/;

/** The name that MIME has for the encoding with a canonical name, where Perl knows one. */
export function mimeName(name: string): string | undefined {
  if (UPPER_CASED.test(name)) return name.toUpperCase();
  if (IBM_PAGES.test(name)) return name.replace("cp", "IBM");
  if (WINDOWS_PAGES.test(name)) return name.replace("cp", "windows-");
  return IRREGULAR[name];
}

const BY_MIME_NAME = new Map(NAMES.map((name) => [mimeName(name)?.toLowerCase(), name])).set("utf-8", "utf-8-strict");

/** The canonical name for a MIME name. */
export function fromMimeName(charset: string): string | undefined {
  return BY_MIME_NAME.get(charset.toLowerCase());
}
