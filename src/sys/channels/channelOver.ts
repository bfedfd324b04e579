import type { Descriptor } from "../Descriptor";
import type { Channel } from "./Channel";
import { FileChannel } from "./FileChannel";

export function channelOver(descriptor: Descriptor): Channel {
  if (descriptor.kind === "pipe" || descriptor.kind === "socket") {
    return new (require("./PipeChannel") as typeof import("./PipeChannel")).PipeChannel(descriptor);
  }
  if (!descriptor.isTerminal) return new FileChannel(descriptor);
  return new (require("./TerminalChannel") as typeof import("./TerminalChannel")).TerminalChannel(descriptor);
}
