import fs from "node:fs";
import {
  childStatus,
  errno,
  F_GETFD,
  F_GETFL,
  F_SETLK,
  F_WRLCK,
  FD_CLOEXEC,
  IO,
  LOCK_EX,
  LOCK_NB,
  LOCK_UN,
  O_APPEND,
} from "../../src";
import { bytesOf, fileWith, inFolder, testOnLinux, thrownBy } from "../support/files";
import { EOL, isWindows, posixOnly, tool } from "../support/platform";
import { cleanly, run, shell, start, without } from "../support/processes";

function outputOf(command: string | string[]) {
  using pipe = new IO.File(command, "-|");
  return pipe.slurp();
}

describe("commands", () => {
  test("a string goes to the shell and an array does not", () => {
    process.env.PERLIO_TEST = "set";
    expect([
      outputOf(isWindows ? "echo %PERLIO_TEST%" : "echo $PERLIO_TEST"),
      outputOf(tool("printf", "%s", "$HOME; *")),
    ]).toEqual([`set${EOL}`, "$HOME; *"]);
  });

  test.each([
    ["exit 3", 3 << 8, "exited with status 3"],
    isWindows ? ["exit 256", 256 << 8, "exited with status 256"] : ["kill -9 $$", 9, "killed by signal 9"],
  ])("close reports %s", (command, status, message) => {
    expect([IO.File.new(command, "-|")!.close(), childStatus(), +errno]).toEqual([false, status, 0]);
    expect(() => new IO.File(command, "-|").close()).toThrow(message);
  });

  test.each([[isWindows ? ["no-such-command", "x"] : "no-such-command x"], [["no-such-command"]]])(
    "the missing command %j fails the open",
    (command) => {
      expect([IO.File.new(command, "-|"), errno.code, childStatus()]).toEqual([undefined, "ENOENT", -1]);
    },
  );

  posixOnly("is about signals")("output streams, and an endless command ends by SIGPIPE", () => {
    const pipe = new IO.File(["yes"], "-|");
    expect([pipe.getline(), pipe.close(), childStatus()]).toEqual(["y\n", false, 13]);
  });

  test("a command sees all that was printed before it started", () => {
    const path = inFolder();
    using file = new IO.File(path, ">:encoding(UTF-8)");
    file.print("early");
    expect(outputOf(tool("cat", path))).toBe("early");
  });

  test("writing to a command that has gone fails with EPIPE", () => {
    const pipe = IO.File.new("true", "|-")!;
    expect([pipe.print("x".repeat(1 << 20)), errno.code, pipe.close(), errno.code]).toEqual([
      false,
      "EPIPE",
      false,
      "EPIPE",
    ]);
  });

  testOnLinux("a command gets none of our descriptors, and leaves no zombie", () => {
    const body = `const list = () => { const pipe = new IO.File("ls /proc/$$/fd; true", "-|"); return [pipe.slurp(), pipe.close()][0]; };
      const inherited = require("child_process").execSync("ls /proc/$$/fd; true").toString();
      const held = [new IO.File(__filename), new IO.File(STDOUT, ">&"), new IO.Pipe(), new IO.File("cat", "|-")];
      print(list() === inherited); held[3].close();
      print(fs.readFileSync("/proc/self/task/" + process.pid + "/children"));`;
    expect(run(body)).toEqual(cleanly("1"));
  });
});

describe("locks", () => {
  test("a refused LOCK_NB is false even under autodie, and unlocking flushes", () => {
    const path = fileWith("");
    using first = new IO.File(path, ">");
    using second = new IO.File(path, "<");
    first.flock(LOCK_EX);
    first.print("x");
    expect([second.flock(LOCK_EX | LOCK_NB), errno.is("EWOULDBLOCK")]).toEqual([false, true]);
    first.flock(LOCK_UN);
    expect([second.flock(LOCK_EX | LOCK_NB), second.slurp()]).toEqual([true, "x"]);
  });

  const COUNT = `const file = new IO.File("counter", "+<");
    for (let i = 0; i < 200; i++) {
      file.flock(LOCK_EX); file.seek(0);
      const count = Number(file.getline());
      file.seek(0); file.truncate(0); file.say(count + 1); file.flock(LOCK_UN);
    }`;

  test.each([
    ["with fs-ext", ""],
    ["without it", without("fs-ext")],
  ])("eight processes lose no update %s", async (_, preamble) => {
    fileWith("0\n", "counter");
    const programs = Array.from({ length: 8 }, () => start(preamble + COUNT).ended);
    expect([await Promise.all(programs), bytesOf(inFolder("counter"))]).toEqual([Array(8).fill(0), "1600\n"]);
  });

  test("workers seek, lock and use pipes while the main thread does", () => {
    fileWith("0\n", "counter");
    const body = `const { Worker, isMainThread } = require("worker_threads");
      if (isMainThread) for (const _ of [1, 2, 3]) new Worker(__filename);
      new IO.File(new IO.File(__filename), "<&").close(); new IO.File("true", "-|").close(); ${COUNT}`;
    expect(shell('"$NODE" "$0" && cat counter', body)).toEqual(cleanly("800\n"));
  });

  testOnLinux("a record lock goes through a buffer", () => {
    const path = fileWith("0123456789");
    using file = new IO.File(path, "+<");
    const lock = Buffer.alloc(32);
    lock.writeInt16LE(F_WRLCK);
    expect(file.fcntl(F_SETLK, lock)).toBe(0);
    const body = `const lock = Buffer.alloc(32); lock.writeInt16LE(F_WRLCK);
      new IO.File(${JSON.stringify(path)}, "+<").fcntl(F_GETLK, lock); print(lock.readInt32LE(24));`;
    expect(run(body)).toEqual(cleanly(`${process.pid}`));
  });
});

describe("descriptor control", () => {
  posixOnly("is about fcntl")("fcntl", () => {
    using file = IO.File.new(inFolder(), ">>")!;
    expect([file.fcntl(F_GETFD, 0), file.fcntl(F_GETFL, 0)! & O_APPEND]).toEqual([FD_CLOEXEC, O_APPEND]);
    expect([file.fcntl(9999, 0), errno.code]).toEqual([undefined, "EINVAL"]);
  });

  testOnLinux("ioctl fills a buffer", () => {
    const FIONREAD = 0x541b;
    using file = new IO.File(fileWith("12345"));
    const count = Buffer.alloc(4);
    expect([file.ioctl(FIONREAD, count), count.readInt32LE()]).toEqual([0, 5]);
  });

  test("a non-blocking reader gets what there is, and EAGAIN is no failure", () => {
    using pipe = new IO.Pipe();
    const [reader, writer] = pipe.handles();
    expect([reader.blocking(false), reader.blocking()]).toEqual([true, false]);
    expect([reader.getline(), errno.code, reader.error()]).toEqual([undefined, "EAGAIN", false]);
    writer.printflush("a\nb");
    expect([[...reader], reader.sysread(1)]).toEqual([["a\n", "b"], undefined]);
  });

  test("a non-blocking writer keeps what the pipe has no room for", () => {
    using pipe = new IO.Pipe();
    const [reader, writer] = pipe.handles();
    const text = "0123456789".repeat(30_000);
    writer.blocking(false);
    expect([writer.print(text), writer.flush(), errno.code]).toEqual([true, false, "EAGAIN"]);
    let received = "";
    while (!writer.flush()) received += reader.sysread(50_000);
    expect([writer.close(), received + reader.slurp()]).toEqual([true, text]);
  });
});

describe("IO.Pipe", () => {
  test("opens two given handles", () => {
    using reader = IO.Handle.new();
    using writer = IO.Handle.new();
    IO.Pipe.new(reader, writer);
    writer.printflush("x\n");
    expect(reader.getline()).toBe("x\n");
  });

  test("becomes an end, with or without a command", () => {
    const path = inFolder();
    const writer = IO.Pipe.new().writer(`cat > ${path}`)!;
    writer.print("in");
    expect([writer.close(), bytesOf(path)]).toEqual([true, "in"]);
    using reader = new IO.Pipe().reader(...tool("printf", "%s", "$a b"))!;
    expect(reader.slurp()).toBe("$a b");
    using plain = new IO.Pipe();
    plain.handles()[1].print("left");
    expect(plain.reader()!.slurp()).toBe("left");
    expect(thrownBy(() => new IO.Pipe().reader("no-such-command", "x")).code).toBe("ENOENT");
  });
});

describe("IO.Select", () => {
  test("waits for what is ready, buffered input included", () => {
    using quiet = new IO.Pipe();
    using busy = new IO.Pipe();
    const [reader, writer] = busy.handles();
    const set = IO.Select.new(quiet.handles()[0], reader);
    expect([set.can_read(0.01), set.has_exception(0), IO.Select.new(writer).can_write(0).length]).toEqual([[], [], 1]);
    writer.printflush("1\n2\n");
    for (const line of ["1\n", "2\n"]) expect(set.can_read(5).map((handle) => handle.getline())).toEqual([line]);
    expect(IO.Select.select(set, undefined, undefined, 0)).toEqual([]);
    writer.close();
    const [readable, writable] = IO.Select.select(set, IO.Select.new(quiet.handles()[1]));
    expect([readable![0] === reader, writable!.length]).toEqual([true, 1]);
  });

  test("a file is always ready", () => {
    using file = new IO.File(fileWith(""), "+<");
    const set = new IO.Select(file);
    expect([set.can_read(), set.can_write(), set.has_exception(0)].map(({ length }) => length)).toEqual([1, 1, 0]);
  });

  test("with nothing to watch it is a sleep, which needs no addon", () => {
    const body = `${without("fs-ext", "koffi")} const start = performance.now();
      print(IO.Select.select(undefined, undefined, undefined, 0.2).length, performance.now() - start > 180, errno.code);`;
    expect(run(body)).toEqual(cleanly("01"));
  });

  test("keeps items by descriptor", () => {
    const file = new IO.File(fileWith(""));
    const tagged = [file, "tag"] as const;
    const set = new IO.Select<any>(0, 2);
    expect(set.bits()).toBe("\x05");
    expect([set.add(tagged, IO.Handle.new()), set.count(), set.exists(file.fileno()!) === tagged]).toEqual([
      1,
      3,
      true,
    ]);
    file.close();
    expect(thrownBy(() => set.can_read(0)).code).toBe("EBADF");
    expect([set.remove(file, 0, 7), set.handles()]).toEqual([2, [2]]);
  });
});

testOnLinux("IO.Dir follows a rename, and holds few descriptors if handles are not closed", () => {
  const countOpen = () => fs.readdirSync("/proc/self/fd").length;
  const before = countOpen();
  fs.mkdirSync(inFolder("old"));
  const first = new IO.Dir(inFolder("old"));
  fs.renameSync(inFolder("old"), inFolder("new"));
  fs.mkdirSync(inFolder("old"));
  fileWith("", "new/file");
  const others = Array.from({ length: 50 }, () => new IO.Dir(inFolder("old")));
  expect(countOpen() - before).toBeLessThanOrEqual(16);
  expect([first.rewind(), [...first]]).toEqual([true, [".", "..", "file"]]);
  for (const directory of [first, ...others]) directory.close();
  expect(countOpen()).toBeLessThanOrEqual(before);
});

test("IO.Dir", () => {
  fileWith("", "é");
  using directory = IO.Dir.new(inFolder("."))!;
  directory.read();
  const position = directory.tell()!;
  expect([...directory]).toEqual(["..", "é"]);
  expect([directory.read(), directory.seek(position), directory.read()]).toEqual([undefined, true, ".."]);
  fs.mkdirSync(inFolder("new"));
  directory.rewind();
  expect([...directory].sort()).toEqual([".", "..", "new", "é"]);
  expect([directory.close(), directory.close(), errno.code]).toEqual([true, false, "EBADF"]);
  expect([IO.Dir.new(inFolder("é")), errno.code]).toEqual([undefined, "ENOTDIR"]);
  expect(thrownBy(() => new IO.Dir(inFolder("missing"))).code).toBe("ENOENT");
});
