import { execFileSync } from "node:child_process";
import fs from "node:fs";
import zlib from "node:zlib";
import { _IOFBF, errno, IO, openText, PerlIO, SEEK_CUR, SEEK_END } from "../../src";
import { bytesOf, fileWith, inFolder, pipeFrom, testOnLinux, thrownBy } from "../support/files";
import { isWindows } from "../support/platform";
import { cleanly, PEAK_MEMORY, run, shell, start } from "../support/processes";

// The program is the better witness, where there is one.
const gzip = (input: string | Buffer) =>
  isWindows ? zlib.gzipSync(input) : execFileSync("gzip", ["-c"], { input, maxBuffer: 1 << 28 });
const gunzip = (path: string) =>
  isWindows ? zlib.gunzipSync(fs.readFileSync(path)) : execFileSync("gzip", ["-dc", path], { maxBuffer: 1 << 28 });
const unfinished = (text: string) => zlib.gzipSync(text, { finishFlush: zlib.constants.Z_SYNC_FLUSH });

const LINES = Array.from({ length: 20000 }, (_, n) => `${n} ${((n * 2654435761) % 2 ** 32).toString(36)}\n`);
const TEXT = LINES.join("");
const PACKED = gzip(TEXT);

const fromFile = (bytes: Buffer) => IO.File.new(fileWith(bytes), "<:gzip")!;
const fromPipe = (bytes: Buffer) => pipeFrom(fileWith(bytes), ":gzip");
const fromMemory = (bytes: Buffer) => IO.File.new({ value: bytes.toString("latin1") }, "<:gzip")!;

describe.each([fromFile, fromPipe, fromMemory])("reading %p", (open) => {
  test("gives what gzip packed", () => {
    using file = open(PACKED);
    expect(file.slurp()).toBe(TEXT);
    expect([file.tell(), file.error()]).toEqual([TEXT.length, false]);
  });

  test.each([1, 3, 0])("goes through members and final zeros, %d bytes at a time", (size) => {
    using file = open(Buffer.concat([gzip("one\ntw"), gzip(""), gzip("o\n"), Buffer.alloc(5)]));
    file.setvbuf(undefined, _IOFBF, size);
    expect([...file]).toEqual(["one\n", "two\n"]);
  });

  const flipped = (at: number) =>
    Buffer.from(PACKED).fill(PACKED.at(-at)! ^ 1, PACKED.length - at, PACKED.length - at + 1);

  test.each([
    ["a missing end", unfinished(TEXT), "unexpected end of file"],
    ["a cut-off trailer", PACKED.subarray(0, -1), "unexpected end of file"],
    ["a wrong checksum", flipped(6), "incorrect data check"],
    ["a wrong length", flipped(2), "incorrect length check"],
    ["a bad block", Buffer.concat([unfinished(TEXT), Buffer.from([7, 7, 7])]), "invalid block type"],
    ["text after the member", Buffer.concat([PACKED, Buffer.from("more")]), "incorrect header check"],
    ["text after zeros", Buffer.concat([PACKED, Buffer.from("\0x")]), "stray bytes"],
  ])("%s is an error after all the good data, again and again", (_, bytes, message) => {
    const file = open(bytes);
    expect(file.getlines().join("")).toBe(TEXT);
    expect([file.error(), errno.code]).toEqual([true, "EIO"]);
    file.clearerr();
    expect(thrownBy(() => file.slurp()).message).toContain(`bad gzip data: ${message}`);
    expect(file.close()).toBe(false);
  });

  test.each([1, 3, 0])("reads a member that follows zeros, %d bytes at a time", (size) => {
    using file = open(
      Buffer.concat([gzip("one\n"), Buffer.alloc(1), gzip("two\n"), Buffer.alloc(9000), gzip("three")]),
    );
    file.setvbuf(undefined, _IOFBF, size);
    expect(file.slurp()).toBe("one\ntwo\nthree");
  });

  test("a file cut off anywhere is an error", () => {
    const whole = gzip("one\ntwo\n");
    for (let length = 0; length < whole.length; length++) {
      const file = open(whole.subarray(0, length));
      expect(thrownBy(() => file.slurp()).code).toBe("EIO");
      file.close();
    }
  });
});

test("lines come from a pipe as they arrive", async () => {
  const child = start(`STDIN.binmode(":gzip"); for (const line of STDIN) STDOUT.printflush("got ", line);`);
  const packer = zlib.createGzip();
  packer.pipe(child.stdin);
  for (const line of ["one\n", "two\n"]) {
    packer.write(line);
    packer.flush();
    await child.printed(`got ${line}`);
  }
  packer.end();
  expect(await child.ended).toBe(0);
});

test("memory stays flat at 1000 to 1, and over many files", () => {
  const program = `
    const big = new IO.File("zeros.gz", "<:gzip");
    let size = 0;
    for (let block; (block = big.read(65536)); ) size += block.length;
    for (let round = 0; round < 5000; round++) new IO.File({ value: "" }, ">:gzip").close();
    console.log(size, ${PEAK_MEMORY} < 250_000);`;
  fileWith(Buffer.concat(Array(8).fill(zlib.gzipSync(Buffer.alloc(50_000_000)))), "zeros.gz");
  expect(run(program)).toEqual(cleanly("400000000 true\n"));
});

describe("positions", () => {
  test("count uncompressed bytes, and can be gone back to", () => {
    using file = fromFile(PACKED);
    const offsetOf = (line: number) => LINES.slice(0, line).join("").length;
    for (const line of [15000, 15001, 14999, 3, 19999, 0]) {
      expect([file.seek(offsetOf(line)), file.getline(), file.tell()]).toEqual([true, LINES[line], offsetOf(line + 1)]);
    }
    expect([file.seek(-LINES[19999].length, SEEK_END), file.getlines()]).toEqual([true, [LINES[19999]]]);
    expect([file.seek(1e9), file.tell(), file.getc()]).toEqual([true, 1e9, undefined]);
    expect([file.seek(-1), errno.code]).toEqual([false, "EINVAL"]);
  });

  test("a seek drops what was put back", () => {
    using file = fromFile(gzip("abc"));
    file.read(2);
    file.ungetc(0x58);
    file.binmode();
    expect([file.seek(0, SEEK_CUR), file.slurp()]).toEqual([true, "bc"]);
  });

  test("on a pipe only go forward", () => {
    using file = fromPipe(PACKED);
    expect([file.seek(200000), file.read(5)]).toEqual([true, TEXT.slice(200000, 200005)]);
    expect([file.seek(0), errno.code, file.slurp()]).toEqual([false, "ESPIPE", TEXT.slice(200005)]);
  });

  test("start where the layer was pushed", () => {
    using file = new IO.File(fileWith(Buffer.concat([Buffer.from("header\n"), PACKED])));
    expect([file.getline(), file.binmode(":gzip"), file.tell()]).toEqual(["header\n", true, 0]);
    expect([file.slurp().length, file.seek(0), file.getline()]).toEqual([TEXT.length, true, LINES[0]]);
  });
});

describe("writing", () => {
  test("gives what gzip unpacks", () => {
    const path = inFolder();
    const file = new IO.File(path, ">:gzip");
    for (const line of LINES) file.print(line);
    expect([file.tell(), file.close()]).toEqual([TEXT.length, true]);
    expect(gunzip(path).toString()).toBe(TEXT);
    expect(fs.statSync(path).size).toBeLessThan(PACKED.length * 1.1);
  });

  test.each([">", ">>"])("nothing with %s leaves a valid file", (mode) => {
    const path = inFolder();
    new IO.File(path, `${mode}:gzip`).close();
    expect(gunzip(path).length).toBe(0);
  });

  test("a flush makes the data readable, and a seek can follow the file", () => {
    const path = inFolder();
    const writer = new IO.File(path, ">:gzip");
    const reader = IO.File.new(path, "<:gzip")!;
    writer.printflush("one\n");
    expect([reader.getlines(), reader.error()]).toEqual([["one\n"], true]);
    writer.print("two\n");
    writer.close();
    reader.clearerr();
    expect([reader.seek(0, SEEK_CUR), reader.getlines(), reader.close()]).toEqual([true, ["two\n"], true]);
  });

  test("appenders take turns, and count what was there", () => {
    const path = fileWith(gzip("old\n"));
    const [first, second] = [new IO.File(path, ">>:gzip"), new IO.File(path, ">>:gzip")];
    first.print("a\n");
    expect(first.tell()).toBe(6);
    for (const file of [first, second, first]) file.printflush(file === first ? "1\n" : "2\n");
    expect(gunzip(path).toString()).toBe("old\na\n1\n2\n1\n");
    expect([first.close(), second.close()]).toEqual([true, true]);
  });

  test("so do a handle and its duplicate", () => {
    const path = inFolder();
    const file = new IO.File(path, ">:gzip");
    file.print("one\n");
    const copy = new IO.File(file, ">&");
    copy.printflush("two\n");
    file.printflush("three\n");
    copy.close();
    file.close();
    expect(gunzip(path).toString()).toBe("one\ntwo\nthree\n");
  });

  test(":pop ends the member", () => {
    const page = { value: "" };
    using file = new IO.File(page, ">:gzip");
    file.print("packed");
    file.binmode(":pop");
    file.print("!");
    expect(zlib.gunzipSync(Buffer.from(page.value.slice(0, -1), "latin1")).toString()).toBe("packed");
    expect(page.value.at(-1)).toBe("!");
  });

  test("the exit completes standard output and forgotten files, and text layers below are taken off", () => {
    const program = `useOpen(":std", ":encoding(UTF-8)"); STDOUT.binmode(":gzip"); say("out");
      new IO.File("left.gz", ">:gzip").say("left");`;
    expect(shell('"$NODE" "$0" > out.gz && gunzip < out.gz && gunzip < left.gz', program)).toEqual(
      cleanly("out\nleft\n"),
    );
  });

  testOnLinux("a full device fails the close", () => {
    const file = IO.File.new("/dev/full", ">:gzip")!;
    file.print("x");
    expect([file.close(), errno.code]).toEqual([false, "ENOSPC"]);
  });

  test("nothing is lost to a fault that passes", () => {
    const path = inFolder();
    const file = IO.File.new(path, ">:gzip")!;
    jest.spyOn(fs, "writeSync").mockImplementationOnce(() => {
      throw Object.assign(new Error(), { code: "ENOSPC" });
    });
    expect([file.printflush("one\n"), file.clearerr(), file.print("two\n"), file.close()]).toEqual([
      false,
      0,
      true,
      true,
    ]);
    expect(gunzip(path).toString()).toBe("one\ntwo\n");
  });

  test.each(["+>:gzip", ">:gzip(9)"])("%s is refused before the file is emptied", (mode) => {
    const path = fileWith("precious");
    expect([IO.File.new(path, mode), errno.code, bytesOf(path)]).toEqual([undefined, "EINVAL", "precious"]);
  });
});

describe("under other layers", () => {
  const utf16 = (text: string) => Buffer.from(text, "utf16le");

  test(":encoding has exact offsets, and :raw leaves :gzip", () => {
    using file = new IO.File(fileWith(gzip("é\n€\n")), "<:gzip:encoding(UTF-8)");
    expect([file.getline(), file.tell(), file.binmode(), file.slurp()]).toEqual(["é\n", 3, true, "\xe2\x82\xac\n"]);
    expect(PerlIO.get_layers(file)).toEqual(["unix", "perlio", "gzip"]);
  });

  test(":raw keeps it working in memory", () => {
    using file = new IO.File({ value: PACKED.toString("latin1") }, "<:perlio:gzip:crlf");
    expect([file.getline(), file.binmode(), file.slurp()]).toEqual([LINES[0], true, TEXT.slice(LINES[0].length)]);
  });

  test(":text finds the encoding, and keeps it when appending", () => {
    const path = fileWith(gzip(utf16("\ufeffé\r\n")));
    const log = new IO.File(path, ">>:gzip:text");
    log.say("€");
    log.close();
    expect(gunzip(path)).toEqual(utf16("\ufeffé\r\n€\n"));
    using file = openText(IO.File.new(path, "<:gzip")!);
    expect([...file.lines()]).toEqual(["é", "€"]);
  });

  test(":text names the line of a bad byte", () => {
    const file = new IO.File(fileWith(gzip(Buffer.from(`${TEXT}\xff\n`, "latin1"))), "<:gzip:text");
    expect(thrownBy(() => file.slurp())).toMatchObject({ code: "EILSEQ", line: 20001, offset: TEXT.length });
    file.close();
  });

  test(":text gives the lines before the damage of a short file", () => {
    const file = IO.File.new(fileWith(unfinished("first line\nsecond line\n")), "<:gzip:text")!;
    expect([file.getlines(), file.close()]).toEqual([["first line\n", "second line\n"], false]);
  });
});

test("what is appended after padding is read", () => {
  const path = fileWith(Buffer.concat([gzip("one\n"), Buffer.alloc(512)]));
  const out = new IO.File(path, ">>:gzip");
  out.say("two");
  expect([out.tell(), out.close()]).toEqual([8, true]);
  using file = new IO.File(path, "<:gzip");
  expect(file.slurp()).toBe("one\ntwo\n");
});

describe(":gzip(autopop)", () => {
  const opened = (path: string) => [new IO.File(path, "<:gzip(autopop)"), pipeFrom(path, ":gzip(autopop)").autodie()];

  test.each(["", "a", "\x1f", "\x1f\x8a\n", TEXT])("reads case %# the same, packed or not", (text) => {
    for (const file of [text, gzip(Buffer.from(text, "latin1"))].flatMap((bytes) => opened(fileWith(bytes)))) {
      if (text.length < 9) file.setvbuf(undefined, _IOFBF, 1);
      expect([file.slurp(), file.tell(), file.close()]).toEqual([text, text.length, true]);
    }
  });

  test("seeks and counts lines in either", () => {
    const bytes = Buffer.from("one\ntwo\n\xff", "latin1");
    for (const path of [fileWith(bytes), fileWith(gzip(bytes))]) {
      const file = new IO.File(path, "<:gzip(autopop):text");
      expect([file.seek(-5, 2), file.getline(), file.seek(0), file.getline()]).toEqual([true, "two\n", true, "one\n"]);
      expect(thrownBy(() => file.slurp())).toMatchObject({ line: 3, offset: 8 });
      file.close();
    }
  });

  test("loses nothing of a plain file when it is popped", () => {
    for (const file of opened(fileWith("one\ntwo\n"))) {
      expect([file.getline(), file.binmode(":pop"), file.slurp(), file.close()]).toEqual([
        "one\n",
        true,
        "two\n",
        true,
      ]);
    }
  });

  test("still reports damage, and writes gzip", () => {
    const path = fileWith(PACKED.subarray(0, 100));
    const file = new IO.File(path, "<:gzip(autopop)");
    expect(thrownBy(() => file.slurp()).code).toBe("EIO");
    file.close();
    const out = new IO.File(path, ">:gzip(autopop)");
    out.print("new");
    out.close();
    expect(gunzip(path).toString()).toBe("new");
  });
});
