import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { beforeRemoval, bytesOf, fileWith, inFolder } from "../support/files";
import { testWithPerl } from "../support/perl";
import { posixOnly } from "../support/platform";
import { agreedOn, compileExamples, outcome, until } from "./support";

/** A job's line that waits until the test makes the file `name`, or removes the directory. */
const waitFor = (name: string) => `until [ -e ${name} ] || [ ! -e lock ]; do sleep 0.02; done`;

/** The runner must never see half a job. */
const submit = (name: string, script: string) => fs.renameSync(fileWith(script, "new"), inFolder(`${name}.job`));

async function scene(command: string[]) {
  fileWith("jobs=2\ncolour=red\n", "config");
  submit("a", `echo out; echo err >&2; ${waitFor("go-a")}`);
  submit("b", `${waitFor("go-b")}; exit 3`);
  submit("c", "cat; kill $$");
  const runner = spawn(command[0], [command[1], "."], { cwd: inFolder("."), detached: true });
  const ended = once(runner, "close");
  beforeRemoval.push(() => (runner.kill("SIGKILL"), ended));
  let [stdout, stderr] = ["", ""];
  runner.stdout.on("data", (chunk) => (stdout += chunk));
  runner.stderr.on("data", (chunk) => (stderr += chunk));
  const printed = (text: string) => until(() => stdout.includes(text));
  const reload = (seconds: number) => {
    fileWith(`seconds=${seconds}\n`, "config");
    runner.kill("SIGHUP");
    return printed(`seconds=${seconds}\n`);
  };

  await printed("b: started");
  const second = outcome(command, ["."]);
  fileWith("", "go-b");
  await printed("c: killed");
  await reload(0.2);
  submit("d", `(${waitFor("never")}) & wait`);
  await printed("d: out of time");
  runner.kill("SIGTERM");
  await printed("stopping");
  submit("e", "echo too late");
  fileWith("", "go-a");
  const [status] = await ended;
  const files = fs.readdirSync(inFolder(".")).filter((name) => /^[a-e]\./.test(name) && !name.endsWith(".log"));
  return { status, stdout, stderr, second, files: files.sort(), log: bytesOf(inFolder("a.log")) };
}

posixOnly("sends signals", testWithPerl)("the job runner does what its Perl original does", async () => {
  compileExamples();
  expect(await agreedOn("jobs", scene)).toEqual({
    status: 0,
    stdout: [
      ...["jobs=2 seconds=60", "a: started", "b: started", "b: exit code 3", "c: started", "c: killed by signal 15"],
      ...["jobs=2 seconds=0.2", "d: started", "d: out of time", "stopping", "a: done", "stopped", ""],
    ].join("\n"),
    stderr: "config:2: not understood\n",
    second: { status: 75, stdout: "", stderr: "another runner has this spool\n" },
    files: ["a.done", "b.failed", "c.failed", "d.late", "e.job"],
    log: "out\nerr\n",
  });
});
