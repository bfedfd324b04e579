// What the quick paths promise beyond the right bytes: which system calls they make, and who can tell.
import fs from "node:fs";
import { Readable } from "node:stream";
import { buffer as drain } from "node:stream/consumers";
import zlib from "node:zlib";
import { _IOLBF, errno, IO, SEEK_CUR } from "../../src";
import { open } from "../../src/promises";
import { descriptorCalls } from "../../src/sys/platform";
import { DRIVERS } from "../support/drivers";
import { bytesOf, fileWith, inFolder, thrownBy } from "../support/files";
import { posixOnly, tool } from "../support/platform";

const NUMBERED = Array.from({ length: 50_000 }, (_, n) => `${n}`.padStart(9, "0") + "\n").join("");

/** The buffer, length and position of each call from now on. */
function watch(name: "readSync" | "writeSync") {
  const spy = jest.spyOn(fs, name);
  return () => spy.mock.calls.map(([, bytes, , length, position]: any) => ({ bytes, length, position }));
}

/** A handle whose latest seek, to line 7, the system has not been told of. */
function afterSkippedSeek(mode = "<") {
  const path = fileWith(NUMBERED);
  const file = new IO.File(path, mode);
  file.seek(500);
  const seeks = jest.spyOn(descriptorCalls(), "lseek");
  file.seek(70);
  expect(seeks).not.toHaveBeenCalled();
  return { file, path, seeks };
}

describe("a seek", () => {
  test("and a read into bytes make one system call, for just those bytes", () => {
    const { file, seeks } = afterSkippedSeek();
    const [room, reads] = [Buffer.alloc(10), watch("readSync")];
    expect([file.read(room), `${room}`, file.tell()]).toEqual([10, "000000007\n", 80]);
    expect([reads(), seeks.mock.calls]).toEqual([[{ bytes: room, length: 10, position: 70 }], []]);
    file.close();
  });

  test("makes the read-ahead start small, and grow", () => {
    const { file } = afterSkippedSeek();
    const reads = watch("readSync");
    const numbers = Array.from({ length: 20_000 - 7 }, (_, index) => index + 7);
    expect(numbers.map(() => Number(file.getline())).join()).toBe(numbers.join());
    expect(reads().map(({ length }) => length)).toEqual([512, 4096, 16_384, 65_536, 65_536, 65_536]);
    file.close();
  });

  test.each(DRIVERS)("within the buffer shows what another has written since ($driver)", async ({ open }) => {
    const path = fileWith("one\ntwo\n");
    await using file = await open(path, "<");
    for (const word of ["six", "ten", "nil"]) {
      await file.getline();
      fs.writeFileSync(path, `${word}\ntwo\n`);
      await file.seek(0);
      expect(await file.read(3)).toBe(word);
    }
  });

  test("before the start still fails, and drops nothing", () => {
    const { file } = afterSkippedSeek();
    expect([thrownBy(() => file.seek(-1)).code, file.getline()]).toEqual(["EINVAL", "000000007\n"]);
    file.close();
  });

  test("puts the next write in its place", () => {
    const { file, path } = afterSkippedSeek("+<");
    file.print("first");
    file.flush();
    file.write(Buffer.alloc(40_000, "x"));
    file.close();
    expect(bytesOf(path) === `${NUMBERED.slice(0, 70)}first${"x".repeat(40_000)}${NUMBERED.slice(40_075)}`).toBe(true);
  });

  const nextIn = (fd: number, room = Buffer.alloc(9)) => room.toString("latin1", 0, fs.readSync(fd, room));
  const OTHERS: [string, (file: IO.File) => unknown][] = [
    ["fileno", (file) => nextIn(file.fileno()!)],
    ["sysread", (file) => file.sysread(9)],
    ["sysseek", (file) => NUMBERED.slice(file.sysseek(0, SEEK_CUR)).slice(0, 9)],
    ["toReadable", async (file) => (await drain(file.toReadable())).toString("latin1", 0, 9)],
    ["the :stdio layer", (file) => file.binmode(":stdio") && file.read(9)],
    ["the :mmap layer", (file) => file.binmode(":mmap") && file.read(9)],
    ...["<&", "<&="].map((mode): [string, (file: IO.File) => unknown] => [
      `a copy by ${mode}`,
      (file) => {
        using copy = new IO.File(file, mode);
        return copy.read(9);
      },
    ]),
  ];

  test.each(OTHERS)("is known to %s", async (_, next) => {
    using file = afterSkippedSeek().file;
    expect(await next(file)).toBe("000000007");
  });

  test("is made at once when the descriptor is shared", () => {
    using file = afterSkippedSeek().file;
    const fd = file.fileno()!;
    file.seek(90);
    expect(nextIn(fd)).toBe("000000009");
  });
});

describe("a large block", () => {
  const block = () => Buffer.alloc(200_000, "x");

  test("is read straight into its buffer, by read and sysread", () => {
    using file = new IO.File(fileWith(NUMBERED));
    const [room, reads] = [block(), watch("readSync")];
    expect([file.read(room), file.sysread(room, room.length)]).toEqual([200_000, 200_000]);
    expect(reads().map(({ bytes }) => bytes === room)).toEqual([true, true]);
    expect(room.toString("latin1", 0, 9)).toBe("000020000");
  });

  test("is written straight from its buffer, after what was waiting", () => {
    const path = inFolder();
    using file = new IO.File(path, ">");
    const [bytes, writes] = [block(), watch("writeSync")];
    file.print("head");
    file.write(bytes);
    expect(writes().map((call) => [call.bytes === bytes, call.length])).toEqual([
      [false, 4],
      [true, 200_000],
    ]);
    expect(bytesOf(path).slice(0, 6)).toBe("headxx");
  });

  test.each(DRIVERS)("goes through :gzip both ways ($driver)", async ({ open }) => {
    const path = inFolder();
    const out = await open(path, ">:gzip");
    await out.write(Buffer.from(NUMBERED));
    await out.close();
    expect(`${zlib.gunzipSync(fs.readFileSync(path))}` === NUMBERED).toBe(true);
    await using file = await open(path, "<:gzip");
    const room = block();
    expect([await file.read(room), await file.tell()]).toEqual([200_000, 200_000]);
    expect(`${room}${await file.slurpBytes()}` === NUMBERED).toBe(true);
  });
});

test("short writes of bytes wait in the buffer, but for autoflush and the end of a line on a line-buffered handle", () => {
  const path = inFolder();
  using file = new IO.File(path, ">");
  const after = (text: string) => (file.write(Buffer.from(text)), bytesOf(path));
  expect([after("a\n"), after("b")]).toEqual(["", ""]);
  file.setvbuf(undefined, _IOLBF, 0);
  expect([after("c"), after("d\ne")]).toEqual(["a\nb", "a\nbcd\n"]);
  file.autoflush();
  expect(after("f")).toBe("a\nbcd\nef");
});

test("bytes between the halves of a pair stay between them", () => {
  const path = inFolder();
  const file = new IO.File(path, ">");
  for (const item of ["a", Buffer.of(1), "\ud83d", Buffer.of(2), "\ude00"]) file.print(item);
  file.close();
  expect(bytesOf(path)).toBe("a\x01\xed\xa0\xbd\x02\xed\xb8\x80");
});

test("a line on :unix, however long, takes no byte of the next", () => {
  using file = new IO.File(fileWith(`${"x".repeat(500)}\nabcdef`), "<:unix");
  expect([file.getline()!.length, file.read(2), file.read(Buffer.alloc(2)), file.sysread(9)]).toEqual([
    501,
    "ab",
    2,
    "ef",
  ]);
});

test("slurpBytes gives a Buffer of its own, also of a file that has grown or shrunk", () => {
  const path = fileWith(NUMBERED);
  using file = new IO.File(path);
  const whole = file.slurpBytes();
  fs.appendFileSync(path, "more");
  file.clearerr();
  expect([`${file.slurpBytes()}`, `${file.slurpBytes()}`, `${whole}` === NUMBERED]).toEqual(["more", "", true]);
  file.seek(0);
  file.getline();
  fs.truncateSync(path, 0);
  expect(NUMBERED.slice(10).startsWith(`${file.slurpBytes()}`)).toBe(true);
});

posixOnly("needs a pipe that does not wait")("a handle that must not wait gives the bytes that have come", () => {
  const [reading, writing] = new IO.Pipe().handles();
  reading.blocking(false);
  writing.printflush("abc");
  const room = Buffer.alloc(100_000);
  expect([reading.read(room), reading.read(room), errno.code]).toEqual([3, undefined, "EAGAIN"]);
  writing.printflush("de");
  expect(`${reading.slurpBytes()}`).toBe("de");
  expect([writing.close(), reading.close()]).toEqual([true, true]);
});

test("bytes that came before a source failed are still to be read", async () => {
  async function* failing() {
    yield await Promise.resolve(Buffer.from("abc"));
    throw new Error("gone");
  }
  const file = await open(Readable.from(failing()));
  await expect(file.read(Buffer.alloc(9))).rejects.toThrow();
  expect([await file.tell(), await file.read(3)]).toEqual([0, "abc"]);
  await file.close().catch(() => {});
});

describe.each(DRIVERS)("$driver refusals", ({ open }) => {
  const failureOf = (call: () => unknown) => (async () => call())().catch((error) => error);
  const room = Buffer.alloc(2);

  test.each([
    ["readAt", "<:crlf", "EINVAL"],
    ["readAt", "<:encoding(UTF-8)", "EINVAL"],
    ["readAt", ">", "EBADF"],
    ["writeAt", "+<:crlf", "EINVAL"],
    ["writeAt", ">>", "EINVAL"],
    ["writeAt", "<", "EBADF"],
  ])("%s under %s is %s", async (method, mode, code) => {
    await using file = await open(fileWith("abc"), mode);
    expect((await failureOf(() => file[method](room, 0))).code).toBe(code);
  });

  test("a pipe has no offsets", async () => {
    await using file = await open(tool("cat", fileWith("abc")), "-|");
    expect([(await failureOf(() => file.readAt(room, 0))).code, await file.slurp()]).toEqual(["ESPIPE", "abc"]);
  });

  test("bad arguments and text handles are named, and nothing is consumed", async () => {
    await using file = await open(fileWith("abc"), "+<:utf8");
    const calls = [
      () => file.readAt("ab", 0),
      () => file.writeAt(room, -1),
      () => file.read(room),
      () => file.slurpBytes(),
      () => file.write(room),
      () => file.read(1.5),
    ];
    await file.eof();
    const messages = [];
    for (const call of calls) messages.push((await failureOf(call)).message);
    expect(messages).toEqual(
      [/buffer must/, /position must/, /binmode/, /binmode/, /binmode/, /length must/].map(expect.stringMatching),
    );
    expect(await file.slurp()).toBe("abc");
  });
});
