/** Every canonical name: Perl's, then those that only iconv-lite has. */
export const NAMES: readonly string[] = `
  7bit-jis AdobeStandardEncoding AdobeSymbol AdobeZdingbat ascii ascii-ctrl big5-eten big5-hkscs cp1006 cp1026 cp1047
  cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 cp1258 cp37 cp424 cp437 cp500 cp737 cp775 cp850 cp852 cp855
  cp856 cp857 cp858 cp860 cp861 cp862 cp863 cp864 cp865 cp866 cp869 cp874 cp875 cp932 cp936 cp949 cp950 dingbats
  euc-cn euc-jp euc-kr gb12345-raw gb2312-raw gsm0338 hp-roman8 hz iso-2022-jp iso-2022-jp-1 iso-2022-kr iso-8859-1
  iso-8859-10 iso-8859-11 iso-8859-13 iso-8859-14 iso-8859-15 iso-8859-16 iso-8859-2 iso-8859-3 iso-8859-4 iso-8859-5
  iso-8859-6 iso-8859-7 iso-8859-8 iso-8859-9 iso-ir-165 jis0201-raw jis0208-raw jis0212-raw johab koi8-f koi8-r
  koi8-u ksc5601-raw MacArabic MacCentralEurRoman MacChineseSimp MacChineseTrad MacCroatian MacCyrillic MacDingbats
  MacFarsi MacGreek MacHebrew MacIcelandic MacJapanese MacKorean MacRoman MacRomanian MacRumanian MacSami MacSymbol
  MacThai MacTurkish MacUkrainian MIME-B MIME-Header MIME-Header-ISO_2022_JP MIME-Q nextstep null posix-bc shiftjis
  symbol UCS-2BE UCS-2LE UTF-16 UTF-16BE UTF-16LE UTF-32 UTF-32BE UTF-32LE UTF-7 utf-8-strict utf8 viscii

  armscii-8 CESU-8 cp720 cp808 cp922 cp1046 cp1124 cp1125 cp1129 cp1133 cp1161 cp1162 cp1163 gb18030 georgian-academy
  georgian-ps iso646-cn iso646-jp koi8-ru koi8-t MacUkraine mik pt154 rk1048 tcvn UTF-7-IMAP`
  .trim()
  .split(/\s+/);

const BY_LOWER_CASE = new Map(NAMES.map((name) => [name.toLowerCase(), name]));

const CANONICAL = new Set(NAMES);

/** The spellings that nearly every program uses, which need no rules loaded. */
BY_LOWER_CASE.set("utf-8", "utf-8-strict").set("latin1", "iso-8859-1");

/** Gives another name for a spelling, if it knows one. */
export type Alias = (spelling: string) => string | undefined;

/** What the program has defined, the latest first. */
export const ownAliases: Alias[] = [];

/** The canonical name for any spelling or alias. `using` has the aliases that led here, which keeps a circle out. */
export function canonicalName(name: string, using: readonly Alias[] = []): string | undefined {
  const compact = name.replace(/[\t-\r ]/g, "");
  const spelling = compact.toLowerCase();
  for (const alias of CANONICAL.has(compact) || CANONICAL.has(spelling) ? [] : ownAliases) {
    const meaning = using.includes(alias) ? undefined : (alias(compact) ?? alias(spelling));
    const canonical = meaning && canonicalName(meaning, [...using, alias]);
    if (canonical) return canonical;
  }
  return (
    BY_LOWER_CASE.get(spelling) ??
    (require("./aliases") as typeof import("./aliases")).resolveAlias(spelling, BY_LOWER_CASE)
  );
}
