// The application that is bundled. Its argument says whether koffi is installed beside it.
import assert from "node:assert/strict";
import { Encode, IO, IOError, LOCK_EX, openText, PerlIO, say, sprintf } from "perlio";

function readAndWrite() {
  const out = openText("plain.gz", "w:gzip", { encoding: "shiftjis" });
  out.printf("%s %.2f\n", "日本", 1.5);
  out.close();
  assert.equal(openText("plain.gz", "r:gzip", { encoding: "shiftjis" }).slurp(), "日本 1.50\n");
  assert.equal(Encode.decode("gb18030", "\x81\x30\x81\x30"), "\x80");
  assert.equal(sprintf("%s", 0.1 + 0.2), "0.3");
  assert.equal(new IO.File({ value: "a=3Db\n" }, "<:via(QuotedPrint)").slurp(), "a=b\n");
  assert.deepEqual(PerlIO.get_layers(new IO.File("plain.gz")), ["unix", "perlio"]);
}

const SYSTEM_CALLS = [
  () => assert.equal(new IO.File("plain.gz").flock(LOCK_EX), true),
  () => assert.equal(new IO.File("plain.gz").sysseek(3), 3),
  () => assert.equal(new IO.File(["echo", "hello"], "-|").slurp(), "hello\n"),
];

const namesKoffi = (error) =>
  error instanceof IOError && /npm install koffi/.test(error.message) && error.cause.code === "MODULE_NOT_FOUND";

readAndWrite();
for (const call of SYSTEM_CALLS) {
  if (process.argv[2] === "with koffi") call();
  else assert.throws(call, namesKoffi);
}
say("done");
