// Runs the shell scripts that appear in a spool directory as NAME.job, in the order of their names. The output of each
// goes to NAME.log, and its file is renamed to say how it ended. The file "config" sets how many run at once (jobs=N),
// and how many seconds each may take (seconds=N). HUP reads that again. TERM lets the running jobs finish, and stops.
import { ARGV, IO, LOCK_EX, LOCK_NB, SIG, STDOUT, WNOHANG, chdir, childStatus, die, errno, glob } from "perlio";
import { kill, print, rename, sleep, spawn, useByteNames, waitpid, warn } from "perlio";

interface Job {
  name: string;
  deadline: number;
  late: boolean;
}

useByteNames();

if (ARGV.files.length !== 1) die("usage: jobs SPOOL\n");
if (!chdir(ARGV.files[0])) die(`${ARGV.files[0]}: ${errno}\n`);
STDOUT.autoflush();

const lock = IO.File.new("lock", ">>") ?? die(`lock: ${errno}\n`);
if (!lock.flock(LOCK_EX | LOCK_NB)) {
  warn("another runner has this spool\n");
  process.exit(75);
}

const config: Record<string, number> = { jobs: 1, seconds: 60 };
const running = new Map<number, Job>();
let [reload, stop, stopping] = [true, false, false];
SIG.HUP = () => (reload = true);
SIG.TERM = () => (stop = true);
// This one only has to end the sleep.
SIG.CHLD = () => {};

const time = () => performance.now() / 1000;

function loadConfig() {
  const file = IO.File.new("config", "<");
  if (!file) return warn(`config: ${errno}\n`);
  for (const line of file) {
    const match = /^(jobs|seconds)=(\d+(?:\.\d+)?)\n?$/.exec(line);
    if (match) config[match[1]] = Number(match[2]);
    else warn(`config:${file.input_line_number()}: not understood\n`);
  }
  file.close();
  print(`jobs=${config.jobs} seconds=${config.seconds}\n`);
}

function start(name: string) {
  if (!rename(`${name}.job`, `${name}.running`)) die(`${name}.job: ${errno}\n`);
  const log = IO.File.new(`${name}.log`, ">") ?? die(`${name}.log: ${errno}\n`);
  const pid =
    spawn(["sh", `./${name}.running`], { group: true, stdin: "ignore", stdout: log, stderr: log }) ??
    die(`fork: ${errno}\n`);
  log.close();
  running.set(pid, { name, deadline: time() + config.seconds, late: false });
  print(`${name}: started\n`);
}

function outcomeOf(job: Job, status: number) {
  if (job.late) return ["late", "out of time"];
  if (status & 127) return ["failed", `killed by signal ${status & 127}`];
  return status ? ["failed", `exit code ${status >> 8}`] : ["done", "done"];
}

function finish(job: Job, status: number) {
  const [ending, report] = outcomeOf(job, status);
  if (!rename(`${job.name}.running`, `${job.name}.${ending}`)) warn(`${job.name}.running: ${errno}\n`);
  print(`${job.name}: ${report}\n`);
}

for (;;) {
  if (reload) {
    reload = false;
    loadConfig();
  }
  if (stop && !stopping) {
    stopping = true;
    print("stopping\n");
  }
  for (let pid; (pid = waitpid(-1, WNOHANG)) > 0;) {
    finish(running.get(pid)!, childStatus());
    running.delete(pid);
  }
  if (stopping && running.size === 0) break;
  for (const [pid, job] of running) {
    if (!job.late && time() > job.deadline) job.late = kill("KILL", -pid) > 0;
  }
  for (const file of glob("*.job")) {
    if (stop || running.size >= config.jobs) break;
    start(file.slice(0, -".job".length));
  }
  sleep(0.05);
}
print("stopped\n");
