// Runs both sides of each row of docs/text.md's comparison with node:fs, readline and iconv-lite.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import readline from "node:readline";
import iconv from "iconv-lite";
import { LOCK_EX, LOCK_NB, openText, readText, writeText } from "../src";
import { inFolder } from "./support/files";
import { posixOnly } from "./support/platform";
import { script, shell } from "./support/processes";

function saved(bytes: Buffer) {
  const path = inFolder();
  fs.writeFileSync(path, bytes);
  return path;
}

async function byReadline(path: string) {
  const lines = [];
  for await (const line of readline.createInterface(fs.createReadStream(path))) lines.push(line);
  return lines;
}

test("a file in UTF-16, or with a byte order mark", async () => {
  const [wide, marked] = [Buffer.from("\ufeffab", "utf16le"), Buffer.from("\ufeffab")];
  expect([readText(saved(wide)), readText(saved(marked))]).toEqual(["ab", "ab"]);
  expect(await byReadline(saved(wide))).toEqual(["\ufffd\ufffda\0b\0"]);
  expect(fs.readFileSync(saved(marked), "utf8")).toBe("\ufeffab");
  expect([iconv.decode(wide, "utf8"), iconv.decode(wide, "utf16")]).toEqual(["\ufffd\ufffda\0b\0", "ab"]);
});

test("bytes that are not valid", async () => {
  const bytes = Buffer.from("a\ncaf\xe9\n", "latin1");
  expect(() => readText(saved(bytes))).toThrow(/line 2, byte 5.*windows-1252/);
  expect(await byReadline(saved(bytes))).toEqual(["a", "caf\ufffd"]);
  expect(iconv.decode(bytes, "utf8")).toBe("a\ncaf\ufffd\n");
});

test("a character that the encoding lacks", () => {
  const path = inFolder();
  expect(() => writeText(path, "€", { encoding: "latin1" })).toThrow(/EILSEQ|does not map|20ac/i);
  fs.writeFileSync(path, "€", "latin1");
  expect(fs.readFileSync(path, "latin1")).toBe("¬");
  expect(iconv.encode("€", "latin1").toString()).toBe("?");
});

test("going back to a line", async () => {
  const path = saved(Buffer.from("é\r\nb\r\n"));
  const file = openText(path);
  file.getline();
  const offset = file.tell();
  file.slurp();
  file.seek(offset);
  expect([offset, file.getline(), file.close()]).toEqual([4, "b\n", true]);

  // What readline gives cannot tell this file from one whose second line starts elsewhere.
  expect(await byReadline(path)).toEqual(await byReadline(saved(Buffer.from("é\nb\n"))));
});

test("output that is buffered at process.exit", () => {
  const [ours, theirs] = [inFolder(), saved(Buffer.alloc(0))];
  const program = script(`
    openText(process.argv[2], "w").print("kept");
    fs.createWriteStream(process.argv[3]).write("kept");
    process.exit();`);
  spawnSync(process.execPath, [program, ours, theirs]);
  expect([ours, theirs].map((path) => fs.readFileSync(path, "utf8"))).toEqual(["kept", ""]);
});

posixOnly("uses ulimit")("a write that fails half way", () => {
  const program = `
    for (const [name, write] of [["ours", writeText], ["theirs", fs.writeFileSync]]) {
      fs.writeFileSync(name, "old");
      try { write(name, "x".repeat(5000)) } catch (error) { say(error.code, " ", fs.readFileSync(name).subarray(0, 3)) }
    }`;
  expect(shell('ulimit -f 1; "$NODE" "$0"', program).stdout).toBe("EFBIG old\nEFBIG xxx\n");
});

test("locking a file", async () => {
  const path = inFolder();
  const files = [openText(path, "a"), openText(path, "a")];
  expect(files.map((file) => file.flock(LOCK_EX | LOCK_NB))).toEqual([true, false]);
  files.forEach((file) => file.close());

  const handle = await fs.promises.open(path);
  const names = [fs, fs.promises, Object.getPrototypeOf(handle)].flatMap(Object.getOwnPropertyNames);
  await handle.close();
  expect(names.filter((name) => /lock/i.test(name))).toEqual([]);
});
