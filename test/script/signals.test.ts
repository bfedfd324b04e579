// Real signals, each test in a process of its own. No wait here ends by itself, so a deaf one shows as a timeout.
import fs from "node:fs";
import { alarm, kill, local, SIG, sleep } from "../../src";
import { inFolder, testOnLinux } from "../support/files";
import { describeOnPosix, isWindows, node } from "../support/platform";
import { BUILD, cleanly, run, shell, without } from "../support/processes";

const HELPERS = `
  const { open2 } = require(${JSON.stringify(`${BUILD}/modules/IPC/Open3`)});
  /** A command that lives until it is killed, or for a minute. */
  const idle = ${JSON.stringify(node("setTimeout(() => {}, 60000)"))};
  const quiet = { stdin: "ignore", stdout: "ignore", stderr: "ignore" };
  const newPipe = () => IO.Pipe.new().handles();
  /** What comes of a call when an alarm with this handler goes off during it. */
  function during(call, handler = () => die("timeout")) {
    const scope = local({ SIG: { ALRM: handler } });
    try {
      errno.clear();
      alarm(0.03);
      return [call() ?? null, errno.code ?? null];
    } catch (error) {
      return error.message;
    } finally {
      alarm(0);
      scope[Symbol.dispose]();
    }
  }
  const results = {};
  process.on("exit", () => fs.writeSync(1, JSON.stringify(results)));
`;

/** Reads its input only once the file "go" exists, and prints its length and its last two characters. */
const COUNT_WHEN_TOLD = `
  const fs = require("fs");
  const timer = setInterval(() => {
    if (!fs.existsSync("go")) return;
    clearInterval(timer);
    const input = fs.readFileSync(0, "latin1");
    fs.writeSync(1, input.length + " " + input.slice(-2));
  }, 10);`;

/** Runs a program that fills `results`, and returns those. */
function resultsOf(body: string) {
  const { status, stdout, stderr } = run(HELPERS + body);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

test("bad arguments are refused", () => {
  expect(() => (SIG.FOO = "IGNORE")).toThrow(new TypeError('"FOO" is not a signal'));
  expect(() => SIG.FOO).toThrow(TypeError);
  expect(() => (SIG.SIGINT = "IGNORE")).toThrow(/use SIG.INT/);
  expect(() => (SIG.__WARN__ = () => {})).toThrow(/onWarn/);
  expect(() => (SIG.__DIE__ = () => {})).toThrow(/catch/);
  expect(() => (SIG.INT = "ignore" as any)).toThrow(/SIG.INT must be a function/);
  expect(() => local({ SIG: { TERM: "DEFAULT", NONE: "IGNORE" } })).toThrow(TypeError);
  expect([SIG.TERM, "TERM" in SIG, "FOO" in SIG, Object.keys(SIG).includes("ALRM")]).toEqual([
    undefined,
    true,
    false,
    true,
  ]);
  for (const call of [alarm, sleep]) {
    expect(() => call(-1)).toThrow(RangeError);
    for (const bad of [NaN, "1", null]) expect(() => call(bad as any)).toThrow(TypeError);
  }
  expect(() => kill("NONE")).toThrow(/signal must be the name or the number/);
  expect(() => kill(0, "12" as any)).toThrow(/pid must be a number/);
});

test("an alarm interrupts each wait, and what the handler throws comes out of the call", () => {
  const { waits, ...rest } = resultsOf(`
    const waits = (results.waits = {});
    const [reader, writer] = newPipe();
    waits.select = during(() => IO.Select.new(reader).can_read());
    writer.printflush("ha");
    waits.getline = during(() => reader.getline());
    // On a slow machine the alarm may come before getline has taken "ha" out of its pipe.
    const [empty, unused] = newPipe();
    waits.sysread = during(() => empty.sysread(1));
    writer.printflush("lf\\n");
    results.line = reader.getline();

    const counter = open2(${JSON.stringify(node(COUNT_WHEN_TOLD))});
    waits.print = during(() => counter.stdin.print("x".repeat(2e6), "y"));
    waits.printMore = during(() => counter.stdin.print("z"));
    waits.flush = during(() => counter.stdin.flush());
    waits.close = during(() => counter.stdin.close());
    fs.writeFileSync("go", "");
    results.output = [counter.stdin.close(), counter.stdout.getline(), waitpid(counter.pid) > 0];

    const [holder, waiter] = [0, 1].map(() => IO.File.new("lock", "+>>"));
    holder.flock(LOCK_EX);
    waits.flock = during(() => waiter.flock(LOCK_EX));
    waits.sleep = during(() => sleep());

    const pid = spawn(idle, quiet);
    waits.waitpid = during(() => waitpid(pid));
    const command = IO.File.new(idle, "-|");
    const commandPid = command.pid();
    waits.anyChild = during(() => waitpid(-1));
    waits.closeCommand = during(() => command.close());
    unused.close();
    results.ends = [kill("TERM", pid, commandPid), waitpid(commandPid) === commandPid, waitpid(pid) === pid, childStatus()];
  `);
  expect(Object.entries(waits).filter(([, outcome]) => outcome !== "timeout")).toEqual([]);
  expect(rest).toEqual({ line: "half\n", output: [true, "2000002 yz", true], ends: [2, true, true, 15] });
});

test("after a handler that returns, a call goes on or fails with EINTR, as Perl's does", () => {
  const results = resultsOf(`
    const nothing = () => {};
    const [reader, writer] = newPipe();
    results.getline = during(() => reader.getline(), () => writer.printflush("late\\n"));
    results.sysread = during(() => reader.sysread(1), nothing);
    results.select = during(() => IO.Select.new(reader).can_read(), nothing);
    results.sleep = during(() => sleep(60) < 50, nothing);
    results.closed = during(() => reader.getline(), () => reader.close());
    const [holder, waiter] = [0, 1].map(() => IO.File.new("lock", "+>>"));
    holder.flock(LOCK_EX);
    results.flock = during(() => waiter.flock(LOCK_EX), nothing);
    const pid = spawn(idle, quiet);
    results.waitpid = during(() => waitpid(pid) === pid, () => kill("KILL", pid));
    results.errno = during(() => (errno.set("EDOM"), kill("ALRM", process.pid)), () => unlink("missing"));
    results.alarm = [alarm(100), alarm(40) > 90, alarm(0) > 30, alarm(0), kill(0, 2 ** 40), errno.code];
    SIG.ALRM = () => (results.inEventLoop = clearTimeout(timer) ?? true);
    const timer = setTimeout(nothing, 60000);
    alarm(0.01);
  `);
  expect(results).toEqual({
    getline: ["late\n", null],
    sysread: [null, "EINTR"],
    select: [[], "EINTR"],
    sleep: [true, "EINTR"],
    closed: [null, "EBADF"],
    flock: [false, "EINTR"],
    waitpid: [true, null],
    errno: [1, "EDOM"],
    alarm: [0, true, true, 0, 0, "ESRCH"],
    inEventLoop: true,
  });
});

test("an alarm with no handler ends a busy program, and does not keep a finished one alive", () => {
  const busy = `SIG.ALRM = () => {}; alarm(0.5); SIG.ALRM = "DEFAULT"; for (;;);`;
  expect(shell(isWindows ? '"$NODE" "$0"' : '"$NODE" "$0"; exit $?', busy).status).toBe(142);
  expect(run(`SIG.INT = SIG.ALRM = () => {}; alarm(600);`)).toEqual(cleanly(""));
});

test("a worker is told what it cannot use, and can use the rest", () => {
  const inWorker = `
    const { SIG, alarm, kill, sleep } = require(${JSON.stringify(BUILD)});
    const outcome = (call) => { try { return call() } catch (error) { return [error.code, /in a worker/.test(error.message)] } };
    const calls = [() => (SIG.INT = "IGNORE"), () => alarm(1), () => alarm(0), () => sleep(0), () => kill(0, process.pid)];
    require("worker_threads").parentPort.postMessage(calls.map(outcome));`;
  const { worker } = resultsOf(`
    new (require("worker_threads").Worker)(${JSON.stringify(inWorker)}, { eval: true }).on("message", (all) => (results.worker = all));
  `);
  expect(worker).toEqual([["ENOSYS", true], ["ENOSYS", true], 0, 0, 1]);
});

describeOnPosix("sends real signals")("signals", () => {
  test("the waits that only POSIX has are interrupted too", () => {
    const results = resultsOf(`
      system(["mkfifo", "fifo"]);
      results.open = [during(() => IO.File.new("fifo", "<")), during(() => IO.File.new("fifo", ">"), () => {})];
      results.readText = during(() => readText("fifo"));
      results.opens = during(() => (alarm(0), spawn("echo hi > fifo"), IO.File.new("fifo", "<").getline()), () => {});
      waitpid(-1);
      const [reader, writer] = newPipe();
      results.syswrite = during(() => writer.syswrite("x".repeat(1e6)) < 1e6, () => {});
      const [empty, unused] = newPipe();
      empty.binmode(":stdio");
      results.stdio = during(() => empty.getline());
      const zeros = IO.File.new("/dev/zero", "<");
      results.endless = during(() => zeros.getline());
      const holder = IO.File.new("lock", ">");
      holder.flock(LOCK_EX);
      const heir = spawn(["sleep", 30], { stdout: holder });
      holder.close();
      results.editText = during(() => editText("lock", (text) => text));
      kill("KILL", heir);
      waitpid(heir);

      for (const start of [system, qx]) {
        SIG.USR1 = () => die("told");
        try {
          start("echo $$ > pid; kill -USR1 $PPID; exec sleep 60");
        } catch (error) {
          const pid = Number(readText("pid"));
          results[start.name] = [error.message, waitpid(pid, WNOHANG), kill("TERM", pid), waitpid(-1) === pid, childStatus()];
        }
      }
      SIG.USR1 = () => {};
      results.goesOn = [system("kill -USR1 $PPID; exit 3") >> 8, qx("echo a; kill -USR1 $PPID; echo b")];
    `);
    expect(results).toEqual({
      open: ["timeout", [null, "EINTR"]],
      readText: "timeout",
      opens: ["hi\n", null],
      syswrite: [true, null],
      stdio: "timeout",
      endless: "timeout",
      editText: "timeout",
      system: ["told", 0, 1, true, 15],
      qx: ["told", 0, 1, true, 15],
      goesOn: [3, "a\nb\n"],
    });
  });

  testOnLinux("a wait for a lock on records is interrupted, and a signal just before a wait is never missed", () => {
    const results = resultsOf(`
      const F_OFD_SETLK = 37;
      const lock = () => Buffer.from(pack("s x30", F_WRLCK), "latin1");
      const [holder, waiter] = [0, 1].map(() => IO.File.new("lock", "+>>"));
      holder.fcntl(F_OFD_SETLK, lock());
      holder.flock(LOCK_EX);
      results.fcntl = [during(() => waiter.fcntl(F_SETLKW, lock())), during(() => waiter.fcntl(F_SETLKW, lock()), () => {})];

      const [reader, writer] = newPipe();
      SIG.ALRM = () => {};
      const [near, far] = IO.Socket.socketpair(1, 1, 0);
      process.kill(process.pid, "SIGALRM");
      results.isShort = near.send(Buffer.alloc(5e6)) < 5e6;
      results.rounds = 0;
      for (let microseconds = 1; microseconds <= 150; microseconds++) {
        for (const wait of [() => waiter.flock(LOCK_EX), () => reader.sysread(1), () => sleep()]) {
          alarm(microseconds / 1e6);
          wait();
          results.rounds++;
        }
      }
    `);
    expect(results).toEqual({ fcntl: ["timeout", [null, "EINTR"]], isShort: true, rounds: 450 });
  });

  test("after a signal just before it, the open of a FIFO fails with EINTR, and ARGV goes on", () => {
    const results = resultsOf(`
      system(["mkfifo", "fifo"]);
      let count = 0;
      SIG.USR2 = () => count++;
      const afterSignal = (call) => {
        process.kill(process.pid, "SIGUSR2");
        try { return call() ?? errno.code; } catch (error) { return error.code; }
      };
      const opens = [() => IO.File.new("fifo", "<"), () => IO.File.new("fifo", ">"), () => IO.File.new("< fifo"),
        () => IO.File.new("fifo", O_WRONLY), () => openText("fifo")];
      results.waiting = opens.map(afterSignal);
      results.atOnce = ["+<", O_RDONLY | O_NONBLOCK].map((mode) => afterSignal(() => IO.File.new("fifo", mode).close()));
      results.count = count;
      SIG.USR2 = () => spawn("sleep 0.1; echo hi > fifo");
      ARGV.files.push("fifo");
      results.line = afterSignal(() => ARGV.getline());
    `);
    expect(results).toEqual({ waiting: Array(5).fill("EINTR"), atOnce: [true, true], count: 7, line: "hi\n" });
  });

  testOnLinux("a signal just before it does not fail the open of a FIFO whose other end is open", () => {
    const results = resultsOf(`
      system(["mkfifo", "fifo"]);
      const otherEnd = IO.File.new("fifo", "+<");
      results.count = 0;
      SIG.USR2 = () => results.count++;
      results.opened = ["<", ">"].map((mode) => (process.kill(process.pid, "SIGUSR2"), IO.File.new("fifo", mode)?.close()));
      otherEnd.close();
    `);
    expect(results).toEqual({ count: 2, opened: [true, true] });
  });

  test("a handler that removes itself just before a call still ends its wait", () => {
    const results = resultsOf(`
      system(["mkfifo", "fifo"]);
      const [reader, writer] = newPipe();
      const [near, far] = IO.Socket.socketpair(1, 1, 0);
      const server = IO.Socket.INET.new({ LocalAddr: "127.0.0.1", Listen: 1 });
      const [holder, waiter] = [0, 1].map(() => IO.File.new("lock", "+>>"));
      holder.flock(LOCK_EX);
      const afterSignal = (call) => {
        SIG.TERM = () => (SIG.TERM = "DEFAULT");
        process.kill(process.pid, "SIGTERM");
        errno.clear();
        const result = call();
        return errno.code ?? result;
      };
      results.failed = [() => reader.sysread(1), () => IO.Select.new(reader).can_read(), () => waiter.flock(LOCK_EX),
        () => server.accept(), () => near.recv(1), () => IO.File.new("fifo", "<"), () => sleep()].map(afterSignal);
      results.short = [() => near.send(Buffer.alloc(5e6)) < 5e6, () => writer.syswrite("x".repeat(1e6)) < 1e6].map(afterSignal);
      const command = IO.File.new("sleep 0.1; echo hi", "-|");
      results.goOn = [() => command.getline(), () => system("sleep 0.1; exit 3") >> 8].map(afterSignal);
      for (const handle of [far, command]) handle.close();
    `);
    expect(results).toEqual({ failed: Array(7).fill("EINTR"), short: [true, true], goOn: ["hi\n", 3] });
  });

  test("a handler runs at the next system call, never inside itself, and at the latest before the end", () => {
    const results = resultsOf(`
      const send = () => process.kill(process.pid, "SIGUSR2");
      const file = IO.File.new("file", "+>");
      const calls = [() => fileTest("-e", "."), () => stat("."), () => glob("*"), () => mkdir("made"), () => readText("file"),
        () => IO.File.new("file", "<"), () => file.printflush("x"), () => file.seek(0), () => file.getline(), () => file.close()];
      let count = 0;
      SIG.USR2 = () => count++;
      results.deaf = calls.filter((call) => ((count = 0), send(), call(), count !== 1)).map(String);

      const events = (results.events = []);
      SIG.USR1 = (name) => events.push(name);
      SIG.USR2 = () => {
        events.push("in");
        if (events.length === 1) kill("USR2", process.pid) + kill("USR1", process.pid);
        events.push("out");
      };
      kill("SIGUSR2", process.pid);
      sleep(60);
      SIG.USR2 = () => events.push("last");
      send();
      process.exit();
    `);
    expect(results).toEqual({ deaf: [], events: ["in", "USR1", "out", "in", "out", "last"] });
    const dies = `SIG.TERM = () => die("stopped\\n"); process.kill(process.pid);`;
    expect(run(dies)).toEqual({ status: 255, stdout: "", stderr: "stopped\n" });
  });

  test("no handler runs inside a call of perlio/promises, or in the flush at the exit", () => {
    const body = `
      const promises = require(${JSON.stringify(`${BUILD}/promises`)});
      let isInside = false;
      SIG.USR2 = () => isInside && die("ran inside");
      async function signalled(call) {
        process.kill(process.pid, "SIGUSR2");
        isInside = true;
        const result = call();
        isInside = false;
        return result;
      }
      (async () => {
        const file = await signalled(() => promises.open("file", "w+"));
        const calls = [() => file.print("€"), () => file.print("x".repeat(99999)), () => file.flush(),
          () => file.seek(0), () => file.getline(), () => file.flock(LOCK_EX), () => file.close(),
          () => promises.writeText("file", "a"), () => promises.readText("file"), () => promises.editText("file", (text) => text + "b"),
          () => promises.writeText("/dev/stdout", ""), () => promises.open("true", "-|", { stderr: STDOUT }).then((out) => out.close())];
        onWarn(() => STDOUT.flush());
        for (const call of calls) await signalled(call);

        const slow = IO.File.new("head -c 1 >/dev/null; kill -USR2 $PPID; wc -c", "|-");
        slow.setvbuf(undefined, _IOFBF, 1e6);
        slow.print("x".repeat(500001));
        isInside = true;
      })();`;
    const { stdout, ...rest } = run(body);
    expect(rest).toEqual({ status: 0, stderr: "" });
    // Some versions of head read more than they print.
    expect(Number(stdout)).toBeGreaterThan(400_000);
  });

  test("process.on, node:child_process and a second copy of the package go on working", () => {
    fs.cpSync(BUILD, inFolder("copy/dist"), { recursive: true, filter: (name) => !/\.(map|ts)$/.test(name) });
    fs.symlinkSync(`${BUILD}/../node_modules`, inFolder("copy/node_modules"));
    const results = resultsOf(`
      const other = require(__dirname + "/copy/dist");
      const [reader, writer] = other.IO.Pipe.new().handles();
      results.otherCopy = [during(() => reader.getline()), during(() => (other.alarm(0.01), other.SIG.ALRM !== undefined && sleep()))];

      const heard = (results.heard = []);
      SIG.HUP = "IGNORE";
      process.on("SIGHUP", () => heard.push("listener"));
      SIG.HUP = () => heard.push("handler");
      kill("HUP", process.pid);
      delete SIG.HUP;
      SIG.CHLD = "IGNORE";
      const pid = spawn("true");
      while (kill(0, pid)) sleep(0.005);
      results.ignored = [waitpid(pid), spawn("true") > 0, waitpid(-1), errno.code, system("exit 2") >> 8];
      require("child_process").execFile("sh", ["-c", "exit 4"], (error) => (results.execFile = error.code));
    `);
    expect(results).toEqual({
      otherCopy: ["timeout", "timeout"],
      heard: ["handler", "listener"],
      ignored: [-1, true, -1, "ECHILD", 2],
      execFile: 4,
    });
  });

  test("commands inherit what is ignored, and system leaves INT and its status to the command", () => {
    const results = resultsOf(`
      const survives = (name) => system("kill -" + name + " $$", quiet) === 0;
      for (const name of ["INT", "PIPE", "TERM"]) {
        results[name] = ["IGNORE", () => {}, "DEFAULT"].map((handler) => ((SIG[name] = handler), survives(name)));
      }
      SIG.INT = () => die("heard");
      SIG.CHLD = () => { while (waitpid(-1, WNOHANG) > 0); };
      results.system = [system("kill -INT $PPID; kill -QUIT $PPID; exit 3") >> 8, childStatus() >> 8, qx("exit 4"), childStatus() >> 8];
      // Node ignores PIPE, which must hold again once the handler is gone.
      const [reader, writer] = newPipe();
      reader.close();
      results.write = [writer.syswrite("x") ?? errno.code];
    `);
    const inherits = [true, false, false];
    expect(results).toEqual({ INT: inherits, PIPE: inherits, TERM: inherits, system: [3, 3, "", 4], write: ["EPIPE"] });
    const execs = `SIG.TERM = "IGNORE"; SIG.ALRM = () => {}; alarm(1); exec("kill $$; echo ignored; exec sleep 60")`;
    expect(shell('"$NODE" "$0"; exit $?', execs)).toMatchObject({ status: 142, stdout: "ignored\n" });
  });

  test("a HUP that the parent ignored ends the program, unless SIG ignores it too", () => {
    const likeNohup = `trap '' HUP; "$NODE" "$0"; exit $?`;
    const hangUp = `kill("HUP", process.pid); sleep(0.05); print("alive");`;
    expect(shell(likeNohup, hangUp)).toMatchObject({ status: 129, stdout: "" });
    expect(shell(likeNohup, `SIG.HUP = "IGNORE"; ${hangUp}`)).toEqual(cleanly("alive"));
  });

  test("with SIG.PIPE set, a write to STDOUT fails with EPIPE", () => {
    const body = `SIG.PIPE = "IGNORE"; while (STDOUT.printflush("y\\n")); warn(errno.code, "\\n");`;
    expect(shell('set -o pipefail; "$NODE" "$0" | true', body)).toEqual({ status: 0, stdout: "", stderr: "EPIPE\n" });
  });

  test("without koffi, a handler is refused and the rest works", () => {
    const results = resultsOf(`${without("koffi")}
      for (const call of [() => (SIG.INT = () => {}), () => alarm(1)]) try { call() } catch (error) { (results.codes ??= []).push(error.code) }
      SIG.TERM = "IGNORE";
      results.rest = [SIG.INT ?? null, kill("TERM", process.pid), sleep(0.01) < 50];
    `);
    expect(results).toEqual({ codes: ["ENOSYS", "ENOSYS"], rest: [null, 1, true] });
  });
});
