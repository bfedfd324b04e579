import { errno, IO, PerlIO, sprintf } from "../../src";
import { bytesOf, fileWith, inFolder } from "../support/files";
import { tool } from "../support/platform";

describe("a file in memory", () => {
  test.each(["<&", "<&="])("is copied by %s, at its offset and with its layers", (mode) => {
    const first = new IO.File({ value: "a\r\nb\r\n" }, "<:crlf");
    first.getline();
    const second = new IO.File(first, mode);
    expect([second.getline(), second.close(), first.getline()]).toEqual(["b\n", true, "b\n"]);
  });

  test("is not emptied by a copy, nor written through one if it was opened to read", () => {
    const ref = { value: "one" };
    new IO.File(new IO.File(ref, ">>"), ">&").print("two");
    expect([IO.File.new(new IO.File(ref, "<"), ">&")!.print("x"), errno.code, ref.value]).toEqual([
      false,
      "EBADF",
      "onetwo",
    ]);
  });

  test.each([">", ">>", "+<"])("cannot be opened with %s if it cannot change", (mode) => {
    const getter = new (class {
      get value() {
        return "43";
      }
    })();
    for (const ref of [Object.freeze({ value: "43" }), getter]) {
      expect([IO.File.new(ref, mode), errno.code, new IO.File(ref, "<").slurp()]).toEqual([undefined, "EACCES", "43"]);
    }
  });
});

test("a temporary file opened to append appends", () => {
  using file = new IO.File(undefined, "+>>");
  for (const text of ["12", "34"]) expect([file.print(text), file.seek(0)]).toEqual([true, true]);
  expect(file.slurp()).toBe("1234");
});

test("the first layer may lack its colon, if it is a known one after a Perl mode", () => {
  const path = fileWith("");
  for (const mode of ["<crlf:utf8", "+< crlf utf8"]) {
    using file = new IO.File(path, mode);
    expect(PerlIO.get_layers(file)).toEqual(["unix", "perlio", "crlf", "utf8"]);
  }
  for (const mode of [">log", "r utf8", "<utf8x"]) expect(() => IO.File.new(path, mode)).toThrow("bad open mode");
});

test("a stray read fails the close of a file but not of a command, as in Perl", () => {
  const closed = [IO.File.new(inFolder(), ">")!, IO.File.new(tool("cat"), "|-")!].map(
    (file) => (file.getline(), file.close()),
  );
  expect(closed).toEqual([false, true]);
});

test("GETARG names the layer of a duplicate", () => {
  const shouting = (change: (text: string) => string) =>
    class {
      WRITE = (text: string, below: IO.File) => below.print(change(text));
      GETARG = () => "Lower";
    };
  PerlIO.defineVia(
    "Lower",
    shouting((text) => text.toLowerCase()),
  );
  PerlIO.defineVia(
    "Upper",
    shouting((text) => text.toUpperCase()),
  );
  using first = new IO.File(inFolder("f"), ">:via(Upper)");
  using second = new IO.File(first, ">&");
  for (const file of [first, second]) file.printflush("aB");
  expect(bytesOf(inFolder("f"))).toBe("ABab");
});

test("an index, a width or a precision can overflow", () => {
  const huge = "4611686018427387904";
  for (const format of [`%${huge}$s`, `%.${huge}s`, `%*${huge}$s`, `%${huge}y`, "%.*s"]) {
    expect(() => sprintf(format, 2 ** 62, "a")).toThrow(RangeError);
  }
  expect(sprintf(`%2147483648$s%.2305843009213693952s%%${huge}`, "a")).toBe(`a%${huge}`);
});

test("has_error is has_exception", () => {
  using pipe = new IO.Pipe();
  expect(new IO.Select(...pipe.handles()).has_error(0)).toEqual([]);
});
