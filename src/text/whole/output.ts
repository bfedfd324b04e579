// Gives a destination the output of a function, through a handle.
import { standardGlobs } from "../../handle/Glob";
import { File } from "../../IO/File";
import { globOf } from "../../IO/Handle";
import { parseMode } from "../../open/modes";
import { streamOn } from "../../open/openStream";
import { O_WRONLY } from "../../sys/constants";
import { Descriptor } from "../../sys/Descriptor";
import { IOError } from "../../sys/errors";
import { onExit } from "../../sys/exit";
import type { Destination, FileDestination } from "../../sys/replace/destination";
import { Replacement } from "../../sys/replace/Replacement";
import { run } from "../../sys/replace/steps";

export type Write<Result> = (out: File) => Result;

/** Calls that change nothing in the file, so that the program may get over their failure. */
const HARMLESS = ["binmode", "fcntl", "flock", "fstat", "ioctl", "lseek", "open", "sysread", "textFormat"];

export function fill<Result>(destination: Destination, permissions: number | undefined, write: Write<Result>): Result {
  switch (destination.kind) {
    case "file":
      return replace(destination, permissions, write);
    case "in place":
      return writeThrough(Descriptor.open(destination.path, O_WRONLY, 0), write);
    case "descriptor":
      // What the program has printed to it comes first.
      standardGlobs.at(destination.fd)?.flushUnasked();
      return writeThrough(Descriptor.duplicate(destination.fd, destination.name), write);
  }
}

export function fillWith(destination: Destination, permissions: number | undefined, bytes: Buffer): void {
  fill(destination, permissions, (out) => {
    const { device } = globOf(out).open("write").stack;
    device.write(bytes);
    device.flush();
  });
}

function replace<Result>(destination: FileDestination, permissions: number | undefined, write: Write<Result>): Result {
  const replacement = new Replacement(destination, permissions);
  const forget = onExit(() => replacement.abandon(), "after closing");
  try {
    // A hold of its own, so that `write` may close the handle.
    const descriptor = new Descriptor(run(replacement.begin()), destination.name);
    descriptor.shared = false;
    const result = writeThrough(descriptor, write);
    run(replacement.commit());
    return result;
  } finally {
    run(replacement.discard());
    forget();
  }
}

/** Returns only if all the output has been written. It gives up `descriptor` either way. */
function writeThrough<Result>(descriptor: Descriptor, write: Write<Result>): Result {
  const stream = streamOn(descriptor, parseMode("wb"));
  const out = new File();
  const glob = globOf(out);
  glob.attach(stream);
  const failures: unknown[] = [];
  const fail = (error: unknown): void => void (failures[0] ??= error);
  stream.onFailure = (error) => (error instanceof IOError && HARMLESS.includes(error.syscall)) || fail(error);

  let result: Result;
  try {
    result = write(out);
    // A closed handle has no stream to tell.
    if (glob.failure?.syscall === "write") fail(glob.failure);
  } finally {
    try {
      if (!stream.closed) glob.close();
    } catch (error) {
      fail(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  return result;
}
