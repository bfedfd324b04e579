import fc from "fast-check";
import { spawnSync } from "node:child_process";
import path from "node:path";
import { instantiate } from "../../src/base/simd/units";
import { base64 } from "../../src/base/simd/units.json";
import { fileWith } from "../support/files";
import { skipping } from "../support/platform";
import { ROOT, script } from "../support/processes";

const simd = instantiate();
const RUNS = { seed: 18, numRuns: Number(process.env.FUZZ_RUNS ?? 1000) };
const joined = (text: string, lone: string) => text.replace(/\r\n?/g, (end) => (end === "\r" ? lone : "\n"));
const textOf = (units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 70, size: "max" });

test("line ends are joined as a regular expression would join them", () => {
  const narrow = ["\r", "\n", "\r\n", "a", "plain words", "\0", "\xff"];
  const text = fc.oneof(textOf(narrow), textOf([...narrow, "\u0d0a", "\u0a0d", "\u010a", "\ud83d", "😀"]));
  fc.assert(
    fc.property(text, fc.nat(9), fc.nat(9), fc.constantFrom("\r", "\n"), (whole, start, back, lone) => {
      const end = Math.max(start, whole.length - back);
      fc.pre(end <= whole.length);
      expect(simd.joinLineEnds(whole, start, end, lone)).toBe(joined(whole.slice(start, end), lone));
    }),
    RUNS,
  );
});

test.each(["a", "€"])("a CRLF stays whole where a long text of %s is cut to fit the memory", (letter) => {
  for (let length = 32_764; length < 32_770; length++) {
    const text = `${letter.repeat(length)}\r\r\n\r\n`.repeat(3);
    expect(simd.joinLineEnds(text, 0, text.length, "\r") === joined(text, "\r")).toBe(true);
  }
});

test("a surrogate is found in either byte order, and nothing else is", () => {
  const text = textOf(["aaaaaaaaaaaa", "ß", "Ø", "\ud7ff", "\ue000", "\u4edc", "\u00dc", "\uf8d8"]);
  fc.assert(
    fc.property(text, fc.constantFrom("", "\ud800", "\udfff"), text, (before, surrogate, after) => {
      const bytes = Buffer.from(before + surrogate + after, "utf16le");
      expect(simd.hasSurrogate(bytes, false)).toBe(surrogate !== "");
      expect(simd.hasSurrogate(bytes.swap16(), true)).toBe(surrogate !== "");
    }),
    RUNS,
  );
});

test.each(["with", "without"])("a long file reads the same %s WebAssembly", (way) => {
  const file = fileWith(Buffer.from(`${"Grüße 😀\r\n".repeat(500_000)}\ud800\r\n`, "utf16le"));
  const body = `if (${way === "without"}) delete globalThis.WebAssembly;
    let count = 0;
    try { for (const line of openText(process.argv[2]).lines()) count += line === "Grüße 😀"; }
    catch (error) { say(count, " ", error.line); }`;
  const { stdout } = spawnSync(process.execPath, [script(body), file], { encoding: "utf8" });
  expect(stdout.trim()).toBe("500000 500001");
});

const assembled = spawnSync("wat2wasm", [path.join(ROOT, "src/base/simd/units.wat"), "--output=-"]);

(assembled.error ? skipping(test, "needs wat2wasm") : test)("the binary is that of the source", () => {
  expect(assembled.stdout.toString("base64")).toBe(base64);
});
