import fs from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { Encode, IO, openText, type TextOptions } from "../../src";
import { bytesOf, fileWith, inFolder, pipeFrom, testOnLinux, thrownBy } from "../support/files";
import { bytes, errorOf, expectText, RUSSIAN, saved } from "./support";

function write(path: string, mode: string, options: TextOptions, ...texts: string[]) {
  using file = openText(path, mode, options);
  for (const text of texts) file.printflush(text);
}

describe.each(["\n", "\r\n", "\r"])("a file whose first line end is %j", (newline) => {
  describe.each(["utf-8", "utf-16le", "utf-32be"])("in %s", (encoding) => {
    const contents = saved(`\ufeff${"x".repeat(70000)}${newline}b${newline}`, encoding);

    test("has that format, before, during and after reading, in a pipe too", () => {
      const path = fileWith(contents);
      for (const options of [{}, { newline: "keep" } as const, { encoding: "detect" }]) {
        for (const count of [0, 5, Infinity]) {
          for (const source of [path, pipeFrom(path)]) {
            using file = openText(source, "r", options);
            const start = file.read(count);
            expect(file.textFormat()).toEqual({ encoding, bom: true, newline });
            expect((start + file.slurp()).replace(/\r\n?/g, "\n")).toBe(`${"x".repeat(70000)}\nb\n`);
          }
        }
      }
    });

    test("is copied exactly through its format", () => {
      using file = openText(fileWith(contents));
      const copy = inFolder();
      write(copy, "w", file.textFormat(), file.slurp());
      expect(fs.readFileSync(copy).equals(contents)).toBe(true);
    });

    test("keeps it under auto", () => {
      const path = fileWith(contents);
      write(path, "a", { newline: "auto" }, "c\n");
      expect(fs.readFileSync(path).subarray(contents.length)).toEqual(saved(`c${newline}`, encoding));
      write(path, "w", { newline: "auto" }, "d\n");
      write(path, "r+", { newline: "auto" }, "e\nf\n");
      expect(bytesOf(path)).toBe(`e${newline}f${newline}`);
    });
  });
});

test("auto writes LF where there is no line end, and looks through gzip", () => {
  for (const path of [inFolder(), fileWith("a")]) {
    write(path, "w", { newline: "auto" }, "b\n");
    expect(bytesOf(path)).toBe("b\n");
  }
  const packed = fileWith(gzipSync("a\r\n"));
  write(packed, "w:gzip", { newline: "auto" }, "b\n");
  write(packed, "a:gzip", { newline: "auto" }, "c\n");
  expect(gunzipSync(fs.readFileSync(packed)).toString()).toBe("b\r\nc\r\n");
});

test("a CRLF is one CR under CR, even across two prints", () => {
  const path = inFolder();
  write(path, "w", { newline: "\r" }, "a\r\nb\r", "\nc\n");
  expect(bytesOf(path)).toBe("a\rb\rc\r");
});

test("the format of an empty, a new, a legacy and a closed file", () => {
  const formatOf = (path: string, mode: string, options: TextOptions) => {
    using file = openText(path, mode, options);
    return file.textFormat();
  };
  expect(formatOf(fileWith(""), "r", {})).toEqual({ encoding: "utf-8", bom: false, newline: "\n" });
  const wanted = { encoding: "utf-16le", bom: true, newline: "\r\n" } as const;
  expect(formatOf(inFolder(), "w", wanted)).toEqual(wanted);
  expect(formatOf(fileWith(saved(RUSSIAN, "cp1251")), "r", { encoding: "detect" }).encoding).toBe("windows-1251");
  const file = openText(fileWith("a"));
  file.close();
  expect(thrownBy(() => file.textFormat()).code).toBe("EBADF");
});

test("the encoding in a format is a label for the same encoding", () => {
  const path = fileWith("");
  for (const name of Encode.encodings().filter((name) => !/^(MIME|utf8|UTF-(16|32)$)/.test(name))) {
    using file = openText(path, "r", { encoding: name });
    expect(Encode.resolve_alias(file.textFormat().encoding)).toBe(name);
  }
});

testOnLinux("permissions are those of a new file only", () => {
  const path = inFolder();
  write(path, "w", { permissions: 0o600 });
  write(path, "a", { permissions: 0o644 });
  expect(fs.statSync(path).mode & 0o777).toBe(0o600);
  expect(() => write(inFolder(), "w", { permissions: "600" as any })).toThrow("permissions must be");
});

describe("labels", () => {
  test.each([
    ["Shift_JIS", "61 8740 93fa", "a①日"],
    ["gb2312", "8140 80 9439fc36 d6d0", "丂€😀中"],
    ["GBK", "9439fc36 d6d0", "😀中"],
    ["euc-kr", "8c63 c7d1", "똠한"],
    ["big5", "a3e1 8840 a4a4", "€㇀中"],
  ])("%s reads what Windows saves under it, with exact offsets, but a list does not", (encoding, hex, text) => {
    const codes = hex.split(" ").map((code) => Buffer.from(code, "hex"));
    expectText(Buffer.concat(codes), { encoding }, text);
    using file = openText(fileWith(Buffer.concat(codes)), "r", { encoding });
    codes.forEach((_, n) =>
      expect([file.getc(), file.tell()]).toEqual([[...text][n], Buffer.concat(codes.slice(0, n + 1)).length]),
    );
    expect(errorOf(Buffer.concat(codes), { encoding: [encoding] }).code).toBe("EILSEQ");
    expect(errorOf(bytes("\x81 "), { encoding }).offset).toBe(0);
  });

  test("what the strict table has keeps its meaning, and writing is held to it", () => {
    expectText(bytes("\x81\x60"), { encoding: "shift_jis" }, Encode.decode("shiftjis", "\x81\x60"));
    expect(() => write(inFolder(), "w", { encoding: "shift_jis" }, "①")).toThrow("cannot be written");
    expect(errorOf(bytes("\x87\x40"), { encoding: "shiftjis" }).code).toBe("EILSEQ");
  });

  test.each([
    ["dos-874", "\xa1", "ก"],
    ["koi8", "\xc1", "а"],
    ["unicodeFFFE", "\0a", "a"],
    ["cp037", "\x81", "a"],
    ["iso2022_jp", "\x1b$BF|\x1b(B", "日"],
    ["iso_8859_2_1987", "\xb1", "ą"],
    ["x-user-defined", "a\x80", "a\uf780"],
    ["latin1", "\x80", "\x80"],
  ])("%s reads %j", (encoding, contents, text) => expectText(bytes(contents), { encoding }, text));

  test.each([
    ["windows-1252", "cp1252", "\x81\x8d\x8f\x90\x9d"],
    ["x-cp1250", "cp1250", "\x81\x83\x88\x90\x98"],
    ["windows-1251", "cp1251", "\x98"],
    ["windows-874", "cp874", "\x81\x9f"],
  ])("%s reads its unassigned bytes as controls, unlike %s, a list and writing", (encoding, strict, controls) => {
    expectText(bytes(`a${controls}\x85`), { encoding }, `a${controls}…`);
    for (const other of [strict, [encoding], ["utf-8", encoding]])
      expect(errorOf(bytes(`a${controls}`), { encoding: other }).offset).toBe(1);
    expect(() => write(inFolder(), "w", { encoding }, controls)).toThrow("cannot be written");
  });

  test("x-mac-ukrainian is the Mac's Cyrillic, in a list too", () => {
    const path = inFolder();
    write(path, "w", { encoding: "x-mac-ukrainian" }, "Ґанок 1");
    expect(bytesOf(path)).toBe("\xa2\xe0\xed\xee\xea 1");
    for (const encoding of ["x-mac-ukrainian", ["utf-8", "x-mac-ukrainian"]])
      expectText(bytes(bytesOf(path)), { encoding }, "Ґанок 1");
  });

  test.each(["macintosh", "mac_arabic", "mac_farsi", "x-mac-hebrew", "MacSami", "x-mac-thai"])(
    "%s reads all of ASCII",
    (encoding) => {
      const ascii = String.fromCharCode(...Array.from({ length: 96 }, (_, n) => n + 32));
      expectText(bytes(ascii), { encoding }, ascii);
    },
  );

  test("utf-8-sig writes a mark", () => {
    const path = inFolder();
    write(path, "w", { encoding: "utf_8_sig" }, "a");
    expect(bytesOf(path)).toBe("\xef\xbb\xbfa");
  });
});

test("in an encoding that shifts, a mark is whole, and a preamble is none", () => {
  const path = inFolder();
  write(path, "w", { encoding: "utf-7", bom: true }, "a");
  expect(bytesOf(path)).toBe("+/v8-a");
  expectText(bytes("+/v8-a"), { encoding: "utf-7" }, "a");
  using file = openText(fileWith("\x1b$)Ca"), "r", { encoding: "iso-2022-kr" });
  expect(file.textFormat().bom).toBe(false);
});

test("a string has a format", () => {
  expect(IO.File.fromString("a\r\n").textFormat()).toEqual({ encoding: "utf-8", bom: false, newline: "\r\n" });
});
