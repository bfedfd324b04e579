// Signals and time limits, as far as Bun and Deno allow them. It prints nothing.
const assert = require("node:assert/strict");
const { IO, LOCK_EX, SIG, alarm, childStatus, die, kill, local, qx, sleep, spawn, system, waitpid } = require("perlio");

const isNode = !("bun" in process.versions || "deno" in process.versions);
const SELF = [process.execPath, ...("deno" in process.versions ? ["run", "--allow-all"] : []), __filename];

function timesOut(call) {
  const scope = local({ SIG: { ALRM: () => die("timeout") } });
  alarm(0.05);
  assert.throws(call, { message: "timeout" }, String(call));
  scope[Symbol.dispose]();
}

function checkWaits() {
  const [reader, writer] = new IO.Pipe().handles();
  writer.printflush("ha");
  timesOut(() => reader.getline());
  writer.printflush("lf\n");
  assert.equal(reader.getline(), "half\n");
  timesOut(() => sleep());

  const [holder, waiter] = [0, 1].map(() => new IO.File("signals.lock", ">>"));
  holder.flock(LOCK_EX);
  timesOut(() => waiter.flock(LOCK_EX));
  system(["mkfifo", "signals.fifo"]);
  timesOut(() => new IO.File("signals.fifo", "<"));
  system(["rm", "signals.fifo", "signals.lock"]);

  const counter = new IO.File("sleep 1; test $(wc -c) = 300000", "|-");
  timesOut(() => counter.print("x".repeat(300_000)));
  assert(counter.close());
  const pid = spawn(["sleep", 60], { group: true, cwd: "/" });
  timesOut(() => waitpid(pid));
  assert.deepEqual([kill("TERM", -pid), waitpid(pid), childStatus()], [1, pid, 15]);
}

function checkOtherSignals() {
  const catchInt = () => (SIG.INT = () => {});
  if (isNode) catchInt();
  else assert.throws(catchInt, { code: "ENOSYS" });
  SIG.HUP = SIG.PIPE = SIG.CHLD = "IGNORE";
  assert.equal(qx("kill -HUP $$ $PPID; echo alive"), "alive\n");
  const pid = spawn("true");
  while (kill(0, pid)) sleep(0.01);
  SIG.PIPE = SIG.CHLD = "DEFAULT";
  const [reader, writer] = new IO.Pipe().handles();
  reader.close();
  assert.throws(() => writer.syswrite("x"), { code: "EPIPE" });
}

const SCENES = {
  spins() {
    SIG.ALRM = () => {};
    alarm(0.2);
    SIG.ALRM = "DEFAULT";
    for (;;);
  },
  terminated() {
    SIG.TERM = "IGNORE";
    SIG.TERM = "DEFAULT";
    kill("TERM", process.pid);
    setTimeout(() => {}, 60_000);
  },
  idles() {
    SIG.ALRM = () => process.exit(3);
    alarm(0.05);
    setTimeout(() => {}, 60_000);
  },
};

if (process.argv[2]) SCENES[process.argv[2]]();
else {
  const statuses = Object.keys(SCENES).map((scene) => system([...SELF, scene]));
  assert.deepEqual(statuses, [14, 15, 3 << 8]);
  checkWaits();
  checkOtherSignals();
  // Neither may keep the program alive.
  SIG.ALRM = () => {};
  alarm(600);
}
