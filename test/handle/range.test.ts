import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { IO, openText } from "../../src";
import { open } from "../../src/promises";
import { fileWith, pipeFrom } from "../support/files";
import { failureOf } from "../promises/support";

const DIGITS = "0123456789".repeat(20_000);

describe.each([
  ["a synchronous handle", () => new IO.File(fileWith(DIGITS), "<:raw")],
  ["an asynchronous handle", () => open(fileWith(DIGITS))],
  ["a compressed file", () => open(fileWith(gzipSync(DIGITS)), "r:gzip")],
])("toReadable of %s", (_, opening) => {
  test.each([
    [{ start: 2, end: 5 }, 2, 6],
    [{ start: 0, end: 0 }, 0, 1],
    [{ start: 70_000, end: 150_000 }, 70_000, 150_001],
    [{ start: 199_990, end: Infinity }, 199_990, 200_000],
    [{ start: 300_000 }, 0, 0],
    [{ start: undefined, end: 4 }, 1, 5],
  ])("gives %j, and closes it", async (range, from, to) => {
    const file = await opening();
    await file.getc();
    expect([(await text(file.toReadable(range))) === DIGITS.slice(from, to), file.opened()]).toEqual([true, false]);
  });
});

test("a bad range is refused at once, and so is one on text", () => {
  using file = new IO.File(fileWith("ab"), "<:raw");
  expect(() => file.toReadable({ start: 2, end: 1 })).toThrow("start must not be greater than end");
  expect(() => file.toReadable({ start: -1 })).toThrow("start must be at least 0");
  expect(() => openText(file).toReadable({ start: 1 })).toThrow("call binmode() first");
});

test("a pipe can be cut short, but cannot seek", async () => {
  const pipe = () => {
    const handle = pipeFrom(fileWith("0123"));
    handle.binmode();
    return handle;
  };
  expect(await text(pipe().toReadable({ start: 0, end: 1 }))).toBe("01");
  expect((await failureOf(text(pipe().toReadable({ start: 1 })))).code).toBe("ESPIPE");
});
