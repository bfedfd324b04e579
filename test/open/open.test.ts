import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { errno, IO, O_CREAT, O_EXCL, O_RDWR, O_WRONLY, PerlIO, useOpen } from "../../src";
import { bytesOf, fileWith, inFolder, warnings } from "../support/files";
import { isWindows } from "../support/platform";
import { cleanly, run, without } from "../support/processes";

test.each([
  [["<", "r", "rb"], "one\n", "one\ntwo\n"],
  [[">", "w"], undefined, "X"],
  [[">>", "a"], undefined, "one\ntwo\nX"],
  [["+<", "r+", "r+b", "rb+", O_RDWR], "one\n", "one\nXwo\n"],
  [["+>", "w+"], undefined, "X"],
  [["+>>", "a+"], undefined, "one\ntwo\nX"],
  [[O_WRONLY], undefined, "Xne\ntwo\n"],
])("modes %j", (modes, line, contents) => {
  for (const mode of modes) {
    const path = fileWith("one\ntwo\n");
    const file = IO.File.new(path, mode)!;
    expect(file.getline()).toBe(line);
    file.clearerr();
    file.print("X");
    expect([file.close(), bytesOf(path)]).toEqual([true, contents]);
  }
});

test.each(["", "x", "rw", "rx", "w++", "<>", ">>>", "+r", "|", "> a"])(
  "the bad mode %j throws and touches nothing",
  (mode) => {
    const path = fileWith("kept");
    expect(() => IO.File.new(path, mode)).toThrow("bad open mode");
    expect(bytesOf(path)).toBe("kept");
  },
);

test.each([
  [">:nope", "ENOENT"],
  [">:encoding(nope)", "EINVAL"],
  [">:encoding(latin1", "EINVAL"],
  [">:crlf;", "EINVAL"],
])("the layers of %s fail with %s and touch nothing", (mode, code) => {
  const path = fileWith("kept");
  expect([IO.File.new(path, mode), errno.code, bytesOf(path)]).toEqual([undefined, code, "kept"]);
});

test("exclusive creation and permissions", () => {
  const path = inFolder();
  using file = new IO.File(path, "wx", 0o600);
  expect(file.stat()!.mode & 0o777).toBe(isWindows ? 0o666 : 0o600);
  expect([IO.File.new(path, O_WRONLY | O_CREAT | O_EXCL), errno.code]).toEqual([undefined, "EEXIST"]);
  expect(() => IO.File.new(path, ">:crlf", 0o600)).toThrow("permissions");
});

test("one argument is Perl's form, and never a command", () => {
  const path = inFolder();
  for (const spec of [`>${path}`, ` >> ${path}\n`]) {
    using file = IO.File.new(spec)!;
    file.print("x");
  }
  for (const target of [path, `< ${path}`, pathToFileURL(path), Buffer.from(path)]) {
    using file = IO.File.new(target)!;
    expect(file.slurp()).toBe("xx");
  }
  for (const spec of [`rm ${path} |`, `| rm ${path}`]) expect(() => IO.File.new(spec)).toThrow("never runs a command");
  expect(() => new IO.File(`>${path}`)).toThrow("No such file");
  expect(bytesOf(path)).toBe("xx");
});

test("with a mode, a name is a name", () => {
  const names = isWindows ? ["-", "&1", " a"] : ["-", ">a", "a|", "&1", " a ", "a:crlf"];
  expect(run(`for (const name of ${JSON.stringify(names)}) new IO.File(name, "w").print(name);`)).toEqual(cleanly(""));
  expect(names.map((name) => bytesOf(inFolder(name)))).toEqual(names);
  expect([IO.File.new("a\0b", "w"), errno.code]).toEqual([undefined, "ENOENT"]);
});

test("an adopted descriptor is closed with its last handle", () => {
  const fd = fs.openSync(fileWith("one\ntwo\n"), "r");
  const [first, second] = [IO.Handle.new_from_fd(fd, "r")!, IO.File.new(`<&=${fd}`)!];
  expect(first.getline()).toBe("one\n");
  first.close();
  expect([second.tell(), second.getline()]).toEqual([4, "two\n"]);
  second.close();
  expect(() => fs.fstatSync(fd)).toThrow("EBADF");
});

test("a dup shares the offset and has the same layers", () => {
  using file = new IO.File(fileWith("\xe9\r\n\xe8\r\nz"), "<:encoding(latin1):crlf");
  file.getline();
  const copy = new IO.File(file, "<&");
  expect([copy.fileno() === file.fileno(), PerlIO.get_layers(copy)]).toEqual([false, PerlIO.get_layers(file)]);
  expect(copy.getline()).toBe("è\n");
  copy.close();
  expect(file.getline()).toBe("z");
});

test("a failed close before another open is a warning", () => {
  using file = IO.File.new(inFolder(), ">")!;
  file.print("x");
  // Jest itself writes when it loads a file for the first time.
  IO.File.new({ value: "" }, "<");
  jest.spyOn(fs, "writeSync").mockImplementation(() => {
    throw Object.assign(new Error(), { code: "ENOSPC" });
  });
  expect(file.open({ value: "" }, "<")).toBe(true);
  expect(warnings).toEqual([expect.stringContaining("No space left on device")]);
});

test("fromString reads text and fromBytes bytes", () => {
  expect(IO.File.fromString("\ufeff€\r\n😀\ud800").getlines()).toEqual(["€\n", "😀\ud800"]);
  expect(IO.File.fromBytes(Uint8Array.of(0xe9, 13, 10)).getlines()).toEqual(["é\r\n"]);
  expect([IO.File.new({ value: "€" }, "<"), errno.code]).toEqual([undefined, "EINVAL"]);
});

describe("default layers", () => {
  afterEach(() => useOpen(""));

  const layersOf = (mode: string) => {
    using file = new IO.File(fileWith(""), mode);
    return PerlIO.get_layers(file).slice(2).join(" ");
  };

  test("useOpen serves modes that name no layers", () => {
    useOpen({ IN: ":crlf", OUT: ":utf8" });
    expect(["<", "+<", ">", "+>", ">>", "<:raw"].map(layersOf)).toEqual(["crlf", "crlf", "utf8", "utf8", "utf8", ""]);
    expect(() => useOpen(":encoding(nope)")).toThrow('Cannot find encoding "nope"');
    expect(layersOf("<")).toBe("crlf");
  });

  const SHOW = `console.log([STDIN, STDOUT, new IO.File(__filename)].map((h) => PerlIO.get_layers(h).join(" ")).join("/"))`;

  test(":std reaches the standard handles, once", () => {
    const stack = "unix perlio encoding(utf-8-strict) utf8";
    const twice = `useOpen(":std", ":encoding(latin1)"); useOpen(":std", ":encoding(UTF-8)"); ${SHOW}`;
    expect(run(twice)).toEqual(cleanly(`${stack}/${stack}/${stack}\n`));
  });

  test.each([
    [{ PERLIO: "crlf" }, "unix crlf/unix crlf/unix crlf"],
    [
      { PERLIO: "nope" },
      Array(3)
        .fill(isWindows ? "unix crlf" : "unix perlio")
        .join("/"),
    ],
    [{ PERL_UNICODE: "O" }, "unix perlio/unix perlio utf8/unix perlio"],
    [{ PERL_UNICODE: "9" }, "unix perlio utf8/unix perlio/unix perlio utf8"],
    [{ PERL_UNICODE: "", LC_ALL: "C.UTF-8" }, "unix perlio utf8/unix perlio utf8/unix perlio utf8"],
    [{ PERL_UNICODE: "", LC_ALL: "C" }, "unix perlio/unix perlio/unix perlio"],
  ])("%j", (env, layers) => expect(run(SHOW, { env })).toEqual(cleanly(`${layers}\n`)));
});

test("reading and writing in order loads no addon and no iconv-lite", () => {
  const body = `
    for (const encoding of ["utf-8", "utf-16", "latin1"]) {
      for (const mode of ["w", "a"]) { const out = openText("a", mode, { encoding }); out.say("é"); out.close(); }
      const file = new IO.File("a", "<:encoding(" + encoding + ")");
      say(file.getlines().length, " ", file.tell());
      file.close();
    }
    say(Object.keys(require.cache).filter((name) => name.includes("node_modules")));`;
  expect(run(body)).toEqual(cleanly("2 6\n2 10\n2 4\n\n"));
});

test("without either addon, what needs one fails with ENOSYS and the rest works", () => {
  const body = `${without("fs-ext", "koffi")}
    const file = IO.File.new(__filename, "<");
    for (const call of [() => file.seek(1), () => file.flock(LOCK_SH), () => STDIN.blocking(), () => IO.File.new("true", "-|")]) {
      errno.clear();
      say(call() || errno.code);
    }
    say(file.read(5), file.close());`;
  expect(run(body)).toEqual(cleanly(`${"ENOSYS\n".repeat(4)}const1\n`));
});
