import fs from "node:fs";
import { find } from "../../src/modules/File/Find";
import { make_path, remove_tree } from "../../src/modules/File/Path";
import { removeTree } from "../../src/files/removeTree";
import { TrailOfNames } from "../../src/files/Trail";
import { walk } from "../../src/files/walk";
import { fileWith, inFolder, testOnLinux, warnings } from "../support/files";
import { testWithPerl } from "../support/perl";
import { posixOnly } from "../support/platform";
import { cleanly, shell } from "../support/processes";
import { AS_NOBODY, runAmong, runBoth, runIn } from "./support";

const TREE = "mkdir -p t/d/e t/c/x t/b keep; touch a t/f t/a t/d/g keep/k; ln -s ../keep t/l; ln -s t l; ln -s no n";
const ROOTS = `"t", "t/", "t//", "l", "l/", "a", "t/f", "./a", "n", "t/d/.."`;
const SHOW = `({ name, dir, base, prune }) => (say(name, "|", dir, "|", base), base === "c" && prune())`;
const SHOW_IN_PERL = `sub { say "$File::Find::name|$File::Find::dir|$_"; $File::Find::prune = 1 if $_ eq "c" && !$deep }`;
/** 1,000 folders, one inside the other, with a file at the bottom. */
const DEEP = `mkdir t; (cd t; "$NODE" -e 'const fs = require("fs");
  for (let n = 1; n < 1000; n++) { fs.mkdirSync("a-folder"); process.chdir("a-folder") } fs.writeFileSync("f", "end")')`;

describe("find", () => {
  testWithPerl("visits what Perl visits, in its order", () => {
    const ours = runIn(TREE, `find(${SHOW}, ${ROOTS}); finddepth(${SHOW}, [${ROOTS}])`);
    const original = `find(${SHOW_IN_PERL}, ${ROOTS}); $deep = 1; finddepth(${SHOW_IN_PERL}, ${ROOTS})`;
    expect(ours).toEqual(shell("cd work; perl -MFile::Find -Mfeature=say", "", { input: original }));
  });

  testWithPerl("takes preprocess and postprocess", () => {
    const [ours, perls] = runBoth(
      TREE,
      `find({ wanted: ${SHOW}, preprocess: (names) => names.sort().filter((name) => name !== "b"), postprocess: (dir) => say("<", dir) }, "t")`,
      `find({ wanted => ${SHOW_IN_PERL}, preprocess => sub { sort grep $_ ne "b", @_ }, postprocess => sub { say "<$File::Find::dir" } }, "t")`,
    );
    expect(ours).toEqual(perls);
  });

  posixOnly("is about owners and modes")("warns of what it cannot read, and goes on", () => {
    const program = `${AS_NOBODY} find(({ name }) => say(name), "absent", "t"); chmod(0o700, "t/d")`;
    expect(runIn("mkdir -p t/d; chmod 0 t/d", program)).toEqual({
      status: 0,
      stdout: "t\nt/d\n",
      stderr: "Can't stat absent: No such file or directory\nCan't opendir(t/d): Permission denied\n",
    });
  });

  testOnLinux("holds no descriptor after wanted throws", () => {
    make_path(inFolder("a/b/c"));
    const before = fs.readdirSync("/proc/self/fd").length;
    expect(() => find(({ base }) => base === "c" && JSON.parse("{"), inFolder("a"))).toThrow(/JSON/);
    expect(fs.readdirSync("/proc/self/fd")).toHaveLength(before);
  });

  posixOnly("uses symbolic links", testWithPerl)("follows links as Perl does", () => {
    const links =
      "ln -s ../t keep/back; ln -s no t/dangling; ln -s f t/g; ln -s loop t/loop; ln -s ../d/ t/c/d; ln t/a t/h";
    const searches = ["follow", "follow_fast"].flatMap((follow) =>
      [0, 1, 2].flatMap((skip) =>
        [`"t", "keep"`, `"l/"`, `"t/d", "t/c"`, `"keep/k", "t/b"`, `"t/d/e", "t/d/e"`].flatMap((roots) =>
          [0, 1].map((bydepth) => ({ options: `${follow}: 1, follow_skip: ${skip}, bydepth: ${bydepth}`, roots })),
        ),
      ),
    );
    const program = searches.map(
      ({ options, roots }) =>
        `try { find({ wanted, ${options} }, ${roots}); say("end") } catch (error) { say(error.code) }`,
    );
    const original = searches.map(
      ({ options, roots }) =>
        `chdir $ENV{PWD}; say eval { find({ wanted => $wanted, ${options.replaceAll(":", " =>")} }, ${roots}); "end" } // "ELOOP";`,
    );
    // Perl does not set fullname for a root that is a file.
    const ours = runIn(
      `${TREE}; ${links}`,
      `const wanted = ({ name, dir, base, fullname, prune }) => {
        say(name, "|", dir, "|", base, "|", name.startsWith("/") ? "" : fullname);
        if (base === "x") prune();
      }; ${program.join("\n")}`,
    );
    const input = `$wanted = sub {
      say "$File::Find::name|$File::Find::dir|$_|", $File::Find::name =~ m,^/, ? "" : $File::Find::fullname =~ s,/$,,r =~ s,//,/,r;
      $File::Find::prune = 1 if $_ eq "x";
    }; ${original.join("\n")}`;
    expect(ours).toEqual(shell("cd work; perl -MFile::Find -Mfeature=say", "", { input }));
  });

  posixOnly("uses symbolic links")("dies of a loop of links, and warns of a missing root", () => {
    expect(runIn("mkdir t; ln -s . t/self", `find({ wanted() {}, follow: true }, "absent", "t")`)).toEqual({
      status: require("node:os").constants.errno.ELOOP,
      stdout: "",
      stderr: expect.stringMatching(
        /^Can't stat absent: No such.*\nIOError: .*\/t: the directory is encountered a second time/,
      ),
    });
    expect(() => find({ wanted() {}, follow_skip: 3 }, ".")).toThrow("follow_skip must be one of 0, 1, 2");
  });
});

describe("File::Path", () => {
  testWithPerl("makes what Perl makes", () => {
    const [ours, perls] = runBoth(
      "touch a; umask 027",
      `const error = [];
      say(make_path("a/b/c", "q/r/", "q//s/../u", "", "z/./y/", { error, verbose: 1 }).join("|"), error.flatMap(Object.entries).flat());
      say(mkpath(["m/n", "o"], 1, 0o711), mkpath("p", "p2"), make_path("v/w", { chmod: 0o777 }), mkpath("x", 0, 0o700));`,
      `say join("|", make_path("a/b/c", "q/r/", "q//s/../u", "", "z/./y/", { error => \\$e, verbose => 1 })), map %$_, @$e;
      say mkpath(["m/n", "o"], 1, 0711), mkpath("p", "p2"), make_path("v/w", { chmod => 0777 }), mkpath("x", 0, 0700);`,
      `find . | sort | perl -lne 'printf "%s %o\\n", $_, (stat)[2]'`,
    );
    expect(ours).toEqual(perls);
  });

  test("a failure of make_path ends the program as die does", () => {
    const { status, stderr } = runAmong({ a: "" }, `make_path("a/b")`);
    expect([status, stderr]).toEqual([17, expect.stringContaining("a: mkdir failed: File exists")]);
  });

  testWithPerl("removes what Perl removes", () => {
    const [ours, perls] = runBoth(
      `${TREE}; mkdir -p u/v w; touch u/v/f`,
      `say(remove_tree("l/", "n", "absent", "", "a"), remove_tree("t", { keep_root: 1 }), rmtree(["u", "w"], 1))`,
      `say remove_tree("l/", "n", "absent", "", "a"), remove_tree("t", { keep_root => 1 }), rmtree(["u", "w"], 1)`,
      "find . | sort",
    );
    expect(ours).toEqual(perls);
  });

  posixOnly("is about owners and modes")("closed folders are opened, unless it is to be safe", () => {
    const program = `${AS_NOBODY} const error = [], result = [];
      say(remove_tree("t", { safe: true, error }), Object.keys(error[0]), remove_tree("t", { result }), result.join())`;
    expect(runIn("mkdir -p t/d; touch t/d/f; chmod 0 t/d", program)).toEqual(cleanly("0t/d3t/d/f,t/d,t\n"));
  });

  test("an absolute path with the current folder in it is refused", () => {
    const { stdout, stderr } = runAmong({ a: "" }, `say(remove_tree(getcwd() + "/")); say(glob("*"))`);
    expect([stdout, stderr]).toEqual(["0\na\n", expect.stringContaining("the current folder is in it")]);
  });

  testOnLinux("a folder that becomes a link while it is being removed is not followed", () => {
    make_path(inFolder("t/a"), inFolder("keep"));
    for (const name of ["t/a/1", "t/a/2", "keep/1", "keep/2"]) fileWith("", name);
    let swapped = false;
    const report = () => {
      if (swapped) return;
      fs.renameSync(inFolder("t/a"), inFolder("moved"));
      fs.symlinkSync(inFolder("keep"), inFolder("t/a"));
      swapped = true;
    };
    removeTree(inFolder("t"), { report, failed() {} });
    expect(fs.readdirSync(inFolder("keep"))).toEqual(["1", "2"]);
  });
});

describe("hard trees", () => {
  testOnLinux("1,000 folders deep, with few descriptors", () => {
    const program = `let count = 0;
      for (const walk of [find, finddepth]) walk(({ name }) => (count++, fileTest("-f", name) && say(new IO.File(name).slurp())), "t");
      say(count, " ", remove_tree("t"))`;
    expect(runIn(`${DEEP}; ulimit -n 64`, program, "ls")).toEqual(cleanly("end\nend\n2002 1001\n"));
  });

  testOnLinux("the same where only names can be used", () => {
    shell(DEEP);
    let count = 0;
    const failed = (_: string, __: string, error: Error) => warnings.push(error.message);
    walk(inFolder("t"), { bottomUp: false, visit: () => ++count > 0, failed }, new TrailOfNames());
    expect([count, removeTree(inFolder("t"), { failed }, new TrailOfNames()), warnings]).toEqual([1001, 1001, []]);
  });

  test("very many entries in one folder", () => {
    const entries = Number(process.env.FUZZ_RUNS ?? 5000);
    make_path(inFolder("t"));
    for (let index = 0; index < entries; index++) fileWith("", `t/${index}`);
    let count = 0;
    find(() => count++, inFolder("t"));
    expect([count, remove_tree(inFolder("t"))]).toEqual([entries + 1, entries + 1]);
  });

  testOnLinux("names that are not UTF-8, while names are text", () => {
    const program = `let size = 0; find(({ name }) => fileTest("-f", name) && (size += stat(name).size), "t"); say(size, remove_tree("t"))`;
    const tree = "mkdir -p t/$'\\xe9' t/$'\\xe8'; echo > t/$'\\xe9/\\xff'; echo x > t/$'\\xe8/\\xff'";
    expect(runIn(tree, program, "ls")).toEqual(cleanly("35\n"));
  });
});

test("the stack of a temporary file's failure reaches its caller", () => {
  const program = `function caller() { tempfile({ DIR: "absent" }); }
    try { caller(); } catch (error) { print(error.stack); }`;
  expect(runAmong({}, program).stdout).toMatch(/^IOError: absent.*(\n.*){0,3}\n +at caller /);
});

test("the stack of make_path's failure starts at its caller", () => {
  const program = `function caller() { make_path("file/sub"); }
    try { caller(); } catch (error) { print(error.stack); }`;
  expect(runAmong({ file: "" }, program).stdout).toMatch(/^IOError: file: mkdir failed: .*\n +at caller /);
});
