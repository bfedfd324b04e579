// The examples that port a whole script: its commands, file operations and binary data. Strings here are bytes.
import fs from "node:fs";
import { inFolder, utf8Of } from "../support/files";
import { testWithPerl } from "../support/perl";
import { linuxOnly } from "../support/platform";
import { agreedOn, compileExamples, inShell } from "./support";

const compared = linuxOnly("has names that are not UTF-8", testWithPerl);

beforeAll(compileExamples);

const at = (name: string) => Buffer.concat([Buffer.from(inFolder(".")), Buffer.from(`/${name}`, "latin1")]);

/** Makes files and the folders above them. A name that ends in a slash is an empty folder. */
function plant(files: Record<string, string>, daysOld = 0) {
  const time = Date.now() / 1000 - daysOld * 86_400;
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(at(name.replace(/[^/]*$/, "")), { recursive: true });
    if (!name.endsWith("/")) fs.writeFileSync(at(name), contents, "latin1");
    fs.utimesSync(at(name), time, time);
  }
}

/** Everything under a folder, with its mode and its target or its links and contents. */
function treeOf(folder: string, tree: Record<string, string> = {}) {
  for (const base of fs.readdirSync(at(folder), "latin1")) {
    const name = folder === "." ? base : `${folder}/${base}`;
    const stats = fs.lstatSync(at(name));
    tree[name] = stats.mode.toString(8);
    if (stats.isDirectory()) treeOf(name, tree);
    if (stats.isSymbolicLink()) tree[name] += ` -> ${fs.readlinkSync(at(name), "latin1")}`;
    if (stats.isFile()) tree[name] += ` ${stats.nlink} ${fs.readFileSync(at(name), "latin1")}`;
  }
  return tree;
}

/** Runs a bash line with each version, after `prepare`. They must agree on the output, the status and the files. */
const played = (name: string, prepare: () => void, line: string) =>
  agreedOn(name, (command) => {
    prepare();
    const result = { ...inShell(command, line), tree: treeOf(".") };
    // agreedOn empties the folder by names as text, which misses those that are not UTF-8.
    for (const name of fs.readdirSync(at("."), "latin1")) fs.rmSync(at(name), { recursive: true });
    return result;
  });

describe("tidy", () => {
  const [euro, japan] = [utf8Of("€"), utf8Of("日本")];

  function untidy(root: string) {
    const inRoot = (files: Record<string, string>) =>
      Object.fromEntries(Object.entries(files).map(([name, contents]) => [`${root}/${name}`, contents]));
    plant({ "outside/kept~": "kept" });
    plant(inRoot({ "-old; $(x).log": "one\n", [`${japan}/\xff.log`]: "two\n" }), 40);
    plant(inRoot({ "recent.log": "three\n" }), 10);
    plant(
      inRoot({
        ".git/index~": "kept",
        ".git/refs/": "",
        "caf\xe9.txt": "same",
        "caf\xe9.txt~": "",
        "empty/\xe9/": "",
        "src/__pycache__/\xfe/a.pyc": "",
        [`src/${euro} copy`]: "same",
        "src/two\nlines": "size",
        "src/x.tmp": "",
      }),
    );
    fs.symlinkSync(Buffer.from("gon\xe9", "latin1"), at(`${root}/broken`));
    fs.symlinkSync("../outside", at(`${root}/out`));
    fs.symlinkSync("../../../outside", at(`${root}/src/__pycache__/out`));
  }

  compared.each([
    ["ASCII", "top", "top"],
    ["UTF-8", utf8Of("naïve €"), "'naïve €'"],
    ["not UTF-8", "\xe9t\xe9", String.raw`$'\xe9t\xe9'`],
  ])("tidies a folder whose name is %s", async (_, root, word) => {
    const { tree, ...output } = await played("tidy", () => untidy(root), `"$@" ${word}`);
    const lines = [
      `tidying ${root}`,
      "dangling broken -> gon\xe9",
      "deleted caf\xe9.txt~",
      "deleted src/x.tmp",
      "removed src/__pycache__ (4)",
      "shelving -old; $(x).log",
      `shelving ${japan}/\xff.log`,
      `linked src/${euro} copy = caf\xe9.txt`,
      "removed empty empty/\xe9",
      "removed empty empty",
      `removed empty ${japan}`,
      "6 files, 7 lines in MANIFEST",
    ];
    expect(output).toEqual({ status: 0, stderr: "", stdout: `${lines.join("\n")}\n` });
    expect(tree[`${root}/attic/${japan}/\xff.log.gz`]).toMatch(/^100444 1 \x1f\x8b/);
    expect(tree[`${root}/caf\xe9.txt`]).toMatch(/ 2 same$/);
    expect(tree[`${root}/MANIFEST`]).toContain(" 4 ./caf\xe9.txt\n");
    expect(Object.keys(tree)).toEqual(expect.arrayContaining(["outside/kept~", `${root}/.git/index~`]));
  });

  compared.each([
    ['"$@" top > /dev/null; "$@" top --days=5', 0, /^tidying top\nshelving recent.log\n6 files.*\n$/],
    [String.raw`"$@" --then $'echo \xe9 €; ls caf*' top`, 0, /MANIFEST\n\xe9 \xe2\x82\xac\ncaf\xe9.txt\n$/],
    ['"$@" --then "echo no >&2; exit 3" top 2>&1', 1, /MANIFEST\nno\ntidy: .*: exit code 3\n$/],
    [`"$@" --then 'kill -TERM $$' top`, 1, /: signal 15\n$/],
    ['"$@" --then ./recent.log top 2>&1 | tail -1', 1, /^tidy: .\/recent.log: Permission denied\n$/],
    ['touch top/attic; "$@" top', 1, /tidy: attic\/\xe6.*: cannot be made\n$/],
    ['mkdir -p top/attic/recent.log.gz; "$@" --days 5 top', 1, /tidy: attic\/recent.log.gz: is already there\n$/],
    ['ln top/recent.log hard; "$@" --days 5 top', 1, /gzip: recent.log.*\ntidy: gzip recent.log: exit code 2\n$/],
    ['mkdir -p top/MANIFEST/x; "$@" top', 21, /MANIFEST: Is a directory\n$/],
    [String.raw`"$@" $'missing-\xe9'`, 2, /^missing-\xe9: No such file or directory\n$/],
    ['"$@" top/recent.log', 20, /^top\/recent.log: Not a directory\n$/],
    ['"$@" --days soon top', 2, /^usage: /],
    ['"$@" --unknown top', 2, /^usage: /],
  ])("does as Perl does in %s", async (line, status, output) => {
    const result = await played("tidy", () => untidy("top"), line);
    expect(result.status).toBe(status);
    expect(result.stdout + result.stderr).toMatch(output);
    expect(Object.keys(result.tree).filter((name) => name.includes("MANIFEST-"))).toEqual([]);
  });
});

describe("ziplist", () => {
  /** Little-endian integers of `size` bytes, made without `pack`, which is under test. */
  const little = (size: number, ...values: (number | bigint)[]) =>
    values
      .flatMap((value) => Array.from({ length: size }, (_, index) => (BigInt(value) >> BigInt(8 * index)) & 255n))
      .map((byte) => String.fromCharCode(Number(byte)))
      .join("");

  const member = (name: string, { flags = 0, method = 8, packed = 25, plain = 100, extra = "" } = {}) =>
    `PK\x01\x02${little(2, 20, 20, flags, method, 0x6daf, 0x585d)}${little(4, 0xcafe0001, packed, plain)}` +
    `${little(2, name.length, extra.length, 4, 0, 0)}${little(4, 0, 0)}${name}${extra}note`;

  function archive(members: string[], comment = "", count = members.length) {
    const [data, directory] = ["\r\n\xff".repeat(30_000), members.join("")];
    const end = `PK\x05\x06${little(2, 0, 0, count, count)}${little(4, directory.length, data.length)}`;
    return `${data}${directory}${end}${little(2, comment.length)}${comment}`;
  }

  const wide = { packed: 0xffffffff, plain: 0xffffffff };
  const good = archive(
    [
      member(utf8Of("日本/€.txt"), { flags: 0x800 }),
      member("caf\x82", { flags: 1, method: 99 }),
      member("bad\xff", { flags: 0x800, method: 0, packed: 0, plain: 0 }),
      member("huge", { ...wide, extra: `UT\x01\x00x${little(2, 1, 16)}${little(8, 2n ** 64n - 1n, 2n ** 63n)}` }),
    ],
    "d\xe9j\xe0",
  );

  compared("lists names in both encodings, and sizes of 64 bits", async () => {
    const result = await played("ziplist", () => plant({ "\xe9t\xe9.ZIP": good }), '"$@" *.ZIP');
    const lines = [
      "\xe9t\xe9: d\xe9j\xe0",
      utf8Of("                 100 deflate   25% 2024-02-29 13:45 cafe0001 日本/€.txt"),
      utf8Of("                 100 #99       25% 2024-02-29 13:45 cafe0001 café (encrypted)"),
      "                   0 stored   100% 2024-02-29 13:45 cafe0001 bad\xff",
      "18446744073709551615 deflate   50% 2024-02-29 13:45 cafe0001 huge",
    ];
    expect(result).toMatchObject({ status: 0, stderr: "", stdout: `${lines.join("\n")}\n` });
  });

  compared("lists the archives in a folder", async () => {
    const names = ["b.zip", "C.zip", "a.jar", "\xff.zip", utf8Of("é.zip"), ".hidden.zip", "other.txt"];
    const files = Object.fromEntries(names.map((name) => [`my \xe9/${name}`, archive([], "")]));
    const { stdout } = await played("ziplist", () => plant(files), '"$@" my*');
    expect(stdout).toBe("C\na\nb\n\xc3\xa9\n\xff\n");
  });

  compared("goes on after each kind of damage", async () => {
    const files = {
      "1": "",
      "2": good.slice(0, -10),
      "3": archive([member("one")], "", 2),
      "4": archive([member("one"), "\xff".repeat(46)]),
      "5": archive([member("\x82", wide)]),
      "6": good.slice(0, -2),
    };
    const line = String.raw`"$@" 1 2 3 4 5 6 /dev/null $'gon\xe9'`;
    const { status, stdout, stderr } = await played("ziplist", () => plant(files), line);
    const faults = [
      "1: not a ZIP archive",
      "2: not a ZIP archive",
      "3: cut short",
      "4: member 2 starts with ffffffff",
      "5: \xc3\xa9: no 64-bit size",
      "/dev/null: not a plain file",
      "gon\xe9: No such file or directory",
    ];
    expect({ status, stderr }).toEqual({ status: 1, stderr: faults.map((fault) => `ziplist: ${fault}\n`).join("") });
    expect(stdout).toContain("6: d\xe9\n");
  });

  compared.each([
    ['"$@"', 2, "usage: ziplist ARCHIVE...\n"],
    ['"$@" good > /dev/full', 28, "standard output: No space left on device\n"],
    ['"$@" long | head -1', 141, ""],
  ])("ends as Perl does in %s", async (line, status, stderr) => {
    const long = archive(Array(5000).fill(member("name")));
    expect(await played("ziplist", () => plant({ good, long }), line)).toMatchObject({ status, stderr });
  });
});

describe("the examples that only read and write", () => {
  const files = { "\xe9": "one two\n", "\xfe": "\xff\xfea\0\t\0b\0\r\0\n\0c\0\r\0\n\0" };

  compared.each([
    ["census", String.raw`"$@" $'\xe9' $'\xff'`, 2, / {2}\xe9\n\xff: No such file or directory\n$/],
    ["tsv2csv", String.raw`"$@" $'\xfe' $'\xff'`, 1, /^\xfe:2: 1 cells, not 2\n/],
    [
      "follow",
      String.raw`"$@" -1 $'\xe9' $'\xff' && : > $'\xe9' && "$@" -1 $'\xe9' $'\xff'; rm $'\xff'`,
      0,
      /^one two\n\xe9: /,
    ],
  ])("%s opens and prints names that are not UTF-8", async (name, line, status, output) => {
    const result = await played(name, () => plant(files), line);
    expect(result.status).toBe(status);
    expect(result.stdout + result.stderr).toMatch(output);
  });
});
