// Both syntaxes, on every system, against Perl's modules for each.
import fc from "fast-check";
import { type Disk, expand } from "../../src/files/glob";
import type { PathSyntax } from "../../src/files/syntax";
import { folderAndName, lastName, parentOf, withoutSuffixes } from "../../src/files/syntax/parts";
import { posix } from "../../src/files/syntax/posix";
import { toAbsolute, toRelative } from "../../src/files/syntax/relative";
import { windows } from "../../src/files/syntax/windows";
import { askPerl, differences, FUZZ } from "../modules/support";
import { testWithPerl } from "../support/perl";

function pathsOf(starts: string[], separators: string[]) {
  const name = fc.constantFrom("a", "a", "b", "c.txt", ".rc", ".", "..", "..", "");
  const step = fc.tuple(name, fc.constantFrom(...separators)).map((parts) => parts.join(""));
  return fc
    .tuple(fc.constantFrom(...starts), fc.array(step, { maxLength: 3 }), name)
    .map((parts) => parts.flat().join(""));
}

const SYSTEMS = [
  { name: "Unix", type: "Unix", syntax: posix, current: "/home/a", paths: pathsOf(["", "/"], ["/"]) },
  {
    name: "Win32",
    type: "MSWin32",
    syntax: windows,
    current: "C:\\home\\a",
    paths: pathsOf(["", "", "c:", "C:\\", "d:/", "\\a\\", "\\\\host\\share\\", "//host/share/"], ["/", "\\"]),
  },
];

type Ours = (syntax: PathSyntax, paths: string[], current: () => string) => unknown;

const FUNCTIONS: [original: string, arity: number, ours: Ours][] = [
  ["$spec->canonpath(@_)", 1, (syntax, [path]) => syntax.tidy(path)],
  ["$spec->catdir(@_)", 1, (syntax, paths) => syntax.joinFolders(paths)],
  ["$spec->catdir(@_)", 3, (syntax, paths) => syntax.joinFolders(paths)],
  ["$spec->catfile(@_)", 1, (syntax, [file]) => syntax.joinFile([], file)],
  ["$spec->catfile(@_)", 2, (syntax, [folder, file]) => syntax.joinFile([folder], file)],
  ["$spec->splitpath(@_)", 1, (syntax, [path]) => syntax.split(path)],
  [
    "$spec->catpath(($spec->splitpath($_[0], 1))[0, 1], $_[1])",
    2,
    (syntax, [path, file]) => syntax.unsplit(syntax.volumeOf(path), path.slice(syntax.volumeOf(path).length), file),
  ],
  ["$spec->file_name_is_absolute(@_) ? 'true' : 'false'", 1, (syntax, [path]) => String(syntax.isAbsolute(path))],
  ["$spec->rel2abs(@_)", 2, (syntax, [path, base], current) => toAbsolute(syntax, path, base, current)],
  ["$spec->abs2rel(@_)", 2, (syntax, [path, base], current) => toRelative(syntax, path, base, current)],
  ["basename(@_)", 1, (syntax, [path]) => lastName(syntax, path)],
  ["dirname(@_)", 1, (syntax, [path]) => parentOf(syntax, path)],
  ["(fileparse(@_))[1, 0]", 1, (syntax, [path]) => folderAndName(syntax, path)],
];

/** Here Perl cannot ask for a drive's current folder, and it miscounts the way to the top of a share. */
const needsRealWindows = (path: string) =>
  /^$|^c:(?![\\/])|^[\\/]{2}(?!host)/.test(path) || /share$/.test(windows.tidy(path));

describe.each(SYSTEMS)("$name", ({ name, type, syntax, current, paths }) => {
  const preamble = `use File::Spec::${name}; use File::Basename; fileparse_set_fstype('${type}');
    my $spec = 'File::Spec::${name}'; *Cwd::getcwd = sub { '${current}' }`;

  testWithPerl.each(FUNCTIONS)("%s with %d", (original, arity, ours) => {
    const cases = fc
      .sample(fc.array(paths, { minLength: arity, maxLength: arity }), FUZZ)
      .filter((given) => syntax === posix || !/abs/.test(original) || !given.some(needsRealWindows));
    const results = cases.map((given) => [ours(syntax, given, () => current)].flat());
    expect(differences(cases, results, askPerl(preamble, original, cases))).toEqual([]);
  });
});

test("on Windows, case does not count", () => {
  expect(toRelative(windows, "c:\\Users\\Ann\\x", "C:\\USERS\\bob", () => "")).toBe("..\\Ann\\x");
  expect([windows, posix].map((syntax) => withoutSuffixes(syntax, "A.TXT", ["\\.txt"]))).toEqual(["A", "A.TXT"]);
});

test("on Windows, each drive has a current folder", () => {
  const current = (drive: string) => (drive === "d:" ? "D:\\data" : "C:\\home");
  const absolute = ["x", "\\x", "d:x"].map((path) => toAbsolute(windows, path, "", current));
  expect(absolute).toEqual(["C:\\home\\x", "C:\\x", "D:\\data\\x"]);
  expect(toRelative(windows, "//host/share", "//host/share/a", current)).toBe("..");
});

test("the search path", () => {
  expect(posix.searchPath("/bin::x:")).toEqual(["/bin", ".", "x", "."]);
  expect(windows.searchPath('C:\\bin;;"C:\\Program Files"')).toEqual([".", "C:\\bin", "C:\\Program Files"]);
});

test.each([
  ["C:\\src\\*.c", ["C:\\src\\a.c", "C:\\src\\B.C"]],
  ["C:/S*\\?.h", ["C:/src\\a.h"]],
  ["C:*.txt", ["C:here.txt"]],
  ["C:\\src\\[b]*", []],
  ["C:\\src/[b]*", ["C:\\src/B.C"]],
  ["C:\\src\\a.{h,c}", ["C:\\src\\a.h", "C:\\src\\a.c"]],
  ["//host/share/*", ["//host/share/far"]],
])("glob on Windows: %s", (pattern, wanted) => {
  const folders: Record<string, string[]> = {
    "C:": ["here.txt"],
    "C:/": ["src"],
    "C:/src/": ["B.C", "a.c", "a.h"],
    "//host/share/": ["far"],
  };
  const disk: Disk = { namesIn: (folder) => folders[folder.replaceAll("\\", "/")] ?? [], has: () => true };
  expect(expand(windows, pattern, disk)).toEqual(wanted);
});
