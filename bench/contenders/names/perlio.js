const {
  IO,
  chmod,
  fileTest,
  glob,
  link,
  lstat,
  mkdir,
  readlink,
  rename,
  rmdir,
  stat,
  unlink,
  utime,
} = require("perlio");
const { abs_path, getcwd } = require("perlio/Cwd");
const { basename, dirname } = require("perlio/File/Basename");
const { compare } = require("perlio/File/Compare");
const { copy } = require("perlio/File/Copy");
const { find } = require("perlio/File/Find");
const { make_path, remove_tree } = require("perlio/File/Path");
const { abs2rel, catfile, rel2abs } = require("perlio/File/Spec");
const { tempfile } = require("perlio/File/Temp");

require("./repeat")({
  glob: () => glob("top/*/*.txt").length,
  find() {
    let files = 0;
    find(({ name }) => (files += fileTest("-f", name)), "top");
    return files;
  },
  readdir() {
    let names = 0;
    for (let n = 0; n < 100; n++) names += [...new IO.Dir(`top/d${n}`)].length - 2;
    return names;
  },
  size: () => fileTest("-s", "one"),
  missing: () => !fileTest("-e", "none"),
  stat: () => stat("one").size,
  lstat: () => lstat("link").size,
  mkdir: () => mkdir("new") && rmdir("new"),
  mkdirAgain: () => !mkdir("top"),
  unlink: () => link("one", "new") && unlink("new"),
  rename: () => rename("one", "new") && rename("new", "one"),
  readlink: () => readlink("link").length,
  chmod: () => chmod(0o644, "one") && utime(1e9, 1e9, "one"),
  catfile: () => catfile("top", "d1", "f1.txt").length,
  relative: () => abs2rel(rel2abs("top/d1/f1.txt")).length,
  basename: () => basename("top/d1/f1.txt").length + dirname("top/d1/f1.txt").length,
  getcwd: () => getcwd().length,
  absPath: () => abs_path("link").length,
  tempfile() {
    const [file, name] = tempfile();
    return file.close() && unlink(name);
  },
  copy: () => copy("one", "new") && unlink("new"),
  compare: () => compare("one", "same") === 0,
  makePath: () => make_path("new/a/b").length === 3 && remove_tree("new") === 3,
});
