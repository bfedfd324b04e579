// Rotates a log with the real logrotate.
import { execFile, spawnSync } from "node:child_process";
import fs from "node:fs";
import { promisify } from "node:util";
import { fileWith, inFolder } from "../support/files";
import { skipping } from "../support/platform";
import { checkpointAfter, follower, numbered, textOf } from "./support";

const LOGROTATE = ["logrotate", "/usr/sbin/logrotate"].find((path) => spawnSync(path, ["--version"]).status === 0);
const testWithLogrotate = LOGROTATE ? test : skipping(test, "needs logrotate");

/** Returns the function that rotates the log once. */
function rotator(path: string, directives: string[]) {
  let day = 10;
  return async () => {
    // logrotate takes the date from the clock, so each run gets a format with a day of its own.
    const date = directives.includes("dateext") ? [`dateformat -202603${day++}`] : [];
    const configuration = inFolder("logrotate.conf");
    fs.writeFileSync(configuration, `"${path}" {\n${textOf(["rotate 20", ...directives, ...date])}}\n`, {
      mode: 0o644,
    });
    await promisify(execFile)(LOGROTATE!, ["--force", "--state", inFolder("logrotate.state"), configuration]);
  };
}

const SCHEMES = [
  "create",
  "create compress",
  "create compress delaycompress",
  "create dateext compress",
  "nocreate missingok",
  "copytruncate",
  "copytruncate compress",
  "copytruncate dateext compress delaycompress",
];

testWithLogrotate.each(SCHEMES)(
  "%s: stopped, slow, restarted and running readers get every line once",
  async (scheme) => {
    const generations = [1, 2, 3, 4].map((number) => numbered(`file ${number}, line`, 400));
    const written = [...generations.flat(), "end"];
    const path = fileWith(textOf(generations[0]), "app.log");
    const rotate = rotator(path, scheme.split(" "));

    const from = await checkpointAfter(path, written[9]);
    await using slow = follower(path, { rotated: true });
    await using running = follower(path, { rotated: true });
    await using careless = follower(path, { from });
    await Promise.all([slow.until(written[9]), running.until(written[9])]);
    const seenByRunning = running.until("end");
    for (const lines of [...generations.slice(1), ["end"]]) {
      await rotate();
      fs.appendFileSync(path, textOf(lines));
    }

    const rest = written.slice(10).join();
    expect([(await seenByRunning).join() === rest, running.gaps]).toEqual([true, []]);
    expect([(await slow.until("end")).join() === rest, slow.gaps]).toEqual([true, []]);
    expect([await careless.next(), careless.gaps]).toEqual(["end", ["rotated"]]);

    // This reader is stopped again and again while it catches up, and the files move on in between.
    const seen: string[] = [];
    for (let checkpoint = from; seen.at(-1) !== "end";) {
      await using log = follower(path, { from: checkpoint, rotated: true });
      for (let count = 0; count < 590 && seen.at(-1) !== "end"; count++) {
        seen.push(await log.next());
        if (count === 100) await rotate();
      }
      expect(log.gaps).toEqual([]);
      checkpoint = log.checkpoint;
    }
    expect(seen.join() === rest).toBe(true);
  },
);
