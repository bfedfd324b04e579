import { AS_NOBODY, runAmong, runBoth, runIn } from "../modules/support";
import { testWithPerl } from "../support/perl";
import { posixOnly } from "../support/platform";
import { bytesOf, inFolder } from "../support/files";
import { cleanly, run } from "../support/processes";

const FILES = "printf 'a\\nb\\n' > one; : > empty; printf 'c\\né\\n' > two; chmod 751 one; mkdir old";
const CONTENTS = { one: "a\nb\n", empty: "", two: "c\n\xc3\xa9\n", "old/": "" };
const edited = (name: string) => bytesOf(inFolder(`work/${name}`));
const SHOW = "find . -type f | sort | xargs tail -n+1; ls -l one | cut -c1-10";
const UPPER = "for (const line of ARGV) print(line.replace(/[a-z]/g, (letter) => letter.toUpperCase()));";

testWithPerl.each([
  ["no backup", `ARGV.inplace(); ${UPPER} say("done")`, `$^I = ""; print uc while <>; say "done"`],
  ["a suffix", `ARGV.inplace(".bak"); ${UPPER}`, `$^I = ".bak"; print uc while <>`],
  ["a pattern", `ARGV.inplace("old/*.*"); ${UPPER}`, `$^I = "old/*.*"; print uc while <>`],
  ["an exit with 0", `ARGV.inplace(); print(ARGV.getline()); process.exit(0)`, `$^I = ""; print scalar <>; exit 0`],
  ["an exit with 3", `ARGV.inplace("~"); print(ARGV.getline()); process.exit(3)`, `$^I = "~"; print scalar <>; exit 3`],
  [
    "die in the last file",
    `ARGV.inplace(); for (const line of ARGV) { errno.set(5); line === "c\\n" ? die("no\\n") : print("x") }`,
    `$^I = ""; while (<>) { $! = 5; /c/ ? die "no\\n" : print "x" }`,
  ],
  [
    "a close before the last line is printed",
    `ARGV.inplace(); for (const line of ARGV) { if (ARGV.eof()) ARGV.close(); print(ARGV.input_line_number(), line) } say("done")`,
    `$^I = ""; while (<>) { close ARGV if eof; print $., $_ } say "done"`,
  ],
  [
    "layers",
    `useOpen(":encoding(UTF-8)"); ARGV.inplace(); for (const line of ARGV) print(line.toUpperCase())`,
    `use open ":encoding(UTF-8)"; $^I = ""; print uc while <>`,
  ],
  [
    "eofAll, not in place",
    `for (const line of ARGV) print(+ARGV.eof(), +ARGV.eofAll(), ARGV.filename, ARGV.input_line_number(), line)`,
    `while (<>) { print 0 + eof, 0 + eof(), $ARGV, $., $_ }`,
  ],
])("%s", (_, body, original) => {
  const [ours, perls] = runBoth(FILES, body, original, SHOW, "one empty two");
  expect(ours).toEqual(perls);
});

test("close puts the replacement in place at once, and gives the selection back", () => {
  const program = `ARGV.inplace(); print(ARGV.getline(), "x"); ARGV.close(); say(fs.readFileSync("one")); process.exit(1)`;
  expect(runAmong(CONTENTS, program, "one")).toEqual({ status: 1, stdout: "a\nx\n", stderr: "" });
  expect(edited("one")).toBe("a\nx");
});

test("eofAll sends no line to the wrong file", () => {
  const program = `ARGV.inplace(); for (const line of ARGV) print(ARGV.eofAll() ? "last " : "", line)`;
  expect(runAmong(CONTENTS, program, "one", "two", "empty")).toEqual(cleanly(""));
  expect([edited("one"), edited("two")]).toEqual(["a\nb\n", "c\nlast \xc3\xa9\n"]);
});

test("an exit in the middle of a file replaces it, and leaves a backup", () => {
  const program = `ARGV.inplace("old/*"); print(ARGV.getline()); process.exit(0)`;
  expect(runAmong(CONTENTS, program, "one")).toEqual(cleanly(""));
  expect([edited("one"), edited("old/one")]).toEqual(["a\n", "a\nb\n"]);
});

test("eofAll reads standard input if there are no files", () => {
  const program = "say(+ARGV.eofAll(), ARGV.getline(), +ARGV.eofAll(), +ARGV.eofAll())";
  expect(run(program, { input: "x" })).toEqual(cleanly("0x11\n"));
});

posixOnly("uses a symbolic link")("a link stays, a chdir does no harm, and an uncaught error leaves nothing", () => {
  const program = `ARGV.inplace("~"); print(ARGV.getline()); chdir("old"); ARGV.close(); chdir(".."); ARGV.getline(); throw 1`;
  const { stdout } = runIn(`${FILES}; ln -s one link`, program, "readlink link; cat one link~ two; ls -A", "link two");
  expect(stdout).toBe("one\na\na\nb\nc\n\xc3\xa9\nempty\nlink\nlink~\nold\none\ntwo\n");
});

posixOnly("uses a FIFO and another user")("what cannot be edited is skipped with a warning", () => {
  const program = `${AS_NOBODY} ARGV.inplace(); ${UPPER}`;
  expect(runIn(`${FILES}; mkfifo pipe; chmod 444 two`, program, "cat one", "old pipe absent two one")).toEqual({
    status: 0,
    stdout: "A\nB\n",
    stderr: `Can't do inplace edit: old is not a regular file.
Can't do inplace edit: pipe is not a regular file.
Can't open absent: No such file or directory.
Can't do inplace edit on two: Permission denied.\n`,
  });
});

posixOnly("uses ulimit")("output that cannot be written ends the program, and the file stays", () => {
  const program = `process.on("SIGXFSZ", () => {}); ARGV.inplace(); while (ARGV.getline()) print("x".repeat(5000))`;
  expect(runIn(`${FILES}; ulimit -f 1`, program, "cat one; ls -A", "one")).toEqual({
    status: 27,
    stdout: "a\nb\nempty\nold\none\ntwo\n",
    stderr: "Cannot complete in-place edit of one: File too large.\n",
  });
});

test("with no files it filters standard input", () => {
  const { stdout, stderr } = run(`ARGV.inplace(); ${UPPER}`, { input: "x\n" });
  expect([stdout, stderr]).toEqual(["X\n", expect.stringContaining("reading from STDIN")]);
});
