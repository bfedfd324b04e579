import fs from "node:fs";
import { pathToFileURL } from "node:url";
import zlib from "node:zlib";
import { IO, openText, readText, replaceFile, writeText } from "../../src";
import { bytesOf, fileWith, inFolder, testOnLinux, thrownBy } from "../support/files";
import { isWindows, posixOnly } from "../support/platform";

const listing = () => fs.readdirSync(inFolder(".")).sort();
const modeOf = (path: string) => fs.statSync(path).mode & 0o7777;
const testAsRoot = posixOnly("is about owners and modes", process.getuid?.() === 0 ? test : test.skip);

describe("readText", () => {
  test("reads as openText does", () => {
    expect(readText(fileWith(Buffer.from("\ufeffé\r\nb\r", "utf16le")))).toBe("é\nb\n");
    expect(readText(fileWith("\xe9\r\n"), { encoding: "latin1", newline: "keep" })).toBe("é\r\n");
    expect(readText(fileWith(""))).toBe("");
  });

  testOnLinux("names the place of bad bytes, and closes the file", () => {
    const path = fileWith("a\nb\xff\n");
    const open = fs.readdirSync("/proc/self/fd").length;
    expect(thrownBy(() => readText(path))).toMatchObject({ code: "EILSEQ", path, line: 2, offset: 3 });
    expect(fs.readdirSync("/proc/self/fd")).toHaveLength(open);
  });
});

describe("writeText", () => {
  test.each([
    ["é\n", {}, "c3a90a"],
    ["é\n", { bom: true, newline: "\r\n" }, "efbbbfc3a90d0a"],
    ["é\n", { encoding: "utf-16", newline: "\r" }, "feff00e9000d"],
    ["é€", { encoding: "latin1", invalid: "replace" }, "e93f"],
    ["日", { encoding: "iso-2022-jp" }, "1b2442467c1b2842"],
    ["a\n", { newline: "auto" }, "610d0a"],
    ["", {}, ""],
    ["", { bom: true }, "efbbbf"],
  ] as const)("saves %j with %j, whatever was there", (text, options, hex) => {
    const path = fileWith(Buffer.from("\ufeffold\r\n", "utf16le"));
    writeText(path, text, options);
    expect(fs.readFileSync(path, "hex")).toBe(hex);
  });

  test("writes a long text", () => {
    const text = "größe 😀\n".repeat(50_000);
    writeText(inFolder("f"), text, { newline: "auto" });
    expect(fs.readFileSync(inFolder("f"), "utf8") === text).toBe(true);
  });

  test.each([
    ["€", { encoding: "latin1" }, /cannot be written/],
    ["a\ud83d", {}, /lone surrogate/],
    ["a", { encoding: "no-such" }, /no-such/],
    ["a", { encodng: "latin1" }, /unknown option/],
    ["a", null, /options must be/],
    [undefined, {}, /text must be a string/],
  ])("leaves the file for %j with %j", (text: any, options: any, message) => {
    const path = fileWith("old", "f");
    expect(() => writeText(path, text, options)).toThrow(message);
    expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
  });

  testOnLinux("takes a URL, a name that is not UTF-8, and the longest name", () => {
    const names = [Buffer.from("caf\xe9", "latin1"), Buffer.from(`a${"é".repeat(127)}`)];
    for (const name of names) writeText(Buffer.concat([Buffer.from(`${inFolder(".")}/`), name]), "new");
    writeText(pathToFileURL(inFolder("u")), "new");
    expect(fs.readdirSync(inFolder("."), "buffer").sort(Buffer.compare)).toEqual([
      names[1],
      names[0],
      Buffer.from("u"),
    ]);
  });

  function checkRefused(name: string, code: string) {
    fileWith("old", "f");
    const before = listing();
    expect(thrownBy(() => writeText(inFolder(name), "new"))).toMatchObject({ name: "IOError", code });
    expect(listing()).toEqual(before);
  }

  test.each([
    [".", "EISDIR"],
    ["new/", "EISDIR"],
    ["f/", isWindows ? "EISDIR" : "ENOTDIR"],
    ["missing/f", "ENOENT"],
    ["a\0b", "ENOENT"],
    ["n".repeat(256), isWindows ? "ENOENT" : "ENAMETOOLONG"],
  ])("refuses the name %j", checkRefused);

  posixOnly("uses a symbolic link")("refuses a loop of links", () => {
    fs.symlinkSync("loop", inFolder("loop"));
    checkRefused("loop", "ELOOP");
  });
});

describe("replaceFile", () => {
  test("shows the old contents until write returns, and returns its result", () => {
    const path = fileWith("old", "f");
    let handle!: IO.File;
    const seen = replaceFile(path, (out) => ((handle = out).printflush("n\xe9w"), [bytesOf(path), ...listing()]));
    expect(seen).toEqual(["old", expect.stringMatching(/^\.f\.\w+\.tmp$/), "f"]);
    expect([bytesOf(path), listing(), handle.opened()]).toEqual(["n\xe9w", ["f"], false]);
  });

  test.each<[string, (out: IO.File) => unknown]>([
    ["closed early", (out) => out.print("new") && out.close()],
    ["given to openText", (out) => openText(out, "w").print("new")],
    ["given to openText and closed", (out) => ((out = openText(out, "w")).print("new"), out.close())],
    ["moved about in", (out) => out.print("?ewer") && out.seek(0) && out.print("n") && out.truncate(3)],
    ["refused a layer", (out) => thrownBy(() => out.binmode(":none")) && out.print("new")],
  ])("takes what a handle that is %s wrote", (_, write) => {
    replaceFile(fileWith("old", "f"), write);
    expect([bytesOf(inFolder("f")), listing()]).toEqual(["new", ["f"]]);
  });

  test("finishes the layers", () => {
    replaceFile(inFolder("f"), (out) => out.binmode(":gzip:encoding(UTF-8)") && out.print("é"));
    expect(zlib.gunzipSync(fs.readFileSync(inFolder("f"))).toString()).toBe("é");
  });

  /** Runs `action` while `name` fails, and gets over the error. */
  function failing(name: "writeSync" | "fsyncSync" | "ftruncateSync", action: () => unknown) {
    const spy = jest.spyOn(fs, name).mockImplementation(() => {
      throw Object.assign(new Error(), { code: "ENOSPC" });
    });
    thrownBy(action);
    spy.mockRestore();
  }

  test.each<[string, string, (out: IO.File) => unknown]>([
    ["flush", "ENOSPC", (out) => (failing("writeSync", () => out.printflush("a")), out.clearerr(), out.flush())],
    ["close", "ENOSPC", (out) => failing("writeSync", () => out.print("a") && out.close())],
    ["text close", "ENOSPC", (out) => failing("writeSync", () => (out = openText(out, "w")).print("a") && out.close())],
    ["reopening", "ENOSPC", (out) => failing("writeSync", () => out.print("a") && out.open({ value: "" }, "<"))],
    ["syswrite", "ENOSPC", (out) => failing("writeSync", () => out.syswrite("a"))],
    ["sync", "ENOSPC", (out) => failing("fsyncSync", () => out.sync())],
    ["truncate", "ENOSPC", (out) => failing("ftruncateSync", () => out.truncate(1))],
    ["print", "EILSEQ", (out) => thrownBy(() => openText(out, "w", { encoding: "ascii" }).print("é"))],
    ["late print", "EBADF", (out) => out.close() && thrownBy(() => out.print("a"))],
  ])("replaces nothing after a failed %s that was caught", (_, code, write) => {
    const path = fileWith("old", "f");
    expect(thrownBy(() => replaceFile(path, write))).toMatchObject({ code, path });
    expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
  });

  test("passes on what write throws, and makes no file", () => {
    const error = new Error("stop");
    const write = (out: IO.File) => {
      out.printflush("half");
      throw error;
    };
    expect(thrownBy(() => replaceFile(inFolder("f"), write))).toBe(error);
    expect(listing()).toEqual([]);
  });

  test("refuses a promise, and bad arguments", () => {
    const path = fileWith("old", "f");
    expect(() => replaceFile(path, async (out) => out.print("new"))).toThrow(/promise.*perlio\/promises/);
    expect(() => replaceFile(path, "new" as any)).toThrow(/write must be a function/);
    expect(() => replaceFile(3 as any, () => {})).toThrow(/path must be/);
    expect(() => replaceFile(path, () => {}, { mode: 0 } as any)).toThrow(/unknown option/);
    expect(() => replaceFile(path, () => {}, { permissions: -1 })).toThrow(/permissions must be/);
    expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
  });

  posixOnly("is about owners and modes").each([0o600, 0o666, 0o200, 0o4755])(
    "keeps mode %d, and shows nobody else the new file meanwhile",
    (mode) => {
      const path = fileWith("old");
      fs.chmodSync(path, mode);
      const meanwhile = replaceFile(path, (out) => (out.printflush("new"), out.stat()!.mode), { permissions: 0o640 });
      expect([meanwhile & 0o7777, modeOf(path)]).toEqual([mode & 0o600, mode]);
    },
  );

  test("gives a new file the permissions, less the umask", () => {
    fs.writeFileSync(inFolder("a"), "", { mode: 0o466 });
    replaceFile(inFolder("b"), () => {}, { permissions: 0o466 });
    writeText(inFolder("c"), "", { permissions: 0o466 });
    expect([modeOf(inFolder("b")), modeOf(inFolder("c"))]).toEqual([modeOf(inFolder("a")), modeOf(inFolder("a"))]);
  });

  testAsRoot("keeps the owner", () => {
    const path = fileWith("old");
    fs.chownSync(path, 1234, 5678);
    fs.chmodSync(path, 0o6750);
    writeText(path, "new");
    expect(fs.statSync(path)).toMatchObject({ uid: 1234, gid: 5678, mode: 0o106750 });
  });

  posixOnly("uses a symbolic link")("follows links as the system does, even to nothing, and leaves hard links", () => {
    fs.mkdirSync(inFolder("a/b"), { recursive: true });
    fs.symlinkSync("a/b", inFolder("folder"));
    fs.symlinkSync("../real", inFolder("a/b/second"));
    fs.symlinkSync(inFolder("folder/second"), inFolder("first"));
    writeText(inFolder("first"), "old");
    fs.linkSync(inFolder("a/real"), inFolder("hard"));
    writeText(inFolder("first"), "new");
    expect([bytesOf(inFolder("a/real")), bytesOf(inFolder("hard"))]).toEqual(["new", "old"]);
    expect(["first", "a/b/second"].every((name) => fs.lstatSync(inFolder(name)).isSymbolicLink())).toBe(true);
  });

  test("takes no temporary name that is in use", () => {
    const path = fileWith("old", "f");
    jest.spyOn(Math, "random").mockReturnValueOnce(0.5).mockReturnValueOnce(0.5);
    replaceFile(path, (out) => (out.printflush("outer"), writeText(path, "inner")));
    expect([bytesOf(path), listing()]).toEqual(["outer", ["f"]]);
  });
});
