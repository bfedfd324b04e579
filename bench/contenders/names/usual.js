const fs = require("node:fs");
const path = require("node:path");

/** A step that counts 1, for calls that return nothing. */
const counted = (action) => () => action() ?? 1;

require("./repeat")({
  find: () => fs.readdirSync("top", { recursive: true }).filter((name) => fs.statSync(`top/${name}`).isFile()).length,
  readdir() {
    let names = 0;
    for (let n = 0; n < 100; n++) names += fs.readdirSync(`top/d${n}`).length;
    return names;
  },
  size: () => fs.statSync("one").size,
  missing: () => !fs.existsSync("none"),
  stat: () => fs.statSync("one").size,
  lstat: () => fs.lstatSync("link").size,
  mkdir: counted(() => {
    fs.mkdirSync("new");
    fs.rmdirSync("new");
  }),
  mkdirAgain() {
    try {
      return fs.mkdirSync("top");
    } catch {
      return 1;
    }
  },
  unlink: counted(() => {
    fs.linkSync("one", "new");
    fs.unlinkSync("new");
  }),
  rename: counted(() => {
    fs.renameSync("one", "new");
    fs.renameSync("new", "one");
  }),
  readlink: () => fs.readlinkSync("link").length,
  chmod: counted(() => {
    fs.chmodSync("one", 0o644);
    fs.utimesSync("one", 1e9, 1e9);
  }),
  catfile: () => path.join("top", "d1", "f1.txt").length,
  relative: () => path.relative(".", path.resolve("top/d1/f1.txt")).length,
  basename: () => path.basename("top/d1/f1.txt").length + path.dirname("top/d1/f1.txt").length,
  absPath: () => fs.realpathSync.native("link").length,
  copy: counted(() => {
    fs.copyFileSync("one", "new");
    fs.unlinkSync("new");
  }),
  compare: () => fs.readFileSync("one").equals(fs.readFileSync("same")),
  makePath: counted(() => {
    fs.mkdirSync("new/a/b", { recursive: true });
    fs.rmSync("new", { recursive: true });
  }),
});
