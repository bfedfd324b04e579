import { CFile } from "../../sys/CFile";
import type { Descriptor } from "../../sys/Descriptor";
import { IOError } from "../../base/errors";
import { platform } from "../../sys/platform";
import type { FillResult } from "../Layer";
import type { Stack } from "../Stack";
import { pushPerlio } from "./perlio";
import { Unix } from "./unix";

/** `:stdio`: a device that reads and writes through a `FILE *`. */
export class Stdio extends Unix {
  declare readonly descriptor: Descriptor;
  override name = "stdio";
  /** Made when first needed, so that a standard handle that is never used loads no addon. */
  opened: CFile | undefined = undefined;

  get file(): CFile {
    this.opened ??= CFile.over(this.descriptor, this.context.access);
    return this.opened;
  }

  protected override fillStep(want: number): FillResult {
    return super.fillStep(this.context.readAhead(want));
  }

  /** Closes the descriptor first: closing a `FILE *` from `popen` waits for the command, which waits for its input to end. */
  override close(): void {
    let failure: IOError | undefined;
    try {
      super.close();
    } finally {
      failure = this.opened?.close();
    }
    if (failure) throw failure;
  }

  /** Under the driver the port is used instead of the `FILE *`. That is safe, since the `FILE *` has no buffer. */
  protected override readSome(buffer: Buffer, offset: number, length: number): number {
    return (this.port === this.descriptor ? this.file : this.port).read(buffer, offset, length);
  }

  protected override writeSome(bytes: Buffer, offset: number, length: number): number {
    return (this.port === this.descriptor ? this.file : this.port).write(bytes, offset, length);
  }
}

/** Puts `:stdio` in the place of `:unix` and its buffering. */
export function pushStdio(stack: Stack): void {
  const { device } = stack;
  if (device instanceof Stdio || !(device instanceof Unix)) return;
  if (!platform.hasStdio) return pushPerlio(stack);
  const other = stack.named().find(({ name }) => name !== "unix" && name !== "perlio");
  if (other) {
    const reason = `:stdio has to be the lowest layer, so it cannot go over :${other.name}`;
    throw new IOError("EINVAL", "binmode", { path: device.context.path, reason });
  }
  const descriptor = device.descriptor!;
  const stdio = new Stdio(device.context, descriptor, device.port);
  // The new device has not counted the bytes so far, so it has to ask for the offset.
  descriptor.shared = true;
  stack.strip(stdio);
  if (device.cursor < device.input.length) stdio.unread(device.input.subarray(device.cursor));
}
