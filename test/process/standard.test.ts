import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { bytesOf, fileWith, inFolder, testOnLinux, utf8Of } from "../support/files";
import { describeOnPosix, posixOnly } from "../support/platform";
import { cleanly, run, script, shell, without } from "../support/processes";

/** The reader starts once the program has made the file `go`, so the pipe is sure to have been full. */
const INTO_FULL_PIPE = '"$NODE" "$0" | (until [ -e go ]; do sleep 0.02; done; tr -s x); echo ${PIPESTATUS[0]}';
const FLOOD = 'console.log("x".repeat(300000));';
const GO = 'fs.writeFileSync("go", "");';

describeOnPosix("Node queues no output on Windows")("while Node has output queued", () => {
  test("a redirection takes effect at once, and the queue still goes to the old file", () => {
    const body = `${FLOOD} STDOUT.open("log", ">"); say("say"); system("echo command"); console.log("log"); ${GO}
      process.once("beforeExit", () => { STDOUT.printflush(STDOUT.fileno()); console.log("late"); });`;
    expect(shell(INTO_FULL_PIPE, body)).toEqual(cleanly("x\n0\n"));
    expect(bytesOf(inFolder("log"))).toBe("say\ncommand\nlog\n1late\n");
  });

  test("closing loses none of it", () => {
    const body = `${FLOOD} STDOUT.close(); console.log("closed"); ${GO}`;
    expect(shell(INTO_FULL_PIPE, body)).toEqual(cleanly("x\n0\n"));
  });

  test("a saved copy restores the old file", () => {
    const body = `${FLOOD} const saved = new IO.File(STDOUT, ">&"); STDOUT.open("log", ">"); say("log");
      STDOUT.open(saved, ">&"); ${GO} process.once("beforeExit", () => say("back on ", STDOUT.fileno()));`;
    expect([shell(INTO_FULL_PIPE, body), bytesOf(inFolder("log"))]).toEqual([cleanly("x\nback on 1\n0\n"), "log\n"]);
  });

  testOnLinux("the event loop does not go on watching the old file", () => {
    const body = `${FLOOD} const saved = new IO.File(STDOUT, ">&"); STDOUT.open("log", ">"); ${GO}
      process.once("beforeExit", () => STDERR.print(fs.readdirSync("/proc/self/fdinfo").some((fd) =>
        fs.existsSync("/proc/self/fdinfo/" + fd) && /^tfd: +1 /m.test(fs.readFileSync("/proc/self/fdinfo/" + fd))) ? "watched" : "gone"));`;
    expect(shell(INTO_FULL_PIPE, body).stderr).toBe("gone");
  });
});

posixOnly("descriptor 0 keeps its file on Windows").each(['STDIN.open("in", "<")', "STDIN.close()"])(
  "%s ends process.stdin, and does not abort",
  (change) => {
    fileWith("file", "in");
    const body = `process.stdin.on("end", () => print("ended")).resume(); ${change};`;
    expect(shell('echo piped | "$NODE" "$0"', body)).toEqual(cleanly("ended"));
  },
);

test("a standard number is never free while it is redirected or closed", () => {
  const body = `const { closeSync } = fs; fs.closeSync = (fd) => (fd < 3 && STDERR.print("freed"), closeSync(fd));
    STDOUT.open("log", ">"); STDOUT.close(); STDIN.close(); console.log("nowhere");`;
  expect([run(body), bytesOf(inFolder("log"))]).toEqual([cleanly(""), ""]);
});

describe("with no addon", () => {
  const BARE = without("koffi", "fs-ext");

  posixOnly("on Windows it needs none")("a redirection fails before the file is emptied", () => {
    fileWith("old", "keep");
    const body = `${BARE} print(STDOUT.open("keep", ">") || errno.code, fs.readFileSync("keep"))`;
    expect(run(body)).toEqual(cleanly("ENOSYSold"));
  });

  test("part of a file can be read from STDIN, and STDOUT closed", () => {
    fileWith("a\nb\n", "in");
    const body = `${BARE} print(STDIN.getline()); STDOUT.close(); new IO.File("f", ">").fileno() > 2 || die("free")`;
    expect(shell('"$NODE" "$0" < in', body)).toEqual(cleanly("a\n"));
  });
});

posixOnly("Node queues no output on Windows").each([
  "STDOUT.autoflush();",
  "process.stdout; STDOUT.autoflush();",
  "STDOUT.flush();",
])("after %s console.log queues nothing", (setup) => {
  const body = `${setup} ${GO} ${FLOOD} STDOUT.printflush(process.stdout.writableLength, "\\n"); console.log("end");`;
  expect(shell(INTO_FULL_PIPE.replace("tr -s", "sleep 0.1; tr -s"), body)).toEqual(cleanly("x\n0\nend\n0\n"));
});

test("the end of a block only flushes a text handle on STDOUT, and close closes it", () => {
  const body = `const out = openText(STDOUT); out.say(1); out[Symbol.dispose](); console.log(2); say(3);
    out.close(); console.log(4); STDERR.print(STDOUT.opened() ? "open" : "closed");`;
  expect(run(body)).toEqual({ status: 0, stdout: "1\n2\n3\n", stderr: "closed" });
});

describe("a message has the real bytes of a name", () => {
  const WIDE = 'print("\\u20ac")';
  test.each([
    [`const file = IO.File.new("é", ">"); file.${WIDE}`, utf8Of("Wide character in print (é).\n")],
    [`STDERR.binmode(":utf8"); IO.File.new("é", ">").${WIDE}`, utf8Of("Wide character in print (é).\n")],
    [`useByteNames(); STDERR.binmode(":utf8"); IO.File.new("\\xc3\\xa9", ">").${WIDE}`, utf8Of("(é).\n")],
    ['try { new IO.File("é/x") } catch (error) { die(error) }', utf8Of("é/x: open failed")],
    ['warn("\\xe9\\n")', "\xe9\n"],
    ['useByteNames(); die("\\xc3\\xa9\\n")', utf8Of("é\n")],
  ])("%s", (body, bytes) => expect(run(body).stderr).toContain(bytes));

  posixOnly("has a name that is not UTF-8")("even if they are not UTF-8", () => {
    expect(run(`useByteNames(); IO.File.new("\\xe9", ">").${WIDE}`).stderr).toBe("Wide character in print (\xe9).\n");
  });

  test.each(['warn("x")', 'die("x")', 'useByteNames(); warn("x")'])("and of the script's, in %s", (body) => {
    fs.copyFileSync(script(body), inFolder("é.js"));
    expect(spawnSync(process.execPath, [inFolder("é.js")]).stderr.toString()).toContain(`${path.sep}é.js`);
  });
});
