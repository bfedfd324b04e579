// Uses every entry point, in a directory whose name is not ASCII. Each host and each runtime runs this.
import assert from "node:assert/strict";
import fs from "node:fs";
import { Readable } from "node:stream";
import * as perlio from "perlio";
import { abs_path, getcwd } from "perlio/Cwd";
import { basename } from "perlio/File/Basename";
import { compare } from "perlio/File/Compare";
import { cp, move } from "perlio/File/Copy";
import { find } from "perlio/File/Find";
import { make_path, remove_tree } from "perlio/File/Path";
import { rel2abs } from "perlio/File/Spec";
import { Temp, tempdir } from "perlio/File/Temp";
import { GetOptionsFromArray } from "perlio/Getopt/Long";
import { getopts } from "perlio/Getopt/Std";
import { open2 } from "perlio/IPC/Open3";
import { gmtime, localtime, strftime } from "perlio/POSIX";
import * as promises from "perlio/promises";
import { AF_UNIX, SOCK_STREAM } from "perlio/Socket";

const { Encode, IO, errno, fileTest, glob, openText, readText, writeText } = perlio;
const RUSSIAN = "Заказ доставлен вчера вечером, покупатель всем доволен.\n".repeat(4);
const contentsOf = (name) => fs.readFileSync(name, "utf8");

/** These need no addon. */
const PLAIN = {
  handles() {
    const out = new IO.File("é.gz", ">:gzip:encoding(shiftjis):crlf");
    out.printf("%s %.2f\n", "日本", 1.5);
    out.close();
    assert.equal(openText("é.gz", "r:gzip", { encoding: "shiftjis" }).getline(), "日本 1.50\n");
    assert.equal(new IO.File({ value: "a=3Db\n" }, "<:via(QuotedPrint)").slurp(), "a=b\n");
    assert(new IO.File(undefined, "+>").close());
    assert.deepEqual([IO.File.new("missing", "<"), String(errno)], [undefined, "No such file or directory"]);
  },
  formats() {
    assert.deepEqual(perlio.unpack("n", perlio.pack("n", 258)), [258]);
    assert.equal(Encode.decode("gb18030", "\x81\x30\x81\x30"), "\x80");
    assert.throws(() => perlio.die("meant"), /meant/);
    assert.throws(() => readText(Buffer.from("missing")), { name: "IOError", code: "ENOENT" });
  },
  ports() {
    const options = {};
    perlio.ARGV.files.splice(0, Infinity, "-v");
    assert(GetOptionsFromArray(["--size=3"], options, "size=i") && getopts("v", options));
    assert.deepEqual(options, { size: 3, v: true });
    assert.deepEqual(perlio.split(perlio.re("\\h+"), "a b"), ["a", "b"]);
    assert.equal(strftime("%F", gmtime(0)), "1970-01-01");
    assert.notEqual(strftime("%Z", localtime()), "");
  },
  async wholeFiles() {
    for (const half of [perlio, promises]) {
      await half.writeText("é.txt", RUSSIAN, { encoding: "cp1251" });
      assert.equal(await half.readText("é.txt", { encoding: "detect" }), RUSSIAN);
      await assert.rejects(async () => half.readText("é.txt"), { code: "EILSEQ", line: 1 });
      fs.chmodSync("é.txt", 0o600);
      await half.replaceFile("é.txt", (out) => out.print("new"));
      assert.deepEqual([contentsOf("é.txt"), fs.statSync("é.txt").mode & 0o777], ["new", 0o600]);
    }
  },
  async appending() {
    for (const half of [perlio, promises]) {
      fs.writeFileSync("é.log", "\ufeffone\r\n", "utf16le");
      const out = await half.openText("é.log", "a", { newline: "auto" });
      await out.say("two");
      await out.close();
      assert.equal(fs.readFileSync("é.log", "utf16le"), "\ufeffone\r\ntwo\r\n");
    }
  },
  async streams() {
    const upload = Readable.from([Buffer.from("caf\xe9", "latin1")], { objectMode: false });
    assert.equal(await promises.readText(upload, { encoding: ["utf-8", "latin1"] }), "café");
    await assert.rejects(promises.readText(new Blob(["too long"]), { maxBytes: 3 }), { code: "EFBIG" });
    await assert.rejects(promises.open("missing"), perlio.IOError);
    fs.writeFileSync("é", "text");
    await assert.rejects(promises.readText("é", { signal: AbortSignal.abort() }), { name: "AbortError" });
  },
  async follow() {
    fs.writeFileSync("é.log", "one\n");
    const lines = [];
    for await (const { line } of promises.follow("é.log")) {
      lines.push(line);
      if (lines.length === 2) break;
      fs.renameSync("é.log", "é.log.1");
      fs.writeFileSync("é.log", "two\n");
    }
    assert.deepEqual(lines, ["one", "two"]);
  },
  names() {
    assert.equal(getcwd(), process.cwd());
    assert.equal(abs_path("é"), rel2abs("é"));
    assert(perlio.mkdir("dé") && perlio.rename("dé", "é") && perlio.chdir("é") && perlio.chdir(".."));
    assert.deepEqual([[...new IO.Dir(".")], glob("?"), glob("~root").length], [[".", "..", "é"], ["é"], 1]);
    assert(perlio.chmod(0o700, "é") && perlio.utime(1, 2, "é"));
    assert.deepEqual([perlio.stat("é").mtime, fileTest("-w", "é"), fileTest("-e", "no")], [2, true, false]);
    assert(perlio.rmdir("é"));
  },
  trees() {
    make_path("é/ü");
    fs.writeFileSync("é/one", "text");
    assert(cp("é/one", "é/ü") && move("é/ü/one", "é/ü/ö"));
    assert.deepEqual([compare("é/one", "é/ü/ö"), fileTest("-T", "é/one")], [0, true]);
    const found = [];
    find(({ name }) => found.push(basename(name)), "é");
    find({ wanted: ({ fullname }) => assert(fileTest("-e", fullname)), follow: true }, "é");
    assert.deepEqual([found, remove_tree(rel2abs("é"))], [["é", "one", "ü", "ö"], 4]);
  },
  async byteNames() {
    if (process.platform !== "linux") return;
    const name = Buffer.from([0xff]);
    for (const half of [perlio, promises]) {
      const write = async () => half.openText(name, "w");
      if (process.versions.pnp || process.versions.deno) await assert.rejects(write, { code: "EILSEQ" });
      else await (await write()).close();
    }
  },
  temporaryFiles() {
    assert(perlio.rmdir(tempdir()));
    const file = new Temp({ DIR: tempdir("éXXXX") });
    file[Symbol.dispose]();
    assert(!fs.existsSync(file.filename()));
  },
};

/** These need koffi or fs-ext. */
const NATIVE = {
  seeksAndLocks() {
    const file = new IO.File("é", "+>");
    file.print("one two");
    assert.deepEqual(
      [file.flock(perlio.LOCK_EX), file.sysseek(4), file.truncate(3), file.close()],
      [true, 4, true, true],
    );
  },
  async edits() {
    writeText("é", "a");
    for (const half of [perlio, promises]) await half.editText("é", (text) => `${text}b`);
    assert.equal(contentsOf("é"), "abb");
  },
  async commands() {
    assert.equal(perlio.qx(["echo", "one"]), "one\n");
    assert.equal(await (await promises.open("echo two", "-|")).slurp(), "two\n");
    await assert.rejects(async () => (await promises.open("exit 3", "-|")).close(), perlio.IOError);
    const { pid, stdin, stdout } = open2(["cat"]);
    assert(stdin.print("three") && stdin.close());
    assert.deepEqual([stdout.slurp(), perlio.waitpid(pid, 0)], ["three", pid]);
  },
  async linesBackward() {
    fs.writeFileSync("é", "one\ntwo\n");
    for (const half of [perlio, promises]) {
      const file = await half.openText("é");
      const lines = [];
      for await (const line of file.linesBackward()) lines.push(line);
      assert.deepEqual([lines, await file.close()], [["two", "one"], true]);
    }
  },
  signals() {
    perlio.SIG.ALRM = () => perlio.die("timeout\n");
    assert.throws(() => {
      perlio.alarm(0.05);
      perlio.sleep(60);
    }, /timeout/);
    perlio.SIG.ALRM = "DEFAULT";
    const pid = perlio.spawn(["sleep", 60]);
    assert.deepEqual([perlio.kill("KILL", pid), perlio.waitpid(pid, 0)], [1, pid]);
  },
  sockets() {
    const [one, other] = IO.Socket.socketpair(AF_UNIX, SOCK_STREAM, 0);
    one.say("hello");
    assert.deepEqual([new IO.Select(other).can_read(5).length, other.getline()], [1, "hello\n"]);
  },
};

/** Node's permission model refuses the calls that these make, unless it allows every path or is off. */
const UNRESTRICTED = {
  links() {
    assert(perlio.symlink("é", "link"));
    writeText("link", "text");
    assert.deepEqual([perlio.readlink("link"), basename(abs_path("link")), contentsOf("é")], ["é", "é", "text"]);
  },
};

const GROUPS = { plain: PLAIN, native: NATIVE, unrestricted: UNRESTRICTED };

/** Runs each scene of the named groups in a new directory inside `parent`, and returns "done" or the failures. */
export async function useEverything(parent, groups = Object.keys(GROUPS)) {
  const start = process.cwd();
  const failures = [];
  for (const [name, scene] of groups.flatMap((group) => Object.entries(GROUPS[group]))) {
    process.chdir(fs.mkdtempSync(`${parent}/café-`));
    try {
      await scene();
    } catch (error) {
      failures.push(`${name}: ${error.stack}`);
    }
  }
  process.chdir(start);
  return failures.join("\n") || "done";
}
