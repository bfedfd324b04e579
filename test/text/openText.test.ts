import fs from "node:fs";
import iconv from "iconv-lite";
import { _IOFBF, IO, openText, PerlIO, SEEK_CUR, type TextOptions } from "../../src";
import { bytesOf, fileWith, inFolder, pipeFrom, thrownBy, utf8Of } from "../support/files";

const SAMPLES = {
  western: ["name;città", "", "Zürich;€5 😀", "a\u2028b\u2029c\x85d\fe"],
  japanese: ["一二三、上下", "ひらがなとカタカナ", "《日本語》"],
  russian: ["Привет", "мир"],
  gujarati: ["ગુજરાતી", "ભાષા"],
  short: ["a"],
};
const SAVED = [
  ...["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"].map((encoding) => ({ encoding, bom: "\ufeff" })),
  ...["utf-8", "utf-16le", "utf-16be"].map((encoding) => ({ encoding, bom: "" })),
];
const ENDINGS = [["\n"], ["\r\n"], ["\r"], ["\r\n", "\r", "\r\n", "\n"]];

const linesOf = (source, options?: TextOptions) => {
  using file = openText(source, "r", options);
  return [...file.lines()];
};

describe.each(SAVED)("saved as $encoding with the mark '$bom'", ({ encoding, bom }) => {
  test.each(Object.entries(SAMPLES))("%s text gives the same lines, with exact offsets", (_, lines) => {
    for (const endings of ENDINGS) {
      for (const lastNewline of [true, false]) {
        const stored = lines.map(
          (line, n) => line + (lastNewline || n < lines.length - 1 ? endings[n % endings.length] : ""),
        );
        const upTo = (count: number) =>
          iconv.encode(bom + stored.slice(0, count).join(""), encoding, { addBOM: false });
        const path = fileWith(upTo(lines.length));
        expect(linesOf(pipeFrom(path))).toEqual(lines);
        for (const size of [1, 3, 0]) {
          using file = openText(path);
          file.setvbuf(undefined, _IOFBF, size);
          lines.forEach((line, n) =>
            expect([file.lines().next().value, file.tell()]).toEqual([line, upTo(n + 1).length]),
          );
          for (const n of [lines.length - 1, 0]) {
            file.seek(n === 0 ? 0 : upTo(n).length);
            expect([...file.lines()]).toEqual(lines.slice(n));
          }
        }
      }
    }
  });

  test("appending and updating keep the encoding and the one mark", () => {
    const save = (text: string) => iconv.encode(bom + text, encoding, { addBOM: false });
    const path = fileWith(save("one\n"));
    for (const [mode, text] of [
      ["a", "é\n"],
      ["a+", "€\n"],
      ["r+", "O"],
    ]) {
      using file = openText(path, mode, { bom: true });
      file.print(text);
    }
    expect(fs.readFileSync(path)).toEqual(save("One\né\n€\n"));
  });
});

test.each(["a\0b\nc\nd\n", "one\0two\0three\0", "name\0\n", "café\0\nsecond line\nthird\n", "\0\0\0\0"])(
  "the zero bytes in %j are not UTF-16",
  (text) => {
    using file = openText(fileWith(utf8Of(text)));
    expect(file.slurp()).toBe(text);
  },
);

test.each(["caf\xe9\0 au lait\nsecond\nthird\n", "caf\xe9\0one\0two\0three\0four\0"])(
  "the legacy text %j with zero bytes is an error",
  (bytes) => {
    expect(thrownBy(() => linesOf(fileWith(bytes))).offset).toBe(3);
  },
);

describe("a legacy file", () => {
  const LEGACY = "one\r\ntwo\rcaf\xe9\r\nlast";

  test.each(["file", "pipe"])("throws from a %s, after the good lines, naming the place and the option", (kind) => {
    const path = fileWith(LEGACY);
    using file = openText(kind === "file" ? path : pipeFrom(path));
    expect([file.getline(), file.getline()]).toEqual(["one\n", "two\n"]);
    const error = thrownBy(() => file.getline());
    expect(error).toMatchObject({ code: "EILSEQ", line: 3, offset: 12 });
    expect(error.message).toContain(
      `${kind === "file" ? path : "pipe"}: line 3, byte 12: \\xE9 is not UTF-8; if this is a Windows file, pass { encoding: "windows-1252" }`,
    );
    expect(thrownBy(() => file.getline()).offset).toBe(12);
  });

  test("the line is right after slurp and after a seek, and a line that ends in CR is delivered", () => {
    const path = fileWith(`${"line\n".repeat(20000)}x\r\xff`);
    using file = openText(path);
    expect(thrownBy(() => file.slurp()).line).toBe(20002);
    file.seek(100000);
    expect(file.getline()).toBe("x\n");
    expect(thrownBy(() => file.getc()).line).toBe(20002);
  });

  test.each([
    [{ encoding: "windows-1252" }, "café"],
    [{ encoding: ["utf-8", "windows-1252"] }, "café"],
    [{ invalid: "replace" as const }, "caf\ufffd"],
  ])("is read with %j", (options, third) => {
    const path = fileWith(LEGACY);
    for (const source of [path, pipeFrom(path)])
      expect(linesOf(source, options)).toEqual(["one", "two", third, "last"]);
  });

  test("a list looks at the whole file, and yields to a mark", () => {
    const options = { encoding: ["utf-8", "windows-1252"] };
    const late = fileWith(`\xc3\xa9\n${"x\n".repeat(100000)}\xe9`);
    for (const source of [late, pipeFrom(late)]) expect(linesOf(source, options)[0]).toBe("Ã©");
    expect(linesOf(fileWith("\xc3\xa9"), options)).toEqual(["é"]);
    expect(linesOf(fileWith("\xff\xfe\xe9\0"), options)).toEqual(["é"]);
    expect(thrownBy(() => linesOf(fileWith("\xe9a\x81"), options)).offset).toBe(2);
  });

  test("is not added to in UTF-8", () => {
    const path = fileWith("caf\xe9\n");
    using file = openText(path, "a");
    file.say("plain");
    expect(() => file.say("é")).toThrow("the file is not UTF-8");
    file.close();
    expect(bytesOf(path)).toBe("caf\xe9\nplain\n");
  });

  test("a cut-off last character is an error", () => {
    expect(thrownBy(() => linesOf(fileWith("a\xe2\x82"))).offset).toBe(1);
    expect(thrownBy(() => linesOf(fileWith("\xff\xfea\0b"))).offset).toBe(4);
  });
});

test("a name wins over a guess", () => {
  expect(linesOf(fileWith("a\0b\0"), { encoding: "utf-8" })).toEqual(["a\0b\0"]);
  expect(linesOf(fileWith("\xef\xbb\xbfa"), { encoding: "utf-8" })).toEqual(["a"]);
  expect(linesOf(fileWith("a\0b\0"), { encoding: "utf-16" })).toEqual(["ab"]);
});

test.each<[TextOptions, string]>([
  [{}, "\xc3\xa9\r\n\n"],
  [{ bom: true, newline: "\r\n" }, "\xef\xbb\xbf\xc3\xa9\r\n\r\n"],
  [{ encoding: "utf-16" }, "\xfe\xff\0\xe9\0\r\0\n\0\n"],
  [{ encoding: "utf-16le" }, "\xe9\0\r\0\n\0\n\0"],
  [{ encoding: "ascii", invalid: "replace" }, "?\r\n\n"],
])("writing with %j", (options, bytes) => {
  const path = inFolder();
  using file = openText(path, "w", options);
  file.printflush("é\r");
  file.printflush("\n\n");
  expect(bytesOf(path)).toBe(bytes);
});

test.each([
  ["latin1", "5 €", '"€" (U+20AC) cannot be written in iso-8859-1'],
  ["utf8", "\udc00", "the lone surrogate U+DC00 cannot be written in UTF-8"],
  ["utf-8", "\udc00", "the lone surrogate U+DC00 cannot be written in UTF-8"],
])("a character that %s lacks throws at its print", (encoding, text, message) => {
  const path = inFolder();
  const file = openText(path, "w", { encoding });
  file.say("before");
  expect(thrownBy(() => file.say(text))).toMatchObject({ code: "EILSEQ", message: expect.stringContaining(message) });
  file.say("after");
  expect([file.close(), bytesOf(path)]).toEqual([true, "before\nafter\n"]);
});

test("keep leaves line ends alone, and the class separators do not count", () => {
  IO.Handle.input_record_separator("b");
  IO.Handle.output_record_separator("!");
  using file = openText(inFolder(), "w+", { newline: "keep" });
  file.print("ab\r\nc\rd");
  file.seek(0);
  expect(file.getlines()).toEqual(["ab\r\n", "c\rd"]);
});

test("a follower does not see a blank line when CR and LF arrive apart", () => {
  const path = fileWith("a\r");
  using file = openText(path);
  expect(file.getlines()).toEqual(["a\n"]);
  fs.appendFileSync(path, "\nb\r\n");
  file.seek(0, SEEK_CUR);
  expect(file.getlines()).toEqual(["b\n"]);
});

test("a handle is taken over where it stands, and closed", () => {
  const source = new IO.File(fileWith("header\n\xff\xfe\xe9\0"));
  source.getline();
  const file = openText(source);
  expect([file.slurp(), PerlIO.get_layers(file)]).toEqual(["é", ["unix", "perlio", "text", "utf8"]]);
  file.close();
  expect(source.opened()).toBe(false);
});

test.each([
  { encoding: "nope" },
  { encoding: [] },
  { newline: "\n\r" },
  { invalid: "skip" },
  { encodng: "utf-8" },
  { encoding: "latin1", bom: true },
])("the bad options %j throw before the file is emptied", (options) => {
  const path = fileWith("kept");
  expect(() => openText(path, "w", options as TextOptions)).toThrow(/enco|newline|invalid|bom/);
  expect(bytesOf(path)).toBe("kept");
});
