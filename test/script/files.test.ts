import fs from "node:fs";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { chmod, chown, errno, fileTest, IO, lstat, mkdir, rename, stat, unlink, utime } from "../../src";
import { AS_NOBODY, askPerl, differences, FUZZ, runBoth, runIn } from "../modules/support";
import { fileWith, inFolder, testOnLinux } from "../support/files";
import { testWithPerl } from "../support/perl";
import { isWindows, posixOnly } from "../support/platform";
import { cleanly } from "../support/processes";

describe("fileTest", () => {
  const KINDS = `mkdir -m 1750 d; echo x > f; : > e; printf '\\0' > z; mkfifo p; ln -s f l; ln -s no n
    for m in 000 400 040 004 200 001 100 4755 2711; do echo > m$m; chmod $m m$m; done`;
  const eachOf = (letters: string) => `for (const name of [...glob("*"), "absent", "f/x", "/dev/null"])
    say(name, " ", [..."${letters}"].map((letter) => +fileTest("-" + letter, name)));`;
  const inPerl = (letters: string) => `for my $name (glob("*"), "absent", "f/x", "/dev/null") {
    say $name, " ", map { eval "-$_ \\$name" ? 1 : 0 } split //, "${letters}" }`;

  testWithPerl("every kind of file gives what Perl gives", () => {
    const [ours, perls] = runBoth(KINDS, eachOf("ezfdlpSbcugkrwxoRWXOt"), inPerl("ezfdlpSbcugkrwxoRWXOt"));
    expect(ours).toEqual(perls);
  });

  posixOnly("is about owners and modes", process.getuid?.() === 0 ? testWithPerl : test.skip)(
    "the real and the effective user are told apart",
    () => {
      const [ours, perls] = runBoth(
        `chmod 755 ..; ${KINDS}; chown 7 m400 m100; chgrp 7 m040`,
        `glob("*"); fileTest("-e", "."); process.setgroups([7]); process.setegid(7); process.seteuid(7); ${eachOf("rwxoRWXO")}`,
        `glob("*"); $) = "7 7"; $> = 7; ${inPerl("rwxoRWXO")}`,
      );
      expect(ours).toEqual(perls);
    },
  );

  testWithPerl("-T and -B guess as Perl does", () => {
    const piece = fc.constantFrom(..."ab \n\t\b\v\f\x1b\x01\x7f\0\xe9\xc3", "\xc3\xa9", "\xe2\x82", "x".repeat(255));
    const samples = fc
      .sample(fc.array(piece, { maxLength: 7 }), { ...FUZZ, numRuns: 600 })
      .map((parts) => parts.join(""));
    const cases = samples.map((sample) => [fileWith(sample)]);
    const ours = cases.map(([name]) => [String(+fileTest("-T", name)), String(+fileTest("-B", name))]);
    expect(
      differences(samples, ours, askPerl("", "map $_ ? 1 : 0, scalar(-T $_[0]), scalar(-B $_[0])", cases)),
    ).toEqual([]);
  });

  test("-T looks at what a handle will read next, and leaves it there", () => {
    const file = new IO.File(fileWith("\0\0\0\ntext\n"));
    expect(fileTest("-B", file)).toBe(true);
    expect(file.getline()).toBe("\0\0\0\n");
    expect([fileTest("-T", file), fileTest("-B", file), file.tell(), file.getline()]).toEqual([
      true,
      false,
      4,
      "text\n",
    ]);
    file.close();
    expect([fileTest("-T", file), errno.code]).toEqual([false, "EBADF"]);
  });

  test("ages are in days before the start of the program", () => {
    const name = fileWith("abc");
    const start = Date.now() / 1000 - process.uptime();
    utime(start - 86400, start + 43200, name);
    // Wine does not keep the time of access.
    if (!isWindows) expect(fileTest("-A", name)).toBeCloseTo(1, 3);
    expect(fileTest("-M", name)).toBeCloseTo(-0.5, 3);
    expect(fileTest("-C", name)).toBeLessThanOrEqual(0);
    expect([fileTest("-M", inFolder("absent")), errno.code]).toEqual([undefined, "ENOENT"]);
  });

  test("a Stat gives what its file gave, even after the file has gone", () => {
    const file = fileWith("text\n");
    const tests = [..."ezfdlpSbcrwxoRWXOugksMAC"].map((letter) => `-${letter}` as "-e");
    for (const name of [file, inFolder(".")]) {
      const status = stat(name)!;
      expect(tests.map((test) => fileTest(test, status))).toEqual(tests.map((test) => fileTest(test, name)));
    }
    const status = stat(file)!;
    expect([fileTest("-T", status), fileTest("-B", status)]).toEqual([true, false]);
    expect(() => fileTest("-T", { ...status })).toThrow("-T needs a Stat from the function stat or lstat");
    fs.rmSync(file);
    expect([fileTest("-f", status), fileTest("-s", { ...status }), fileTest("-T", status)]).toEqual([true, 5, false]);
  });

  test("an unknown test and a missing name are refused", () => {
    expect(() => fileTest("-q" as "-e", ".")).toThrow(/test must be one of Perl's file tests/);
    expect(() => fileTest("-e", undefined as never)).toThrow(/path must be a string/);
  });
});

describe("operations", () => {
  test("a path is a string, a URL or bytes, and some take handles", () => {
    const name = fileWith("abc");
    const [file, folder] = [new IO.File(name), new IO.Dir(inFolder("."))];
    expect([name, pathToFileURL(name), Buffer.from(name), file].map((target) => stat(target)?.size)).toEqual([
      3, 3, 3, 3,
    ]);
    expect(fileTest("-d", folder)).toBe(true);
    expect([chmod(0o100600, file), utime(-86400.5, 7.9, [file]), chown(-1, -1, file, [name])]).toEqual([1, 1, 2]);
    expect(lstat(name)).toMatchObject({ mtime: 7, ...(!isWindows && { mode: 0o100600, atime: -86400 }) });
    expect(utime(undefined, undefined, name)).toBe(1);
    expect(stat(name)!.mtime).toBeGreaterThan(1e9);
    expect([stat(name)!.mtimeMs, file.stat()!.mtimeMs]).toEqual(Array(2).fill(fs.statSync(name).mtimeMs));
    file.close();
  });

  test("a zero byte is ENOENT in every place", () => {
    const name = fileWith("");
    for (const call of [
      () => rename(name, `${name}\0`),
      () => mkdir("a\0"),
      () => unlink(`${name}\0`),
      () => stat("\0"),
    ]) {
      errno.clear();
      expect([Boolean(call()), errno.code]).toEqual([false, "ENOENT"]);
    }
  });

  test("a wrong argument is found before anything is removed", () => {
    const name = fileWith("");
    expect(() => unlink(name, undefined as never)).toThrow(TypeError);
    expect(fs.existsSync(name)).toBe(true);
  });

  testOnLinux("chdir takes a handle or any bytes, and Node follows", () => {
    const program = `
      useByteNames();
      const top = IO.File.new(".", "<"), listing = IO.Dir.new("."), here = () => basename(getcwd());
      process.cwd();
      say(+chdir("caf\\xe9"), here(), +process.cwd().includes("caf"), +chdir(top), here(), +chdir(".."), +chdir(listing), here());
      process.env.HOME = "é";
      say(+chdir(), here(), +chdir(""), errno);`;
    expect(runIn("mkdir $'caf\\xe9' é", program)).toEqual(
      cleanly("1caf\xe911work11work\n1\xc3\xa90No such file or directory\n"),
    );
  });

  posixOnly("is about owners and modes")("what is not permitted fails with the cause", () => {
    const program = `${AS_NOBODY} say(unlink("d/f"), " " + errno, " ", chown(0, 0, "d"), " ", errno); chmod(0o700, "d")`;
    expect(runIn("mkdir d; touch d/f; chmod 500 d", program)).toEqual(
      cleanly("0 Permission denied 0 Operation not permitted\n"),
    );
  });
});
