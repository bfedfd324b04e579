// Gives a destination the output of a function, through a handle.
import { standardGlobs } from "../../handle/Glob";
import { watchOutput } from "../../handle/watchOutput";
import { File } from "../../IO/File";
import { globOf } from "../../IO/Handle";
import { parseMode } from "../../open/modes";
import { streamOn } from "../../open/openStream";
import { O_WRONLY } from "../../sys/constants";
import { Descriptor } from "../../sys/Descriptor";
import { onExit } from "../../process/exit";
import type { Destination, FileDestination } from "../../files/replace/destination";
import { Replacement } from "../../files/replace/Replacement";
import { run } from "../../sys/steps";

export type Write<Result> = (out: File) => Result;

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
  const { fail, check } = watchOutput(stream);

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
  check();
  return result;
}
