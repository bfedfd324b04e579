import fc from "fast-check";
import { Pager } from "../../src/format/Pager";
import { defineFormat, type FormatLine, swrite } from "../../src/format/report";
import { formatSettings } from "../../src/format/settings";
import type { Printable } from "../../src/format/value";
import { pieces, runs } from "./support";

const defaults = { ...formatSettings };
afterEach(() => Object.assign(formatSettings, defaults));

function written(pager: Pager, ...names: (string | undefined)[]): string {
  let output = "";
  for (const name of names) pager.write(name, (text) => (output += text));
  return output;
}

function record(...lines: FormatLine[]): string {
  defineFormat("RECORD", lines);
  return written(new Pager(), "RECORD");
}

describe("swrite", () => {
  test.each<[string, Printable[], string]>([
    ["", [], ""],
    ["@<<< @>>> @|||| @|\n", ["abcdef", "a", "b", "xyz"], "abcd    a   b   xy\n"],
    ["[@<<] [@>>]", ["😀😀😀😀", "😀"], "[😀😀😀] [  😀]"],
    ["@<<<<|", ["a\tb\nc"], "a b  |"],
    ["@<< @<< @<<|", [["a", [0.5]]], "a   0.5    |"],
    ["@<<<<<... @<<<<<...|", ["a long piece of text", "ab\nc"], "a long... ab...    |"],
    ["@<<...", ["日本語😀😀😀日本語"], "日本語..."],
    ["a\n@<...\n", ["\nb"], "a\n...\n"],
    ["@##.## @0## @#. @.#", [0.125, -42, 2.5, 0.25], "  0.12 -042  2. 0.2"],
    ["@## @#.# @## @###", [999.5, -10, Infinity, NaN], "### #### ###  NaN"],
    ["^##|@##|^##", [undefined, undefined, "7 apples"], "   |  0|  7"],
    ["[@*]\n", ["one\ntwo\n"], "[one\ntwo]\n"],
    ["~ @<<\n~ @<<\nkept\n", ["", "a"], "  a\nkept\n"],
    ["^<<<< ~~\n", ["a plain string"], "a\nplain\nstrin\ng\n"],
    ["^~~\n^<~~\n", ["a", 12345], "a\n12\n34\n5\n"],
    ["@<<<<<< @<<\n", ["@<< ~~", "^*"], "@<< ~~  ^*\n"],
  ])("%j", (picture, values, text) => {
    expect(swrite(picture, ...values)).toBe(text);
  });

  test("a ^ field takes its text out of a Ref, and an @ field leaves it", () => {
    const text = { value: "a well-known  fact\nof life" };
    expect(swrite("@<<|^<<<<<<<<|^*|", text, text, text)).toBe("a w|a well-   |known  fact|");
    expect(text.value).toBe("of life");
  });

  test("lines break at the chosen characters", () => {
    formatSettings.lineBreakCharacters = "、";
    expect(swrite("^<<<< ~~\n", { value: "日本、a b c d" })).toBe("日本、\na b c\n d\n");
  });

  test("a long run of equal lines is not taken for an endless one", () => {
    const text = { value: "x".repeat(150_000) };
    expect(record(["^~~", () => [text]])).toBe("x\n".repeat(150_000));
  });

  test.each<[string, Printable]>([
    ["@<< ~~", "a"],
    ["@* ~~", { value: "a" }],
    ["@## ~~", 1],
    ["^## ~~", 1],
  ])("%j would never end", (picture, value) => {
    expect(() => swrite(picture, value)).toThrow(`"${picture}" would never end`);
  });
});

describe("defineFormat", () => {
  test("values are fetched at each write", () => {
    let count = 0;
    defineFormat("COUNT", ["# count", ["@#\n", () => [++count]]]);
    expect(written(new Pager(), "COUNT", "COUNT")).toBe("# count\n 1\n# count\n 2\n");
  });

  test("a repeated line fetches its values each time", () => {
    const queue = ["a", "a", "b"];
    expect(record("list", ["- @<< ~~", () => [queue.shift()]], "end")).toBe("list\n- a\n- a\n- b\nend\n");
  });

  test("a repeated line whose values never run out throws", () => {
    let count = 0;
    expect(() => record(["^<< ~~", () => ["not a Ref"]])).toThrow("would never end");
    expect(() => record(["^<< ~~", () => [{ value: "a new Ref" }]])).toThrow("would never end");
    expect(() => record(["@> ~~", () => [count++ % 10]])).toThrow("would never end");
  });

  test("a value function may write another format", () => {
    defineFormat("INNER", [["<@>>", () => ["x"]]]);
    expect(record("a", ["@*", () => [written(new Pager(), "INNER")]])).toBe("a\n<  x\n");
  });

  test("wrong arguments are named", () => {
    expect(() => defineFormat(1 as any, [])).toThrow("The name of a format");
    expect(() => defineFormat("X", "@<<" as any)).toThrow('The lines of format "X"');
    expect(() => defineFormat("X", ["ok", ["@<<", ["a"]] as any])).toThrow('Line 2 of format "X"');
  });
});

describe("Pager", () => {
  let pager: Pager;
  beforeEach(() => {
    pager = new Pager();
    defineFormat("HEAD", [["page @<", () => [pager.pageNumber]]]);
    defineFormat("PAIR", ["a", "b"]);
    defineFormat("LONG", [..."12345"]);
  });

  test("a record that does not fit starts a page", () => {
    Object.assign(pager, { name: "PAIR", topName: "HEAD", linesPerPage: 6 });
    expect(written(pager, undefined, undefined, undefined)).toBe("page 1\na\nb\na\nb\n\fpage 2\na\nb\n");
    expect(pager).toMatchObject({ pageNumber: 2, linesLeft: 3 });
  });

  test("a record longer than a page is split", () => {
    Object.assign(pager, { topName: "HEAD", linesPerPage: 3 });
    formatSettings.formfeed = "--\n";
    expect(written(pager, "LONG")).toBe("page 1\n1\n2\n--\npage 2\n3\n4\n--\npage 3\n5\n");
  });

  test("a page too short for its heading overflows", () => {
    Object.assign(pager, { topName: "HEAD", linesPerPage: 1 });
    expect(written(pager, "PAIR", "PAIR")).toBe("page 1\na\nb\npage 2\na\nb\n");
  });

  test("without a top format there are no pages", () => {
    pager.linesPerPage = 3;
    expect(written(pager, "PAIR", "PAIR")).toBe("a\nb\na\nb\n");
    expect(pager).toMatchObject({ name: undefined, pageNumber: 0, linesLeft: 1 });
  });

  test("X_TOP heads X, and the other formats written after it", () => {
    defineFormat("ITEM", ["item"]);
    defineFormat("ITEM_TOP", ["items"]);
    pager.linesPerPage = 3;
    expect(written(pager, "ITEM", "PAIR")).toBe("items\nitem\n\fitems\na\nb\n");
  });

  test("a named handle has default formats, of which the top is optional", () => {
    defineFormat("STDOUT", ["body"]);
    expect(new Pager("STDOUT")).toMatchObject({ name: "STDOUT", topName: "STDOUT_TOP" });
    expect(written(new Pager("STDOUT"), undefined)).toBe("body\n");
    defineFormat("STDOUT_TOP", ["top"]);
    expect(written(new Pager("STDOUT"), undefined)).toBe("top\nbody\n");
    expect(written(new Pager("STDOUT"), "PAIR")).toBe("top\na\nb\n");
  });

  test("an unknown format throws", () => {
    expect(() => written(pager, undefined)).toThrow("No format to write");
    expect(() => written(pager, "NOPE")).toThrow('Undefined format "NOPE"');
    pager.topName = "GONE";
    expect(() => written(pager, "PAIR")).toThrow('Undefined top format "GONE"');
  });
});

test("any picture ends, and throws only its own errors", () => {
  const picture = fc.string({ unit: pieces(..."@@^^^<<>|##0.*~ \t\n\0x😀\ud83d", "...", "~~"), maxLength: 30 });
  const text = fc.string({ unit: pieces(..."ab- \n\r\t\0😀\udc00"), maxLength: 30 });
  const value = fc.oneof(text, fc.record({ value: text }), fc.double(), fc.bigInt(), fc.constant(undefined));
  fc.assert(
    fc.property(picture, fc.array(value), text, (source, values, breaks) => {
      formatSettings.lineBreakCharacters = breaks;
      try {
        swrite(source, values);
      } catch (error) {
        expect(String(error)).toMatch("would never end");
      }
    }),
    runs(2000),
  );
});
