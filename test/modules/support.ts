import fs from "node:fs";
import { filesWith, inFolder } from "../support/files";
import { perl } from "../support/perl";
import { BUILD, run, shell } from "../support/processes";

export const FUZZ = { seed: 16, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };

/** Runs the Perl expression on each case, which is in `@_`, and returns each result as a list. */
export function askPerl(preamble: string, expression: string, cases: readonly unknown[][]): string[][] {
  const program = `${preamble}; use JSON::PP; local $/; my $json = JSON::PP->new->ascii;
    print $json->encode([map [map "$_", sub { ${expression} }->(@$_)], @{ $json->decode(<STDIN>) }])`;
  return JSON.parse(perl(program, JSON.stringify(cases)).toString());
}

/** The first few cases where two lists of results differ. */
export function differences(cases: readonly unknown[], ours: readonly unknown[], perls: readonly unknown[]) {
  return cases
    .map((given, index) => JSON.stringify({ given, ours: ours[index], perl: perls[index] }))
    .filter((_, index) => JSON.stringify(ours[index]) !== JSON.stringify(perls[index]))
    .slice(0, 8);
}

/** Source that puts the exports of every module in scope. */
export const MODULES = ["Cwd", ..."Basename Compare Copy Find Path Spec Temp".split(" ").map((name) => `File/${name}`)]
  .map((name) => `Object.assign(globalThis, require(${JSON.stringify(`${BUILD}/modules/${name}`)}));`)
  .join("");

/** Runs a program after the shell commands `before`, and then the commands `after`. */
export const runIn = (before: string, body: string, after = "", args = "") =>
  shell(`mkdir work; cd work; ${before}\n"$NODE" "$0" ${args}; status=$?\n${after}\nexit $status`, MODULES + body);

/** Runs a program with `args` in the folder "work", which holds `files`. It needs no shell. */
export function runAmong(files: Record<string, string>, body: string, ...args: string[]) {
  filesWith({
    "work/": "",
    ...Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`work/${name}`, bytes])),
  });
  return run(MODULES + body, { args, cwd: "work" });
}

/** Runs a program and its Perl original, each in a folder that `before` has filled. */
export function runBoth(before: string, body: string, original: string, after = "", args = "") {
  const uses = "use feature 'say'; use Cwd 'abs_path'; use File::Copy qw(copy cp move); use File::Find;";
  fs.writeFileSync(
    inFolder("original.pl"),
    `${uses} use File::Path qw(make_path mkpath remove_tree rmtree);${original}`,
  );
  const theirs = shell(
    `mkdir work; cd work; ${before}\nperl ../original.pl ${args}; status=$?\n${after}\ncd ..; rm -rf work; exit $status`,
  );
  expect(theirs.stdout).not.toBe("");
  return [runIn(before, body, after, args), theirs];
}

/** Source that gives up the superuser's rights, if the program has them, once all the code that it needs is loaded. */
export const AS_NOBODY = `
  if (process.getuid() === 0) {
    for (const chunk of fs.readdirSync(${JSON.stringify(`${BUILD}/chunks`)})) require(${JSON.stringify(`${BUILD}/chunks/`)} + chunk);
    fs.chmodSync("..", 0o755);
    require("child_process").execSync("chown -hR 65534:65534 .");
    process.setgroups([]); process.setgid(65534); process.setuid(65534);
  }`;
