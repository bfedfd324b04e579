// For `node --permission`, with no access to the current directory or to $TMPDIR.
// Usage: node confined.mjs READABLE_AND_WRITABLE_DIRECTORY WRITABLE_DIRECTORY
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import * as perlio from "perlio";
import { getcwd } from "perlio/Cwd";
import { make_path, remove_tree } from "perlio/File/Path";
import * as promises from "perlio/promises";

const { IO, STDERR, STDIN, readText, say } = perlio;
const [work, logs] = process.argv.slice(2);
const DENIED = { code: "ERR_ACCESS_DENIED" };

assert.equal(getcwd(), process.cwd());
assert.deepEqual([make_path(`${work}/a/b`).length, remove_tree(`${work}/a`)], [2, 2]);
assert.throws(() => perlio.unlink("forbidden"), { ...DENIED, stack: /\n +at / });

for (const half of [perlio, promises]) {
  await assert.rejects(async () => half.readText("forbidden"), DENIED);
  await assert.rejects(async () => half.writeText("forbidden", "text"), DENIED);

  // A file that may not be read can still be appended to, and a refused fsync does not spoil the handle.
  const log = await half.openText(`${logs}/log`, "a");
  await log.say("é");
  await assert.rejects(async () => log.sync(), DENIED);
  await log.say("é");
  assert.equal(await log.close(), true);
}

// A list of encodings must look through all of this, and has no temporary file to keep it in.
const chunks = [Buffer.from("é"), ...Array(200).fill(Buffer.alloc(65_536, "a\n"))];
const upload = await promises.openText(Readable.from(chunks, { objectMode: false }), "r", {
  encoding: ["utf-8", "latin1"],
});
assert.equal((await upload.lines({ maxLength: 100 }).next()).value, "éa");
await upload.close();

const saved = new IO.File(STDERR, ">&=");
assert(STDIN.close() && saved.close());
perlio.useByteNames();
new IO.File(`${work}/name`, ">").close();
assert.equal(readText(`${work}/name`), "");
say("done");
