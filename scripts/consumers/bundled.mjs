// The application that is bundled. Its argument says whether koffi is installed beside it.
import assert from "node:assert/strict";
import { Encode, IO, IOError, LOCK_EX, openText, pack, PerlIO, qx, readText, say, sprintf, writeText } from "perlio";
import { basename } from "perlio/File/Basename";
import { Temp } from "perlio/File/Temp";
import * as promises from "perlio/promises";

const RUSSIAN = "Заказ доставлен вчера вечером, покупатель всем доволен.\n".repeat(4);

function readAndWrite() {
  const out = openText("plain.gz", "w:gzip", { encoding: "shiftjis" });
  out.printf("%s %.2f\n", "日本", 1.5);
  out.close();
  assert.equal(openText("plain.gz", "r:gzip", { encoding: "shiftjis" }).slurp(), "日本 1.50\n");
  assert.equal(Encode.decode("gb18030", "\x81\x30\x81\x30"), "\x80");
  assert.equal(sprintf("%s", 0.1 + 0.2), "0.3");
  assert.equal(new IO.File({ value: "a=3Db\n" }, "<:via(QuotedPrint)").slurp(), "a=b\n");
  assert.deepEqual(PerlIO.get_layers(new IO.File("plain.gz")), ["unix", "perlio"]);
  writeText("legacy.txt", RUSSIAN, { encoding: "cp1251" });
  assert.equal(readText("legacy.txt", { encoding: "detect" }), RUSSIAN);
  assert.equal(pack("n", 258) + basename("a/b"), "\x01\x02b");
}

async function readAndWriteLater() {
  await promises.writeText("later.txt", "é\n", { encoding: "utf-16" });
  assert.equal(await promises.readText("later.txt"), "é\n");
  await assert.rejects(promises.open("missing.txt"), IOError);
}

const SYSTEM_CALLS = [
  () => assert.equal(new IO.File("plain.gz").flock(LOCK_EX), true),
  () => assert.equal(new IO.File("plain.gz").sysseek(3), 3),
  () => assert.equal(new IO.File(["echo", "hello"], "-|").slurp(), "hello\n"),
];

async function runCommands() {
  const temporary = new Temp();
  temporary.say("one copy of the state flushes this");
  assert.match(qx(["cat", temporary.filename()]), /one copy/);
  assert.equal(await (await promises.open("echo later", "-|")).slurp(), "later\n");
}

const namesKoffi = (error) =>
  error instanceof IOError && /npm install koffi/.test(error.message) && error.cause.code === "MODULE_NOT_FOUND";

readAndWrite();
for (const call of SYSTEM_CALLS) {
  if (process.argv[2] === "with koffi") call();
  else assert.throws(call, namesKoffi);
}
readAndWriteLater()
  .then(() => process.argv[2] === "with koffi" && runCommands())
  .then(() => say("done"));
