import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { IO, openText } from "../../src";
import { bytesOf, fileWith, inFolder, testOnLinux, utf8Of } from "../support/files";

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
