// Tidies a folder: deletes litter, compresses old logs into its attic, links identical files, and lists what is left.
import { ARGV, IO, STDERR, childStatus, chomp, die, errno, printf, qx, say, system, useByteNames, warn } from "perlio";
import { chdir, chmod, fileTest, link, onWarn, readlink, rename, rmdir, stat, unlink } from "perlio";
import { abs_path } from "perlio/Cwd";
import { basename, dirname } from "perlio/File/Basename";
import { compare } from "perlio/File/Compare";
import { move } from "perlio/File/Copy";
import { find, finddepth, type Found } from "perlio/File/Find";
import { make_path, remove_tree } from "perlio/File/Path";
import { abs2rel, catfile } from "perlio/File/Spec";
import { tempfile } from "perlio/File/Temp";
import { GetOptions } from "perlio/Getopt/Long";

useByteNames();

const options: { days: number; then?: string } = { days: 30 };
const previous = onWarn(() => {});
if (!(GetOptions(options, "days=i", "then=s") && ARGV.files.length === 1)) {
  STDERR.print("usage: tidy [--days N] [--then COMMAND] FOLDER\n");
  process.exit(2);
}
onWarn(previous);
const { days, then } = options;
const [given] = ARGV.files;
if (!fileTest("-e", given)) die(`${given}: ${errno}\n`);
const root = abs_path(given) ?? die(`${given}: ${errno}\n`);
if (!chdir(root)) die(`${given}: ${errno}\n`);
say("tidying ", basename(root));

let trouble = 0;
function complain(message: string) {
  warn(`tidy: ${message}\n`);
  trouble++;
}
function failure() {
  const status = childStatus();
  return status === -1 ? `${errno}` : status & 127 ? `signal ${status & 127}` : `exit code ${status >> 8}`;
}

const logs: string[] = [];
const ofSize = new Map<number, string[]>();
function sweep({ name: path, base, prune }: Found) {
  const name = abs2rel(path);
  if (fileTest("-l", name)) {
    if (fileTest("-e", name)) return;
    say(`dangling ${name} -> `, readlink(name));
    if (!unlink(name)) complain(`${name}: ${errno}`);
  } else if (fileTest("-d", name)) {
    if (name === "attic" || base === ".git" || base === "__pycache__") prune();
    if (base === "__pycache__") printf("removed %s (%d)\n", name, remove_tree(name));
  } else if (/(?:~|\.tmp)$/.test(base)) {
    if (!(unlink(name) && say(`deleted ${name}`))) complain(`${name}: ${errno}`);
  } else if (fileTest("-f", name) && base.endsWith(".log")) {
    if ((fileTest("-M", name) ?? 0) > days) logs.push(name);
  } else if (fileTest("-f", name) && name !== "MANIFEST") {
    const size = fileTest("-s", name);
    if (size) (ofSize.get(size) ?? ofSize.set(size, []).get(size)!).push(name);
  }
}
find({ preprocess: (names) => names.sort(), wanted: sweep }, ".");

for (const log of logs) {
  const folder = dirname(catfile("attic", log));
  const errors: Record<string, string>[] = [];
  make_path(folder, { error: errors });
  const shelved = catfile(folder, `${basename(log)}.gz`);
  if (errors.length) complain(`${folder}: cannot be made`);
  else if (fileTest("-e", shelved)) complain(`${shelved}: is already there`);
  else {
    say(`shelving ${log}`);
    if (system(["gzip", "-n", "--", log]) !== 0) complain(`gzip ${log}: ${failure()}`);
    else if (!(move(`${log}.gz`, shelved) && chmod(0o444, shelved))) complain(`${shelved}: ${errno}`);
  }
}

for (const [, names] of [...ofSize].sort(([a], [b]) => a - b)) {
  const kept: string[] = [];
  for (const name of names) {
    const twin = kept.find((other) => compare(other, name) === 0);
    if (twin === undefined) kept.push(name);
    else if (stat(twin)?.ino === stat(name)?.ino) continue;
    else if (link(twin, `${name}.tmp`) && rename(`${name}.tmp`, name)) say(`linked ${name} = ${twin}`);
    else complain(`${name}: ${errno}`);
  }
}

const left: string[] = [];
function collect({ name: path }: Found) {
  const name = abs2rel(path);
  if (fileTest("-l", name) || name === "." || name === "MANIFEST") return;
  if (fileTest("-f", name)) left.push(name);
  else if (fileTest("-d", name) && rmdir(name)) say(`removed empty ${name}`);
}
finddepth({ preprocess: (names) => names.filter((name) => name !== ".git").sort(), wanted: collect }, ".");

const [manifest, draft] = tempfile("MANIFEST-XXXXXX", { DIR: ".", UNLINK: 1 });
for (const name of left.sort()) {
  const sum = IO.File.new(["cksum", `./${name}`], "-|") ?? die(`cksum: ${errno}\n`);
  manifest.print(sum.getlines());
  if (!sum.close()) complain(`cksum ${name}: ${failure()}`);
}
if (!(manifest.close() && chmod(0o644, draft) && rename(draft, "MANIFEST"))) die(`MANIFEST: ${errno}\n`);
const lines = chomp(qx("wc -l < MANIFEST") ?? "");
printf("%d files, %d lines in MANIFEST\n", left.length, lines);

if (then !== undefined && system(then) !== 0) complain(`${then}: ${failure()}`);
process.exit(trouble ? 1 : 0);
