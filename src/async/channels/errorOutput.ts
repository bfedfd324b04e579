// Keeps the end of what a command writes to its standard error.
import { clearTimeout, setTimeout } from "node:timers";
import { setImmediate } from "node:timers/promises";
import { ChildProcess } from "../../process/child";
import { onExit } from "../../process/exit";
import type { Descriptor } from "../../sys/Descriptor";
import { isWindows } from "../../sys/native";
import { channelOver } from "./channelOver";

const KEPT_BYTES = 65536;
/** How long to wait for the end of the pipe after the command has ended. A process that it left behind may hold it open. */
const LINGER_MILLISECONDS = 50;
/** A program that reads its input to the end. */
const DISCARDER = isWindows ? Buffer.from("findstr x") : [Buffer.from("/bin/cat")];

/** Reads `pipe` from now on, so that the command never waits for room. Returns the command's `errorOutput`. */
export function captureErrorOutput(pipe: Descriptor): () => Promise<string> {
  const channel = channelOver(pipe);
  const tail = new Tail();
  let isStopped = false;
  const cancelExitStep = onExit(() => discardRest(pipe), "before closing");

  const readAll = async (): Promise<void> => {
    while (!isStopped) {
      const reading = channel.read(KEPT_BYTES, undefined);
      channel.loseInterest?.();
      const bytes = await reading;
      if (bytes.length === 0) return;
      tail.add(bytes);
    }
  };
  const release = async (): Promise<void> => {
    cancelExitStep();
    await channel.close();
    pipe.release();
  };
  // The text is only an aid to the command's own error, so a failure here must not replace that.
  const ended = readAll()
    .finally(release)
    .catch(() => {});

  return async () => {
    await withinLinger(ended);
    isStopped = true;
    channel.interrupt();
    await ended;
    return tail.text();
  };
}

async function withinLinger(ended: Promise<void>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const timeIsUp = new Promise((resolve) => {
    timer = setTimeout(resolve, LINGER_MILLISECONDS);
  });
  await Promise.race([ended, timeIsUp]);
  clearTimeout(timer);
  // After a stall of the event loop, the timer fires before the input that has already arrived is read.
  await setImmediate();
}

/** The exit may wait for the command, and nothing reads the pipe then. If it filled up, both would wait for ever. */
function discardRest(pipe: Descriptor): void {
  try {
    if (!isWindows) pipe.blocking(true);
    ChildProcess.spawn(DISCARDER, { files: [pipe, "ignore", "ignore"], cwd: undefined, env: undefined, group: false });
  } catch {
    // Most commands end without filling the pipe.
  }
}

/** The last `KEPT_BYTES` of some bytes. */
class Tail {
  private bytes = Buffer.alloc(0);
  private isCut = false;

  add(more: Buffer): void {
    this.isCut ||= this.bytes.length + more.length > KEPT_BYTES;
    this.bytes = Buffer.concat([this.bytes, more]).subarray(-KEPT_BYTES);
  }

  /** As UTF-8, without the rest of a character that the cut went through. */
  text(): string {
    let start = 0;
    while (this.isCut && start < 3 && (this.bytes[start] & 0xc0) === 0x80) start++;
    return this.bytes.toString("utf8", start);
  }
}
