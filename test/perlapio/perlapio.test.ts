import fs from "node:fs";
import { errno, IO, O_BINARY, PerlIO, SEEK_END, STDERR, STDIN, STDOUT } from "../../src";
import { libc } from "../../src/sys/native";
import { bytesOf, fileWith, inFolder, testOnLinux } from "../support/files";
import { describeOnPosix } from "../support/platform";
import { cleanly, run } from "../support/processes";

const text = (bytes: Uint8Array | undefined) => Buffer.from(bytes!).toString("latin1");

test("writing returns counts, and adds no separators", () => {
  const path = inFolder();
  const file = PerlIO.open(path, "w")!;
  IO.Handle.output_record_separator("!");
  expect([
    PerlIO.puts(file, "one "),
    PerlIO.putc(file, 0x141),
    PerlIO.write(file, Buffer.from("bcdef"), 2),
    PerlIO.printf(file, "%03d", 7),
    PerlIO.vprintf(file, "%s-%s", ["x", "y"]),
    PerlIO.puts(file, "€"),
    PerlIO.flush(file),
    bytesOf(path),
    PerlIO.close(file),
  ]).toEqual([4, 0x41, 2, 3, 3, 3, 0, "one Abc007x-y\xe2\x82\xac", 0]);
});

test("reading sets the end flag only when it meets the end", () => {
  using file = PerlIO.open(fileWith("\xffbc"), "r")!;
  const buffer = new Uint8Array(3);
  expect([PerlIO.getc(file), PerlIO.ungetc(file, 0x61), PerlIO.ungetc(file, -1)]).toEqual([255, 0x61, -1]);
  expect([PerlIO.read(file, buffer, 3), text(buffer), PerlIO.eof(file)]).toEqual([3, "abc", 0]);
  expect([PerlIO.getc(file), PerlIO.read(file, buffer, 3), PerlIO.eof(file), PerlIO.error(file)]).toEqual([
    -1, 0, 1, 0,
  ]);
  PerlIO.clearerr(file);
  expect([PerlIO.eof(file), PerlIO.flush(file)]).toEqual([0, 0]);
});

test("positions", () => {
  using file = PerlIO.tmpfile()!;
  const saved = { value: "" };
  PerlIO.puts(file, "abcdef");
  expect([PerlIO.seek(file, -2, SEEK_END), PerlIO.tell(file), PerlIO.getpos(file, saved)]).toEqual([0, 4, 0]);
  PerlIO.rewind(file);
  expect([file.getc(), PerlIO.setpos(file, saved), file.getc()]).toEqual(["a", 0, "e"]);
  expect([PerlIO.seek(file, -1, 0), PerlIO.setpos(file, { value: "junk" }), errno.code]).toEqual([-1, -1, "EINVAL"]);
});

test("failures are -1 or undefined, with errno", () => {
  expect([PerlIO.open(inFolder(), "r"), errno.code]).toEqual([undefined, "ENOENT"]);
  expect([PerlIO.fdopen(9999, "r"), errno.code]).toEqual([undefined, "EBADF"]);
  const file = PerlIO.open(inFolder(), "w")!;
  expect([PerlIO.read(file, { value: "" }, 1), PerlIO.error(file), PerlIO.close(file)]).toEqual([-1, 1, -1]);
  const { close, eof, error, fileno, flush, get_cnt, get_bufsiz, getc, tell } = PerlIO;
  for (const call of [close, eof, error, fileno, flush, get_cnt, get_bufsiz, getc, tell, (f) => PerlIO.putc(f, 1)]) {
    errno.clear();
    expect([call(file), errno.code]).toEqual([-1, "EBADF"]);
  }
  expect(() => PerlIO.getc("file" as never)).toThrow("handle must be an IO.Handle");
});

test("fdopen takes the descriptor, and reopen keeps the layers", () => {
  const fd = fs.openSync(fileWith(""), "r");
  using file = PerlIO.fdopen(fd, "r")!;
  expect([PerlIO.fileno(file), PerlIO.apply_layers(file, "r", ":crlf")]).toEqual([fd, 0]);
  expect(PerlIO.reopen(fileWith("a\r\nb\r\n"), "r", file)).toBe(file);
  expect([file.getline(), PerlIO.binmode(file, "<", O_BINARY, undefined), file.getline()]).toEqual(["a\n", 1, "b\r\n"]);
  expect([PerlIO.apply_layers(file, "r", ":nope"), PerlIO.binmode(file, "<", 0, ":nope")]).toEqual([-1, 0]);
  expect([PerlIO.reopen(inFolder(), "r", file), errno.code]).toEqual([undefined, "ENOENT"]);
});

test("setlinebuf writes whole lines, and flush with no handle flushes all", () => {
  const path = inFolder();
  using file = PerlIO.open(path, "w")!;
  PerlIO.puts(file, "a");
  PerlIO.setlinebuf(file);
  PerlIO.puts(file, "b\nc");
  expect([bytesOf(path), PerlIO.flush(), bytesOf(path)]).toEqual(["ab\n", 0, "ab\nc"]);
});

testOnLinux("and reports if any fails", () => {
  const file = PerlIO.open("/dev/full", "w")!;
  PerlIO.puts(file, "a");
  expect([PerlIO.flush(), errno.code, PerlIO.close(file)]).toEqual([-1, "ENOSPC", -1]);
});

test("the standard handles", () => {
  expect([PerlIO.stdin() === STDIN, PerlIO.stdout() === STDOUT, PerlIO.stderr() === STDERR]).toEqual([
    true,
    true,
    true,
  ]);
  expect(run('say(PerlIO.stdoutf("%s:", "abc"))')).toEqual(cleanly("abc:4\n"));
});

test("debug appends to PERLIO_DEBUG, and is silent without it", () => {
  const program = 'PerlIO.debug("fill %d\\n", 3);';
  const log = fileWith("old\n");
  expect(run(program, { env: { PERLIO_DEBUG: "" } })).toEqual(cleanly(""));
  expect(run(program, { env: { PERLIO_DEBUG: inFolder("no/such") } })).toEqual(cleanly(""));
  expect(run(program, { env: { PERLIO_DEBUG: log } })).toEqual(cleanly(""));
  expect(bytesOf(log)).toMatch(/^old\n\S+file-\d+\.js:3 fill 3\n$/);
});

describe("the buffer calls", () => {
  test.each(["", ":stdio", ":mmap", ":crlf", ":utf8", ":encoding(UTF-8)"])("work under '%s'", (layers) => {
    using file = new IO.File(fileWith("abc def\n"), `<${layers}`);
    const { fast_gets, has_cntptr, canset_cnt, has_base } = PerlIO;
    expect([fast_gets, has_cntptr, canset_cnt, has_base].map((can) => can(file))).toEqual([1, 1, 1, 1]);
    expect([PerlIO.get_cnt(file), PerlIO.getc(file), PerlIO.get_cnt(file)]).toEqual([0, 0x61, 7]);
    expect([text(PerlIO.get_base(file)), PerlIO.get_bufsiz(file)]).toEqual(["abc def\n", 8]);
    const pointer = PerlIO.get_ptr(file)!;
    expect(text(pointer)).toBe("bc def\n");
    PerlIO.set_ptrcnt(file, pointer.subarray(3), 4);
    expect([file.tell(), file.getc()]).toEqual([4, "d"]);
    PerlIO.set_cnt(file, 6);
    expect(file.getline()).toBe("c def\n");
  });

  test("can read a whole file", () => {
    const contents = "é€\n".repeat(30000);
    using file = new IO.File(fileWith(Buffer.from(contents, "utf16le")), "<:encoding(UTF-16LE)");
    let read = "";
    for (let code; (code = PerlIO.getc(file)) !== -1; PerlIO.set_cnt(file, 0)) {
      read += String.fromCodePoint(code) + Buffer.from(PerlIO.get_ptr(file)!).toString();
    }
    expect(read === contents).toBe(true);
  });

  test("show what was put back, and refuse a place that is not in the buffer", () => {
    using file = new IO.File(fileWith("abc"));
    file.getc();
    file.ungetc(0x58);
    const pointer = PerlIO.get_ptr(file)!;
    expect(text(pointer)).toBe("Xbc");
    expect(() => PerlIO.set_ptrcnt(file, pointer, 2)).toThrow("pointer must be");
    expect(() => PerlIO.set_ptrcnt(file, new Uint8Array(3), 3)).toThrow("pointer must be");
    expect(() => PerlIO.set_cnt(file, 4)).toThrow("count must be at most");
    expect(file.slurp()).toBe("Xbc");
  });

  test(":unix has no buffer", () => {
    using file = IO.File.new(fileWith("abc"), "<:unix")!;
    expect([PerlIO.fast_gets(file), PerlIO.get_cnt(file), PerlIO.get_ptr(file)]).toEqual([0, -1, undefined]);
  });
});

describeOnPosix("uses the C library's FILE")("FILE *", () => {
  const fopen = libc<bigint | null>("void *fopen(const char *, const char *)");
  const popen = libc<bigint>("void *popen(const char *, const char *)");
  const fputs = libc("int fputs(const char *, void *)");
  const fgetc = libc("int fgetc(void *)");
  const fclose = libc("int fclose(void *)");

  test.each(["", ":stdio"])("output from C and from a '%s' handle stays in order", (layers) => {
    const path = inFolder();
    const handle = new IO.File(path, `>${layers}`);
    handle.print("1");
    const file = PerlIO.exportFILE(handle)!;
    fputs("2", file);
    handle.print("3");
    fputs("4", PerlIO.findFILE(handle));
    expect([PerlIO.findFILE(handle), handle.tell()]).toEqual([file, 4]);
    PerlIO.releaseFILE(handle, file);
    expect([fclose(file), handle.print("5"), bytesOf(path)]).toEqual([0, true, "1234"]);
    expect([handle.close(), bytesOf(path)]).toEqual([true, "12345"]);
  });

  test.each(["", ":stdio"])("so does input from a '%s' handle", (layers) => {
    using handle = new IO.File(fileWith("1\n2\n34"), `<${layers}`);
    handle.getline();
    const file = PerlIO.findFILE(handle);
    expect([fgetc(file), handle.getline(), fgetc(file), handle.getc()]).toEqual([0x32, "\n", 0x33, "4"]);
  });

  test("closing the handle closes what was not released, so that a command ends", () => {
    const path = inFolder();
    const handle = new IO.File(`cat > ${path}`, "|-");
    fputs("from C", PerlIO.exportFILE(handle));
    expect([handle.close(), bytesOf(path)]).toEqual([true, "from C"]);
  });

  test("an imported one goes on where C stopped", () => {
    const path = inFolder();
    const file = fopen(path, "w");
    fputs("from C, ", file);
    const out = PerlIO.importFILE(file)!;
    expect([PerlIO.get_layers(out), PerlIO.findFILE(out), out.tell()]).toEqual([["stdio"], file, 8]);
    expect([out.print("from us"), out.close(), bytesOf(path)]).toEqual([true, true, "from C, from us"]);

    for (const source of [fopen(path, "r"), popen(`cat ${path}`, "r")]) {
      fgetc(source);
      using handle = PerlIO.importFILE(source, "r")!;
      expect(handle.slurp()).toBe("rom C, from us");
    }
  });

  test("there is none for a file in memory, and no handle for NULL", () => {
    expect([PerlIO.exportFILE(IO.File.new({ value: "" }, "<")!), errno.code]).toEqual([undefined, "EBADF"]);
    expect(PerlIO.importFILE(fopen(inFolder(), "r"))).toBeUndefined();
  });
});
