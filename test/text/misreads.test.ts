import fs from "node:fs";
import { IO, openText } from "../../src";
import { bytesOf, fileWith, thrownBy } from "../support/files";
import { bytes, errorOf, expectText, outcomes, saved } from "./support";

const LIST = { encoding: ["utf-8", "windows-1252"] };
const join = (...parts: Buffer[]) => Buffer.concat(parts);

function expectRefusal(contents: Buffer, good: string, message: RegExp) {
  for (const { text, error } of outcomes(contents)) {
    expect(error).toMatchObject({ code: "EILSEQ", message: expect.stringMatching(message) });
    expect(text.slice(0, good.length)).toBe(good);
  }
}

describe.each(["utf-16le", "utf-16be"])("a file that changes to or from %s", (encoding) => {
  test.each([
    "dist\r\n",
    "dist\n",
    "a\n",
    "no line end",
    "Привет\r\n",
    "Привет\n",
    "你好\n",
    "café\r\n",
    "\ufeffa\r\n",
  ])("is refused where %j was added to UTF-8", (added) => {
    for (const first of ["one\n", "odd \n", `${"x".repeat(4100)}\n`]) {
      const contents = join(bytes(first), saved(added, encoding));
      // So little ASCII is also the start of a file of UTF-16.
      if (first.length > 5 || added.length > 3) expectRefusal(contents, first.length > 5 ? first : "", /UTF-16|UTF-8/);
    }
  });

  test("gives the lines before the change, and its place", () => {
    const [{ text, error }] = outcomes(join(bytes("first\nother\n"), saved("dist\r\n", encoding)));
    expect([text, error!.line, error!.offset]).toEqual(["first\nother\n", 3, 12]);
  });

  test.each(["second\r\n", "hello\n", "2024-01-01\n", "größe\r\n\r\n", "Привет!\n", "without an end", "\ufeffabcd\n"])(
    "is refused where %j was added to it",
    (added) => {
      const first = saved("\ufeffone\r\n", encoding);
      expectRefusal(join(first, Buffer.from(added)), "one\n", /8-bit text/);
      if (added.endsWith("\n"))
        expectRefusal(join(first, Buffer.from(added), saved("three\r\n", encoding)), "one\n", /UTF-16/);
    },
  );

  test("is refused where text was added to a line with no end, or in the other byte order", () => {
    expect(errorOf(join(saved("\ufeffone", encoding), bytes("second\r\n"))).code).toBe("EILSEQ");
    for (const added of ["\ufefftwo\n", "two\n"])
      expectRefusal(join(saved("\ufeffone\n", encoding), saved(added, encoding).swap16()), "one\n", /byte order/);
  });

  test.each(["この上に\n以上\n上海\n", "══════\n……\n", "ਪੰਜਾਬੀ ਭਾਸ਼ਾ\n…ਸਭ\n", "മലയാളം\nഊർജം", "敳\n潣\n一\n"])(
    "is not what %j is taken for",
    (text) => expectText(saved(`\ufeff${text}`, encoding), {}, text),
  );

  test.each(["我有一本书，他有一支笔。", "一个人", "我的名字。", "Загружен"])(
    "unmarked %j is read or refused",
    (text) => {
      for (const outcome of outcomes(saved(text, encoding))) {
        expect(outcome.error ? outcome.error.code : outcome.text).toBe(outcome.error ? "EILSEQ" : text);
      }
      expectText(saved(text, encoding.replace("16", "32")), {}, text);
    },
  );

  test("a name or replace lifts the refusal", () => {
    const contents = join(bytes("some line\n".repeat(9)), saved("dist\n", encoding));
    for (const options of [{ encoding: "utf-8" }, { invalid: "replace" } as const])
      expectText(contents, options, contents.toString());
  });

  test("a list knows it without a mark", () =>
    expectText(saved("id,name\r\n1,é\r\n", encoding), LIST, "id,name\n1,é\n"));
});

test.each(["iso-2022-jp", "iso-2022-kr"])("%s is refused with its name, and detected", (encoding) => {
  const text = `${"plain\n".repeat(3)}${"x".repeat(3060)} 日本\n`;
  expectRefusal(saved(text, encoding), "", new RegExp(`encoding: "${encoding}"`));
  expectText(saved(text, encoding), { encoding: "detect" }, text);
  using file = openText(fileWith(saved(text, encoding)), "a");
  expect(() => file.print("é")).toThrow(encoding);
});

test.each([
  "a.c\0b.c\0",
  ".\0./a\0./b\0",
  "sleep\x00100\0",
  "node\0x.js\0a\0b\0c\0d\0e\0",
  "a\0b\0c\0folder\0",
  "é\0ü\0",
  "ab\0\0cd\0\0",
  "subject\n\0commit 12ab\n\0",
  `${"\0".repeat(4095)}12:00 started\n`,
  `${"\0".repeat(5000)}a\n`,
  `before\n${"\0".repeat(99)}after\n`,
  "\x1b[31mred\x1b(B\x1b[m\n\x1b(0lqk\x1b(B\n",
])("case %# with NULs or escapes is plain text", (text) => expectText(Buffer.from(text), {}, text));

test("a list takes UTF-8 with a cut last character for UTF-8", () => {
  for (const outcome of outcomes(join(Buffer.from("größe\n"), bytes("\xc3")), LIST))
    expect(outcome).toMatchObject({ text: "größe\n", error: { message: expect.stringContaining("cut off") } });
  expectText(bytes("caf\xe9"), LIST, "café");
});

describe("a mark that contradicts the name", () => {
  const ENCODINGS = ["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"];

  test.each(ENCODINGS)("of %s is refused in reading and appending", (actual) => {
    const contents = saved("\ufeffab\n", actual);
    for (const encoding of [...ENCODINGS.filter((name) => name !== actual), "latin1"]) {
      if (encoding !== "latin1") expect(errorOf(contents, { encoding }).message).toContain(`encoding: "${actual}"`);
      const path = fileWith(contents);
      const file = openText(path, "a", { encoding });
      expect([thrownBy(() => file.say("c")).code, file.close()]).toEqual(["EILSEQ", expect.any(Boolean)]);
      expect(fs.readFileSync(path)).toEqual(contents);
    }
  });

  test("does not stop a legacy name, replace, or a file that is written anew", () => {
    expectText(bytes("\xff\xfea"), { encoding: "latin1" }, "ÿþa");
    expectText(bytes("\xfe\xffa\0"), { encoding: "utf-16le", invalid: "replace" }, "\ufffea");
    const path = fileWith("\xff\xfea\0");
    using file = openText(path, "w", { encoding: "utf-8" });
    file.printflush("b");
    expect(bytesOf(path)).toBe("b");
  });
});

describe.each(["utf-8", "utf-16le", "utf-32be"])("joined files in %s", (encoding) => {
  const TEXT = "\ufeffa\r\n\ufeff\ufeffb\ufeffc\x1a\r\n\x1a";
  const contents = saved(TEXT, encoding);

  test("lose their later marks and a last Ctrl-Z", () => {
    for (const options of [{}, LIST, { encoding: "detect" }]) expectText(contents, options, "a\nb\ufeffc\x1a\n");
    expectText(join(saved("\ufeffa\n", encoding), bytes("\x1a")), {}, "a\n");
  });

  test("keep them under keep, a name and fromString", () => {
    expectText(contents, { newline: "keep" }, TEXT.slice(1));
    expectText(contents, { encoding }, TEXT.slice(1).replaceAll("\r", ""));
    expect(IO.File.fromString("a\n\ufeff\x1a").slurp()).toBe("a\n\ufeff\x1a");
  });

  test("read the same after a seek to any offset that tell gave", () => {
    using file = openText(fileWith(contents));
    const places: [number, string][] = [];
    for (let rest = "a\nb\ufeffc\x1a\n"; !file.eof(); file.getc(), rest = rest.slice(1))
      places.push([file.tell(), rest]);
    expect([places.length, file.tell()]).toEqual([7, contents.length]);
    for (const [offset, rest] of places) expect([file.seek(offset), file.slurp()]).toEqual([true, rest]);
  });
});

test.each(["utf-8", "utf-16le"])("a seek into a character of %s is named", (encoding) => {
  const file = openText(fileWith(saved("é and more\n", encoding)));
  file.seek(1);
  expect(() => file.getline()).toThrow("middle of a character; go to");
  file.close();
});

describe("NUL padding", () => {
  const padding = "\0".repeat(509);

  test.each(["up\n", "STOP\n", "ok", "1\r\n", "a\nup\n", "café\n", "да\n", "pid: 4711\n"])(
    "does not make %j UTF-16",
    (line) => {
      for (const text of [line + padding, `${line}\0\0\0\0`, `${line}${padding}more\n`])
        expectText(Buffer.from(text), {}, text.replace("\r", ""));
    },
  );

  test("does not hide a legacy encoding from a list", () =>
    expectText(bytes(`caf\xe9\n${padding}`), LIST, `café\n${padding}`));

  test.each(["utf-16le", "utf-16be", "utf-32le", "utf-32be"])("leaves %s what it is", (encoding) => {
    for (const text of ["up\n", "Привет\n", "日本語です\n"].map((line) => line + padding))
      expect(outcomes(saved(text, encoding), {}, 0)).toEqual([{ text }, { text }]);
  });
});
