import fs from "node:fs";
import path from "node:path";
import { editText, errno, F_GETFL, glob, IO, IOError, readText, stat, writeText } from "../../src";
import { LOCK_EX, LOCK_NB, LOCK_SH, LOCK_UN } from "../../src";
import { abs_path } from "../../src/modules/Cwd";
import { basename, dirname } from "../../src/modules/File/Basename";
import { copy, move } from "../../src/modules/File/Copy";
import { find } from "../../src/modules/File/Find";
import { make_path, remove_tree } from "../../src/modules/File/Path";
import * as promises from "../../src/promises";
import { bytesOf, filesWith, fileWith, inFolder, thrownBy } from "../support/files";
import { describeOnWindows, NULL_DEVICE } from "../support/platform";
import { start } from "../support/processes";
import { resultOf, WIN32 } from "./support";

const listing = () => fs.readdirSync(inFolder(".")).filter((name) => !name.endsWith(".js"));

describeOnWindows("a handle that appends", () => {
  test.each([
    ["opened here", (file: string) => new IO.File(file, ">>")],
    ["adopted", (file: string) => new IO.File(fs.openSync(file, "a"), ">>&=")],
  ])("%s can lock and truncate, and goes on appending", (_, open) => {
    const file = fileWith("old text");
    using other = new IO.File(file);
    const log = open(file);
    log.flock(LOCK_EX);
    log.truncate(3);
    log.seek(0);
    log.printflush("!");
    expect([other.flock(LOCK_SH | LOCK_NB), bytesOf(file)]).toEqual([false, "old!"]);
    log.close();
    expect(other.flock(LOCK_EX | LOCK_NB)).toBe(true);
  });

  test("is truncated through a second one where the system refuses its own", async () => {
    const refusal = Object.assign(new Error(), { code: "EPERM" });
    const file = fileWith("old text");
    using log = new IO.File(file, ">>");
    jest.spyOn(fs, "ftruncateSync").mockImplementationOnce(() => {
      throw refusal;
    });
    expect([log.truncate(5), bytesOf(file)]).toEqual([true, "old t"]);
    await using later = await promises.open(file, "a");
    jest.spyOn(fs, "ftruncate").mockImplementationOnce(((_fd, _length, done) => done(refusal)) as any);
    expect([await later.flock(LOCK_EX), await later.truncate(3), bytesOf(file)]).toEqual([true, true, "old"]);
  });

  test("does not open on a folder, and is not for reading", async () => {
    expect([IO.File.new(inFolder("."), ">>"), errno.code]).toEqual([undefined, "EISDIR"]);
    await expect(promises.open(inFolder("."), "a")).rejects.toMatchObject({ code: "EISDIR" });
    const log = IO.File.new(fileWith("old"), ">>")!;
    expect([log.getline(), errno.code, log.close()]).toEqual([undefined, "EBADF", false]);
  });
});

describeOnWindows("a lock", () => {
  test("replaces the one before, so that one unlock is enough", () => {
    const file = fileWith("");
    using own = new IO.File(file);
    using other = new IO.File(file);
    const free = () => [LOCK_SH, LOCK_EX].filter((kind) => other.flock(kind | LOCK_NB) && other.flock(LOCK_UN));
    const steps = [LOCK_SH, LOCK_SH, LOCK_EX, LOCK_EX, LOCK_SH, LOCK_UN, LOCK_UN];
    expect(steps.map((kind) => own.flock(kind) && free().length)).toEqual([1, 1, 0, 0, 1, 2, 2]);
  });

  test("excludes one on the range that Perl and fs-ext lock", () => {
    const body = `${WIN32} const [ours, theirs] = [0, 1].map(() => new IO.File(__filename));
      const lock = win32("int LockFileEx(intptr_t, uint32_t, uint32_t, uint32_t, uint32_t, void *)");
      const asPerl = () => lock(handleOf(theirs.fileno()), 3, 0, 0xffff0000, 0, Buffer.alloc(32));
      return [ours.flock(LOCK_SH), asPerl(), ours.flock(LOCK_UN), asPerl(), ours.flock(LOCK_SH | LOCK_NB)];`;
    expect(resultOf(body)).toEqual([true, 0, true, 1, false]);
  });

  test("without koffi goes through fs-ext, whose refusal is EAGAIN", () => {
    const body = `const Module = require("module"), load = Module._load, calls = [];
      const flockSync = (fd, operation) => {
        if (calls.push(operation) === 4) throw Object.assign(new Error(), { code: "EWOULDBLOCK" });
      };
      Module._load = (name, ...rest) => name === "fs-ext" ? { flockSync } : load(name === "koffi" ? "missing" : name, ...rest);
      const file = new IO.File(__filename);
      return [file.flock(LOCK_SH), file.flock(LOCK_EX | LOCK_NB), errno.code, calls];`;
    expect(resultOf(body)).toEqual([true, false, "EAGAIN", [LOCK_UN, LOCK_SH, LOCK_UN, LOCK_EX | LOCK_NB]]);
  });
});

describeOnWindows("a replacement", () => {
  /** libuv's flag for a handle that shares nothing, as a scanner's may. */
  const EXCLUSIVELY = 0x10000000;

  /** Another program, which takes "f" when it is told to, and keeps it until it has seen a new file for a while. */
  async function scanner() {
    const program = start(`fs.openSync("f", ${EXCLUSIVELY}); fs.writeSync(1, "open");
      setInterval(() => fs.readdirSync(".").some((name) => name.endsWith(".tmp")) && setTimeout(process.exit, 100), 5);`);
    await program.printed("open");
    return program;
  }

  test.each([writeText, promises.writeText])(
    "waits for a program that has the file open for a moment",
    async (write) => {
      const file = fileWith("old", "f");
      const { ended } = await scanner();
      await write(file, "new");
      expect([await ended, bytesOf(file), listing()]).toEqual([0, "new", ["f"]]);
    },
  );

  test("lets the event loop turn meanwhile", async () => {
    const file = fileWith("old", "f");
    const fd = fs.openSync(file, EXCLUSIVELY);
    const rename = jest.spyOn(fs, "rename");
    const timer = setInterval(() => rename.mock.calls.length > 2 && (clearInterval(timer), fs.closeSync(fd)), 1);
    await promises.writeText(file, "new");
    expect(bytesOf(file)).toBe("new");
  });

  test("gives up after a short time, with the reason, and leaves the old file", () => {
    const file = fileWith("old", "f");
    const fd = fs.openSync(file, EXCLUSIVELY);
    expect(() => writeText(file, "new")).toThrow(/cannot be replaced, because it is open elsewhere/);
    fs.closeSync(fd);
    expect([bytesOf(file), listing()]).toEqual(["old", ["f"]]);
  });

  test("keeps the access list", () => {
    filesWith({ f: "old", plain: "" });
    const body = `${WIN32} const security = koffi.load("advapi32.dll"), made = [null];
      const listOf = (name) => {
        const list = Buffer.alloc(4096);
        security.func("int GetFileSecurityW(str16, uint32_t, void *, uint32_t, void *)")(name, 4, list, 4096, Buffer.alloc(4));
        return list.toString("hex");
      };
      security.func("int ConvertStringSecurityDescriptorToSecurityDescriptorW(str16, uint32_t, _Out_ void **, void *)")(
        "D:P(A;;FA;;;WD)", 1, made, null);
      security.func("int SetFileSecurityW(str16, uint32_t, void *)")("f", 4, made[0]);
      const before = listOf("f");
      writeText("f", "new"); await require(PROMISES).writeText("f", "newer");
      return [before === listOf("plain"), before === listOf("f")];`;
    expect(resultOf(body)).toEqual([false, true]);
  });

  test("of a read-only file is refused", () => {
    const file = fileWith("old", "f");
    fs.chmodSync(file, 0o444);
    expect([thrownBy(() => writeText(file, "new")).code, bytesOf(file)]).toEqual(["EPERM", "old"]);
  });

  test("by editText lets the file be read under the lock", () => {
    const file = fileWith("old", "f");
    expect([editText(file, (text) => text + readText(file)), bytesOf(file), listing()]).toEqual([
      true,
      "oldold",
      ["f"],
    ]);
  });

  test("by editText does not undo what was written once the lock had to be given up", () => {
    const file = fileWith("old", "f");
    const { closeSync, renameSync } = fs;
    let isRefused = false;
    // The new file is kept open, so that no kind of rename works until the edit has closed the old one.
    jest.spyOn(fs, "renameSync").mockImplementationOnce((from, to) => {
      const fd = fs.openSync(from, EXCLUSIVELY);
      jest.spyOn(fs, "closeSync").mockImplementationOnce((old) => {
        for (const one of [old, fd]) closeSync(one);
        fs.appendFileSync(file, " and more");
      });
      isRefused = true;
      renameSync(from, to);
    });
    const { code } = thrownBy(() => editText(file, () => "new"));
    expect([isRefused, code, bytesOf(file), listing()]).toEqual([true, "ESTALE", "old and more", ["f"]]);
  });

  test("is not for the null device", () => {
    expect([writeText(NULL_DEVICE, "gone"), readText(NULL_DEVICE)]).toEqual([undefined, ""]);
  });
});

describeOnWindows("names with drives and backslashes", () => {
  beforeEach(() => filesWith({ "t/a.TXT": "a", "t/b.log": "b", "t/é d/c.txt": "c" }));

  test("glob", () => {
    const top = inFolder("t");
    expect(top).toMatch(/^[A-Z]:\\/);
    expect(glob(`"${top}\\*.txt"`)).toEqual([`${top}\\a.TXT`]);
    expect(glob(`"${top}\\*\\?.txt"`)).toEqual([`${top}\\é d\\c.txt`]);
    const slashed = top.replaceAll("\\", "/");
    expect(glob(`"${slashed}/*.{log,txt}"`)).toEqual([`${slashed}/b.log`, `${slashed}/a.TXT`]);
    expect(glob(`${top.slice(0, 3)}*`)).toContain(top.split("\\", 2).join("\\"));
  });

  test("making, copying, finding and removing", () => {
    const deep = inFolder("n\\e\\w");
    expect(make_path(`${deep}\\`).map((made) => path.resolve(made))).toEqual(
      ["n", "n\\e", "n\\e\\w"].map((name) => inFolder(name)),
    );
    expect([copy(inFolder("t\\a.txt"), deep), move(inFolder("t\\b.log"), `${deep}\\`)]).toEqual([true, true]);
    const found: string[] = [];
    find(({ name }) => found.push(path.relative(inFolder("n"), name)), inFolder("n"));
    expect(found.sort()).toEqual(["", "e", "e\\w", "e\\w\\a.txt", "e\\w\\b.log"]);
    expect([basename(deep), dirname(deep), dirname("C:\\x"), basename("C:x")]).toEqual([
      "w",
      inFolder("n\\e"),
      "C:\\",
      "x",
    ]);
    expect(abs_path(`${deep}\\..\\missing`)).toBe(path.join(fs.realpathSync.native(inFolder("n\\e")), "missing"));
    fs.chmodSync(`${deep}\\a.txt`, 0o444);
    expect([remove_tree(inFolder("n")), stat(inFolder("n"))]).toEqual([5, undefined]);
  });

  test("relative to the current folder of a drive", () => {
    const body = `const drive = getcwd().slice(0, 2); chdir("t");
      writeText(drive + "new", "n");
      const error = []; remove_tree(getcwd().toUpperCase(), getcwd().slice(2), { error });
      return [glob(drive + "*.log")[0].slice(2), readText("new"), rel2abs(drive + "new") === catfile(getcwd(), "new"),
        abs2rel(catfile(getcwd().toUpperCase(), "x", "y")), file_name_is_absolute(tmpdir()), error.length];`;
    expect(resultOf(body)).toEqual(["b.log", "n", true, "x\\y", true, 2]);
  });
});

describeOnWindows("errors", () => {
  test("errno is Node's number in an IOError, and C's in `errno`", () => {
    const { errno: number } = thrownBy(() => fs.openSync(inFolder("missing"), "r"));
    expect([thrownBy(() => new IO.File(inFolder("missing"))).errno, +errno]).toEqual([number, 2]);
    expect(["EAGAIN", "ENOSYS", "ECHILD"].map((code) => new IOError(code, "test").errno)).toEqual([-4088, -4054, -10]);
  });

  test("fcntl and ioctl fail with ENOSYS before anything is changed", () => {
    const file = inFolder();
    const out = IO.File.new(file, ">")!;
    const argument = Buffer.from("kept");
    out.print("x");
    expect([out.fcntl(F_GETFL, 0), errno.code]).toEqual([undefined, "ENOSYS"]);
    errno.clear();
    expect([out.ioctl(1, argument), errno.code, `${argument}`, bytesOf(file)]).toEqual([
      undefined,
      "ENOSYS",
      "kept",
      "",
    ]);
    expect([out.error(), out.close(), bytesOf(file)]).toEqual([false, true, "x"]);
  });

  test("a pipe cannot seek, and a handle that only reads can sync but not truncate", () => {
    using pipe = IO.Pipe.new();
    expect([IO.File.new(pipe.handles()[0], "<&")!.seek(0), errno.code]).toEqual([false, "ESPIPE"]);
    using file = IO.File.new(fileWith("kept"), "<")!;
    expect([file.sync(), file.truncate(0), errno.code]).toEqual([true, false, "EINVAL"]);
  });
});
