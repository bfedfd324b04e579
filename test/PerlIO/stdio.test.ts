import fs from "node:fs";
import { _IOFBF, errno, IO, PerlIO } from "../../src";
import { bytesOf, fileWith, inFolder, testOnLinux } from "../support/files";
import { posixOnly } from "../support/platform";
import { cleanly, run, start } from "../support/processes";

posixOnly("uses the C library's FILE")("reads and writes through the C library", () => {
  const path = fileWith("one\ntwo\nthree\n");
  const file = new IO.File(path, "+<:stdio");
  const calls = [jest.spyOn(fs, "readSync"), jest.spyOn(fs, "writeSync")];
  file.setvbuf(undefined, _IOFBF, 5);
  expect([file.getline(), file.print("TWO\n"), file.tell(), file.getline()]).toEqual(["one\n", true, 8, "three\n"]);
  file.flush();
  for (const spy of calls) expect(spy.mock.calls.map(([fd]) => fd)).not.toContain(file.fileno());
  file.close();
  expect(bytesOf(path)).toBe("one\nTWO\nthree\n");
});

posixOnly("uses the C library's FILE")("takes over in mid-stream, but only as the lowest layer", () => {
  using file = IO.File.new(fileWith("one\r\ntwo\r\n"), "<")!;
  expect([file.getline(), file.binmode(":stdio:crlf"), file.tell()]).toEqual(["one\r\n", true, 5]);
  expect([PerlIO.get_layers(file), file.getline()]).toEqual([["stdio", "crlf"], "two\n"]);
  using other = IO.File.new(fileWith(""), "<:crlf")!;
  expect([other.binmode(":stdio"), errno.code]).toEqual([false, "EINVAL"]);
});

posixOnly("uses the C library's FILE")("PERLIO makes it the default", () => {
  const program = 'say(PerlIO.get_layers(STDOUT), " ", PerlIO.get_layers(new IO.File("x", ">:utf8")).join())';
  expect(run(program, { env: { PERLIO: "stdio" } })).toEqual(cleanly("stdio stdio,utf8\n"));
});

test("a line on a pipe is not kept waiting, even once Node has made the pipe non-blocking", async () => {
  const child = start(
    `process.stdin; STDIN.binmode(":stdio"); for (const line of STDIN) STDOUT.printflush("got ", line);`,
  );
  for (const line of ["one\n", "two\n"]) {
    child.stdin.write(line);
    await child.printed(`got ${line}`);
  }
  child.stdin.end();
  expect(await child.ended).toBe(0);
});

posixOnly("uses the C library's FILE")("a write that a full pipe cuts short loses and repeats nothing", () => {
  const path = inFolder();
  const text = Array.from({ length: 60000 }, (_, n) => `${n}\n`).join("");
  const gate = inFolder();
  const file = IO.File.new(`until test -e ${gate}; do sleep 0.01; done; cat > ${path}`, "|-:stdio")!;
  file.blocking(false);
  expect([file.print(text), file.flush(), errno.code]).toEqual([true, false, "EAGAIN"]);
  fs.writeFileSync(gate, "");
  expect(file.close()).toBe(true);
  expect(bytesOf(path) === text).toBe(true);
});

testOnLinux("nor does one that meets a limit on the file's size", () => {
  const program = `
    process.on("SIGXFSZ", () => {});
    const limit = (size) => require("child_process").execSync("prlimit --fsize=" + size + ": --pid " + process.pid);
    const file = IO.File.new("out", ">:stdio");
    limit(4);
    const results = [file.printflush("0123456789"), errno.code];
    limit("unlimited");
    file.clearerr();
    console.log(...results, file.close(), fs.readFileSync("out", "latin1"));`;
  expect(run(program)).toEqual(cleanly("false EFBIG true 0123456789\n"));
});

testOnLinux("failures are not taken for success or for the end", () => {
  const full = IO.File.new("/dev/full", ">:stdio")!;
  expect([full.print("x"), full.close(), errno.code]).toEqual([true, false, "ENOSPC"]);
  const folder = IO.File.new(inFolder("."), "<:stdio")!;
  expect([folder.getline(), errno.code, folder.close()]).toEqual([undefined, "EISDIR", false]);
});

testOnLinux("a descriptor is closed once, with its last handle, and none is left behind", () => {
  const program = `
    const round = () => {
      const file = new IO.File("out", ">:stdio"), same = new IO.File(file, ">&=");
      file.print("a"), file.close(), same.print("b"), same.close();
      return fs.readdirSync("/proc/self/fd").length;
    };
    console.log(new Set(Array.from({ length: 50 }, round)).size, fs.readFileSync("out", "latin1"));`;
  expect(run(program)).toEqual(cleanly("1 ab\n"));
});
