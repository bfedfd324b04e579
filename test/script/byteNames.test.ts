import { runAmong, runBoth, runIn } from "../modules/support";
import { testOnLinux } from "../support/files";
import { testWithPerl } from "../support/perl";
import { linuxOnly } from "../support/platform";
import { cleanly } from "../support/processes";

const FILES = "echo 1 > é; echo 2 > $'\\xe9'; echo 3 > $'\\xe8'; echo 4 > €";

linuxOnly("has names that are not UTF-8", testWithPerl)("names go in and out as they do in Perl", () => {
  const [ours, perls] = runBoth(
    FILES,
    `ARGV.files.shift(); useByteNames(); useByteNames();
    for (const line of ARGV) print(ARGV.filename, ARGV.filename.length, line);
    for (const name of [...new IO.Dir(".")].sort().slice(2)) print(name, IO.File.new("< " + name).getline());
    print(IO.File.new("\\u20ac", "<").getline());
    make_path("\\xff/\\xfe"); copy("\\xe9", "\\xff"); symlink("\\xe8", "\\xff/\\xc3\\xa9"); rename("\\xe8", "\\xfd");
    say(glob("* */*"), readlink("\\xff/\\xc3\\xa9"), basename(abs_path("\\xff/\\xfe")), remove_tree("\\xff"));`,
    `shift;
    while (<>) { print $ARGV, length $ARGV, $_ }
    opendir my $d, "."; my @names = sort readdir $d;
    for (@names[2 .. $#names]) { open my $f, "< $_"; print $_, scalar <$f> }
    open my $f, "<", "\\x{20ac}"; print scalar <$f>;
    make_path("\\xff/\\xfe"); copy("\\xe9", "\\xff"); symlink("\\xe8", "\\xff/\\xc3\\xa9"); rename("\\xe8", "\\xfd");
    say glob("* */*"), readlink("\\xff/\\xc3\\xa9"), abs_path("\\xff/\\xfe") =~ s{.*/}{}r, remove_tree("\\xff");`,
    "printf '%s|' *",
    "$'\\xff' $'\\xe9' é $'\\xe8'",
  );
  expect(ours).toEqual(perls);
});

testOnLinux("URLs and openText stay text", () => {
  const program = `useByteNames();
    const url = require("url").pathToFileURL("é");
    print(openText("é").slurp(), new IO.File(url).slurp(), stat(url).size, new IO.File("é").slurp());`;
  expect(runIn(`${FILES}`, program)).toEqual(cleanly("1\n1\n22\n"));
});

test.each(["", "useByteNames();"])("ARGV's warning has the name's real bytes: %s", (start) => {
  expect(runAmong({}, `${start} ARGV.getline()`, "nö").stderr).toBe(
    "Can't open n\xc3\xb6: No such file or directory.\n",
  );
});

test("an error names the file as the script did", () => {
  const program = `useByteNames(); try { new IO.File(ARGV.files[0]) } catch (error) { print(error.path) }`;
  expect(runAmong({}, program, "nö")).toEqual(cleanly("n\xc3\xb6"));
});
