import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { errno, IO } from "../../src";
import { basename, fileparse } from "../../src/modules/File/Basename";
import { compare } from "../../src/modules/File/Compare";
import { copy, cp, move } from "../../src/modules/File/Copy";
import { catfile, splitdir, splitpath } from "../../src/modules/File/Spec";
import { Temp, tempdir, tempfile } from "../../src/modules/File/Temp";
import { bytesOf, fileWith, inFolder, testOnLinux, warnings } from "../support/files";
import { testWithPerl } from "../support/perl";
import { isWindows, posixOnly } from "../support/platform";
import { cleanly } from "../support/processes";
import { runAmong, runBoth, runIn } from "./support";

const modeOf = (name: string) => fs.statSync(name).mode & 0o7777;

test("suffixes and lists", () => {
  expect(fileparse("d/a.tar.GZ", /\.gz/gi, ["\\.tar|x"])).toEqual(["a", "d/", ".tar.GZ"]);
  expect([basename("a.c", "."), basename("axc", ".c"), basename(".c", ".c")]).toEqual(["a.c", "axc", ".c"]);
  expect([catfile(splitdir("/a/b"), "c"), splitpath("a/b", true)]).toEqual([path.normalize("/a/b/c"), ["", "a/b", ""]]);
  expect(() => catfile("a", undefined as never)).toThrow(/part must be a string/);
});

testWithPerl("abs_path resolves what Perl resolves", () => {
  const names = `"", "no", "no/", "no/.", "no/x", "a/", "a/.", "a/..", "a/x", "n", "n/", "l/../a", "l/no", "d/up", "o"`;
  const [ours, perls] = runBoth(
    "mkdir -p d/e; touch a; ln -s d/e l; ln -s nowhere n; ln -s ../n d/up; ln -s o o",
    `for (const name of [${names}]) say(abs_path(name) ?? errno)`,
    `say abs_path($_) // $! for ${names}`,
  );
  expect(ours).toEqual(perls);
});

describe("copy and compare", () => {
  const LONG = "0123456789\xff".repeat(40_000);

  test("handles go on from where they are, in step with their buffers", () => {
    const [from, name] = [new IO.File(fileWith(`head\n${LONG}`)), inFolder()];
    const to = new IO.File(name, "w");
    to.print(from.getline()!.toUpperCase());
    expect([copy(from, to), bytesOf(name) === `HEAD\n${LONG}`]).toEqual([true, true]);
    from.seek(5);
    expect([compare(from, fileWith(LONG)), compare(name, fileWith(`HEAD\n${LONG}x`))]).toEqual([0, 1]);
    expect([compare(name, to), errno.code, compare(inFolder("."), inFolder(".")), errno.code]).toEqual([
      -1,
      "EBADF",
      -1,
      "EISDIR",
    ]);
    to.binmode(":utf8");
    expect(() => copy(fileWith("x"), to)).toThrow(/text handle/);
    for (const handle of [from, to]) handle.close();
  });

  testOnLinux("compare does not trust a size of 0", () => {
    const twin = fileWith(bytesOf("/proc/version"));
    expect([compare("/proc/version", twin), compare(twin, inFolder("."))]).toEqual([0, 1]);
  });

  test("a third file is refused, and a buffer size is not", () => {
    const [one, other] = [fileWith("one"), fileWith("other")];
    for (const call of [copy, cp, move] as ((...args: unknown[]) => boolean)[]) {
      for (const rest of [[inFolder(".")], ["2026"], [0], [-1], [NaN], [1, 2]]) {
        expect(() => call(one, other, ...rest)).toThrow(expect.objectContaining({ name: "TypeError" }));
      }
    }
    expect([bytesOf(one), bytesOf(other)]).toEqual(["one", "other"]);
    expect([copy(one, other, 1), bytesOf(other)]).toEqual([true, "one"]);
  });

  test("nothing is emptied by a copy that cannot work", () => {
    const name = fileWith("kept", "a");
    fs.linkSync(name, inFolder("b"));
    const appending = new IO.File(name, "a");
    const tries = [
      copy(name, inFolder("b")),
      copy(name, inFolder(".")),
      copy(name, appending),
      copy(inFolder("."), name),
    ];
    expect([...tries, copy(appending, fileWith("x")), move(inFolder("."), name)]).not.toContain(true);
    expect([bytesOf(name), warnings]).toEqual(["kept", Array(3).fill(expect.stringContaining("are identical"))]);
    appending.close();
  });

  testOnLinux("a full disk is a failure", () => {
    expect([copy(fileWith("x"), "/dev/full"), errno.code]).toEqual([false, "ENOSPC"]);
  });

  posixOnly("is about owners and modes")("cp gives only a new file the permissions", () => {
    const [from, old] = [fileWith("x"), fileWith("")];
    fs.chmodSync(from, 0o4700);
    fs.chmodSync(old, 0o604);
    expect([cp(from, inFolder("new")), cp(from, old), modeOf(inFolder("new")), modeOf(old)]).toEqual([
      true,
      true,
      0o4700,
      0o604,
    ]);
  });

  const hasOtherDisk = fs.existsSync("/dev/shm") && fs.statSync("/dev/shm").dev !== fs.statSync(os.tmpdir()).dev;
  posixOnly("uses /dev/shm", hasOtherDisk ? test : test.skip)(
    "move to another file system keeps the mode, the time and a link",
    () => {
      const far = tempdir({ DIR: "/dev/shm" });
      try {
        const name = fileWith(LONG, "a");
        fs.chmodSync(name, 0o751);
        fs.utimesSync(name, 5, 7);
        fs.symlinkSync("a", inFolder("l"));
        fs.mkdirSync(inFolder("d"));
        expect([move(name, far), move(inFolder("l"), far), move(inFolder("d"), `${far}/d`)]).toEqual([
          true,
          true,
          false,
        ]);
        expect([fs.readdirSync(inFolder(".")), fs.readdirSync(far), fs.readlinkSync(`${far}/l`)]).toEqual([
          ["d"],
          ["a", "l"],
          "a",
        ]);
        expect([bytesOf(`${far}/a`) === LONG, modeOf(`${far}/a`), fs.statSync(`${far}/a`).mtimeMs]).toEqual([
          true,
          0o751,
          7000,
        ]);
      } finally {
        fs.rmSync(far, { recursive: true });
      }
    },
  );
});

describe("Temp", () => {
  test("names follow the template, and only the owner gets in", () => {
    const DIR = inFolder(".");
    const [handle, name] = tempfile("aXbXXXX", { DIR, SUFFIX: ".X" });
    const folder = tempdir("left/outXXXXX", { DIR });
    expect([path.relative(DIR, name), path.relative(DIR, folder)].join()).toMatch(/^aXb\w{4}\.X,out\w{5}$/);
    expect([modeOf(name), modeOf(folder), handle.close()]).toEqual(
      isWindows ? [0o666, 0o666, true] : [0o600, 0o700, true],
    );
    expect(() => tempfile("aXXX")).toThrow(/at least four Xs/);
    expect(() => tempdir({ DIRS: DIR } as never)).toThrow(/unknown option/);
    expect(() => Temp.new({ DIR: inFolder("absent") })).toThrow(/ENOENT/);
  });

  posixOnly("uses a symbolic link")("a name that is taken, even by a link, is passed over", () => {
    const program = `let calls = 0; require("crypto").randomInt = () => (calls++ < 4 ? 0 : 1); say(tempfile("XXXX")[1])`;
    expect(runIn("ln -s victim AAAA", program, "ls")).toEqual(cleanly("BBBB\nAAAA\nBBBB\n"));
  });

  test("newdir removes its directory at the end of the block, unless CLEANUP is false", () => {
    const dir = inFolder(".");
    {
      using gone = Temp.newdir("goneXXXX", { dir });
      using kept = Temp.newdir({ template: "keptXXXX", dir, cleanup: 0, CLEANUP: undefined });
      fs.writeFileSync(`${gone.dirname()}/file`, "");
      expect(`${kept}`).toBe(kept.dirname());
    }
    expect(fs.readdirSync(dir)).toEqual([expect.stringMatching(/^kept/)]);
    expect(() => Temp.newdir({ dir: inFolder("absent") })).toThrow(/ENOENT/);
  });

  test("OPEN: 0 only chooses a name", () => {
    const [handle, name] = tempfile("aXXXX", { DIR: inFolder("."), SUFFIX: ".b", OPEN: 0 });
    expect([handle, path.basename(name), fs.readdirSync(inFolder("."))]).toEqual([
      undefined,
      expect.stringMatching(/^a\w{4}\.b$/),
      [],
    ]);
    expect(() => tempfile({ dir: inFolder("absent"), open: false })).toThrow(/ENOENT/);
  });

  posixOnly("is about modes")("the umask applies to PERMS, and never locks the owner out", () => {
    const program = `const show = (name) => printf("%o ", stat(name).mode & 0o777);
      process.umask(0o027); show(tempfile("XXXX", { PERMS: 0o666 })[1]);
      process.umask(0o777); [tempfile("XXXX")[1], Temp.new("XXXX"), tempdir("XXXX"), Temp.newdir("XXXX")].map(String).forEach(show)`;
    expect(runAmong({}, program)).toEqual(cleanly("640 600 600 700 700 "));
  });

  test("each way to make one has its convention, and move takes its name", () => {
    const [quiet, loud] = [Temp.new({ DIR: inFolder(".") }), new Temp(inFolder("XXXX"))];
    quiet.print("kept");
    expect([quiet instanceof IO.File, quiet.seek(-1), move(quiet, inFolder("final"))]).toEqual([true, false, true]);
    expect(() => loud.seek(-1)).toThrow(/EINVAL/);
    for (const file of [quiet, loud]) file[Symbol.dispose]();
    expect([fs.readdirSync(inFolder(".")), bytesOf(inFolder("final"))]).toEqual([["final"], "kept"]);
  });

  test.each(["", "process.exit(2)", "throw 1", 'die("x\\n")'])("the end of the program cleans up: %s", (ending) => {
    const program = `process.env.TMPDIR = ".";
      Temp.new().say("x"); Temp.newdir(); tempfile({ UNLINK: 1 }); Temp.new("keptXXXX", { UNLINK: 0 }); tempfile("keptXXXX"); tempdir("keptXXXX");
      chdir(tempdir("XXXX", { CLEANUP: 1 })); make_path("a/b"); ${ending}`;
    runAmong({}, program);
    expect(fs.readdirSync(inFolder("work")).map((name) => name.slice(0, 4))).toEqual(["kept", "kept", "kept"]);
  });
});
