import fs from "node:fs";
import type { Socket } from "node:net";
import { ReadStream } from "node:tty";
import type { Descriptor } from "../../sys/Descriptor";
import { descriptorCalls } from "../../sys/platform";
import type { Channel } from "./Channel";
import { FileChannel } from "./FileChannel";
import { PipeChannel } from "./PipeChannel";

class TerminalInput extends PipeChannel {
  /** libuv does this itself, on a second open of the terminal, so that the shell is not affected. */
  protected override makeNonBlocking(): void {}

  protected override openInput(): Socket {
    const fd = descriptorCalls().dup(this.descriptor.fd);
    const stream = new ReadStream(fd).on("error", () => {});
    // libuv opens a terminal anew where it can, and then does not close the descriptor that it was given.
    const used = (stream as { _handle?: { fd?: number } })._handle?.fd;
    if (used !== undefined && used >= 0 && used !== fd) fs.closeSync(fd);
    return stream;
  }
}

/** A terminal. Node has events for its input, but its writes to one block, so they go to the thread pool. */
export class TerminalChannel extends FileChannel implements Channel {
  private readonly input: TerminalInput;

  constructor(descriptor: Descriptor) {
    super(descriptor);
    this.input = new TerminalInput(descriptor);
  }

  override read(): Promise<Buffer> {
    return this.input.read();
  }

  override loseInterest(): void {
    this.input.loseInterest();
  }

  override regainInterest(): void {
    this.input.regainInterest();
  }

  override interrupt(): void {
    this.input.interrupt();
    super.interrupt();
  }
}
