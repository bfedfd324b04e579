import fs from "node:fs";
import { _IOFBF, IO, SEEK_CUR } from "../../src";
import { bytesOf, fileWith, testOnLinux } from "../support/files";
import { cleanly, run } from "../support/processes";

const isMapped = (path: string) => fs.readFileSync("/proc/self/maps", "utf8").includes(path);

testOnLinux.each(["close", "pop"])("reads through a mapping, which a %s removes", (ending) => {
  const path = fileWith("one\ntwo\n");
  using file = new IO.File(path, "<:mmap");
  const reads = jest.spyOn(fs, "readSync");
  expect(file.getline()).toBe("one\n");
  expect(reads.mock.calls.map(([fd]) => fd)).not.toContain(file.fileno());
  expect(isMapped(path)).toBe(true);
  if (ending === "close") file.close();
  else expect([file.binmode(":pop"), file.slurp()]).toEqual([true, "two\n"]);
  expect(isMapped(path)).toBe(false);
});

test("reads a file larger than one window, from any offset", () => {
  const text = Array.from({ length: 600000 }, (_, n) => `${n}é\n`).join("");
  using file = new IO.File(fileWith(Buffer.from(text)), "<:mmap:utf8");
  expect(file.slurp() === text).toBe(true);
  file.binmode();
  file.seek(2 ** 22 - 3);
  expect(file.read(6)).toBe(Buffer.from(text).toString("latin1", 2 ** 22 - 3, 2 ** 22 + 3));
});

test("follows a file that grows, once the end is forgotten", () => {
  const path = fileWith("one\n");
  using file = new IO.File(path, "<:mmap");
  expect(file.getlines()).toEqual(["one\n"]);
  fs.appendFileSync(path, `${"x".repeat(10000)}\n`);
  expect([file.getline(), file.seek(0, SEEK_CUR), file.getline()!.length]).toEqual([undefined, true, 10001]);
  expect(file.eof()).toBe(true);
  fs.appendFileSync(path, "three\n");
  file.clearerr();
  expect(file.getline()).toBe("three\n");
});

test("a file that shrinks just ends", () => {
  fileWith("x".repeat(300000), "data");
  const program = `
    const file = new IO.File("data", "<:mmap");
    file.getc();
    fs.truncateSync("data", 70000);
    console.log(/^x*$/.exec(file.slurp())[0].length);`;
  expect(run(program)).toEqual(cleanly("69999\n"));
});

testOnLinux("even between the look at its size and the copy", () => {
  fileWith("x".repeat(300000), "data");
  const program = `
    const file = new IO.File("data", "<:mmap");
    file.read(65536);
    const { fstatSync } = fs;
    fs.fstatSync = (fd) => [fstatSync(fd), fs.truncateSync("data", 70000)][0];
    console.log(/^x*$/.exec(file.slurp())[0].length);`;
  expect(run(program)).toEqual(cleanly("4464\n"));
});

test("writes go to the place that reading has reached, and are read back", () => {
  const path = fileWith("one\ntwo\nthree\n");
  using file = new IO.File(path, "+<:mmap");
  file.setvbuf(undefined, _IOFBF, 3);
  file.getline();
  file.print("TWO\n");
  expect([file.getline(), file.seek(0), file.slurp()]).toEqual(["three\n", true, "one\nTWO\nthree\n"]);
  expect(bytesOf(path)).toBe("one\nTWO\nthree\n");
});

test("what cannot be mapped is read all the same", () => {
  expect(run('STDIN.binmode(":mmap"); print(STDIN.slurp())', { input: "piped\n" })).toEqual(cleanly("piped\n"));
  expect(new IO.File({ value: "memory" }, "<:mmap").slurp()).toBe("memory");
  using file = new IO.File(fileWith("a\r\nb"), "<:crlf:mmap");
  expect(file.slurp()).toBe("a\nb");
});

testOnLinux.each(["/proc/version", "/sys/devices/system/cpu/online"])("so is %s", (path) => {
  using file = new IO.File(path, "<:mmap");
  expect(file.slurp()).toBe(bytesOf(path));
});
