import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { basename } from "node:path";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { IO, openText } from "../../src";
import { bytesOf, filesWith, fileWith, inFolder, testOnLinux, utf8Of } from "../support/files";
import { node, posixOnly, tool } from "../support/platform";
import { cleanly, shell } from "../support/processes";

test("bytes move as Buffers and text as strings, and both handles are closed", async () => {
  const [from, to] = [fileWith("\xe9\r\n".repeat(50_000)), inFolder()];
  const [input, output] = [new IO.File(from, "<:encoding(latin1):crlf"), new IO.File(to, ">:utf8")];
  await pipeline(input.toReadable(), output.toWritable());
  expect([bytesOf(to), input.opened(), output.opened()]).toEqual([utf8Of("é\n".repeat(50_000)), false, false]);
  expect(await new IO.File(fileWith("\xff")).toReadable().toArray()).toEqual([Buffer.of(255)]);
  expect(await IO.File.fromString("€").toReadable().toArray()).toEqual(["€"]);
});

test("a text handle takes Buffers as UTF-8, however they are cut", async () => {
  const path = inFolder();
  const bytes = [...Buffer.from("é😀")].map((byte) => Buffer.of(byte));
  await pipeline(Readable.from(bytes), new IO.File(path, ">:encoding(UTF-16BE)").toWritable());
  expect(bytesOf(path)).toBe("\0\xe9\xd8\x3d\xde\0");
  const cutOff = pipeline(Readable.from(bytes.slice(0, 3)), openText(path, "w").toWritable());
  await expect(cutOff).rejects.toMatchObject({ code: "EILSEQ" });
  expect(bytesOf(path)).toBe(utf8Of("é"));
});

test("a slow consumer holds the reader back", async () => {
  const file = new IO.File(fileWith(Buffer.alloc(8 << 20)));
  const stuck = new Writable({ write() {} });
  const piping = pipeline(file.toReadable(), stuck);
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect(file.tell()).toBeLessThan(1 << 19);
  stuck.destroy(new Error("enough"));
  await expect(piping).rejects.toThrow("enough");
  expect(file.opened()).toBe(false);
});

test("both ends of a pipe can be streams in one process", async () => {
  const [reader, writer] = new IO.Pipe().handles();
  const [from, to] = [fileWith("0123456789".repeat(100_000)), inFolder()];
  await Promise.all([
    pipeline(reader.toReadable(), new IO.File(to, ">").toWritable()),
    pipeline(new IO.File(from).toReadable(), writer.toWritable()),
  ]);
  expect(bytesOf(to)).toBe(bytesOf(from));
});

test("failures are passed on in Perl's convention too", async () => {
  await expect(IO.File.new(inFolder("."), "<")!.toReadable().toArray()).rejects.toMatchObject({ code: "EISDIR" });
  await expect(IO.File.new("exit 2", "-|")!.toReadable().toArray()).rejects.toThrow("status 2");
  await expect(IO.File.new().toReadable().toArray()).rejects.toMatchObject({ code: "EBADF" });
});

testOnLinux("a full disk fails the pipeline and closes the handle", async () => {
  const full = IO.File.new("/dev/full", ">")!;
  await expect(pipeline(Readable.from(["x"]), full.toWritable())).rejects.toMatchObject({ code: "ENOSPC" });
  expect(full.opened()).toBe(false);
});

test("a stream waits for the rest of a character without blocking", async () => {
  const [reader, writer] = new IO.Pipe().handles();
  writer.printflush("hello\n\xe2");
  setTimeout(() => (writer.print("\x82\xac\n"), writer.close()), 50);
  expect((await openText(reader).toReadable().toArray()).join("")).toBe("hello\n€\n");
});

test("the end of a stream waits for the handle's buffer and its command without blocking", async () => {
  const [go, to] = [inFolder(), inFolder()];
  const source = `const [, go, to] = process.argv;
    while (!fs.existsSync(go)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    fs.writeFileSync(to, String(zlib.gunzipSync(fs.readFileSync(0)).length));`;
  const command = new IO.File(node(source, go, to), "|-:gzip");
  setTimeout(() => fileWith("", basename(go)), 100);
  await pipeline(Readable.from([randomBytes(300_000)]), command.toWritable());
  expect(bytesOf(to)).toBe("300000");
});

test("destroying a stream waits neither for a command nor for a full pipe", async () => {
  const [from, to] = [
    new IO.File(node("console.log(); setTimeout(Date, 100_000)"), "-|"),
    new IO.File(tool("sleep", "100"), "|-"),
  ];
  const pids = [from.pid()!, to.pid()!];
  const [readable, writable] = [from.toReadable(), to.toWritable()];
  writable.write(Buffer.alloc(1 << 20));
  await once(readable, "data");
  await Promise.all([readable, writable].map((stream) => once(stream.destroy(), "close")));
  expect([from.opened(), to.opened(), ...pids.map((pid) => process.kill(pid))]).toEqual([false, false, true, true]);
});

posixOnly("listens for SIGCHLD")("destroying a stream ends its wait for the command, too", async () => {
  const command = new IO.File("exec sleep 100 >&-", "-|");
  const pid = command.pid()!;
  const body = command.toReadable().resume();
  while (command.opened()) await new Promise((resolve) => setTimeout(resolve, 5));
  const listeners = process.listenerCount("SIGCHLD");
  await once(body.destroy(), "close");
  expect([listeners - process.listenerCount("SIGCHLD"), process.kill(pid)]).toEqual([1, true]);
});

test("the standard handles stay open, in order, and whole at the exit", () => {
  const body = `say("first"); require("stream/promises").pipeline(STDIN.toReadable(), STDOUT.toWritable()).then(() => {
    say("middle"); STDOUT.toWritable().write("y".repeat(300000)); setTimeout(process.exit, 20); })`;
  fileWith("setTimeout(() => process.stdin.pipe(process.stdout), 500)", "slow.js");
  const { stdout, ...rest } = shell('"$NODE" "$0" | "$NODE" slow.js', body, { input: "x".repeat(300000) });
  expect({ ...rest, stdout: stdout.replace(/x+|y+/g, (run) => `${run[0]}${run.length}`) }).toEqual(
    cleanly("first\nx300000middle\ny300000"),
  );
});

test("a custom layer, :stdio and ARGV can be streamed", async () => {
  const [reader, writer] = new IO.Pipe().handles();
  reader.binmode(":stdio:via(QuotedPrint)");
  setTimeout(() => (writer.print("a=3Db\n"), writer.close()), 20);
  expect((await reader.toReadable().toArray()).join("")).toBe("a=b\n");
  filesWith({ a: "a\n", b: "b\n" });
  expect(shell('"$NODE" "$0" a b', "ARGV.toReadable().pipe(process.stdout)")).toEqual(cleanly("a\nb\n"));
});
