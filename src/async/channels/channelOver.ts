import type { Descriptor } from "../../sys/Descriptor";
import { platform } from "../../sys/platform";
import { isBun, isDeno } from "../../base/runtime";
import type { Channel } from "./Channel";
import { FileChannel } from "./FileChannel";

export function channelOver(descriptor: Descriptor): Channel {
  const isPipe = descriptor.kind === "pipe" || descriptor.kind === "socket";
  if (!isPipe && !descriptor.isTerminal) return new FileChannel(descriptor);
  if (!hasEvents(descriptor))
    return new (require("./PolledChannel") as typeof import("./PolledChannel")).PolledChannel(descriptor);
  if (isPipe) return new (require("./PipeChannel") as typeof import("./PipeChannel")).PipeChannel(descriptor);
  return new (require("./TerminalChannel") as typeof import("./TerminalChannel")).TerminalChannel(descriptor);
}

/** Whether a `net.Socket` on the descriptor can tell when it is ready. */
function hasEvents(descriptor: Descriptor): boolean {
  // In Bun and Deno it takes no descriptor. On Windows it waits in a thread, and cannot take a write back.
  if (isBun || isDeno || !platform.hasPipeEvents) return false;
  // It refuses a datagram socket.
  if (descriptor.transport?.isDatagram) return false;
  // On macOS only a pipe with no name has the device number 0.
  return platform.hasFifoEndEvent || descriptor.kind !== "pipe" || descriptor.stat().dev === 0;
}
