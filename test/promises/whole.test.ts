import fs from "node:fs";
import { editText, openText, readText, replaceFile, writeText } from "../../src/promises";
import { bytesOf, fileWith, inFolder } from "../support/files";
import { failureOf, fifo, pause } from "./support";
import { posixOnly } from "../support/platform";

const names = () => fs.readdirSync(inFolder("."));

test("text is written in the format asked for, and read back", async () => {
  const [path, text] = [fileWith("old\r\n", "f"), `x${"😀\n".repeat(50_000)}`];
  await writeText(path, text, { encoding: "utf-16le", bom: true, newline: "auto" });
  expect(fs.readFileSync(path).equals(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"))).toBe(true);
  expect([(await readText(path)) === text, names()]).toEqual([true, ["f"]]);
  await writeText(path, "", { bom: true });
  expect(bytesOf(path)).toBe("\xef\xbb\xbf");
});

test("nothing is replaced after a rejection, a caught failure, an abort or a character that cannot be written", async () => {
  const path = fileWith("old", "f");
  const stop = new AbortController();
  const failures = [
    await failureOf(replaceFile(path, (out) => out.print("half").then(() => Promise.reject("no")))),
    await failureOf(
      replaceFile(path, async (out) => (await openText(out, "w", { encoding: "ascii" })).say("é").catch(() => {})),
    ),
    await failureOf(replaceFile(path, () => stop.abort("stop"), { signal: stop.signal })),
    await failureOf(writeText(path, "€", { encoding: "latin1" })),
    await failureOf(editText(path, () => 1 as any)),
  ];
  expect(failures.map((error) => error.code ?? error.name ?? error)).toEqual([
    "no",
    "EILSEQ",
    "stop",
    "EILSEQ",
    "TypeError",
  ]);
  expect([bytesOf(path), names()]).toEqual(["old", ["f"]]);
});

test("calls that the function did not await are finished, and it may close the handle", async () => {
  const path = fileWith("old");
  expect(await replaceFile(path, (out) => (void out.print("x".repeat(300_000)), 7))).toBe(7);
  expect(fs.statSync(path).size).toBe(300_000);
  await replaceFile(path, (out) => void Promise.all([out.print("new"), out.close()]));
  expect(bytesOf(path)).toBe("new");
});

test("tasks that edit one file lose no update, and keep its format", async () => {
  const path = fileWith(Buffer.from("\ufeff0\r\n", "utf16le"), "f");
  await Promise.all(
    Array.from({ length: 20 }, () => editText(path, async (text) => (await pause(1), `${Number(text) + 1}\n`))),
  );
  expect([fs.readFileSync(path, "utf16le"), await editText(path, (text) => text), names()]).toEqual([
    "\ufeff20\r\n",
    false,
    ["f"],
  ]);
});

test("edits of one name go in order, past one that fails and one that is given up", async () => {
  const [path, stop] = [fileWith(""), new AbortController()];
  const append = (letter: string, options = {}) => editText(path, (text) => text + letter, options);
  let release!: (text: string) => void;
  const gate = new Promise<string>((resolve) => (release = resolve));
  const first = editText(path, () => gate);
  const givenUp = failureOf(append("!", { signal: stop.signal }));
  const failing = failureOf(editText(path, () => Promise.reject(new Error("no"))));
  const rest = [..."bcdefghijkl"].map((letter) => append(letter));
  stop.abort("enough");
  expect(await givenUp).toBe("enough");
  release("a");
  await Promise.all([first, failing, ...rest]);
  expect(bytesOf(path)).toBe("abcdefghijkl");
});

test("tasks that know one file by several names lose no update", async () => {
  const path = fileWith("0", "f");
  const aliases = Array.from({ length: 8 }, (_, n) => `${inFolder(".")}/${"./".repeat(n)}f`);
  await Promise.all(aliases.map((alias) => editText(alias, async (text) => (await pause(1), `${Number(text) + 1}`))));
  expect(bytesOf(path)).toBe("8");
});

test("of two writes to one name the later stays, however long the earlier takes", async () => {
  const path = inFolder();
  await Promise.all([writeText(path, "x".repeat(1 << 22)), writeText(path, "later")]);
  expect(fs.statSync(path).size).toBe("later".length);
});

posixOnly("uses a FIFO")("a FIFO is written in place", async () => {
  const path = fifo();
  expect((await Promise.all([writeText(path, "through"), readText(path)]))[1]).toBe("through");
});
