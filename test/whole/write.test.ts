import fc from "fast-check";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import zlib from "node:zlib";
import * as synchronous from "../../src";
import { bytesOf, fileWith, inFolder, testOnLinux, thrownBy } from "../support/files";
import { isWindows, posixOnly } from "../support/platform";
import { caught, failureOf, HALVES, listing, modeOf, type Script, testAsRoot } from "./support";

describe.each(HALVES)("the $half writeText", ({ writeText }) => {
  test.each([
    ["é\n", {}, "c3a90a"],
    ["é\n", { bom: true, newline: "\r\n" }, "efbbbfc3a90d0a"],
    ["é\n", { encoding: "utf-16", newline: "\r" }, "feff00e9000d"],
    ["é€", { encoding: "latin1", invalid: "replace" }, "e93f"],
    ["日", { encoding: "iso-2022-jp" }, "1b2442467c1b2842"],
    ["a\n", { newline: "auto" }, "610d0a"],
    ["", {}, ""],
    ["", { bom: true }, "efbbbf"],
  ] as const)("saves %j with %j, whatever was there", async (text, options, hex) => {
    const path = fileWith(Buffer.from("\ufeffold\r\n", "utf16le"));
    await writeText(path, text, options);
    expect(fs.readFileSync(path, "hex")).toBe(hex);
  });

  test("saves any text, with no options or in slices, as a handle does", async () => {
    const SLICE = 1 << 17;
    const unit = fc.constantFrom("a", "é", "😀", "\n", "\r", "\r\n", "\ufeff", "\0", "\ud83d");
    const padding = fc.constantFrom(0, 0, 0, SLICE - 3, SLICE - 2, SLICE - 1);
    const formats = fc.constantFrom<synchronous.TextOptions>({}, {}, { newline: "\r\n" }, { encoding: "utf-16le" });
    const property = fc.asyncProperty(padding, fc.string({ unit }), formats, async (length, end, format) => {
      const text = "x".repeat(length) + end;
      const savedBy = (save: (path: string) => Promise<void>) =>
        save(inFolder("f")).then(
          () => fs.readFileSync(inFolder("f"), "latin1"),
          ({ code }) => code,
        );
      const throughHandle = async (path: string) => {
        const out = synchronous.openText(path, "w", format);
        try {
          out.print(text);
        } finally {
          out.close();
        }
      };
      const ours = await savedBy((path) => writeText(path, text, { ...format, sync: false }));
      expect(ours === (await savedBy(throughHandle))).toBe(true);
    });
    await fc.assert(property, { seed: 29, numRuns: Number(process.env.FUZZ_RUNS ?? 60) });
  });

  test("writes a long text", async () => {
    const text = "größe 😀\n".repeat(50_000);
    await writeText(inFolder("f"), text, { newline: "auto" });
    expect(fs.readFileSync(inFolder("f"), "utf8") === text).toBe(true);
  });

  test.each([
    ["€", { encoding: "latin1" }, /cannot be written/],
    ["a\ud83d", {}, /lone surrogate/],
    ["a", { encoding: "no-such" }, /no-such/],
    ["a", { encodng: "latin1" }, /unknown option/],
    ["a", { create: true }, /unknown option/],
    ["a", { sync: "no" }, /sync must be/],
    ["a", { fallback: "copy" }, /fallback must be/],
    ["a", null, /options must be/],
    [undefined, {}, /text must be a string/],
  ])("leaves the file for %j with %j", async (text: any, options: any, message) => {
    const path = fileWith("old", "f");
    await expect(writeText(path, text, options)).rejects.toThrow(message);
    expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
  });

  testOnLinux("takes a URL, a name that is not UTF-8, and the longest name", async () => {
    const names = [Buffer.from("caf\xe9", "latin1"), Buffer.from(`a${"é".repeat(127)}`)];
    for (const name of names) await writeText(Buffer.concat([Buffer.from(`${inFolder(".")}/`), name]), "new");
    await writeText(pathToFileURL(inFolder("u")), "new");
    expect(fs.readdirSync(inFolder("."), "buffer").sort(Buffer.compare)).toEqual([
      names[1],
      names[0],
      Buffer.from("u"),
    ]);
  });

  async function checkRefused(name: string, code: string) {
    fileWith("old", "f");
    const before = listing();
    expect(await failureOf(writeText(inFolder(name), "new"))).toMatchObject({ name: "IOError", code });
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

  posixOnly("uses a symbolic link")("refuses a loop of links", async () => {
    fs.symlinkSync("loop", inFolder("loop"));
    await checkRefused("loop", "ELOOP");
  });
});

describe.each(HALVES)(
  "the $half replaceFile",
  ({ replaceFile, writeText, editText, openText, callback, injectFaults }) => {
    test("shows the old contents until write returns, and returns its result", async () => {
      const path = fileWith("old", "f");
      let handle: any;
      const write = callback(function* (out) {
        handle = out;
        yield out.print("n\xe9w");
        yield out.flush();
        return [bytesOf(path), ...listing()];
      });
      expect(await replaceFile(path, write)).toEqual(["old", expect.stringMatching(/^\.f\.\w+\.tmp$/), "f"]);
      expect([bytesOf(path), listing(), handle.opened()]).toEqual(["n\xe9w", ["f"], false]);
    });

    test.each<[string, Script]>([
      [
        "closed early",
        function* (out) {
          yield out.print("new");
          yield out.close();
        },
      ],
      [
        "given to openText",
        function* (out) {
          yield (yield openText(out, "w")).print("new");
        },
      ],
      [
        "given to openText and closed",
        function* (out) {
          const text = yield openText(out, "w");
          yield text.print("new");
          yield text.close();
        },
      ],
      [
        "moved about in",
        function* (out) {
          yield out.print("?ewer");
          yield out.seek(0);
          yield out.print("n");
          yield out.truncate(3);
        },
      ],
      [
        "refused a layer",
        function* (out) {
          yield* caught(() => out.binmode(":none"));
          yield out.print("new");
        },
      ],
    ])("takes what a handle that is %s wrote", async (_, write) => {
      await replaceFile(fileWith("old", "f"), callback(write));
      expect([bytesOf(inFolder("f")), listing()]).toEqual(["new", ["f"]]);
    });

    test("finishes the layers", async () => {
      await replaceFile(inFolder("f"), (out) => out.binmode(":gzip:encoding(UTF-8)") && out.print("é"));
      expect(zlib.gunzipSync(fs.readFileSync(inFolder("f"))).toString()).toBe("é");
    });

    test.each([
      [{ encoding: "utf-8" }, "c3a90a"],
      [{ newline: "auto" }, "c3a90d0a"],
      [{ bom: true }, "efbbbfc3a90a"],
      [{ encoding: "ascii", invalid: "replace" }, "3f0a"],
      [{ encoding: undefined, newline: undefined, bom: undefined, invalid: undefined, sync: false }, "e90a"],
    ])("with %j saves a line as %s", async (options, hex) => {
      const path = fileWith("old\r\n");
      await replaceFile(path, (out) => out.say("é"), options);
      expect(fs.readFileSync(path, "hex")).toBe(hex);
    });

    test("gives a text handle that knows its format", async () => {
      const format = { encoding: "utf-16le", bom: true, newline: "\r\n" };
      expect(await replaceFile(inFolder(), (out) => out.textFormat(), format)).toEqual(format);
    });

    /** Makes a call while the function `name` of node:fs fails, and gets over the error. */
    function* failing(name: string, action: () => unknown) {
      const spy = injectFaults(name, () => "ENOSPC");
      yield* caught(action);
      spy.mockRestore();
    }

    test.each<[string, string, Script]>([
      [
        "flush",
        "ENOSPC",
        function* (out) {
          yield out.print("a");
          yield* failing("write", () => out.flush());
          yield out.clearerr?.();
          yield out.flush();
        },
      ],
      [
        "close",
        "ENOSPC",
        function* (out) {
          yield out.print("a");
          yield* failing("write", () => out.close());
        },
      ],
      [
        "text close",
        "ENOSPC",
        function* (out) {
          const text = yield openText(out, "w");
          yield text.print("a");
          yield* failing("write", () => text.close());
        },
      ],
      ["sync", "ENOSPC", (out) => failing("fsync", () => out.sync())],
      ["truncate", "ENOSPC", (out) => failing("ftruncate", () => out.truncate(1))],
      [
        "print",
        "EILSEQ",
        function* (out) {
          const text = yield openText(out, "w", { encoding: "ascii" });
          yield* caught(() => text.print("é"));
        },
      ],
      [
        "late print",
        "EBADF",
        function* (out) {
          yield out.close();
          yield* caught(() => out.print("a"));
        },
      ],
    ])("replaces nothing after a failed %s that was caught", async (_, code, write) => {
      const path = fileWith("old", "f");
      expect(await failureOf(replaceFile(path, callback(write)))).toMatchObject({ code, path });
      expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
    });

    test("passes on what write throws, and makes no file", async () => {
      const error = new Error("stop");
      const write = callback(function* (out) {
        yield out.print("half");
        yield out.flush();
        throw error;
      });
      expect(await failureOf(replaceFile(inFolder("f"), write))).toBe(error);
      expect(listing()).toEqual([]);
    });

    test("refuses bad arguments before it calls write", async () => {
      const [path, write] = [fileWith("old", "f"), jest.fn()];
      await expect(replaceFile(path, "new")).rejects.toThrow(/write must be a function/);
      await expect(replaceFile(3, write)).rejects.toThrow(/path must be/);
      await expect(replaceFile(path, write, { mode: 0 })).rejects.toThrow(/unknown option/);
      await expect(replaceFile(path, write, { permissions: -1 })).rejects.toThrow(/permissions must be/);
      await expect(replaceFile(path, write, { encoding: "no-such" })).rejects.toThrow(/no-such/);
      expect([bytesOf(path), listing(), write.mock.calls]).toEqual(["old", ["f"], []]);
    });

    test("waits for the disk twice, and with sync: false never, as writeText and editText do", async () => {
      const path = fileWith("old");
      const syncs = injectFaults("fsync", () => undefined);
      for (const sync of [false, undefined]) {
        await replaceFile(path, (out) => out.print("a"), { sync });
        await writeText(path, "b", { sync });
        await editText(path, (text) => `${text}c`, { sync });
        expect([bytesOf(path), syncs.mock.calls.length]).toEqual(["bc", sync === false ? 0 : isWindows ? 3 : 6]);
      }
    });

    posixOnly("is about owners and modes").each([0o600, 0o666, 0o200, 0o4755])(
      "keeps mode %d, and shows nobody else the new file meanwhile",
      async (mode) => {
        const path = fileWith("old", "f");
        fs.chmodSync(path, mode);
        const write = callback(function* (out) {
          yield out.print("new");
          yield out.flush();
          return modeOf(inFolder(listing()[0]));
        });
        expect([await replaceFile(path, write, { permissions: 0o640 }), modeOf(path)]).toEqual([mode & 0o600, mode]);
      },
    );

    test("gives a new file the permissions, less the umask", async () => {
      fs.writeFileSync(inFolder("a"), "", { mode: 0o466 });
      await replaceFile(inFolder("b"), () => {}, { permissions: 0o466 });
      await writeText(inFolder("c"), "", { permissions: 0o466 });
      expect([modeOf(inFolder("b")), modeOf(inFolder("c"))]).toEqual([modeOf(inFolder("a")), modeOf(inFolder("a"))]);
    });

    testAsRoot("keeps the owner", async () => {
      const path = fileWith("old");
      fs.chownSync(path, 1234, 5678);
      fs.chmodSync(path, 0o6750);
      await writeText(path, "new");
      expect(fs.statSync(path)).toMatchObject({ uid: 1234, gid: 5678, mode: 0o106750 });
    });

    posixOnly("uses a symbolic link")(
      "follows links as the system does, even to nothing, and leaves hard links",
      async () => {
        fs.mkdirSync(inFolder("a/b"), { recursive: true });
        fs.symlinkSync("a/b", inFolder("folder"));
        fs.symlinkSync("../real", inFolder("a/b/second"));
        fs.symlinkSync(inFolder("folder/second"), inFolder("first"));
        await writeText(inFolder("first"), "old");
        fs.linkSync(inFolder("a/real"), inFolder("hard"));
        await writeText(inFolder("first"), "new");
        expect([bytesOf(inFolder("a/real")), bytesOf(inFolder("hard"))]).toEqual(["new", "old"]);
        expect(["first", "a/b/second"].every((name) => fs.lstatSync(inFolder(name)).isSymbolicLink())).toBe(true);
      },
    );

    test("takes no temporary name that is in use", async () => {
      const path = fileWith("old", "f");
      const taken = fileWith("another's", ".f.AAAAAAAAAA.tmp");
      const random = jest.spyOn(Math, "random");
      for (let count = 0; count < 10; count++) random.mockReturnValueOnce(0);
      await replaceFile(path, (out) => out.print("new"));
      expect([bytesOf(path), bytesOf(taken), listing().length]).toEqual(["new", "another's", 2]);
    });
  },
);

describe("only the synchronous replaceFile", () => {
  test("refuses a promise", () => {
    const path = fileWith("old", "f");
    expect(() => synchronous.replaceFile(path, async (out) => out.print("new"))).toThrow(/promise.*perlio\/promises/);
    expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
  });

  test.each<[string, (out: synchronous.IO.File) => unknown]>([
    ["reopening", (out) => out.print("a") && out.open({ value: "" }, "<")],
    ["syswrite", (out) => out.syswrite("a")],
  ])("has %s, after whose caught failure nothing is replaced", (_, action) => {
    const path = fileWith("old", "f");
    const write = (out: synchronous.IO.File) => {
      const spy = HALVES[0].injectFaults("write", () => "ENOSPC");
      thrownBy(() => action(out));
      spy.mockRestore();
    };
    expect(thrownBy(() => synchronous.replaceFile(path, write))).toMatchObject({ code: "ENOSPC", path });
    expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
  });
});
