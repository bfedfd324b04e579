import { glob, quotemeta, re, split } from "../../src";
import { filesWith, inFolder } from "../support/files";
import { posixOnly } from "../support/platform";
import { cleanly, run } from "../support/processes";

const raw = String.raw;

describe("re", () => {
  test.each<[string | RegExp, string, string, string | undefined]>([
    [/a.b/, "", "a\rb", "a\rb"],
    [/b$/, "", "ab\n", "b"],
    [/b$/m, "", "b\r", undefined],
    [/\s/, "", "voil\xc3\xa0", undefined],
    [/\w+/, "", "Zoë", "Zo"],
    [/\w+/u, "", "Zoë", "Zoë"],
    [/\w+/u, "a", "Zoë", "Zo"],
    [/^.$/, "", "😀", "😀"],
    [/a b/i, "x", "AB", "AB"],
    ["\xc3", "i", "\xe3", undefined],
    ["é", "iu", "É", "É"],
    ["жук", "i", "ЖУК", "ЖУК"],
    [raw`(a)\1`, "i", "aA", "aA"],
    [raw`(a)(b)\g{-2}\g2\g{1}0`, "", "ababa0", "ababa0"],
    [raw`(?P<x>a)(?'y'b)\k<x>\k{y}\g{x}(?P=y)`, "", "ababab", "ababab"],
    [raw`(a)\11`, "", "a\t", "a\t"],
    [raw`\p{Greek}+\P{L}\pN\p{^IsAlpha}`, "", "aβγ-1.", "βγ-1."],
    [raw`\u00e9\u{e9}\ud83d\ude00`, "", "éé😀", "éé😀"],
    [raw`\R\n`, "", "\r\n", undefined],
    [raw`\N{2}`, "", "\nab", "ab"],
    [raw`\Qa.\b`, "", raw`a.\b`, raw`a.\b`],
    [new RegExp(raw`\Qa/b\E`), "", "a/b", "a/b"],
    [new RegExp(""), "", "a", ""],
    ["a{x}", "", "a{x}", "a{x}"],
    [raw`\B`, "", "a😀b", undefined],
  ])("%s with the flags %j finds in %j: %j", (pattern, flags, text, found) => {
    expect(re(pattern, flags).exec(text)?.[0]).toBe(found);
  });

  test.each([
    ["a++", "possessive quantifier ++"],
    ["(?>a)", "(?>"],
    ["(?|a)", "(?|"],
    ["(a(?R)?)", "(?R"],
    ["(?(1)a|b)", "(?("],
    ["(?{ 1 })", "(?{"],
    ["(*FAIL)", "(*FAIL"],
    [raw`\Ga`, raw`\G cannot`],
    [raw`a\Kb`, raw`\K cannot`],
    [raw`\X`, raw`\X cannot`],
    [raw`\b{wb}`, raw`\b{wb} cannot`],
    [raw`\N{DIGIT ONE}`, raw`\N{DIGIT ONE} cannot`],
    [raw`\p{InThai}`, raw`\p{InThai} cannot`],
    [raw`\x{110000}`, "beyond Unicode"],
    [raw`(a)(?i)\1`, "backreference"],
    [raw`(a)\2`, "Invalid escape"],
    [raw`\g0`, "no group"],
    ["[[:vowel:]]", "[:vowel:] is not"],
    ["[b-a]", "range b-a"],
    ["[a", "[ is not closed"],
    ["(a", "( is not closed"],
    ["a)", ") has no ("],
    ["*a", "follows nothing"],
    ["a**", "follows another"],
    ["a\\", "backslash"],
  ])("refuses %s, and says why", (pattern, reason) => {
    const message = expect.stringContaining(reason);
    expect(() => re(pattern)).toThrow(expect.objectContaining({ name: "SyntaxError", message }));
    expect(() => split(pattern, "")).toThrow(`invalid pattern /${pattern}/`);
  });

  test("refuses a bad flag or argument", () => {
    expect(() => re("a", "e")).toThrow("the flag e is not supported");
    expect(() => re("a", "i/")).toThrow("the flag / is not supported");
    expect(() => re(5 as never)).toThrow("pattern must be a string or a RegExp");
    expect(() => re("a", 5 as never)).toThrow("flags must be a string");
  });

  test("shares a RegExp only if it has no position, and remembers only so many", () => {
    const first = re("shared");
    expect(re("shared")).toBe(first);
    for (const flag of "gy") {
      expect(re("a", flag).test("a")).toBe(true);
      expect(re("a", flag).lastIndex).toBe(0);
    }
    for (let number = 0; number < 600; number++) re(`${number}`);
    expect(re("shared")).not.toBe(first);
  });

  test("does not translate its own result again", () => {
    expect(re(re(raw`a\z`)).test("a\n")).toBe(false);
    expect("Aa".replace(re(re("a", "i"), "g"), "-")).toBe("--");
    expect(split(re("x$", "gi"), "aX\n\n")).toEqual(["aX\n\n"]);
  });
});

describe("split", () => {
  test.each<[string | RegExp, string, number | undefined, unknown[]]>([
    [" ", " voil\xc3\xa0\tb \r\n", undefined, ["voil\xc3\xa0", "b"]],
    [" ", "€\xa0b\u3000c", undefined, ["€", "b", "c"]],
    [" ", " a b  c ", 2, ["a", "b  c "]],
    [" ", "  ", -1, []],
    [/ /, " a", undefined, ["", "a"]],
    [/\s+/, "voil\xc3\xa0 b", undefined, ["voil\xc3\xa0", "b"]],
    [/x/giy, "aXbxc", undefined, ["a", "b", "c"]],
    [",", "a,,b,,", undefined, ["a", "", "b"]],
    [",", "a,,", Infinity, ["a", "", ""]],
    ["|", "a|", undefined, ["a", "|"]],
    ["", "a😀", undefined, ["a", "😀"]],
    ["(-)|,", "a,b", undefined, ["a", undefined, "b"]],
    ["^", "a\nb\n", undefined, ["a\n", "b\n"]],
  ])("at %j cuts %j with the limit %s", (pattern, text, limit, fields) => {
    expect(split(pattern, text, limit)).toEqual(fields);
  });

  test("at white space does not depend on the number of fields, or on the text before", () => {
    for (const count of [3, 100, 0, 1, 32, 33, 2, 64]) {
      const fields = Array.from({ length: count }, (_, number) => `\xa0${number}`);
      expect(split(" ", ` ${fields.join(" \t")}\n`)).toEqual(fields);
      expect(split(" ", `${fields.join("")} €`)).toEqual([...fields.map((field) => field.slice(1)), "€"]);
    }
  });

  test("passes over an empty match for a longer one, far into the text too", () => {
    expect(split("|,", "😀,".repeat(400), -1)).toEqual([...Array(400).fill(["😀", ""]).flat(), ""]);
  });

  test("refuses bad arguments", () => {
    expect(() => split(" ", undefined as never)).toThrow("text must be a string");
    expect(() => split(",", "a", 1.5)).toThrow("limit must be");
    expect(() => split(null as never, "a")).toThrow("pattern must be");
  });

  test("loads the translator only for a pattern", () => {
    const program = `
      const hasTranslator = () => Object.keys(require.cache).some((file) => fs.readFileSync(file).includes("POSIX " + "class"));
      split(" ", "a b");
      const before = hasTranslator();
      split(",", "a,b");
      console.log(before, hasTranslator());`;
    expect(run(program)).toEqual(cleanly("false true\n"));
  });
});

describe("quotemeta", () => {
  const SYMBOLS = [..." \t\n!\"#$%&'()*+,-.:;<=>?@[\\]^`{|}~\x85é€😀"];
  const NAMES = [
    ...SYMBOLS.map((symbol) => `${symbol}a${symbol}`),
    SYMBOLS.join(""),
    "{a,b}",
    "[a]",
    raw`\E\Q`,
    raw`\"`,
  ];

  test("gives a literal for re, with any flag and in brackets", () => {
    for (const name of NAMES) {
      for (const flags of ["", "xx", "iu"]) expect(re(quotemeta(name), flags).exec(`b${name}`)?.[0]).toBe(name);
      expect(re(`[${quotemeta(name)}]+`).exec(`b${name}`)?.[0]).toBe(name.replace(/^/, name.includes("b") ? "b" : ""));
    }
  });

  posixOnly("a backslash separates names on Windows")("gives a literal for glob", () => {
    filesWith(Object.fromEntries(NAMES.map((name) => [`${name}/f`, ""])));
    for (const name of NAMES) expect(glob(`${quotemeta(inFolder(name))}/*`)).toEqual([inFolder(`${name}/f`)]);
  });
});
