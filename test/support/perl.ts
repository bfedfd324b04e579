import { execFileSync, spawnSync } from "node:child_process";
import { skipping } from "./platform";

export const hasPerl = spawnSync("perl", ["-MEncode", "-MJSON::PP", "-e1"]).status === 0;

/** A test that compares with the installed Perl. It shows as skipped where there is none. */
export const testWithPerl = hasPerl ? test : skipping(test, "needs Perl");

/** Runs a Perl program and returns its standard output. */
export function perl(program: string, input: string | Buffer = ""): Buffer {
  return execFileSync("perl", ["-e", program], { input, maxBuffer: 1 << 28 });
}
