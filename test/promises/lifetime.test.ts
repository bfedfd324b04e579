import fs from "node:fs";
import { gunzipSync } from "node:zlib";
import { bytesOf, fileWith, inFolder, testOnLinux } from "../support/files";
import { isWindows, node } from "../support/platform";
import { cleanly } from "../support/processes";
import { runAsync } from "./support";

describe("at the end of the program", () => {
  test.each(["", "process.exit()"])("buffered output is written (%s)", (ending) => {
    const body = `const [file, command, out] = await Promise.all([openText("f", "w:gzip"), open("sleep 0.1 && cat > c", "|-"), open(process.stdout, "w")]);
      await file.say("file"); await command.say("command"); await out.say("out"); file.say("x".repeat(100000)); ${ending}`;
    expect(runAsync(body, '"$NODE" "$0" && cat c && gunzip < f')).toEqual(
      cleanly(`out\ncommand\nfile\n${"x".repeat(100000)}\n`),
    );
  });

  test("a print that waits for a full pipe is finished", () => {
    const body = `const command = await open("sleep 0.3 && cat > c", "|-"); command.print("x".repeat(300000)); await pause(50); process.exit()`;
    expect([runAsync(body), bytesOf(inFolder("c")).length]).toEqual([cleanly(""), 300000]);
  });

  test("a Node stream gets its output if the event loop runs empty, and the loss is reported if not", () => {
    const body = `await (await open(fs.createWriteStream("f"), "w")).say("kept");`;
    expect([runAsync(body), bytesOf(inFolder("f"))]).toEqual([cleanly(""), "kept\n"]);
    expect(runAsync(`${body} process.exit()`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Unable to flush at exit/),
    });
  });

  test("prints that wait only for other prints are written, in order", () => {
    const body = `const [log, zipped, command] = await Promise.all([openText("log", "a"), openText("z", "w:gzip"), open("sleep 0.2 && cat > c", "|-")]);
      log.autoflush();
      for (const out of [log, zipped, command]) out.say("1"), out.say("x".repeat(300000)), out.say("2");
      process.exit(3)`;
    fileWith("0\n", "log");
    expect(runAsync(body)).toEqual({ status: 3, stdout: "", stderr: "" });
    const written = bytesOf(inFolder("log")) + gunzipSync(fs.readFileSync(inFolder("z"))) + bytesOf(inFolder("c"));
    expect(written.replace(/x+/g, (run) => `${run.length}`)).toBe(`0\n${"1\n300000\n2\n".repeat(3)}`);
  });

  test("a print that has not had its turn is reported", () => {
    const result = runAsync(`const file = await open("f", "w"); file.sync(); file.say("late"); process.exit()`);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/f: a print that was not awaited/) });
  });

  test("an open command that nobody waits for does not keep it alive", () => {
    const body = `STDERR.close(); const command = await open(${JSON.stringify(node("console.log(); setTimeout(Date, 40000)"))}, "-|"); await command.getline();
      await command.getline({ signal: AbortSignal.timeout(10) }).catch(() => {}); process.on("exit", () => process.kill(command.pid(), 0) && say(command.pid()))`;
    const { stdout, status } = runAsync(body);
    expect([status, process.kill(Number(stdout))]).toEqual([0, true]);
  });
});

test("the collector closes a forgotten handle, unless it holds a lock or is being read", () => {
  const body = `await (await open("f", "w")).say("kept");
    await (await open("lock", "w")).flock(LOCK_EX);
    const lines = (await open("sleep 0.3 && printf late", "-|")).lines();
    for (let n = 0; n < 10; n++) gc(), await pause();
    print(fs.readFileSync("f"), new IO.File("lock").flock(LOCK_EX | LOCK_NB) ? "lost " : "held ", (await lines.next()).value);`;
  expect(runAsync(body)).toEqual(cleanly("kept\nheld late"));
});

testOnLinux("after an abort nothing is left", () => {
  const body = `const { getEventListeners } = require("events");
    const state = () => JSON.stringify([fs.readdirSync("/proc/self/fd"), process.getActiveResourcesInfo().filter((name) => !/Immediate|Req/.test(name)),
      fs.readFileSync("/proc/self/task/" + process.pid + "/children", "utf8"), process.eventNames().map((name) => process.listenerCount(name))]);
    async function round() {
      const stop = new AbortController(), options = { signal: stop.signal };
      const holder = await open("lock", "w", options);
      await Promise.all([holder.flock(LOCK_EX), holder.say("kept")]);
      const calls = [open("lock", "r", options).then((file) => file.flock(LOCK_EX)), open("p", "r", options).then((file) => file.slurp()),
        open("q", "w", options), open("trap '' TERM; exec sleep 30", "-|", options).then((file) => file.getline()),
        open(["sleep", "30"], "|-", options).then((file) => file.print("x".repeat(1e6))), open(["sleep", "30"], "-|", options).then((file) => file.close()),
        open(new (require("stream").PassThrough)(), "r", options).then((file) => file.getc())];
      const following = follow("lock", options).next();
      await pause(200);
      stop.abort("stop");
      const outcomes = await Promise.all([...calls, holder.say("x")].map((call) => call.then(() => "resolved", String)));
      await following; await pause();
      return [...new Set(outcomes), getEventListeners(stop.signal, "abort").length, holder.opened(), await holder.close(), fs.readFileSync("lock")].join(" ");
    }
    await round();
    const before = state(), said = await round(), after = state();
    print(said, after === before ? "same" : before + after);`;
  expect(runAsync(body, 'mkfifo p q; "$NODE" "$0"')).toEqual(cleanly("stop 0 false false kept\nsame"));
});

test("a thousand handles work at once, on one signal", () => {
  const body = `const { signal } = new AbortController();
    const files = await Promise.all(Array.from({ length: 1000 }, (_, n) => openText("f" + n, "w+", { signal })));
    const read = await Promise.all(files.map((file, n) => (file.say(n), file.seek(0), file.getline().finally(() => file.close()))));
    print(read.every((line, n) => line === n + "\\n"));`;
  expect(runAsync(body, `${isWindows ? "" : "ulimit -n 2048; "}"$NODE" "$0"`)).toEqual(cleanly("1"));
});

test("however many handles are at work, a turn of the event loop serves only some", () => {
  const body = `async function* endless() { for (;;) yield Buffer.from("x".repeat(4000) + "\\n"); }
    const files = await Promise.all(Array.from({ length: 50 }, () => open(endless())));
    let now = performance.now(), served = new Set(), most = 0, turning = true;
    performance.now = () => (now += 0.25);
    (function turn() { most = Math.max(most, served.size); served = new Set(); if (turning) setImmediate(turn); })();
    await Promise.all(files.map(async (file) => {
      for (let n = 0; n < 5; n++) await file.getline(), served.add(file);
    }));
    turning = false;
    print(most > 0 && most < 25 ? "some" : most);`;
  expect(runAsync(body)).toEqual(cleanly("some"));
});

test("reads that are given up on a quiet source are not kept", () => {
  const body = `const file = await open(new (require("stream").PassThrough)());
    async function giveUp() {
      const stop = new AbortController(), reason = {};
      setImmediate(() => stop.abort(reason));
      await file.getline({ signal: stop.signal }).catch(() => {});
      return new WeakRef(reason);
    }
    const reasons = [];
    while (reasons.length < 20) reasons.push(await giveUp());
    await pause(); gc();
    print(reasons.filter((reason) => reason.deref()).length > 3 ? "kept" : "gone", await file.close());`;
  expect(runAsync(body)).toEqual(cleanly("gone1"));
});

test("standard input and output, beside console.log, are left open", () => {
  const body = `const [input, out] = await Promise.all([openText(process.stdin), openText(process.stdout, "w")]);
    for await (const line of input.lines()) await out.say(line.toUpperCase());
    await out.close(); console.log("after");`;
  expect(runAsync(body, undefined, { input: "a\r\nb" })).toEqual(cleanly("A\nB\nafter\n"));
});

test("it works in a worker", () => {
  const body = `const { Worker, isMainThread } = require("worker_threads");
    if (isMainThread) return new Worker(__filename);
    await writeText("f", "a\\n"); await editText("f", async (text) => text + await (await open("printf b", "-|")).slurp());
    const command = await open("sleep 0.05 && cat f", "-|"); print(await command.slurp(), await command.close());`;
  expect(runAsync(body)).toEqual(cleanly("a\nb1"));
});

testOnLinux("a terminal is read by its events", () => {
  const body = `const file = await openText("/dev/tty", "r+"); setTimeout(() => console.log("turning"), 20);
    await file.say("got ", (await file.getline()).trim()); await file.close();`;
  const { stdout } = runAsync(body, '(sleep 1.5; echo typed; sleep 0.5) | script -qec "$NODE $0" /dev/null');
  expect(stdout.replace("typed\r\n", "")).toBe("turning\r\ngot typed\r\n");
});
