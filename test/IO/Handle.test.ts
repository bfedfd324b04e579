import fs from "node:fs";
import { inspect } from "node:util";
import {
  _IOFBF,
  _IOLBF,
  _IONBF,
  chomp,
  errno,
  IO,
  IOError,
  local,
  onWarn,
  PerlIO,
  SEEK_CUR,
  SEEK_END,
} from "../../src";
import { bytesOf, fileWith, inFolder, thrownBy, utf8Of, warnings } from "../support/files";
import { isWindows } from "../support/platform";

/** What a handle that is opened with `mode` leaves in its file. */
function written(mode: string, write: (file: IO.File) => unknown) {
  const path = inFolder();
  const file = new IO.File(path, mode);
  write(file);
  file.close();
  return bytesOf(path);
}

describe("records", () => {
  test.each([
    ["\n", ["\n", "a\n", "b\n", "\n", "\n", "c"]],
    ["", ["a\nb\n\n", "c"]],
    [undefined, ["\na\nb\n\n\nc"]],
    [3, ["\na\n", "b\n\n", "\nc"]],
    ["\nb", ["\na\nb", "\n\n\nc"]],
  ])("by %j", (separator, records) => {
    using _ = local({ input_record_separator: separator });
    using file = new IO.File(fileWith("\na\nb\n\n\nc"));
    expect(file.getlines()).toEqual(records);
    expect(file.input_line_number()).toBe(records.length);
  });

  test("an empty file read whole is one empty record", () => {
    using _ = local({ input_record_separator: undefined });
    using file = new IO.File(fileWith(""));
    expect([file.getline(), file.getline()]).toEqual(["", undefined]);
  });

  test("lines and slurp ignore the global separator, and reading goes on after a break", () => {
    IO.Handle.input_record_separator("b");
    using file = new IO.File(fileWith("ab\ncb\ndb\n"));
    for (const line of file.lines()) if (line === "ab") break;
    expect(file.lines({ chomp: false }).next().value).toBe("cb\n");
    expect([file.slurp(), file.slurp()]).toEqual(["db\n", ""]);
  });

  test("the line number outlives an open, but not a close", () => {
    const path = fileWith("a\nb\n");
    using file = new IO.File(path);
    file.getlines();
    file.open(path, "<");
    expect(file.input_line_number(7)).toBe(2);
    file.close();
    expect(file.input_line_number()).toBe(0);
  });

  test("a growing file is followed after a seek or clearerr", () => {
    const path = fileWith("1\n");
    using file = new IO.File(path);
    file.getlines();
    fs.appendFileSync(path, "2\n");
    expect(file.getline()).toBeUndefined();
    file.seek(0, SEEK_CUR);
    expect(file.getlines()).toEqual(["2\n"]);
    fs.appendFileSync(path, "3\n");
    file.clearerr();
    expect(file.getline()).toBe("3\n");
  });

  test("local restores what it changed, and changes nothing if a value is bad", () => {
    {
      using _ = local({ output_field_separator: "-", input_record_separator: "" });
      expect([IO.Handle.output_field_separator(), chomp("a\n\n\n")]).toEqual(["-", "a"]);
    }
    expect(() => local({ output_field_separator: "-", input_record_separator: 0 })).toThrow(RangeError);
    expect([IO.Handle.output_field_separator(), chomp("a\n\n")]).toEqual([undefined, "a\n"]);
    const lines: string[] = ["a\n"].map(chomp);
    expect([lines, chomp(undefined)]).toEqual([["a"], undefined]);
  });

  test("a class setting warns on an instance, then acts", () => {
    expect(IO.Handle.new().input_record_separator("x")).toBe("\n");
    expect(IO.Handle.input_record_separator()).toBe("x");
    expect(warnings).toEqual([expect.stringContaining("per-handle basis")]);
  });
});

describe("reading by count", () => {
  test("into a Ref, by code points", () => {
    using file = new IO.File(fileWith(utf8Of("😀é€x")), "<:utf8");
    const ref = { value: "😀1" };
    expect([file.read(ref, 2, 1), ref.value]).toEqual([2, "😀😀é"]);
    expect([file.read(ref, 9, 5), ref.value]).toEqual([2, "😀😀é\0\0€x"]);
    expect([file.read(ref, 1, -3), ref.value]).toEqual([0, "😀😀é\0"]);
  });

  test("into bytes", () => {
    using file = new IO.File(fileWith("\xff\x01\x02"));
    const bytes = new Uint8Array(4);
    expect([file.sysread(bytes, 1), file.read(bytes, 3, 1), ...bytes]).toEqual([1, 2, 255, 1, 2, 0]);
    expect(() => file.read(bytes, 4, 1)).toThrow("does not fit");
  });

  test(":unix takes no more than the line", () => {
    using file = new IO.File(fileWith("one\ntwo\n"), "<:unix");
    expect([file.getline(), file.sysread(9)]).toEqual(["one\n", "two\n"]);
  });

  test("bytes that were put back are decoded by a layer pushed afterwards", () => {
    using file = new IO.File(fileWith("\xa9!"));
    file.ungetc(0xc3);
    file.binmode(":encoding(UTF-8)");
    expect(file.slurp()).toBe("é!");
  });
});

describe("printing", () => {
  test("values, lists and separators", () => {
    IO.Handle.output_field_separator(",");
    IO.Handle.output_record_separator("!");
    const bytes = written(">", (file) => {
      file.print(0.1 + 0.2, [true, [null, 2n ** 64n]], -0, Uint8Array.of(255));
      file.say("a", "b");
      file.printf(["%s-%03d", "c"], 7);
      file.write("abcdef", 2, -3);
    });
    expect(bytes).toBe("0.3,1,,18446744073709551616,0,\xff!a,b\nc-007de");
  });

  test("only the wide item becomes UTF-8", () => {
    expect(written(">", (file) => file.print("é", "é€"))).toBe(`\xe9${utf8Of("é€")}`);
    expect(warnings).toEqual([expect.stringMatching(/^Wide character in print/)]);
  });

  test.each([">", ">:utf8", ">:encoding(UTF-8)", ">:text"])(
    "a pair outlasts two prints and a flush under %s",
    (mode) => {
      const bytes = written(mode, (file) => [file.print("a\ud83d"), file.flush(), file.print("\ude00b")]);
      expect(bytes).toBe(utf8Of("a😀b"));
    },
  );

  test.each([
    [">:utf8", "\xed\xa0\xbd"],
    [">:encoding(UTF-8)", "\\x{d83d}"],
  ])("half a pair is written at close under %s", (mode, bytes) => {
    expect(written(mode, (file) => file.print("\ud83d"))).toBe(bytes);
  });

  test("a text handle refuses bytes", () => {
    using file = new IO.File(inFolder(), ">:utf8");
    for (const method of ["print", "write"]) expect(() => file[method](Buffer.from("x"))).toThrow("binmode()");
    expect(() => file.printf("%s", Buffer.from("x"))).toThrow(TypeError);
  });

  test.each([
    [_IOFBF, 0, ""],
    [_IOFBF, 2, "a\nb"],
    [_IOLBF, 0, "a\n"],
    [_IONBF, 0, "a\nb"],
  ])("setvbuf type %i with size %i", (type, size, early) => {
    const path = inFolder();
    const file = new IO.File(path, ">");
    file.setvbuf(undefined, type, size);
    file.print("a\nb");
    expect(bytesOf(path)).toBe(early);
    file.close();
    expect(bytesOf(path)).toBe("a\nb");
  });

  test("a Ref shows each print at once, and a reader sees each change", () => {
    const ref = { value: "one\ntwo\nthree\n" };
    using file = new IO.File(ref, "+<");
    file.getline();
    ref.value = "ONE\nTWO\nTHREE\n";
    expect(file.getline()).toBe("TWO\n");
    file.print("x");
    file.print("y");
    expect(ref.value).toBe("ONE\nTWO\nxyREE\n");
  });
});

describe("layers", () => {
  test("bad bytes are escaped and offsets stay exact", () => {
    using file = new IO.File(fileWith("a\xff\nb\xe2\x82"), "<:encoding(UTF-8)");
    expect([file.getline(), file.tell(), file.getline(), file.tell()]).toEqual(["a\\xFF\n", 3, "b\\xE2\\x82", 6]);
    expect(warnings).toHaveLength(2);
  });

  test("warnings stop after a hundred of a kind", () => {
    using file = new IO.File(fileWith("\xff".repeat(5000)), "<:encoding(ascii)");
    expect(file.slurp()).toBe("\\xFF".repeat(5000));
    expect(warnings).toHaveLength(101);
    expect(warnings[100]).toContain("left out");
  });

  test("a warning handler that throws loses no input or output", () => {
    onWarn((message) => {
      throw new Error(message);
    });
    using input = new IO.File(fileWith("a\xffb\n"), "<:encoding(UTF-8)");
    expect(() => input.getline()).toThrow("does not map");
    expect(input.getline()).toBe("a\\xFFb\n");
    const bytes = written(">:encoding(latin1)", (file) => [file.print("a€b"), thrownBy(() => file.flush())]);
    expect(bytes).toBe("a\\x{20ac}b");
  });

  test("UTF-16 keeps its byte order and its one mark through seeks, updates and appends", () => {
    const path = fileWith("\xff\xfea\0\n\0b\0\n\0");
    using file = new IO.File(path, "+<:encoding(UTF-16)");
    file.seek(6);
    expect(file.getline()).toBe("b\n");
    file.seek(0);
    file.print("A");
    file.seek(0);
    expect(file.getline()).toBe("A\n");
    file.open(path, ">>:encoding(UTF-16)");
    file.printflush("c");
    expect(bytesOf(path)).toBe("\xff\xfeA\0\n\0b\0\n\0c\0");
  });

  test("a seek to an offset from tell restores the shift state", () => {
    using file = new IO.File(fileWith('a\x1b$B$"F|K\\\x1b(Bb'), "<:encoding(iso-2022-jp)");
    file.read(2);
    const offset = file.tell();
    file.seek(0, SEEK_END);
    file.seek(offset);
    expect([offset, file.slurp()]).toEqual([6, "日本b"]);
  });

  test("get_layers", () => {
    using file = new IO.File(fileWith(""), "<:encoding(latin1):crlf");
    expect(PerlIO.get_layers(file)).toEqual(["unix", "perlio", "encoding(iso-8859-1)", "utf8", "crlf", "utf8"]);
    const [name, argument, flags] = PerlIO.get_layers(file, { details: true }).slice(6);
    expect([name, argument, Number(flags) & PerlIO.F_UTF8]).toEqual(["encoding", "iso-8859-1", 0x8000]);
    expect(PerlIO.get_layers(file, { output: true })).toEqual([]);
  });
});

describe("failure", () => {
  test("Perl's convention sets errno", () => {
    expect(IO.File.new(inFolder(), "<")).toBeUndefined();
    const message = "No such file or directory";
    expect([+errno, `${errno}`, "" + errno, inspect(errno), errno.code]).toEqual([
      2,
      message,
      message,
      message,
      "ENOENT",
    ]);
    expect([errno.is("ENOENT"), errno.is("EACCES")]).toEqual([true, false]);
    errno.clear();
    expect([+errno, `${errno}`, errno.is("NOPE")]).toEqual([0, "", false]);
  });

  test("autodie throws an IOError that names the file and the cause", () => {
    const path = inFolder();
    const error = thrownBy(() => new IO.File(path));
    expect(error).toBeInstanceOf(IOError);
    expect(error).toMatchObject({
      name: "IOError",
      code: "ENOENT",
      errno: isWindows ? -4058 : -2,
      syscall: "open",
      path,
    });
    expect(error.message).toBe(`${path}: open failed: No such file or directory (ENOENT)`);
    using file = IO.File.new(fileWith(""), "<")!;
    expect(file.print("x")).toBe(false);
    expect(() => file.autodie().print("x")).toThrow("open only for reading");
  });

  test("iterators, lines, slurp and dispose throw in Perl's convention too", () => {
    const open = () => IO.File.new(inFolder("."), "<")!;
    for (const read of [(file) => [...file], (file) => [...file.lines()], (file) => file.slurp()]) {
      using file = open();
      expect(thrownBy(() => read(file)).code).toBe("EISDIR");
    }
    const file = open();
    expect([file.getline(), file.error()]).toEqual([undefined, true]);
    expect(thrownBy(() => file[Symbol.dispose]()).code).toBe("EISDIR");
    expect(file.opened()).toBe(false);
  });

  test("a handle that is not open fails with EBADF", () => {
    const file = IO.File.new();
    const results = [file.getline(), file.print(1), file.tell(), file.stat(), file.ungetc(1), file.close(), file.eof()];
    expect(results).toEqual([undefined, false, -1, undefined, -1, false, true]);
    expect(errno.code).toBe("EBADF");
  });
});

test("a subclass is built by static new, and its getline serves the iterator", () => {
  class Shouting extends IO.File {
    override getline() {
      return super.getline()?.toUpperCase();
    }
  }
  using file = Shouting.new(fileWith("a\nb\n"), "<")!;
  expect([...file]).toEqual(["A\n", "B\n"]);
  expect(file.print("x")).toBe(false);
});

test("truncate, stat, getpos and offsets past 4 GiB", () => {
  using file = IO.File.new_tmpfile()!;
  file.seek(2 ** 32 + 5);
  const position = file.getpos();
  file.say("x");
  file.setpos(position);
  expect([file.getline(), file.tell(), file.sysseek(0, SEEK_CUR)]).toEqual(["x\n", 2 ** 32 + 7, 2 ** 32 + 7]);
  expect([file.truncate(3), file.sync()]).toEqual([true, true]);
  expect(file.stat()).toMatchObject({ size: 3, ...(!isWindows && { nlink: 0, mode: 0o100600 }) });
});

test.each([
  ["é€%d", [1], "é€1"],
  ["é%s", ["€"], "é€"],
  ["é%s", [[["€"]]], "é€"],
  ["é%s", [{ toString: () => "€" }], "é€"],
  ["é%c", [0x20ac], "é€"],
  ["é%*vd", ["€", "ab"], "é97€98"],
])("printf(%j, %j) to a byte handle writes all of it as UTF-8, and warns", (format, values, text) => {
  const ref = { value: "" };
  new IO.File(ref, ">").printf(format, values);
  expect([ref.value, warnings.length]).toEqual([Buffer.from(text).toString("latin1"), 1]);
});
