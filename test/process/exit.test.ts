import fs from "node:fs";
import { gunzipSync } from "node:zlib";
import { bytesOf, inFolder, testOnLinux } from "../support/files";
import { BUILD, cleanly, run, shell } from "../support/processes";

const SECOND_COPY = `const home = ${JSON.stringify(BUILD)};
  for (const key of Object.keys(require.cache)) if (key.startsWith(home)) delete require.cache[key];
  const second = require(home);`;
const COLLECT = "for (let i = 0; i < 5; i++) gc(), await new Promise((done) => setTimeout(done, 5));";
const OUTPUT = `new IO.File("plain", ">").print("a"); new IO.File("sleep 0.1 && cat > piped", "|-").print("b");
  new IO.File("zipped", ">:gzip").print("c"); print("d");`;

/** All that a program with `OUTPUT` has written, and its status. */
function outcomeOf(body: string) {
  const { status, stdout } = run(body);
  const zipped = gunzipSync(fs.readFileSync(inFolder("zipped")));
  return `${stdout}${bytesOf(inFolder("plain"))}${bytesOf(inFolder("piped"))}${zipped} ${status}\n`;
}

test.each([
  ['process.on("exit", () => process.exit(3))', "3"],
  ['process.prependListener("exit", () => process.exit(3))', "3"],
  ['process.prependListener("exit", () => process.exit(3)); process.exit(0)', "3"],
  ['process.prependListener("exit", () => process.exit(3)); throw new Error()', "3"],
  ['process.on("exit", () => {}); process.exit(4)', "4"],
  ['process.prependListener("exit", () => { throw new Error(); })', "\\d+"],
  ['process.prependListener("exit", () => { throw new Error(); }); process.exit(0)', "\\d+"],
  ['process.removeAllListeners("exit")', "0"],
])("nothing is lost after %s", (ending, status) => {
  expect(outcomeOf(OUTPUT + ending)).toMatch(new RegExp(`^dabc ${status}\n$`));
});

test.each(["", "process.exit()", "throw new Error()", 'process.on("exit", () => { throw 0; }); process.exit()'])(
  "nothing is lost when a library has put back its own process.emit, and the end is '%s'",
  (ending) => {
    const body = `${OUTPUT} process.emit = require("events").prototype.emit; ${ending}`;
    expect(outcomeOf(body)).toMatch(/^dabc \d+\n$/);
  },
);

test("two copies both flush, even when one has a command to wait for", () => {
  const body = `${SECOND_COPY} ${OUTPUT} second.print("d"); new second.IO.File("cat > other", "|-").print("e");
    process.on("exit", () => {}); setTimeout(() => {}, 1);`;
  expect(outcomeOf(body) + bytesOf(inFolder("other"))).toBe("ddabc 0\ne");
});

test("what was printed comes before what a listener logs, and the listener still has its files", () => {
  const body = `const log = new IO.File("cat > log", "|-"); print(1);
    process.on("exit", () => { console.log(2); log.print(3); }); process.exit()`;
  expect([run(body), bytesOf(inFolder("log"))]).toEqual([cleanly("12\n"), "3"]);
});

test("an uncaught error is shown although a command is open", () => {
  expect(run('new IO.File("cat", "|-"); throw new Error("to be seen")').stderr).toContain("Error: to be seen");
});

test("the exit waits for the command of a handle that was collected", () => {
  const body = `(async () => { new IO.File("sleep 0.4 && cat > out", "|-").print("x"); ${COLLECT} })()`;
  expect(shell('"$NODE" --expose-gc "$0" && cat out', body)).toEqual(cleanly("x"));
});

testOnLinux.each(["", "process.exitCode = 0", "process.exit(0)", 'process.on("exit", () => process.exit(0))'])(
  "a failure found at collection sets the status after '%s'",
  (ending) => {
    const { status, stderr } = run(
      `(async () => { new IO.File("/dev/full", ">").print("x"); ${COLLECT} ${ending} })()`,
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^Unable to flush a handle that was never .*\n$/)]);
  },
);

test("a custom layer that exits while it is closed leaves the other files whole", () => {
  const body = `${OUTPUT} PerlIO.defineVia("Quit", class { CLOSE() { process.exit(5); } }); new IO.File("x", ">:via(Quit)")`;
  expect(outcomeOf(body)).toBe("dabc 5\n");
});

test("process is left as it was until there is something to flush", () => {
  fs.writeFileSync(inFolder("in"), "line\n");
  const body = `const { emit } = process, listeners = () => process.eventNames().map((name) => process.listenerCount(name)).join();
    const before = listeners(), isUntouched = () => process.emit === emit && listeners() === before;
    ${SECOND_COPY} require(home + "/promises");
    second.readText("in"); second.openText("in").getline();
    const afterReading = isUntouched();
    second.print(afterReading, " "); second.print(isUntouched() ? "untouched" : "wrapped");`;
  expect(run(body)).toEqual(cleanly("1 wrapped"));
});

test.each([
  ["", "", "0"],
  ["", "process.exit()", "0"],
  ["", "process.exit(4)", "4"],
  ["", "throw new Error()", "1"],
  ["process.exit(3)", "", "3"],
  ["throw new Error()", "", "\\d+"],
])("the first output may come in an exit listener that ends in '%s', after '%s'", (last, ending, status) => {
  const body = `process.on("exit", () => { new IO.File("plain", ">").print("a"); new IO.File("zipped", ">:gzip").print("c");
    print("d"); ${last} }); fs.writeFileSync("piped", "b"); ${ending}`;
  expect(outcomeOf(body)).toMatch(new RegExp(`^dabc ${status}\n$`));
});

test("a layer on STDOUT is finished although nothing was printed", () => {
  const { stdout } = run('STDOUT.binmode(":gzip")');
  expect(gunzipSync(Buffer.from(stdout, "latin1"))).toHaveLength(0);
});

test("a custom layer on a file that is only read is closed at the exit", () => {
  fs.writeFileSync(inFolder("in"), "");
  const body = `PerlIO.defineVia("Bye", class { CLOSE() { fs.writeSync(1, "closed"); } });
    globalThis.kept = new IO.File("in", "<"); kept.binmode(":via(Bye)");`;
  expect(run(body)).toEqual(cleanly("closed"));
});

testOnLinux("what STDIN has read ahead is left for the next program", () => {
  fs.writeFileSync(inFolder("in"), "one\ntwo\n");
  expect(shell('("$NODE" "$0"; cat) < in', "STDIN.getline()")).toEqual(cleanly("two\n"));
});
