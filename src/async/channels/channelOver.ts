import type { Descriptor } from "../../sys/Descriptor";
import { platform } from "../../sys/platform";
import { isBun, isDeno } from "../../base/runtime";
import type { Channel } from "./Channel";
import { FileChannel } from "./FileChannel";

export function channelOver(descriptor: Descriptor): Channel {
  const isPipe = descriptor.kind === "pipe" || descriptor.kind === "socket";
  if (!isPipe && !descriptor.isTerminal) return new FileChannel(descriptor);
  // Their `Socket` does not take a descriptor. That of Windows waits in a thread, and cannot take a write back.
  if (isBun || isDeno || !platform.hasPipeEvents)
    return new (require("./PolledChannel") as typeof import("./PolledChannel")).PolledChannel(descriptor);
  if (isPipe) return new (require("./PipeChannel") as typeof import("./PipeChannel")).PipeChannel(descriptor);
  return new (require("./TerminalChannel") as typeof import("./TerminalChannel")).TerminalChannel(descriptor);
}
