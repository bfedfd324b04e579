// What the functions on whole files promise when calls fail, processes die, and others are at work.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { editText, replaceFile, writeText } from "../../src";
import { bytesOf, fileWith, inFolder, testOnLinux } from "../support/files";
import { isWindows, posixOnly } from "../support/platform";
import { cleanly, run, script, shell, start } from "../support/processes";

const listing = () => fs.readdirSync(inFolder(".")).filter((name) => !name.endsWith(".js"));
const CALLS = "access close fchmod fchown fstat fsync lstat open read readlink rename stat write".split(" ");
/** Root may write anything, so a program that is to be refused gives that up, once all that it needs is loaded. */
const AS_A_USER = `
  writeText("warm", "a"), editText("warm", () => "b"), replaceFile("warm", () => {}), fs.unlinkSync("warm");
  const attempt = (action) => { try { action(); console.log("done"); } catch (e) { console.log(e.message); } };
  const becomeUser = () => process.getuid() === 0 && (process.setgid(65534), process.setuid(65534));`;

describe.each<[string, (path: string) => unknown]>([
  ["writeText", (path) => writeText(path, "new")],
  ["editText", (path) => editText(path, () => "new")],
  ["replaceFile", (path) => replaceFile(path, (out) => out.printflush("n") && out.print("ew"))],
])("%s", (_, replace) => {
  testOnLinux.each(["EIO", "ENOSPC", "EINTR"])(
    "leaves the old file or the new, and no more, after %s at any call",
    (code) => {
      const path = inFolder("link");
      fs.symlinkSync("f", path);
      replace(fileWith("old", "f"));
      const descriptors = fs.readdirSync("/proc/self/fd").length;
      const failed = new Set<string>();
      for (let at = 0, calls = Infinity; calls >= at; at++) {
        fs.chmodSync(fileWith("old", "f"), 0o640);
        if (process.getuid!() === 0) fs.chownSync(path, 1234, 1234);
        calls = 0;
        for (const name of CALLS) {
          const real = (fs as any)[`${name}Sync`];
          jest.spyOn(fs as any, `${name}Sync`).mockImplementation((...args) => {
            if (calls++ !== at) return real(...args);
            if (name === "close") real(...args);
            failed.add(name);
            throw Object.assign(new Error(code), { code });
          });
        }
        let error: any;
        try {
          replace(path);
        } catch (thrown) {
          error = thrown;
        }
        jest.restoreAllMocks();
        if (error) expect(error).toMatchObject({ name: "IOError", code, path });
        const expected = !error || error.message.includes("was replaced") ? "new" : "old";
        expect([bytesOf(path), fs.statSync(path).mode & 0o777, listing()]).toEqual([expected, 0o640, ["f", "link"]]);
        expect(fs.readdirSync("/proc/self/fd")).toHaveLength(descriptors);
      }
      expect([...failed]).toEqual(expect.arrayContaining(["open", "write", "fchmod", "fsync", "close", "rename"]));
    },
  );
});

test("a reader, and whoever comes after a kill, finds a whole file that only its owner can read", async () => {
  const SIZE = 200_000;
  const path = fileWith("a".repeat(SIZE), "f");
  fs.chmodSync(path, 0o600);
  const program = script(`
    for (let round = 0; ; round++) {
      writeText("f", "b".repeat(${SIZE}));
      replaceFile("f", (out) => { for (let part = 0; part < 10; part++) out.printflush("c".repeat(${SIZE / 10})); });
      editText("f", (text) => "d".repeat(text.length));
      if (round === 0) fs.writeSync(1, "running");
    }`);
  const isWhole = (text: string) => text === text[0]?.repeat(SIZE);
  for (let round = 0; round < 10; round++) {
    const child = spawn(process.execPath, [program], { cwd: inFolder("."), stdio: ["ignore", "pipe", "inherit"] });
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
    expect([name, fs.statSync(inFolder(name)).mode & 0o777]).toEqual([
      expect.stringMatching(/^(f|\.f\.\w+\.tmp)$/),
      isWindows ? 0o666 : 0o600,
    ]);
  }
}, 60_000);

test("eight processes that edit one file lose no update, and each edit runs once", async () => {
  const path = fileWith(Buffer.from("\ufeff0\r\n", "utf16le"), "f");
  // Another way to the file, which on Windows needs no privilege.
  const other = isWindows ? "./F" : (fs.symlinkSync("f", inFolder("link")), "link");
  const editors = Array.from({ length: 8 }, (_, index) =>
    start(`
      fs.writeSync(1, "ready ");
      fs.readFileSync(0);
      let calls = 0;
      for (let n = 0; n < 25; n++) editText("${index % 2 ? "f" : other}", (text) => (calls++, Number(text) + 1 + "\\n"));
      console.log(calls);`),
  );
  for (const editor of editors) await editor.printed("ready ");
  for (const editor of editors) editor.stdin.end();
  for (const editor of editors) expect([await editor.ended, await editor.printed("")]).toEqual([0, "ready 25\n"]);
  expect([fs.readFileSync(path, "utf16le"), listing()]).toEqual(["\ufeff200\r\n", isWindows ? ["f"] : ["f", "link"]]);
}, 60_000);

test("edit runs under a flock on the file itself", () => {
  const program = `
    const isFree = () => new IO.File("f").flock(LOCK_SH | LOCK_NB);
    editText("f", (text) => (console.log(isFree()), text));
    console.log(isFree());`;
  fileWith("old", "f");
  expect(run(program)).toEqual(cleanly("false\ntrue\n"));
});

test("an exit within write leaves the old file and no other", () => {
  const path = fileWith("old", "f");
  expect(run(`replaceFile("f", (out) => { out.print("half"); process.exit(0); })`)).toEqual(cleanly(""));
  expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
});

test("the rest of an async write does not end the program", () => {
  const program = `try { replaceFile("f", async (out) => { await 0; out.print("a"); }); } catch (e) { console.log(e.name); }`;
  expect(run(program)).toEqual(cleanly("TypeError\n"));
});

test("a chdir within a callback does not move the file", () => {
  const program = `
    replaceFile("f", (out) => (process.chdir("sub"), out.print("a")));
    editText("../f", (text) => (process.chdir("/"), text + "b"));`;
  fs.mkdirSync(inFolder("sub"));
  expect([run(program), bytesOf(inFolder("f")), fs.readdirSync(inFolder("sub"))]).toEqual([cleanly(""), "ab", []]);
});

testOnLinux("a FIFO and a device are written in place", () => {
  const program = `
    writeText("fifo", "é\\n", { newline: "auto" });
    try { writeText("/dev/full", "a"); } catch (e) { console.log(e.code); }`;
  const line = 'mkfifo fifo; cat fifo >got & "$NODE" "$0"; wait; test -p fifo -a -c /dev/full && cat got';
  expect(shell(line, program)).toEqual(cleanly("ENOSPC\n\xc3\xa9\n"));
});

testOnLinux("a name for a descriptor is written through it, in turn, and it stays open", () => {
  const program = `
    say("one");
    writeText("/dev/stdout", "two\\n");
    replaceFile("link", (out) => out.say("three"));
    console.log("four");
    writeText("/dev/fd/3", "b\\n"), writeText("/proc/self/fd/3", "c\\n");`;
  const line = 'ln -s /dev/stdout link; echo a >log; { echo zero; "$NODE" "$0"; echo five; } >out 3>>log; cat out log';
  expect(shell(line, program)).toEqual(cleanly("zero\none\ntwo\nthree\nfour\nfive\na\nb\nc\n"));
});

posixOnly("is about owners and modes")(
  "a file that the user may not write is refused, though its folder is open",
  () => {
    const program = `${AS_A_USER} becomeUser();
    attempt(() => writeText("f", "new")), attempt(() => editText("f", () => "new")), attempt(() => writeText("g", ""));`;
    const { stdout } = shell('echo old >f; chmod 444 f; chmod 777 .; "$NODE" "$0"; cat f', program);
    expect(stdout).toMatch(/^(f: \w+ failed: Permission denied \(EACCES\)\n){2}done\nold\n$/);
  },
);

posixOnly("is about owners and modes")(
  "a file in a read-only folder is refused with the way to write it, which works",
  () => {
    const program = `${AS_A_USER} openText("d/f").close(); becomeUser();
    attempt(() => writeText("d/f", "new")), attempt(() => openText("d/f", "w").print("in place"));`;
    const line = 'mkdir d; echo old >d/f; chmod 666 d/f; chmod 555 d; chmod 755 .; "$NODE" "$0"; cat d/f; chmod 755 d';
    expect(shell(line, program).stdout).toMatch(
      /^d\/f: cannot be replaced.*folder.*openText\(path, "w"\)\ndone\nin place$/,
    );
  },
);

posixOnly("is about owners and modes", process.getuid?.() === 0 ? test : test.skip)(
  "another user's file keeps its mode but for set-ID, unless it is sticky",
  () => {
    const program = `${AS_A_USER} process.chdir("d"); becomeUser();
    attempt(() => writeText("f", "new")), attempt(() => writeText("sticky/f", "new"));`;
    const files = "mkdir -m 777 d; mkdir -m 1777 d/sticky; touch d/f d/sticky/f; chmod 4766 d/f d/sticky/f";
    const { stdout } = shell(`${files}; "$NODE" "$0"; stat -c "%u %a" d/f; ls -A d/sticky`, program);
    expect(stdout).toMatch(/^done\nsticky\/f: cannot be replaced.*in place.*\n65534 766\nf\n$/);
  },
);
