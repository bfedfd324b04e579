import { execFileSync, spawnSync } from "node:child_process";
import { isWindows, skipping } from "./platform";

/** Other versions have other messages and tables. The comparisons also run bash, so Windows has none of them. */
export const hasPerl =
  !isWindows && spawnSync("perl", ["-MEncode", "-MJSON::PP", "-e", "exit($^V !~ /^v5\\.36\\./)"]).status === 0;

/** A test that compares with the installed Perl. It shows as skipped where there is none. */
export const testWithPerl = hasPerl ? test : skipping(test, "needs Perl 5.36 and a POSIX shell");

/** Runs a Perl program and returns its standard output. */
export function perl(program: string, input: string | Buffer = ""): Buffer {
  return execFileSync("perl", ["-e", program], { input, maxBuffer: 1 << 28 });
}
