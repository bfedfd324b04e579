// What the functions on whole files promise when calls fail, processes die, and others are at work.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { bytesOf, fileWith, inFolder, testOnLinux } from "../support/files";
import { isWindows, posixOnly } from "../support/platform";
import { cleanly, ROOT, run, script, shell, start } from "../support/processes";
import { BECOME_USER, failureOf, HALVES, isRoot, listing, modeOf, testAsRoot } from "./support";

const CALLS = "access close fchmod fchown fstat fsync lstat open read readlink rename stat write".split(" ");
const PERMISSION_MODEL = parseInt(process.versions.node) < 22 ? "--experimental-permission" : "--permission";

describe.each(HALVES)("in the $half half", ({ writeText, editText, replaceFile, injectFaults, program }) => {
  describe.each<[string, (path: string, options?: object) => Promise<unknown>]>([
    ["writeText", (path, options) => writeText(path, "new", options)],
    ["editText", (path, options) => editText(path, () => "new", options)],
    ["replaceFile", (path, options) => replaceFile(path, (out) => out.print("n") && out.print("ew"), options)],
  ])("%s", (_, replace) => {
    testOnLinux.each(["EIO", "ENOSPC", "EINTR"])(
      "leaves the old file or the new, and no more, after %s at any call",
      async (code) => {
        const path = inFolder("link");
        fs.symlinkSync("f", path);
        await replace(fileWith("old", "f"));
        const descriptors = fs.readdirSync("/proc/self/fd").length;
        const failed = new Set<string>();
        for (let at = 0, calls = Infinity; calls >= at; at++) {
          fs.chmodSync(fileWith("old", "f"), 0o640);
          if (isRoot) fs.chownSync(path, 1234, 1234);
          calls = 0;
          for (const name of CALLS) injectFaults(name, () => (calls++ === at ? (failed.add(name), code) : undefined));
          const error: any = await replace(path).then(
            () => undefined,
            (thrown) => thrown,
          );
          jest.restoreAllMocks();
          if (error) expect(error).toMatchObject({ name: "IOError", code, path });
          const expected = !error || error.message.includes("was replaced") ? "new" : "old";
          expect([bytesOf(path), modeOf(path), listing()]).toEqual([expected, 0o640, ["f", "link"]]);
          expect(fs.readdirSync("/proc/self/fd")).toHaveLength(descriptors);
        }
        expect([...failed]).toEqual(expect.arrayContaining(["open", "write", "fchmod", "fsync", "close", "rename"]));
      },
    );

    posixOnly("a file is no mount point on Windows").each(["o", "a longer text"])(
      "overwrites a mount point that holds %j, only if it is told to",
      async (old) => {
        const path = fileWith(old, "f");
        const { ino } = fs.statSync(path);
        injectFaults("rename", () => "EBUSY");
        await expect(replace(path)).rejects.toThrow(/mount point.*fallback: "inPlace"/);
        expect(bytesOf(path)).toBe(old);
        await replace(path, { fallback: "inPlace" });
        expect([bytesOf(path), fs.statSync(path).ino, listing()]).toEqual(["new", ino, ["f"]]);
      },
    );

    posixOnly("a file is no mount point on Windows")("keeps a mount point's text if the disk is full", async () => {
      const path = fileWith("o", "f");
      const rename = injectFaults("rename", () => "EBUSY");
      injectFaults("write", () => (rename.mock.calls.length > 0 ? "ENOSPC" : undefined));
      expect((await failureOf(replace(path, { fallback: "inPlace" }))).code).toBe("ENOSPC");
      expect([bytesOf(path), listing()]).toEqual(["o", ["f"]]);
    });
  });

  test("a reader, and whoever comes after a kill, finds a whole file that only its owner can read", async () => {
    const SIZE = 200_000;
    const path = fileWith("a".repeat(SIZE), "f");
    fs.chmodSync(path, 0o600);
    const writer = script(
      program(`for (let round = 0; ; round++) {
        await writeText("f", "b".repeat(${SIZE}));
        await replaceFile("f", (out) => { for (let part = 0; part < 10; part++) out.print("c".repeat(${SIZE / 10})); });
        await editText("f", (text) => "d".repeat(text.length), { sync: false });
        if (round === 0) fs.writeSync(1, "running");
      }`),
    );
    const isWhole = (text: string) => text === text[0]?.repeat(SIZE);
    for (let round = 0; round < 5; round++) {
      const child = spawn(process.execPath, [writer], { cwd: inFolder("."), stdio: ["ignore", "pipe", "inherit"] });
      const ended = once(child, "close");
      await Promise.race([once(child.stdout, "data"), ended]);
      let sawOnlyWhole = true;
      for (const until = performance.now() + Math.random() * 30; performance.now() < until;) {
        sawOnlyWhole &&= isWhole(bytesOf(path));
      }
      child.kill("SIGKILL");
      expect([await ended, sawOnlyWhole, isWhole(bytesOf(path))]).toEqual([[null, "SIGKILL"], true, true]);
    }
    for (const name of listing()) {
      expect([name, modeOf(inFolder(name))]).toEqual([
        expect.stringMatching(/^(f|\.f\.\w+\.tmp)$/),
        isWindows ? 0o666 : 0o600,
      ]);
    }
  });

  test("edit runs under a flock on the file itself", () => {
    const body = `const isFree = () => new IO.File("f").flock(LOCK_SH | LOCK_NB);
      await editText("f", (text) => (console.log(isFree()), text));
      console.log(isFree());`;
    fileWith("old", "f");
    expect(run(program(body))).toEqual(cleanly("false\ntrue\n"));
  });

  test("an exit within write leaves the old file and no other", () => {
    const path = fileWith("old", "f");
    expect(run(program(`replaceFile("f", (out) => { out.print("half"); process.exit(0); })`))).toEqual(cleanly(""));
    expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
  });

  test("a chdir within a callback does not move the file", () => {
    const body = `await replaceFile("f", (out) => (process.chdir("sub"), out.print("a")));
      await editText("../f", (text) => (process.chdir("/"), text + "b"));`;
    fs.mkdirSync(inFolder("sub"));
    expect([run(program(body)), bytesOf(inFolder("f")), listing("sub")]).toEqual([cleanly(""), "ab", []]);
  });

  testOnLinux("a FIFO and a device are written in place", () => {
    const body = `await writeText("fifo", "é\\n", { newline: "auto" });
      try { await writeText("/dev/full", "a"); } catch (e) { console.log(e.code); }`;
    const line = 'mkfifo fifo; cat fifo >got & "$NODE" "$0"; wait; test -p fifo -a -c /dev/full && cat got';
    expect(shell(line, program(body))).toEqual(cleanly("ENOSPC\n\xc3\xa9\n"));
  });

  testOnLinux("a name for a descriptor is written through it, in turn, and gets nothing of a bad text", () => {
    const body = `say("one");
      await writeText("/dev/stdout", "two\\n");
      await replaceFile("link", (out) => out.say("three"));
      try { await writeText("/dev/stdout", "x".repeat(300000) + "€", { encoding: "latin1" }); } catch { console.log("four"); }
      await writeText("/dev/fd/3", "b\\n"), await writeText("/proc/self/fd/3", "c\\n");`;
    const line =
      'ln -s /dev/stdout link; echo a >log; { echo zero; "$NODE" "$0"; echo five; } >out 3>>log; cat out log';
    expect(shell(line, program(body))).toEqual(cleanly("zero\none\ntwo\nthree\nfour\nfive\na\nb\nc\n"));
  });

  posixOnly("is about owners and modes")("a file that the user may not write is refused, in an open directory", () => {
    const body = `${BECOME_USER}
      await attempt(() => writeText("f", "new", { fallback: "inPlace" }));
      await attempt(() => editText("f", () => "new"));
      await attempt(() => writeText("g", ""));`;
    const { stdout } = shell('echo old >f; chmod 444 f; chmod 777 .; "$NODE" "$0"; cat f', program(body));
    expect(stdout).toMatch(/^(f: \w+ failed: Permission denied \(EACCES\)\n){2}done\nold\n$/);
  });

  posixOnly("is about owners and modes")(
    "a file in a read-only directory is overwritten only when it is complete",
    () => {
      const body = `require("os"), require("crypto"); ${BECOME_USER}
      const inPlace = { fallback: "inPlace" }, show = () => console.log(fs.readFileSync("d/f", "utf8"));
      await attempt(() => writeText("d/f", "new"));
      await writeText("d/f", "a", inPlace), await editText("d/f", (text) => text + "b", inPlace);
      await attempt(() => replaceFile("d/f", (out) => { out.print("x".repeat(99999)); throw new Error("stop"); }, inPlace));
      await replaceFile("d/f", (out) => (out.print("x".repeat(300000)), show()), inPlace);
      await attempt(() => writeText("d/missing", "", inPlace));
      console.log(fs.statSync("d/f").size);`;
      const line =
        'mkdir d; echo old >d/f; chmod 666 d/f; chmod 555 d; chmod 755 .; TMPDIR=/tmp "$NODE" "$0"; chmod 755 d';
      expect(shell(line, program(body)).stdout).toMatch(
        /^d\/f: cannot be replaced.*folder.*openText\(path, "w"\)\nstop\nab\nd\/missing: .*EACCES\)\n300000\n$/,
      );
    },
  );

  testAsRoot(
    "another user's file keeps its mode but for set-ID and its group's own rights, unless it is sticky",
    () => {
      const body = `process.chdir("d"); ${BECOME_USER}
      for (const name of ["f", "sticky/f", "own"]) await attempt(() => writeText(name, "new"));`;
      const files = `mkdir -m 777 d; mkdir -m 1777 d/sticky; touch d/f d/sticky/f d/own; chmod 4766 d/f d/sticky/f
      chown 65534:0 d/own; chmod 664 d/own`;
      const { stdout, stderr } = shell(`${files}; "$NODE" "$0"`, program(body));
      expect(stdout).toMatch(/^done\nsticky\/f: cannot be replaced.*in place.*\ndone\n$/);
      expect(stderr).toBe("own: its permissions are narrowed from 664 to 644, because its group could not be kept.\n");
      expect([fs.statSync(inFolder("d/f")).uid, listing("d/sticky")]).toEqual([65534, ["f"]]);
      expect([modeOf(inFolder("d/f")), modeOf(inFolder("d/own"))]).toEqual([0o766, 0o644]);
    },
  );

  posixOnly("is about modes")("under Node's permission model, writing works and widens no mode", () => {
    const modes = [0o600, 0o644, 0o755, 0o640];
    for (const mode of modes) fs.chmodSync(fileWith("old", `f${mode}`), mode);
    const body = `onWarn((message) => console.log(/narrowed from \\d+ to \\d+/.exec(message)[0])); process.umask(0o077);
      for (const mode of [${modes}]) await writeText("f" + mode, "new");
      await replaceFile("made", (out) => out.print("new"));
      console.log(await readText("made"));`;
    const here = fs.realpathSync(inFolder("."));
    const allowed = `--allow-fs-read=${ROOT} --allow-fs-read=${here} --allow-fs-write=${here}`;
    const line = `"$NODE" --no-warnings ${PERMISSION_MODEL} ${allowed} "${here}/\${0##*/}"`;
    expect(shell(line, program(body))).toEqual(cleanly("narrowed from 640 to 600\nnew\n"));
    const files = modes.map((mode) => inFolder(`f${mode}`));
    expect([files.map(modeOf), new Set(files.map(bytesOf))]).toEqual([[0o600, 0o644, 0o755, 0o600], new Set(["new"])]);
  });
});

test("eight processes of both halves that create and edit one file lose no update", async () => {
  // Another way to the file, which on Windows needs no privilege.
  const other = isWindows ? "./F" : (fs.symlinkSync("f", inFolder("link")), "link");
  const editors = Array.from({ length: 8 }, (_, index) =>
    start(
      HALVES[index >> 2].program(`fs.writeSync(1, "ready ");
        fs.readFileSync(0);
        let calls = 0;
        const edit = (text) => (text && calls++, Number(text) + 1 + "\\n");
        const options = { create: true, encoding: "utf-16le", bom: true, newline: "\\r\\n" };
        for (let n = 0; n < 25; n++) await editText("${index % 2 ? "f" : other}", edit, options);
        console.log(calls);`),
    ),
  );
  for (const editor of editors) await editor.printed("ready ");
  for (const editor of editors) editor.stdin.end();
  const outcomes = await Promise.all(editors.map(async (editor) => [await editor.ended, await editor.printed("")]));
  // Each edit of an existing file ran once, and one process was the creator.
  expect(outcomes.sort()).toEqual([[0, "ready 24\n"], ...Array(7).fill([0, "ready 25\n"])]);
  expect([fs.readFileSync(inFolder("f"), "utf16le"), listing().length]).toEqual(["\ufeff200\r\n", isWindows ? 1 : 2]);
});

test("the rest of an async write that the synchronous half refused does not end the program", () => {
  const body = `try { replaceFile("f", async (out) => { await 0; out.print("a"); }); } catch (e) { console.log(e.name); }`;
  expect(run(body)).toEqual(cleanly("TypeError\n"));
});
