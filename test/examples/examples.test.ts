import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { bytesOf, fileWith, inFolder, utf8Of } from "../support/files";
import { testWithPerl } from "../support/perl";
import { linuxOnly } from "../support/platform";
import { ROOT } from "../support/processes";
import { agreed, agreedOn, brief, compileExamples, inShell, launch, outcome, port, until } from "./support";

beforeAll(compileExamples);

const testWithFullDisk = linuxOnly("uses /dev/full", testWithPerl);

/** Runs `check` on each case, whose first item is a shell line. One that uses /dev/full runs only on Linux. */
function testEachLine<Case extends [line: string, ...unknown[]]>(
  cases: Case[],
  title: string,
  check: (...one: Case) => Promise<void>,
) {
  for (const one of cases)
    (one[0].includes("/dev/full") ? testWithFullDisk : testWithPerl)(`${title} ${one[0]}`, () => check(...one));
}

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

describe("textcheck", () => {
  const untidy = utf8Of(`fine\nblank \nDOS\r\n${"😀".repeat(80)}\n${"😀".repeat(81)}\n<<<<<<< ours\n\n`);

  testWithPerl("numbers the lines of each file, and sees where each ends", () => {
    fileWith(untidy, "naïve €");
    fileWith("", "empty");
    fileWith("\n0", "cut");
    expect(agreed("textcheck", ["naïve €", "empty", "cut"])).toEqual({
      status: 1,
      stderr: "",
      stdout: utf8Of(
        "naïve €:2: trailing blank: blank \n" +
          "naïve €:3: carriage return: DOS\n" +
          `naïve €:5: 81 characters: ${"😀".repeat(20)}\n` +
          "naïve €:6: conflict marker: <<<<<<< ours\n" +
          "naïve €:7: blank last line: \n" +
          "cut:2: no final newline: 0\n",
      ),
    });
  });

  testWithPerl.each([
    [[], 1, /^-:2: /],
    [["-w", "3", "tidy", "-", "tidy"], 1, /^tidy:1: 4 characters.*\n-:1: [^]*\ntidy:1: .*\n$/],
    [["-l", "--", "-w", "tidy", "-"], 1, /^-w\n-\n$/],
    [["tidy"], 0, /^$/],
    [["-w", "wide"], 2, /^usage: /],
    [["tidy", "."], 2, /^textcheck: \. is a directory\n$/],
    [["missing-é", "-"], 2, /^-:2: [^]*textcheck: Can't open missing-\xc3\xa9: No such file or directory\.\n$/],
  ])("does as Perl does with %j and a pipe", (args, status, output) => {
    fileWith("tidy\n", "tidy");
    fileWith(untidy, "-w");
    const result = agreed("textcheck", args, Buffer.from(untidy, "latin1"));
    expect(result.status).toBe(status);
    expect(result.stdout + result.stderr).toMatch(output);
  });

  testWithPerl("agrees on real files", () => {
    const real = ["README.md", "package-lock.json", "docs/encodings.md"].map((name) => path.join(ROOT, name));
    expect(agreed("textcheck", ["-w", "40", ...real]).stdout.split("\n").length).toBeGreaterThan(100);
  });

  testWithPerl("escapes a bad byte as Perl does, with a warning", async () => {
    const result = await agreedOn("textcheck", (command) => {
      fileWith("caf\xe9 \n", "old");
      const { stderr, ...rest } = outcome(command, ["old"]);
      expect(stderr).toMatch(/^textcheck: UTF-8 "\\xE9" does not map to Unicode.*\n$/);
      return rest;
    });
    expect(result).toEqual({ status: 2, stdout: "old:1: trailing blank: caf\\xE9 \n" });
  });

  testEachLine<[string, number, string]>(
    [
      ['echo "x " | "$@" > /dev/full', 2, "textcheck: standard output: No space left on device\n"],
      ['seq -f "%g " 100000 > long; "$@" long | head -1', 141, ""],
    ],
    "ends as Perl does in",
    async (line, status, stderr) => {
      expect(await agreedOn("textcheck", (command) => inShell(command, line))).toMatchObject({ status, stderr });
    },
  );
});

describe("tsv2csv", () => {
  const exported = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");
  const table = 'name\tnote\r\nZürich, CH\t😀𠮷\r\n\r\n"two\r\nlines"\t"a ""b""\tc"\r\n\u0a0d\u0d0a\t\r\n0\tlast';
  const csv = utf8Of('name,note\n"Zürich, CH",😀𠮷\n"two\nlines","a ""b""\tc"\n\u0a0d\u0d0a,\n0,last\n');
  // An odd number of units to a row, so that pairs and line ends fall across the ends of buffers.
  const long = exported("😀\t𠮷\r\n".repeat(70_000));

  testWithPerl.each([
    ["little-endian", exported(table), csv, 5],
    ["big-endian", exported(table).swap16(), csv, 5],
    ["empty", exported(""), "", 0],
    ["long", long, utf8Of("😀,𠮷\n".repeat(70_000)), 70_000],
  ])("converts a file and a pipe: %s", async (_, input, expected, rows) => {
    const result = await agreedOn("tsv2csv", (command) => {
      fileWith(input, "in");
      const [file, pipe] = [outcome(command, ["in", "out"]), outcome(command, ["-", "-"], input)];
      return { file, written: brief(bytesOf(inFolder("out"))), pipe: { ...pipe, stdout: brief(pipe.stdout) } };
    });
    const done = { status: 0, stderr: `${rows} rows, 0 ragged\n` };
    const written = brief(expected);
    expect(result).toEqual({ file: { ...done, stdout: "" }, written, pipe: { ...done, stdout: written } });
  });

  testEachLine<[string, number, string, string]>(
    [
      ['"$@"', 255, "usage: tsv2csv FROM TO\n", "kept"],
      ['"$@" missing-€ out', 2, "missing-€: No such file or directory\n", "kept"],
      ['"$@" . out', 21, ".: Is a directory\n", "kept"],
      ['echo plain | "$@" - out', 1, "-: no UTF-16 byte order mark\n", "kept"],
      ['"$@" ragged out', 1, "ragged:3: 1 cells, not 2\n2 rows, 1 ragged\n", '"a\nb",c\nd\n'],
      ['"$@" unclosed out', 1, "unclosed:2: unclosed quote\n", "a\n"],
      ['"$@" short nowhere/out', 2, "nowhere/out: No such file or directory\n", "kept"],
      ['"$@" short /dev/full', 28, "/dev/full: No space left on device\n", "kept"],
      ['"$@" long /dev/full', 28, "/dev/full: No space left on device\n", "kept"],
      ['"$@" long - > /dev/full', 28, "-: No space left on device\n", "kept"],
      ['"$@" long - | head -1', 141, "", "kept"],
    ],
    "fails as Perl does in",
    async (line, status, stderr, written) => {
      const result = await agreedOn("tsv2csv", (command) => {
        fileWith(exported(table), "short");
        fileWith(long, "long");
        fileWith(exported('"a\r\nb"\tc\r\nd\r\n'), "ragged");
        fileWith(exported('a\r\n"b\r\nc\r\n'), "unclosed");
        fileWith("kept", "out");
        return { ...inShell(command, line), written: bytesOf(inFolder("out")) };
      });
      expect(result).toMatchObject({ status, stderr: utf8Of(stderr), written });
    },
  );
});

describe("follow", () => {
  const append = (bytes: string, name = "log") => fs.appendFileSync(inFolder(name), bytes, "latin1");
  const rotate = () => fs.renameSync(inFolder("log"), inFolder("log.1"));
  // Each version has files of its own, so the inode is compared by name.
  const saved = () => bytesOf(inFolder("state")).replace(`${fs.statSync(inFolder("log")).ino} `, "log ");

  testWithPerl("goes on from run to run", async () => {
    const changes = [
      () => append("the first\r\n\xff\nhal"),
      () => {},
      () => append("f\n"),
      () => fileWith("cut\n", "log"),
      () => {
        rotate();
        append("a longer one\n");
      },
    ];
    const runs = await agreedOn("follow", (command) =>
      changes.map((change) => {
        change();
        const { status, stdout, stderr } = outcome(command, ["-1", "log", "state"]);
        return [status, stdout, stderr, saved()];
      }),
    );
    expect(runs).toEqual([
      [0, "the first\r\n\xff\n", "", "log 13\n"],
      [0, "", "", "log 13\n"],
      [0, "half\n", "", "log 18\n"],
      [0, "cut\n", "log: truncated\n", "log 4\n"],
      [0, "a longer one\n", "log: rotated\n", "log 13\n"],
    ]);
  });

  testWithPerl("follows a half-written line, a truncation and a rotation until it is told to stop", async () => {
    const result = await agreedOn("follow", async (command) => {
      append("one\ntw");
      const follower = launch(command, ["log", "state"]);
      await follower.printed("one\n");
      append("o\n");
      await follower.printed("two\n");
      fs.truncateSync(inFolder("log"));
      await until(() => follower.output.stderr !== "");
      append("three\n");
      await follower.printed("three\n");
      rotate();
      append("");
      append("late\n", "log.1");
      append("four\nfi");
      await follower.printed("four\n");
      return { ...(await follower.stop("SIGTERM")), state: saved() };
    });
    expect(result).toEqual({
      status: 0,
      stdout: "one\ntwo\nthree\nlate\nfour\n",
      stderr: "log: truncated\nlog: rotated\n",
      state: "log 5\n",
    });
  });

  testWithPerl("keeps out a second follower of either kind, until it is killed", async () => {
    const { refused, after } = await agreedOn("follow", async (command) => {
      append("one\n");
      const holder = launch(command, ["log", "state"]);
      await holder.printed("one\n");
      await until(() => saved() === "log 4\n");
      const refused = agreed("follow", ["-1", "log", "state"]);
      await holder.stop("SIGKILL");
      append("two\n");
      return { refused, after: outcome(command, ["-1", "log", "state"]) };
    });
    expect(refused).toEqual({ status: os.constants.errno.EAGAIN, stdout: "", stderr: "already running\n" });
    expect(after).toEqual({ status: 0, stdout: "two\n", stderr: "" });
  });

  testWithFullDisk("saves no offset for lines that were not delivered", async () => {
    const result = await agreedOn("follow", (command) => {
      append("one\n");
      const { status, stderr } = inShell(command, '"$@" -1 log state > /dev/full');
      // Perl has dropped the output. The port still holds it, and may say so again as it exits.
      return { status, complaint: stderr.split("\n")[0], state: saved() };
    });
    expect(result).toEqual({ status: 28, complaint: "standard output: No space left on device", state: "" });
  });

  testWithPerl.each([
    [["-1"], 255],
    [["missing-é", "state"], 2],
    [["log", "nowhere/state"], 2],
  ])("fails as Perl does on %j", (args, status) => {
    expect(agreed("follow", args).status).toBe(status);
  });
});
