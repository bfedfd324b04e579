import fs from "node:fs";
import fc from "fast-check";
import { glob } from "../../src";
import { askPerl, differences, FUZZ, runAmong, runIn } from "../modules/support";
import { fileWith, inFolder } from "../support/files";
import { testWithPerl } from "../support/perl";
import { linuxOnly } from "../support/platform";
import { cleanly } from "../support/processes";

testWithPerl("random patterns give what Perl gives", () => {
  const pieces = [..."aabB.**??/[]!-{},\\'\" ", "[a-b]", "[!a]", "{a,b}", "*/", "d/", "\\*", "\\ ", "_"];
  const patterns = fc
    .sample(fc.array(fc.constantFrom(...pieces), { maxLength: 6 }), { ...FUZZ, numRuns: FUZZ.numRuns * 4 })
    .map((parts) => parts.join(""))
    // These could lead out of the test's folder.
    .filter((pattern) => !/(^|[ '"{,}\\])\/|\..*\//.test(pattern))
    // After a quote that is not closed, Perl adds scraps of the word that it was reading.
    .filter((pattern) => !/['"\\].*['"]/.test(pattern) || /^(?:[^'"\\]|\\.|'[^'\\]*'|"[^"\\]*")*$/.test(pattern));
  const tree =
    "mkdir -p d/b B.d; touch a ab Ab aB b _a .a a.b 'a b' '*' '[a]' - ] d/a d/.b d/b/a; ln -s d l; ln -s no a-";
  const ours = runIn(tree, `print(JSON.stringify(${JSON.stringify(patterns)}.map((pattern) => glob(pattern))))`);
  const perls = askPerl(
    `chdir '${inFolder("work")}'`,
    "glob $_[0]",
    patterns.map((pattern) => [pattern]),
  );
  expect(differences(patterns, JSON.parse(ours.stdout), perls)).toEqual([]);
});

linuxOnly("has names that differ only in case", testWithPerl)("names that are not ASCII come in Perl's order", () => {
  const program = `useByteNames(); print(glob("*").join(" "), "\\n"); system(["perl", "-e", 'print "@{[<*>]}"'])`;
  const [ours, perls] = runIn("touch é É 日 a aé ab B b _", program).stdout.split("\n");
  expect(ours.split(" ")).toHaveLength(9);
  expect(ours).toBe(perls);
});

test("~ is the home folder, whatever is in its name", () => {
  const program = `process.env.HOME = "h[1]"; say(glob("~/* ~ ~no-such-user/x a~").join("|"))`;
  expect(runAmong({ "h[1]/f": "" }, program)).toEqual(cleanly("h[1]/f|h[1]|~no-such-user/x|a~\n"));
});

test("a wildcard is a character while names are text, and a byte once they are bytes", () => {
  const program = `say(glob("?").length, glob("??").length); useByteNames(); say(glob("?").length, glob("??"))`;
  expect(runAmong({ é: "" }, program)).toEqual(cleanly("10\n0\xc3\xa9\n"));
});

test("many stars do not take exponential time", () => {
  fileWith("", "a".repeat(200));
  expect(glob(inFolder(`${"*a".repeat(40)}b`))).toEqual([]);
});

test("a pattern with a zero byte matches nothing", () => {
  fs.mkdirSync(inFolder("d"));
  expect(glob(`${inFolder("d")}\0*`)).toEqual([]);
});
