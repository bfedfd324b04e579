// Opens another file in a standard handle.
import { isInMemory } from "../open/devices";
import { layersLike } from "../open/layers";
import { openStream } from "../open/openStream";
import type { OpenRequest } from "../open/request";
import type { Stream } from "../PerlIO/Stream";
import { standard } from "../process/standardHooks";
import { Descriptor } from "../sys/Descriptor";
import { codeOf } from "../base/errors";
import { failAtExit } from "../process/exit";
import { type Glob, STANDARD_NAMES, standardGlobs } from "./Glob";
import { STATUS_OF_SIGPIPE, trackStandard } from "./lifetime";

/** Holds on the standard descriptors whose handles are on a file in memory, so that `console.log` goes on working. */
const keptOpen: (Descriptor | undefined)[] = [];

/** The new file takes the handle's own descriptor and keeps its layers. If it cannot be opened, the old one stays. */
export function redirect(glob: Glob, fd: number, request: OpenRequest): void {
  const old = glob.isOpen() ? glob.stream : undefined;
  const onDescriptor = old?.stack.device.descriptor ? old : undefined;
  if (isInMemory(request)) {
    const stream = openStream(request);
    const kept = onDescriptor?.stack.device.descriptor;
    if (kept) {
      keptOpen[fd] = new Descriptor(kept.fd, kept.name);
      keptOpen[fd].moveTo(fd);
    }
    glob.closeBeforeOpen();
    return attachStandard(glob, stream);
  }
  const place = (descriptor: Descriptor): void => {
    glob.closeBeforeOpen();
    descriptor.moveTo(fd);
    keptOpen[fd]?.release();
    keptOpen[fd] = undefined;
  };
  standard().checkReplaceable(fd);
  // The new file may be the old one, about to be emptied.
  glob.flushUnasked();
  attachStandard(
    glob,
    openStream({ ...request, place, inherited: onDescriptor && layersLike(onDescriptor, request.mode.access) }),
  );
}

/** Gives `stream` to a standard handle, and sets up the buffering and the EPIPE rule of that handle. */
export function attachStandard(glob: Glob, stream: Stream): void {
  if (glob.standard === 1) stream.writer.onWaiting = flushSoon;
  if (glob.standard === 2) stream.writer.buffering = "none";
  const excuses = (error: unknown): boolean => {
    if (codeOf(error) !== "EPIPE") return false;
    if (!glob.diesOfClosedPipe()) return glob.failure?.code === "EPIPE";
    process.exitCode = STATUS_OF_SIGPIPE;
    failAtExit(STATUS_OF_SIGPIPE);
    return true;
  };
  trackStandard(stream, { excuses, isInherited: STANDARD_NAMES.includes(stream.context.path) });
  glob.attach(stream);
}

let flushIsDue = false;

/** Flushes STDOUT at the next turn of the event loop, so that output shows while the program waits for events. */
function flushSoon(): void {
  if (flushIsDue) return;
  flushIsDue = true;
  setImmediate(() => {
    flushIsDue = false;
    standardGlobs[1].flushUnasked();
  });
}
