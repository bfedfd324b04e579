// What only the asynchronous half has: calls that overlap, signals, and edits that wait for each other.
import fs from "node:fs";
import * as synchronous from "../../src";
import { editText, readText, replaceFile, writeText } from "../../src/promises";
import { fifo, runAsync } from "../promises/support";
import { bytesOf, fileWith, inFolder } from "../support/files";
import { posixOnly } from "../support/platform";
import { cleanly } from "../support/processes";
import { failureOf, listing, pause } from "./support";

const append = (path: string, letter: string, options = {}) => editText(path, (text) => text + letter, options);
const otherName = (name: string) => `${inFolder(".")}/./${name}`;

test("nothing is replaced after an abort", async () => {
  const path = fileWith("old", "f");
  const aborting = (start: (abort: () => string, options: { signal: AbortSignal }) => Promise<unknown>) => {
    const stop = new AbortController();
    return failureOf(start(() => (stop.abort("stop"), "new"), { signal: stop.signal }));
  };
  const reasons = await Promise.all([
    aborting((abort, options) => replaceFile(path, abort, options)),
    aborting((abort, options) => editText(path, abort, options)),
    aborting((abort, options) => Promise.all([writeText(path, "new", options), abort()])),
    aborting((abort, options) => Promise.all([readText(path, options), abort()])),
  ]);
  expect([reasons, bytesOf(path), listing()]).toEqual([["stop", "stop", "stop", "stop"], "old", ["f"]]);
});

test("calls that the function did not await are finished, and it may close the handle", async () => {
  const path = fileWith("old");
  expect(await replaceFile(path, (out) => (void out.print("x".repeat(300_000)), 7))).toBe(7);
  expect(fs.statSync(path).size).toBe(300_000);
  await replaceFile(path, (out) => void Promise.all([out.print("new"), out.close()]));
  expect(bytesOf(path)).toBe("new");
});

test("tasks that edit one file lose no update, and keep its format", async () => {
  const path = fileWith(Buffer.from("\ufeff0\r\n", "utf16le"), "f");
  await Promise.all(
    Array.from({ length: 20 }, () => editText(path, async (text) => (await pause(1), `${Number(text) + 1}\n`))),
  );
  expect([fs.readFileSync(path, "utf16le"), await editText(path, (text) => text), listing()]).toEqual([
    "\ufeff20\r\n",
    false,
    ["f"],
  ]);
});

test("edits of one name go in order, past one that fails and one that is given up", async () => {
  const [path, stop] = [fileWith(""), new AbortController()];
  let release!: (text: string) => void;
  const gate = new Promise<string>((resolve) => (release = resolve));
  const first = editText(path, () => gate);
  const givenUp = failureOf(append(path, "!", { signal: stop.signal }));
  const failing = failureOf(editText(path, () => Promise.reject(new Error("no"))));
  const rest = [..."bcdefghijkl"].map((letter) => append(path, letter));
  stop.abort("enough");
  expect(await givenUp).toBe("enough");
  release("a");
  await Promise.all([first, failing, ...rest]);
  expect(bytesOf(path)).toBe("abcdefghijkl");
});

test("tasks that know one file by several names lose no update", async () => {
  const path = fileWith("0", "f");
  const aliases = Array.from({ length: 8 }, (_, n) => `${inFolder(".")}/${"./".repeat(n)}f`);
  await Promise.all(aliases.map((alias) => editText(alias, async (text) => (await pause(1), `${Number(text) + 1}`))));
  expect(bytesOf(path)).toBe("8");
});

test("of two writes to one name the later stays, however long the earlier takes", async () => {
  const path = inFolder();
  await Promise.all([writeText(path, "x".repeat(1 << 22)), writeText(path, "later")]);
  expect(fs.statSync(path).size).toBe("later".length);
});

posixOnly("uses a FIFO")("a FIFO is written in place", async () => {
  const path = fifo();
  expect((await Promise.all([writeText(path, "through"), readText(path)]))[1]).toBe("through");
});

test("hundreds of replacements at once all succeed", async () => {
  const paths = Array.from({ length: 300 }, () => fileWith("old"));
  await Promise.all(paths.map((path) => writeText(path, "new", { sync: false })));
  expect(new Set(paths.map(bytesOf))).toEqual(new Set(["new"]));
});

test("a synchronous edit at any moment of an asynchronous one is made or refused, and none is lost", async () => {
  const path = fileWith("", "f");
  let isOver = false;
  let [made, refused] = [0, 0];
  const slowly = editText(path, (text) => pause(5).then(() => `${text}a`)).finally(() => (isOver = true));
  for (let tries = 1; !isOver; tries++) {
    await new Promise(setImmediate);
    try {
      // Only the first few change the file, or the asynchronous edit would have to start again for ever.
      if (synchronous.editText(otherName("f"), (text) => (tries < 9 ? `${text}s` : text))) made++;
    } catch (error: any) {
      expect(error.code).toBe("EDEADLK");
      refused++;
    }
  }
  await slowly;
  expect([[...bytesOf(path)].sort().join(""), refused > 0]).toEqual([`a${"s".repeat(made)}`, true]);
});

test("a handle's lock refuses a synchronous edit, and keeps an asynchronous one waiting", async () => {
  const path = fileWith("0", "f");
  const file = synchronous.openText(otherName("f"));
  file.flock(synchronous.LOCK_SH);
  const waiting = append(path, "a");
  expect(() => synchronous.editText(path, () => "!")).toThrow(/EDEADLK/);
  await pause();
  expect(bytesOf(path)).toBe("0");
  file.close();
  expect([await waiting, bytesOf(path)]).toEqual([true, "0a"]);
});

describe("an edit that waits for an edit of its own file fails with EDEADLK", () => {
  async function helper(path: string) {
    await pause(1);
    return append(path, "!");
  }

  test.each<[string, (path: string) => Promise<unknown>]>([
    ["directly", (path) => append(path, "!")],
    ["by another name", () => append(otherName("f"), "!")],
    ["through a function, later", (path) => helper(path)],
    ["through then and finally", (path) => append(path, "!").then(String).finally(String)],
    ["among others", (path) => Promise.all([pause(1), append(path, "!")])],
    ["behind an edit that it does not wait for", () => (void append(otherName("f"), ""), append(otherName("f"), "!"))],
    ["through an edit of another file", (path) => editText(fileWith(""), async () => `${await append(path, "!")}`)],
    ["inside replaceFile", (path) => replaceFile(inFolder("g"), () => append(path, "!"))],
    [
      "though it has a second handler",
      async (path) => {
        const inner = append(path, "!");
        inner.catch(() => {});
        await inner;
      },
    ],
    [
      "only after a while",
      async (path) => {
        const inner = append(path, "!");
        await pause(30);
        await inner;
      },
    ],
  ])("%s", async (_, waitForInner) => {
    const path = fileWith("0", "f");
    const error = await failureOf(editText(path, async () => `${await waitForInner(path)}`));
    await append(otherName("f"), "z");
    expect([error.code, bytesOf(path)]).toEqual(["EDEADLK", "0z"]);
  });

  posixOnly("uses links").each([fs.symlinkSync, fs.linkSync])("through a link", async (link) => {
    const path = fileWith("0");
    link(path, inFolder("link"));
    const error = await failureOf(editText(path, async () => `${await append(inFolder("link"), "!")}`));
    expect([error.code, bytesOf(path)]).toEqual(["EDEADLK", "0"]);
  });

  test("that was started beside it", async () => {
    const path = fileWith("0");
    const first = editText(path, async () => `${await second}`);
    const second = append(path, "!");
    expect((await Promise.all([first, second].map(failureOf))).map(({ code }) => code)).toEqual(["EDEADLK", "EDEADLK"]);
  });

  test("while both create it", async () => {
    const [path, create] = [inFolder("f"), { create: true }];
    const error = await failureOf(editText(path, async () => `${await append(otherName("f"), "!", create)}`, create));
    expect([error.code, listing()]).toEqual(["EDEADLK", []]);
  });

  test("in a cycle across three files, of which the others then finish", async () => {
    const paths = [fileWith(""), fileWith(""), fileWith("")];
    let arrive!: () => void;
    let arrived = 0;
    const allLocked = new Promise<void>((resolve) => (arrive = () => void (++arrived === 3 && resolve())));
    const edits = paths.map((path, index) =>
      editText(path, async (text) => {
        arrive();
        await allLocked;
        await append(paths[(index + 1) % 3], "i");
        return `${text}o`;
      }),
    );
    const outcomes = await Promise.all(edits.map((edit) => edit.catch(({ code }) => code)));
    expect([outcomes.sort(), paths.map(bytesOf).sort()]).toEqual([
      ["EDEADLK", true, true],
      ["i", "o", "oi"],
    ]);
  });

  test("through a promise made by hand, once nothing else is left to do", () => {
    const body = `fs.writeFileSync("f", "0");
      const edit = () => new Promise((resolve) => editText("f", () => "!").then(() => resolve("made"), (e) => resolve(e.code)));
      await editText("f", edit);
      console.log(await readText("f"));`;
    expect(runAsync(body)).toEqual(cleanly("EDEADLK\n"));
  });
});

describe("an edit that edit starts and does not wait for comes after it", () => {
  test.each<[string, (path: string) => Promise<unknown>]>([
    ["with no handler", (path) => append(path, "b")],
    ["with handlers", (path) => append(path, "b").then(String).catch(String)],
    ["awaited by a function that edit does not await", async (path) => void (await append(path, "b"))],
    ["by another name", () => append(otherName("f"), "b")],
  ])("%s", async (_, start) => {
    const path = fileWith("0", "f");
    let later!: Promise<unknown>;
    await editText(path, async (text) => {
      later = start(path);
      await pause(60);
      return `${text}a`;
    });
    await later;
    expect(bytesOf(path)).toBe("0ab");
  });

  test("as does one that a synchronous edit starts", async () => {
    const path = fileWith("0");
    let later!: Promise<unknown>;
    synchronous.editText(path, (text) => ((later = append(path, "b")), `${text}a`));
    await later;
    expect(bytesOf(path)).toBe("0ab");
  });
});

test("edit may await an edit of another file that has to wait", async () => {
  const [path, other] = [fileWith("0"), fileWith("0")];
  const slow = editText(other, (text) => pause(40).then(() => `${text}a`));
  await editText(path, async (text) => (await append(other, "b"), `${text}c`));
  expect([await slow, bytesOf(path), bytesOf(other)]).toEqual([true, "0c", "0ab"]);
});

posixOnly("Windows creates the file through koffi")("an exit while the new file is being created leaves none", () => {
  // The pool has one thread, which is given other work just before the call that creates the file.
  const body = `const openFile = fs.open;
    fs.open = (...args) => {
      require("crypto").pbkdf2("a", "b", 100000, 32, "sha256", () => {});
      openFile(...args);
      process.exit(0);
    };
    await writeText("f", "new");`;
  const path = fileWith("old", "f");
  expect(runAsync(body, undefined, { env: { UV_THREADPOOL_SIZE: "1" } }).stderr).toBe("");
  expect([bytesOf(path), listing()]).toEqual(["old", ["f"]]);
});
