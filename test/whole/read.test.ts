import fc from "fast-check";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { errno, readText as readTextSync } from "../../src";
import { fileWith, inFolder, testOnLinux, thrownBy } from "../support/files";
import { posixOnly } from "../support/platform";
import { cleanly, shell } from "../support/processes";
import { failureOf, HALVES } from "./support";

const RUNS = { seed: 29, numRuns: Number(process.env.FUZZ_RUNS ?? 150) };
const ONE_READ = 65536;

describe.each(HALVES)("the $half readText", ({ readText, openText, injectFaults, program }) => {
  test("reads as openText does", async () => {
    expect(await readText(fileWith(Buffer.from("\ufeffé\r\nb\r", "utf16le")))).toBe("é\nb\n");
    expect(await readText(fileWith("\xe9\r\n"), { encoding: "latin1", newline: "keep" })).toBe("é\r\n");
    expect(await readText(fileWith(""))).toBe("");
  });

  test("gives for a short file what a handle gives, text or error", async () => {
    const outcome = (text: Promise<string>) => text.catch(({ code, line, offset }) => ({ code, line, offset }));
    const throughHandle = async (path: string, options: object) => {
      const file = await openText(path, "r", options);
      try {
        return await file.slurp();
      } finally {
        await file.close();
      }
    };
    const pieces = ["word ", "\n", "\r\n", "\r", "é", "日本", "😀", "\ufeff", "\0", "\x1a", "\x1b$B", "\x01"];
    const text = fc.string({ unit: fc.constantFrom("plain text\n", "plain text\n", ...pieces), maxLength: 8 });
    const contents = fc
      .tuple(text, fc.constantFrom<BufferEncoding>("utf8", "utf8", "utf16le", "latin1"), fc.constantFrom(0, 0, 1))
      .map(([text, encoding, cut]) => Buffer.from(text, encoding).subarray(0, cut ? -1 : undefined));
    const someOptions = fc.record(
      {
        encoding: fc.constantFrom<unknown>(undefined, "utf-8", "utf-16le", ["utf-8", "latin1"]),
        newline: fc.constant("keep"),
        invalid: fc.constant("replace"),
        maxBytes: fc.nat(30),
      },
      { requiredKeys: [] },
    );
    const property = fc.asyncProperty(contents, fc.oneof(fc.constant({}), someOptions), async (bytes, options) => {
      const path = fileWith(bytes, "f");
      expect(await outcome(readText(path, options))).toEqual(await outcome(throughHandle(path, options)));
    });
    await fc.assert(property, RUNS);
  });

  test.each([ONE_READ - 1, ONE_READ, ONE_READ + 1])("reads all of %d bytes", async (size) => {
    const text = `${"x".repeat(size - 2)}é`;
    expect((await readText(fileWith(Buffer.from(text)))) === text).toBe(true);
  });

  testOnLinux("reads all of a file that misstates its size and gives little at a time", async () => {
    expect(await readText("/proc/version")).toBe(fs.readFileSync("/proc/version", "utf8"));
    expect(await readText("/proc/self/smaps")).toMatch(/\[stack\][^]*\n$/);
  });

  posixOnly("uses a FIFO")("opens a FIFO once, and loses none of it", () => {
    const line = 'mkfifo fifo; printf "a\\r\\nb" >fifo & "$NODE" "$0"';
    expect(shell(line, program('console.log(await readText("fifo"))'))).toEqual(cleanly("a\nb\n"));
  });

  testOnLinux("names the place of bad bytes, and closes the file", async () => {
    const path = fileWith("a\nb\xff\n");
    const open = fs.readdirSync("/proc/self/fd").length;
    expect(await failureOf(readText(path))).toMatchObject({ code: "EILSEQ", path, line: 2, offset: 3 });
    expect(fs.readdirSync("/proc/self/fd")).toHaveLength(open);
  });

  test("reports a failed read, a missing file, a directory and a bad option", async () => {
    const path = fileWith("text");
    expect(await failureOf(readText(inFolder("missing")))).toMatchObject({ code: "ENOENT", syscall: "open" });
    expect(await failureOf(readText(inFolder(".")))).toMatchObject({ code: "EISDIR" });
    await expect(readText(path, { encodng: "latin1" })).rejects.toThrow(/unknown option/);
    await expect(readText(path, { newline: "crlf" })).rejects.toThrow(/newline must be/);
    injectFaults("read", () => "EIO");
    expect(await failureOf(readText(path))).toMatchObject({ code: "EIO", path });
  });

  test("gives advice for a compressed file that fits a call with no mode", async () => {
    const { message, stack } = await failureOf(readText(fileWith(gzipSync("a"))));
    expect(message).toMatch(/this is a gzip file: read it with openText\(source, "r:gzip"\)/);
    expect(stack).toContain(message);
  });
});

test("the synchronous readText sets errno", () => {
  thrownBy(() => readTextSync(inFolder("missing")));
  expect(errno.code).toBe("ENOENT");
});
