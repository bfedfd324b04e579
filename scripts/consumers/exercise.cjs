const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { readFileSync } = require("node:fs");

const TRY_LOCK = `const { IO, LOCK_EX, LOCK_NB, print } = require("perlio");
  print(new IO.File("plain.txt", "+<").flock(LOCK_EX | LOCK_NB) ? "free" : "held");`;

const lockSeenByChild = () => execFileSync(process.execPath, ["--eval", TRY_LOCK], { encoding: "utf8" });

/** Uses the exports that it is given, however they were imported. */
module.exports = function exercise({ IO, Encode, PerlIO, LOCK_EX, LOCK_UN, SEEK_END }) {
  const file = new IO.File("plain.txt", "+>");
  file.printf("%s\n%03d\n", "first", 2);
  file.seek(-4, SEEK_END);
  assert.equal(file.tell(), 6);
  assert.equal(file.getline(), "002\n");
  assert.deepEqual(PerlIO.get_layers(file), ["unix", "perlio"]);

  file.flock(LOCK_EX);
  assert.equal(lockSeenByChild(), "held");
  file.flock(LOCK_UN);
  assert.equal(lockSeenByChild(), "free");
  file.close();
  assert.equal(readFileSync("plain.txt", "latin1"), "first\n002\n");

  // These need the packed tables, iconv-lite and minizlib.
  const packed = new IO.File("packed.gz", ">:gzip");
  packed.print(Encode.encode("shiftjis", "日本"));
  packed.close();
  assert.equal(new IO.File("packed.gz", "<:gzip").slurp(), "\x93\xfa\x96\x7b");
  assert.equal(new IO.File("packed.gz", "<:gzip:encoding(shiftjis)").slurp(), "日本");
};
