/** Well above any real name. It keeps the patterns below cheap. */
const LONGEST_NAME = 100;

const ISO_PART_OF_LATIN = [0, 1, 2, 3, 4, 9, 10, 13, 14, 15, 16];
const WINDOWS_SCRIPTS = "latin2 cyrillic latin1 greek turkish hebrew arabic baltic vietnamese".split(" ");
const ISO_PART_OF_SCRIPT: Record<string, number> = { cyrillic: 5, arabic: 6, greek: 7, hebrew: 8, thai: 11 };

type Rule = readonly [pattern: RegExp, rewrite: string | ((...groups: string[]) => string)];

/** The spellings that Perl accepts. The first rule that leads to an encoding wins, at times by way of other rules. */
const RULES: readonly Rule[] = [
  [/^([^_]+)_+([^_]*)$/, (before, after) => `${before}-${after}`],
  [/\butf-8$|cp65001/, "utf-8-strict"],
  [/cp65000|^(?:unicode-1-1-)?utf-?7$/, "utf-7"],

  [/\b(?:hk(?:scs)?[-_]?big5|big5-?hk(?:scs)?)$/, "big5-hkscs"],
  [/\b(?:big-?5|big5-?et(?:en)?|tca[-_]?big5)$/, "big5-eten"],
  [/(?:uhc|windows-949|\bks_c_5601-1987)$/, "cp949"],
  [/\b(?:euc.*kr|kr.*euc)$/, "euc-kr"],
  [/\bwindows-31j$/, "cp932"],
  [/\b(?:s|shift.*)jis$/, "shiftjis"],
  [/\b(?:euc.*jp|jp.*euc|ujis)$/, "euc-jp"],
  [/\bjis$/, "7bit-jis"],
  [/\bgb[-_]?2312(?!-?raw)|\b(?:euc.*cn|cn.*euc)$/, "euc-cn"],
  [/^gbk$/, "cp936"],

  [/\bkoi8[-_]*([ru])$/, (variant) => `koi8-${variant}`],
  [/^macce$/, "maccentraleurroman"],
  [/^macintosh$/, "macroman"],
  [/^(?:x[-_])?mac[-_](.*)$/, (script) => `mac${script}`],
  [/\b(?:cp|ibm|ms|windows)[-_]?(\d{2,4})$/, (page) => `cp${page}`],
  [/\btis-?620\b/, "iso-8859-11"],
  [/^(cyrillic|arabic|greek|hebrew|thai)$/, (script) => `iso-8859-${ISO_PART_OF_SCRIPT[script]}`],
  [new RegExp(`\\bwin(${WINDOWS_SCRIPTS.join("|")})$`), (script) => `cp${1250 + WINDOWS_SCRIPTS.indexOf(script)}`],
  [/\b(?:iso[-_]?)?latin[-_]?(\d+)$/, (number) => `iso-8859-${ISO_PART_OF_LATIN[Number(number)]}`],
  [/^(.+)@euro$/, (name) => name],
  [/\bansi[-_]?x3\.4[-_]?1968$/, "ascii"],
  [/\biso8859(\d+)$/, (part) => `iso-8859-${part}`],
  [/\biso[-_]?(\d+)[-_](\d+)$/, (standard, part) => `iso-${standard}-${part}`],
  [/\b(?:iso[-_]?)?646(?:[-_]?us)?$|^(?:c|us-?ascii)$/, "ascii"],

  [/^utf-?(16|32)(?:-?([bl]e))?$/, (bits, order = "") => `utf-${bits}${order}`],
  [/^ucs-?4-?([bl]e)?$/, (order = "") => `utf-32${order}`],
  [/^ucs-?2-?([bl]e)?$/, (order = "be") => `ucs-2${order}`],
  [/^iso-10646-1$/, "ucs-2be"],
];

type Names = ReadonlyMap<string, string>;

function byRules(spelling: string, names: Names, tried: Set<string>): string | undefined {
  if (tried.has(spelling)) return undefined;
  tried.add(spelling);
  for (const [pattern, rewrite] of RULES) {
    const groups = pattern.exec(spelling)?.slice(1);
    if (!groups) continue;
    const next = typeof rewrite === "string" ? rewrite : rewrite(...groups);
    const name = names.get(next) ?? byRules(next, names, tried);
    if (name !== undefined) return name;
  }
  return undefined;
}

/** iconv-lite ignores punctuation, and the year that ends some registered names. */
function byIconvName(spelling: string): string | undefined {
  const aliases: Record<string, string> =
    require("./tables/iconv-aliases.json") as typeof import("./tables/iconv-aliases.json");
  const key = spelling.replace(/:\d{4}$|[^0-9a-z]/g, "");
  return Object.hasOwn(aliases, key) ? aliases[key] : undefined;
}

/** The canonical name for a lower-case alias, Perl's first. `names` has the canonical names by their lower case. */
export function resolveAlias(spelling: string, names: Names): string | undefined {
  if (spelling.length > LONGEST_NAME) return undefined;
  return byRules(spelling, names, new Set()) ?? byIconvName(spelling);
}
