import fs from "node:fs";
import { errno, fileTest, glob, IO, lstat, readlink, readText, stat, unlink } from "../../src";
import { abs_path } from "../../src/modules/Cwd";
import { find } from "../../src/modules/File/Find";
import { remove_tree } from "../../src/modules/File/Path";
import * as promises from "../../src/promises";
import { filesWith, fileWith, inFolder, testOnLinux, thrownBy, warnings } from "../support/files";
import { posixOnly } from "../support/platform";

const testWithLinks = posixOnly("makes symbolic links");

function basesIn(folder: string) {
  const bases: string[] = [];
  find(({ base }) => bases.push(base), folder);
  return bases.sort();
}

describe("a listing that calls every directory a link, as libuv does with Windows's reparse points", () => {
  beforeEach(() => {
    const { isDirectory, isSymbolicLink } = fs.Dirent.prototype;
    jest.spyOn(fs.Dirent.prototype, "isDirectory").mockReturnValue(false);
    jest.spyOn(fs.Dirent.prototype, "isSymbolicLink").mockImplementation(function (this: fs.Dirent) {
      return isDirectory.call(this) || isSymbolicLink.call(this);
    });
    filesWith({ "top/cloud/inner/f": "", "kept/k": "" });
  });

  test("is entered by find, glob and remove_tree", () => {
    expect(basesIn(inFolder("top"))).toEqual([".", "cloud", "f", "inner"]);
    expect(glob(`"${inFolder("top").replaceAll("\\", "/")}"/*/*/f`)).toHaveLength(1);
    expect([remove_tree(inFolder("top")), warnings]).toEqual([4, []]);
  });

  testWithLinks("does not make them follow a real link", () => {
    fs.symlinkSync(inFolder("kept"), inFolder("top/link"));
    expect(basesIn(inFolder("top"))).toEqual([".", "cloud", "f", "inner", "link"]);
    expect([remove_tree(inFolder("top")), fs.readdirSync(inFolder("kept"))]).toEqual([5, ["k"]]);
  });
});

testWithLinks.each([
  ["missing", "ENOENT", "ENOENT"],
  ["file/x", "ENOTDIR", "ENOTDIR"],
  ["dangling", "ENOENT", undefined],
  ["through-file", "ENOTDIR", undefined],
  ["loop", "ELOOP", undefined],
  ["good", undefined, undefined],
])("errno after a look at %s", (name, followed, notFollowed) => {
  fileWith("", "file");
  for (const [link, target] of Object.entries({ dangling: "no", "through-file": "file/x", loop: "loop", good: "file" }))
    fs.symlinkSync(target, inFolder(link));
  const codeAfter = (call: (path: string) => unknown) => {
    errno.clear();
    call(inFolder(name));
    return errno.code;
  };
  expect([stat, (path: string) => fileTest("-e", path), lstat].map(codeAfter)).toEqual([
    followed,
    followed,
    notFollowed,
  ]);
});

testOnLinux("names that are not UTF-8 keep their bytes beside names that are", () => {
  const bytes = (name: string) => Buffer.from(inFolder(name), "latin1");
  filesWith({ "top/é": "", "top/\ufffd": "" });
  fs.mkdirSync(bytes("top/\xff"));
  fs.symlinkSync(bytes("top/\xff/new"), inFolder("link"));
  expect([readlink(inFolder("link")), abs_path(inFolder("link"))]).toEqual(Array(2).fill(inFolder("top/\ufffd/new")));
  expect(remove_tree(inFolder("top"))).toBe(4);
});

describe("a file's contents, passed as its name", () => {
  const ROWS = "secret,row\n";

  test.each([
    ["a large text", Buffer.from(ROWS.repeat(5000))],
    ["a small text", Buffer.from(ROWS.repeat(3))],
    ["one long line", Buffer.alloc(100_000, "x")],
    ["binary data", Buffer.alloc(100_000)],
  ])("%s gives a short error that says how to read bytes", async (_, bytes) => {
    const errors = [
      thrownBy(() => readText(bytes)),
      thrownBy(() => new IO.File(bytes, "<")),
      await promises.readText(bytes).catch((error) => error),
      await promises.open(bytes).catch((error) => error),
    ];
    for (const { message, path } of errors) {
      expect(message).toMatch(/new Blob/);
      expect(Math.max(message.length, path.length)).toBeLessThan(700);
    }
    expect(unlink(bytes)).toBe(0);
  });

  test("a long path is cut in the message only, and a forgotten chomp gets no such advice", () => {
    const path = inFolder(`${"directory/".repeat(50)}last.txt`);
    expect(thrownBy(() => readText(path))).toMatchObject({
      path,
      message: expect.stringMatching(/….*last\.txt: open/),
    });
    expect(thrownBy(() => readText(inFolder("name\n"))).message).not.toMatch(/Blob/);
  });
});
