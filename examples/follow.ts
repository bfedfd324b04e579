// Prints each whole line that is added to a log, and goes on next time from where it stopped. -1 stops at the end.
import { setTimeout } from "node:timers/promises";
import { ARGV, IO, LOCK_EX, LOCK_NB, O_CREAT, O_RDWR, SEEK_SET, STDOUT, die, errno, print, warn } from "perlio";
import { stat, useByteNames } from "perlio";

useByteNames();

async function main() {
  const once = ARGV.files[0] === "-1" && ARGV.files.shift();
  if (ARGV.files.length !== 2) die("usage: follow [-1] LOG STATE\n");
  const [logName, stateName] = ARGV.files;

  using state = IO.File.new(stateName, O_RDWR | O_CREAT, 0o600) ?? die(`${stateName}: ${errno}\n`);
  if (!state.flock(LOCK_EX | LOCK_NB)) die(errno.is("EWOULDBLOCK") ? "already running\n" : `${stateName}: ${errno}\n`);
  let [inode, offset] = /^([0-9]+) ([0-9]+)\n/
    .exec(state.getline() ?? "")
    ?.slice(1)
    .map(Number) ?? [0, 0];

  let stop = false;
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => (stop = true));

  using log = IO.File.new(logName, "<") ?? die(`${logName}: ${errno}\n`);
  for (;;) {
    // Asked before reading, so that the last lines of a rotated log are not missed.
    const named = stat(logName);
    const held = log.stat()!;
    if (held.ino !== inode) {
      if (inode) warn(`${logName}: rotated\n`);
      [inode, offset] = [held.ino, 0];
    } else if (held.size < offset) {
      warn(`${logName}: truncated\n`);
      offset = 0;
    }

    if (!log.seek(offset, SEEK_SET)) die(`${logName}: ${errno}\n`);
    for (let line; (line = log.getline()) !== undefined;) {
      if (!line.endsWith("\n")) break;
      if (!print(line)) die(`standard output: ${errno}\n`);
      offset = log.tell();
    }
    if (log.error()) die(`${logName}: ${errno}\n`);

    // The offset is saved only once its lines have been delivered.
    if (!STDOUT.flush()) die(`standard output: ${errno}\n`);
    if (!(state.seek(0, SEEK_SET) && state.say(`${inode} ${offset}`) && state.flush() && state.truncate(state.tell())))
      die(`${stateName}: ${errno}\n`);

    // While the new log is empty, the writer may still be on the old one.
    if (named?.size && named.ino !== held.ino) {
      if (!log.open(logName, "<")) die(`${logName}: ${errno}\n`);
      continue;
    }
    if (once || stop) break;
    // Signal listeners run only when the event loop turns, so this wait must not block.
    await setTimeout(100);
  }
  if (!state.close()) die(`${stateName}: ${errno}\n`);
}

void main();
