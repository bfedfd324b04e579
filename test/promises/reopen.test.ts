import fs from "node:fs";
import { PassThrough } from "node:stream";
import { gunzipSync } from "node:zlib";
import { LOCK_EX, LOCK_NB, open, openText } from "../../src/promises";
import { bytesOf, filesWith, fileWith, inFolder } from "../support/files";
import { posixOnly } from "../support/platform";
import { cleanly } from "../support/processes";
import { failureOf, runAsync } from "./support";

test.each([
  ["a", {}, (bytes: Buffer) => bytes.toString(), "é 1\né 2\n", "é 3\n"],
  ["w+", { newline: "\r\n" }, (bytes: Buffer) => bytes.toString(), "é 1\r\né 2\r\n", "é 3\r\n"],
  [
    "w",
    { encoding: "utf-16le", bom: true },
    (bytes: Buffer) => bytes.toString("utf16le"),
    "\ufeffé 1\né 2\n",
    "\ufeffé 3\n",
  ],
  ["w:gzip", {}, (bytes: Buffer) => gunzipSync(bytes).toString(), "é 1\né 2\n", "é 3\n"],
])("%s with %j: each file is complete, and has the calls on its side", async (mode, options, decode, old, renewed) => {
  const path = inFolder();
  const log = await openText(path, mode, options as object);
  await log.say("é 1");
  fs.renameSync(path, `${path}.1`);
  await Promise.all([log.say("é 2"), log.reopen(), log.print("é "), log.reopen(), log.say(3), log.close()]);
  expect([`${path}.1`, path].map((name) => decode(fs.readFileSync(name)))).toEqual([old, renewed]);
});

test("it appends to a file that is there, and keeps autoflush and the layers of binmode", async () => {
  const path = inFolder();
  await using log = await open(path, "w");
  log.autoflush();
  await log.binmode(":raw:encoding(UTF-8):crlf");
  fs.renameSync(path, `${path}.1`);
  fs.writeFileSync(path, "there\n");
  await log.reopen();
  await log.say("é");
  expect([bytesOf(path), await log.tell()]).toEqual(["there\n\xc3\xa9\r\n", 10]);
});

test("a handle that also reads drops what it had read ahead", async () => {
  const path = fileWith("one\ntwo\n");
  await using file = await openText(path, "r+");
  await file.getline();
  fs.renameSync(path, `${path}.1`);
  fs.writeFileSync(path, "new\n");
  await file.reopen();
  expect([await file.getline(), await file.seek(0), await file.getline()]).toEqual([undefined, true, "new\n"]);
});

posixOnly("renames a directory with an open file")(
  "after a failure, the handle goes on with the old file",
  async () => {
    filesWith({ "logs/": "" });
    const log = await openText(inFolder("logs/app.log"), "a");
    await log.say("before");
    fs.renameSync(inFolder("logs"), inFolder("moved"));
    expect((await failureOf(log.reopen())).code).toBe("ENOENT");
    await Promise.all([log.say("after"), log.close()]);
    expect(bytesOf(inFolder("moved/app.log"))).toBe("before\nafter\n");
  },
);

posixOnly("has permissions")("the new file gets the same permissions, and the old one is unlocked", async () => {
  const path = inFolder();
  await using log = await open(path, "a", { permissions: 0o600 });
  await log.flock(LOCK_EX);
  fs.renameSync(path, `${path}.1`);
  await log.reopen();
  await using other = await open(`${path}.1`);
  expect([fs.statSync(path).mode & 0o777, await other.flock(LOCK_EX | LOCK_NB)]).toEqual([0o600, true]);
  expect(await log.flock(LOCK_EX | LOCK_NB)).toBe(true);
});

test("what cannot be reopened says why", async () => {
  await using sink = await open(new PassThrough().resume(), "w");
  await using reader = await open(fileWith(""));
  const closed = await open(inFolder(), "w");
  await closed.close();
  const failures = await Promise.all([sink, reader, closed].map((file) => failureOf(file.reopen())));
  expect(failures.map(({ code }) => code)).toEqual(["EINVAL", "EBADF", "EBADF"]);
  expect(failures[0].message).toMatch(/not opened by name/);
});

posixOnly("sends SIGHUP")("on SIGHUP, and at an exit before its turn, no line is lost", () => {
  const body = `const log = await openText("app.log", "a");
    await log.say("one");
    fs.renameSync("app.log", "app.log.1");
    const alive = setInterval(() => {}, 1000);
    process.on("SIGHUP", async () => {
      await log.reopen();
      log.say("two"), log.reopen(), log.say("three");
      process.exit();
    });
    process.kill(process.pid, "SIGHUP");`;
  expect(runAsync(body, '"$NODE" "$0"; cat app.log.1; echo -; cat app.log')).toEqual(cleanly("one\n-\ntwo\nthree\n"));
});
