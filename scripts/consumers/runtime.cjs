// What Bun and Deno do otherwise than Node. With no argument it runs each scene in a process of its own.
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { gunzipSync } = require("node:zlib");
const perlio = require("perlio");
const { IO, errno, glob, qx, readlink, unlink } = perlio;

const isDeno = "deno" in process.versions;
const SELF = [process.execPath, ...(isDeno ? ["run", "--allow-all"] : []), __filename];

/** Leaves a file open that is whole only once it has been closed, and prints to it from an `exit` listener. */
function leaveOpen() {
  const file = new IO.File("left.gz", ">:gzip");
  file.print("early ");
  process.on("exit", () => file.print("late"));
  return file;
}

const SCENES = {
  returns: leaveOpen,
  exits: () => (leaveOpen(), process.exit(3)),
  throws() {
    const file = leaveOpen();
    // Deno calls no `exit` listener after this.
    if (isDeno) file.print("late");
    throw new Error("meant");
  },
  pipes() {
    console.log("x");
    const cat = new IO.File(["cat"], "|-");
    cat.print("y".repeat(300_000));
    cat.close();
  },
  inherits: () => perlio.print(qx(["printenv", "SPOILT"])),
};

function checkScenes() {
  const shell = (line, scene) => spawnSync("bash", ["-c", line, "bash", ...SELF, scene], { encoding: "latin1" });
  for (const [scene, status] of Object.entries({ returns: 0, exits: 3, throws: 1 })) {
    fs.rmSync("left.gz", { force: true });
    assert.equal(shell('"$@"', scene).status, status, scene);
    assert.equal(String(gunzipSync(fs.readFileSync("left.gz"))), "early late", scene);
  }
  assert.equal(shell('"$@" | (sleep 0.5; wc -c)', "pipes").stdout.trim(), "300002");
  assert.equal(shell(`SPOILT=$'caf\\xe9' "$@" | od -An -tx1`, "inherits").stdout.trim(), "63 61 66 e9 0a");
}

function checkNames() {
  fs.mkdirSync("tree/empty", { recursive: true });
  fs.writeFileSync("tree/é", "text");
  fs.symlinkSync("é", "tree/link");
  assert.deepEqual(glob("tree/*").sort(), ["tree/empty", "tree/link", "tree/é"]);
  assert.equal(readlink("tree/link"), "é");
  perlio.editText("tree/link", (text) => text.toUpperCase());
  assert.equal(fs.readFileSync("tree/é", "utf8"), "TEXT");
  assert.deepEqual([unlink("tree/empty"), errno.code], [0, "EISDIR"]);
  assert.deepEqual([perlio.chdir(""), errno.code], [false, "ENOENT"]);

  const create = () => new IO.File(Buffer.from("tree/\xff", "latin1"), ">").close();
  if (isDeno) assert.throws(create, { code: "EILSEQ", message: /Deno would change this name/ });
  else assert(create());
  assert.equal(fs.readdirSync("tree").length, isDeno ? 3 : 4);
}

function checkDescriptors() {
  const file = new IO.File("dup.txt", ">");
  const copy = new IO.File(file, ">&");
  file.printflush("one ");
  copy.printflush("two");
  assert.equal(qx(["cat", "dup.txt"]), "one two");

  // A write that is cut short goes on from where it was.
  const sum = new IO.File("sleep 0.2; wc -c > count", "|-");
  sum.blocking(false);
  const bytes = Buffer.alloc(200_000);
  for (let sent = 0; sent < bytes.length;) sent += sum.syswrite(bytes, bytes.length - sent, sent) ?? 0;
  sum.close();
  assert.equal(fs.readFileSync("count", "utf8").trim(), "200000");
}

function checkSockets() {
  const server = new IO.Socket.INET({ LocalAddr: "127.0.0.1", Listen: 1, Timeout: 60 });
  const client = IO.Socket.INET.new(`localhost:${server.sockport()}`);
  const peer = server.accept();
  client.say("hello");
  assert.deepEqual([peer.getline(), peer.peerport()], ["hello\n", client.sockport()]);
  peer.close();
  while (client.print("x"));
  assert.deepEqual([errno.code, client.close()], ["EPIPE", false]);
}

async function checkPromises() {
  const { openText } = require("perlio/promises");
  qx(["mkfifo", "fifo"]);
  const reading = (await openText("fifo")).slurp();
  const writer = await openText("fifo", "w");
  await writer.print("€".repeat(100_000));
  await writer.close();
  assert.equal(await reading, "€".repeat(100_000));

  const signal = AbortSignal.timeout(50);
  await assert.rejects((await openText(["sleep", "60"], "-|", { signal })).getline(), { name: "TimeoutError" });
}

if (process.argv[2]) SCENES[process.argv[2]]();
else {
  process.chdir(fs.mkdtempSync("runtime-"));
  checkScenes();
  checkNames();
  checkDescriptors();
  checkSockets();
  checkPromises().then(() => console.log("done"));
}
