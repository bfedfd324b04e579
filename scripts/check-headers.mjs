// Checks the C constants and structure layouts in src/ against the headers of macOS, Linux and Windows, which come with zig.
// It does nothing if the assertions are the ones that passed last, whose digest is in headers/checked.sha256.
// Usage: node scripts/check-headers.mjs [--force] [--record]     (--record stores the digest after a success)
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { assertionsFor, staleMeanings } from "./headers/assertions.mjs";
import { TARGETS } from "./headers/targets.mjs";
import { CACHE, fetchedNode, fetchedZig } from "./runtimes.mjs";

const ZIG_VERSION = "0.15.2";
const DIGEST_FILE = "scripts/headers/checked.sha256";
const OUTPUT = "build/headers";

const { values: options } = parseArgs({ options: { force: { type: "boolean" }, record: { type: "boolean" } } });

/** Compiles the assertions of one target, and returns whether they hold. */
function compiles({ triple, lines }) {
  const source = join(OUTPUT, `${triple}.c`);
  writeFileSync(source, `${lines.join("\n")}\n`);
  // Node comes with libuv's headers. Clang takes a cast pointer, such as SIG_IGN, for a constant only as an extension.
  const flags = ["-idirafter", join(fetchedNode(24), "include"), "-Wno-gnu-folding-constant", "-ferror-limit=0"];
  const args = ["cc", "-target", triple, ...flags, "-c", source, "-o", join(OUTPUT, `${triple}.o`)];
  const env = { ...process.env, ZIG_GLOBAL_CACHE_DIR: join(CACHE, "zig"), ZIG_LOCAL_CACHE_DIR: join(CACHE, "zig") };
  const { status } = spawnSync(fetchedZig(ZIG_VERSION), args, { stdio: "inherit", env });
  const count = lines.filter((line) => line.startsWith("_Static_assert")).length;
  console.log(`${triple}: ${status === 0 ? `${count} assertions hold` : "FAILED"}`);
  return status === 0;
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const stale = staleMeanings();
if (stale.length > 0) fail(`scripts/headers/meanings.mjs describes constants that are gone: ${stale.join(", ")}`);

const programs = TARGETS.map((target) => ({ triple: target.triple, lines: assertionsFor(target) }));
const digest = `${createHash("sha256")
  .update(JSON.stringify([ZIG_VERSION, programs]))
  .digest("hex")}\n`;

if (!options.force && existsSync(DIGEST_FILE) && readFileSync(DIGEST_FILE, "utf8") === digest) {
  console.log("The constants and layouts have not changed since they were checked.");
} else {
  mkdirSync(OUTPUT, { recursive: true });
  if (programs.map(compiles).includes(false)) {
    fail("Correct the source. If C has another name for a constant, or none, say so in scripts/headers/meanings.mjs.");
  }
  if (options.record) writeFileSync(DIGEST_FILE, digest);
  else console.log(`To skip this check until the next change, run it with --record and commit ${DIGEST_FILE}.`);
}
