import fs from "node:fs";
import zlib from "node:zlib";
import { errno, IO, IOError, O_CREAT, O_WRONLY, PerlIO, type Ref, SEEK_CUR } from "../../src";
import { bytesOf, fileWith, inFolder, testOnLinux, thrownBy, utf8Of } from "../support/files";
import { perl, testWithPerl } from "../support/perl";
import { cleanly, run } from "../support/processes";

/** Defines `:via(Test)` with these methods, and opens a file under it. */
function open(path: string | Ref, mode: string, methods: PerlIO.ViaLayer, above = "") {
  PerlIO.defineVia("Test", { PUSHED: (given, fh) => (methods.PUSHED?.(given, fh) === -1 ? -1 : methods) });
  return IO.File.new(path, `${mode}:via(Test)${above}`)!;
}

const upper: PerlIO.ViaLayer = {
  FILL: (fh) => fh.getline()?.toUpperCase(),
  WRITE: (buffer, fh) => (fh.print(buffer.toUpperCase()) ? buffer.length : -1),
};
const seekable: PerlIO.ViaLayer = {
  ...upper,
  SEEK: (offset, whence, fh) => fh.seek(offset, whence),
  TELL: (fh) => fh.tell(),
};

describe("the life of a layer", () => {
  const calls: string[] = [];
  class Spy implements PerlIO.ViaLayer {
    PUSHED = (mode: string) => void calls.push(`PUSHED ${mode}`);
    UTF8 = (below: boolean) => (calls.push(`UTF8 ${below}`), false);
    WRITE = (buffer: string) => void calls.push(`WRITE ${buffer}`);
    FLUSH = () => void calls.push("FLUSH");
    CLOSE = () => void calls.push("CLOSE");
    POPPED = () => void calls.push("POPPED");
    SETLINEBUF = () => void calls.push("SETLINEBUF");
    CLEARERR = () => void calls.push("CLEARERR");
  }
  beforeEach(() => {
    calls.length = 0;
    PerlIO.defineVia("Spy", Spy);
  });

  test("has Perl's calls in Perl's order", () => {
    const file = new IO.File(inFolder(), ">:via(Spy)");
    expect(PerlIO.get_layers(file)).toEqual(["unix", "perlio", "via(Spy)"]);
    file.say("a", 1);
    file.printf("%d%d", 2, 3);
    file.clearerr();
    PerlIO.setlinebuf(file);
    file.close();
    expect(calls.join()).toBe(
      "PUSHED w,UTF8 false,WRITE a,WRITE 1,WRITE \n,WRITE 23,CLEARERR,SETLINEBUF,FLUSH,CLOSE,POPPED",
    );
  });

  test.each([":pop", ":raw"])("%s does not call CLOSE", (layer) => {
    using file = new IO.File(fileWith(""), "<:utf8:via(PerlIO::via::Spy)");
    file.binmode(layer);
    expect(calls).toEqual(["PUSHED r", "UTF8 true", "FLUSH", "POPPED"]);
  });

  test.each([
    ["+<", "r+"],
    ["+>", "w+"],
    [">>", "a"],
    ["+>>", "a+"],
  ])("%s is the mode %s", (mode, name) => {
    new IO.File(fileWith(""), `${mode}:via(Spy)`).close();
    expect(calls[0]).toBe(`PUSHED ${name}`);
  });

  test("ends with POPPED if the file cannot be opened", () => {
    expect([IO.File.new(inFolder("no/such"), ">:via(Spy)"), errno.code]).toEqual([undefined, "ENOENT"]);
    expect(calls).toEqual(["PUSHED w", "POPPED"]);
  });

  test("a duplicate gets an object of its own", () => {
    using file = new IO.File(inFolder(), ">:via(Spy)");
    using copy = new IO.File(file, ">&");
    expect([PerlIO.get_layers(copy).at(-1), calls.filter((call) => call === "PUSHED w").length]).toEqual([
      "via(Spy)",
      2,
    ]);
  });

  test("the exit closes it, on standard output too", () => {
    const program = `
      PerlIO.defineVia("Count", class { size = 0; WRITE(b) { this.size += b.length; } POPPED(fh) { fh.say(this.size); } });
      STDOUT.binmode(":via(Count)");
      print("four");`;
    expect(run(program)).toEqual(cleanly("4\n"));
  });
});

describe("opening", () => {
  test("an unknown class or a refusal leaves the file alone", () => {
    const path = fileWith("precious");
    expect([IO.File.new(path, ">:via(node:fs)"), errno.code]).toEqual([undefined, "ENOSYS"]);
    expect([open(path, ">", { PUSHED: () => -1 }), errno.code, bytesOf(path)]).toEqual([
      undefined,
      "EINVAL",
      "precious",
    ]);
  });

  test("a refusal in binmode leaves the handle as it was", () => {
    PerlIO.defineVia(
      "Never",
      class {
        PUSHED = () => false;
      },
    );
    using file = IO.File.new(fileWith("one\ntwo\n"), "<")!;
    expect([file.getline(), file.binmode(":via(Never)"), file.getline()]).toEqual(["one\n", false, "two\n"]);
  });

  test("PUSHED can write and read a header", () => {
    const path = inFolder();
    const out = open(path, ">", { ...upper, PUSHED: (_, fh) => fh.say("v1") });
    expect([out.print("body"), out.close(), bytesOf(path)]).toEqual([true, true, "v1\nBODY"]);
    using file = open(path, "<", { ...upper, PUSHED: (_, fh) => fh.getline() === "v1\n" });
    expect(file.slurp()).toBe("BODY");
  });

  test("OPEN takes the place of the layers below", () => {
    const path = inFolder();
    const methods = { ...upper, OPEN: (name: string, mode: string, fh: IO.File) => fh.open(`${name}.real`, mode) };
    const file = open(path, ">", methods);
    expect([PerlIO.get_layers(file), file.print("x"), file.close()]).toEqual([["via(Test)"], true, true]);
    expect([fs.existsSync(path), bytesOf(`${path}.real`)]).toEqual([false, "X"]);
    expect([open(inFolder("no/such"), ">", methods), errno.code]).toEqual([undefined, "ENOENT"]);
  });

  test("so do OPEN for reading, FDOPEN and SYSOPEN", () => {
    const program = `
      PerlIO.defineVia("Echo", class {
        OPEN(path, mode) { this.left = [path + " " + mode]; return true; }
        FDOPEN(fd) { return this.OPEN("fd", fd); }
        SYSOPEN(path, flags, permissions) { return console.log(path, flags, permissions), 1; }
        FILL() { return this.left.pop(); }
      });
      console.log(new IO.File("name", "<:via(Echo)").slurp(), IO.File.new_from_fd(99, "r:via(Echo)").slurp());
      useOpen({ OUT: ":via(Echo)" });
      console.log(new IO.File("made", O_WRONLY | O_CREAT, 0o600).fileno(), fs.existsSync("made"));`;
    expect(run(program)).toEqual(cleanly(`name r fd 99\nmade ${O_WRONLY | O_CREAT} 384\n-1 false\n`));
  });

  test("defineVia checks its arguments", () => {
    expect(() => PerlIO.defineVia("a)b", class {})).toThrow("name must be");
    expect(() => PerlIO.defineVia("Fine", undefined as never)).toThrow("layerClass must be a class");
  });
});

describe("reading", () => {
  test("FILL may give strings, arrays that it uses again, and empty pieces", () => {
    const array = new Uint8Array(1);
    const pieces = [() => "a", () => "", () => array.fill(0x62), () => array.fill(0x63), () => "\n€", () => null];
    using file = open(fileWith(""), "<", { FILL: () => pieces.shift()?.() });
    expect(file.getlines()).toEqual(["abc\n", utf8Of("€")]);
  });

  test("READ serves without FILL", () => {
    using file = open(fileWith("one\ntwo\n"), "<", {
      READ: (buffer, length, fh) => fh.read(buffer, Math.min(length, 3)),
    });
    expect(file.getlines()).toEqual(["one\n", "two\n"]);
    const failing = open(fileWith(""), "<", { READ: () => -1 });
    expect([failing.getline(), errno.code, failing.close()]).toEqual([undefined, "EIO", false]);
  });

  test("a failure below is not the end", () => {
    const file = open(inFolder("."), "<", upper);
    expect([thrownBy(() => file.slurp()).code, file.close()]).toEqual(["EISDIR", false]);
  });

  test("EOF ends a run of empty pieces, and ERROR and FILENO answer for the handle", () => {
    using file = open(fileWith(""), "<", { FILL: () => "", EOF: () => 1, ERROR: () => 1, FILENO: () => 77 });
    expect([PerlIO.eof(file), file.getline(), file.error(), file.fileno()]).toEqual([1, undefined, true, 77]);
  });

  test("SEEK and TELL give exact positions, for a turn to writing too", () => {
    const path = fileWith("one\ntwo\n");
    const file = open(path, "+<", seekable);
    expect([file.getc(), file.tell(), file.seek(1, SEEK_CUR), file.getc()]).toEqual(["O", 1, true, "E"]);
    expect([file.print("x"), file.getline(), file.close(), bytesOf(path)]).toEqual([true, "TWO\n", true, "oneXtwo\n"]);
  });

  test("without them those calls fail and drop nothing, and :text still works", () => {
    using file = open(fileWith("one\n"), "<", upper);
    expect([file.getc(), file.tell(), file.seek(0), errno.code, file.slurp()]).toEqual([
      "O",
      -1,
      false,
      "ESPIPE",
      "NE\n",
    ]);
    using text = open(fileWith("one\r\n"), "<", upper, ":text");
    expect(text.slurp()).toBe("ONE\n");
  });

  test("UNREAD takes back what ungetc gives, with the rest", () => {
    const held = ["abc"];
    using file = open(fileWith(""), "<", {
      FILL: () => held.pop(),
      UNREAD: (buffer) => (held.push(buffer), buffer.length),
    });
    expect([file.getc(), file.ungetc(0x58), [...held], file.slurp()]).toEqual(["a", 0x58, ["Xbc"], "Xbc"]);
  });

  test("popping it loses no input", () => {
    using file = open(fileWith("one\ntwo\nthree\n"), "<", upper);
    expect([file.read(5), file.binmode(), file.slurp()]).toEqual(["ONE\nT", true, "WO\nthree\n"]);
  });

  test("BINMODE keeps it while the layers around it go, or fails", () => {
    using file = open(fileWith("a\r\nb\r\n"), "<:crlf", { ...upper, BINMODE: () => 0 }, ":encoding(latin1)");
    expect([file.getline(), file.binmode(), file.slurp()]).toEqual(["A\n", true, "B\r\n"]);
    expect(PerlIO.get_layers(file)).toEqual(["unix", "perlio", "via(Test)"]);
    using stubborn = open(fileWith("a"), "<", { ...upper, BINMODE: () => -1 });
    expect([stubborn.binmode(), stubborn.slurp()]).toEqual([false, "A"]);
  });
});

describe("writing", () => {
  test("the rest of a short WRITE is offered again, and the program's separators are applied once", () => {
    const page = { value: "" };
    IO.Handle.output_record_separator("!");
    using file = open(page, ">", { WRITE: (buffer, fh) => (fh.print("[", buffer.slice(0, 2), "]"), 2) });
    file.print("abcde");
    expect(page.value).toBe("[ab][cd][e][!]");
  });

  test("prints are collected before they go to the file", () => {
    const path = inFolder();
    using file = open(path, ">", upper);
    file.print("a");
    expect(bytesOf(path)).toBe("");
    for (let count = 0; count < 1000; count++) file.print("x".repeat(100));
    expect(bytesOf(path).length).toBeGreaterThan(60000);
  });

  test("a layer over text and with UTF8 moves text both ways", () => {
    const path = inFolder();
    const methods = { ...upper, UTF8: (below: boolean) => below };
    const out = open(path, ">:encoding(UTF-16BE)", methods);
    expect([out.print("é"), out.close(), bytesOf(path)]).toEqual([true, true, "\0É"]);
    using file = open(fileWith("\0é"), "<:encoding(UTF-16BE)", methods);
    expect(file.slurp()).toBe("É");
  });

  test("CLOSE can print, through :gzip and another custom layer", () => {
    const path = inFolder();
    const file = open(path, ">:gzip:via(QuotedPrint)", { ...upper, CLOSE: (fh) => fh.say("=") });
    expect([file.print("a\n"), file.close()]).toEqual([true, true]);
    expect(zlib.gunzipSync(fs.readFileSync(path)).toString()).toBe("A\n=3D=\n\n");
  });

  test("closing fh does not close the file", () => {
    const path = inFolder();
    const file = open(path, ">", { ...upper, CLOSE: (fh) => fh.close() });
    expect([file.print("a"), file.close(), bytesOf(path)]).toEqual([true, true, "A"]);
  });

  test.each([-1, 0, false])("a WRITE that returns %s fails the print and the close", (status) => {
    const file = open(inFolder(), ">", { WRITE: () => status });
    expect([file.print("a"), errno.code, file.clearerr(), file.close()]).toEqual([false, "EIO", 0, false]);
  });

  test("an IOError is a failure with its code", () => {
    const file = open(inFolder(), ">", {
      WRITE() {
        throw new IOError("EDQUOT", "write");
      },
    });
    expect([file.print("a"), errno.code, file.close()]).toEqual([false, "EDQUOT", false]);
  });

  test.each(["WRITE", "FLUSH", "CLOSE", "POPPED"])(
    "if %s throws, the file is closed with all that was printed",
    (name) => {
      const path = inFolder();
      const methods = { ...upper };
      const file = open(path, ">", methods);
      const fd = file.fileno()!;
      file.print("kept");
      methods[name] = (...args: unknown[]) => {
        (args.at(-1) as IO.File).print("!");
        throw new Error("broken");
      };
      expect(() => (name === "WRITE" ? file.print("x") : file.close())).toThrow("broken");
      if (name === "WRITE") expect(file.close()).toBe(false);
      expect([bytesOf(path), thrownBy(() => fs.fstatSync(fd)).code]).toEqual(["KEPT!", "EBADF"]);
    },
  );

  testOnLinux("a full device fails the close", () => {
    const file = open("/dev/full", ">", upper);
    expect([file.print("a"), file.close(), errno.code]).toEqual([true, false, "ENOSPC"]);
  });
});

describe("QuotedPrint", () => {
  function encode(...prints: string[]) {
    const page = { value: "" };
    using file = new IO.File(page, ">:via(QuotedPrint)");
    file.print(prints);
    return page.value;
  }
  const decode = (value: string) => new IO.File({ value }, "<:via(QuotedPrint)").slurp();

  test("escapes, folds and unfolds", () => {
    expect(encode("café =\t\n", "no end")).toBe("caf=E9 =3D=09\nno end=\n");
    expect(encode(`${"a".repeat(74)}é\n`)).toBe(`${"a".repeat(74)}=\n=E9\n`);
    expect(decode("caf=e9 = \r\n=4 \n=")).toBe("café =4\n=");
  });

  testWithPerl("agrees with Perl", () => {
    let seed = 1;
    const below = (limit: number) => (seed = (seed * 48271) % 2147483647) % limit;
    const parts = ["a", "a".repeat(70), "a".repeat(35), " ", "\t", "\n", "\r", "\r\n", "=", "é", "4", "F", "\0", "."];
    const samples = Array.from({ length: 4000 }, () =>
      Array.from({ length: below(12) }, () => parts[below(parts.length)]).join(""),
    );
    const program = `use JSON::PP; use PerlIO::via::QuotedPrint;
      print JSON::PP->new->ascii->encode([map {
        my ($in, $out) = ($_, ""); utf8::downgrade($in);
        open my $w, ">:via(QuotedPrint)", \\$out or die; print $w $in; close $w;
        open my $r, "<:via(QuotedPrint)", \\$in or die;
        [$out, join "", <$r>];
      } @{decode_json(<STDIN>)}])`;
    const expected = JSON.parse(perl(program, JSON.stringify(samples)).toString());
    samples.forEach((sample, index) =>
      expect([sample, encode(sample), decode(sample)]).toEqual([sample, ...expected[index]]),
    );
  });
});
