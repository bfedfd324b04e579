import fs from "node:fs";
import path from "node:path";
import { fileWith, inFolder, utf8Of } from "../support/files";
import { testWithPerl } from "../support/perl";
import { ROOT } from "../support/processes";
import { agreed, compileExamples, outcome, port } from "./support";

beforeAll(compileExamples);

describe("census", () => {
  test("counts lines, bytes and words", () => {
    fileWith("one two One\n\n\xe9t\xe9 one", "a");
    const { stdout } = outcome(port("census"), ["a"]);
    expect(stdout).toMatch(/^ +3 +20 +1 +1 +11 \(1\) {2}a$/m);
    expect(stdout).toMatch(/^one +3 +75\.00% #{31}$/m);
  });

  testWithPerl("prints Perl's bytes", () => {
    fileWith(utf8Of("Grüße\r\n\r\n日本語 and no last newline"), "naïve €.txt");
    fileWith("", "empty");
    fileWith(Buffer.from(Array.from({ length: 70_000 }, (_, index) => (index * index) % 251)), "binary");
    const real = ["README.md", "package-lock.json"].map((name) => path.join(ROOT, name));
    expect(agreed("census", ["naïve €.txt", "empty", "binary", ...real]).status).toBe(0);
  });

  testWithPerl.each([
    [[], 255],
    [["missing-é"], 2],
    [["folder"], 21],
  ])("fails as Perl does on %j", (args, status) => {
    fs.mkdirSync(inFolder("folder"));
    expect(agreed("census", args).status).toBe(status);
  });
});

describe("packages", () => {
  testWithPerl("prints Perl's pages", () => {
    const stanza = (_, n: number) =>
      `Package: ${"lib".repeat(n % 9)}päck-${n}\nInstalled-Size: ${n ** 4}\n${n % 7 ? `Version: 1.${n}\n` : ""}` +
      `Description: ${"well-kept Übersetzung 日本語 ".repeat(n % 6)}\n more\n`;
    fileWith(utf8Of(Array.from({ length: 120 }, stanza).join("\n")), "status");
    expect(agreed("packages", ["status"]).stdout.split("\f").length).toBeGreaterThan(5);
  });
});
