// Compiled both as ESM and as CommonJS.
import assert from "node:assert/strict";
import { Encode, IO, LOCK_EX, LOCK_NB, openText, PerlIO, type TextFile } from "perlio";

using rival = new IO.File("typed.txt", ">");
{
  using file = new IO.File("typed.txt", "+<:encoding(UTF-8)");
  file.flock(LOCK_EX);
  assert.equal(rival.flock(LOCK_EX | LOCK_NB), false);
  file.say("één");
  file.seek(2);
  // @ts-expect-error: getline can return undefined. Types that had decayed to `any` would allow this.
  const line: string = file.getline();
  assert.equal(line, "én\n");
  file.say("twee");
}
// Leaving the block flushed the file and gave up its lock.
assert.equal(rival.flock(LOCK_EX | LOCK_NB), true);
using text: TextFile = openText("typed.txt");
assert.deepEqual([...text.lines()], ["één", "twee"]);
assert.deepEqual(PerlIO.get_layers(rival), ["unix", "perlio"]);
assert.equal(Encode.encode("UTF-16BE", "é"), "\x00\xe9");
