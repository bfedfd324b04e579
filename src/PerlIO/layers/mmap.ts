import { SEEK_SET } from "../../sys/constants";
import { Mapping } from "../../sys/Mapping";
import type { Chunk, Device, FillResult, Layer } from "../Layer";
import { Perlio } from "./perlio";

/** `:mmap`: `:perlio`, except that the device gets its input from a mapping of the file where there can be one. */
export class Mmap extends Perlio<Chunk> {
  private readonly mapping: Mapping | undefined;
  /** While it is set, reads go to the device, which decides when to look past the end again. */
  private ended = false;

  constructor(
    below: Layer,
    private readonly device: Device,
  ) {
    super(below);
    this.name = "mmap";
    const { descriptor } = device;
    this.mapping = descriptor?.seekable && below.showsDevice() ? new Mapping(descriptor) : undefined;
  }

  protected override fillStep(want: number): FillResult {
    const result = !this.ended && this.fillFromMapping() ? "filled" : super.fillStep(want);
    this.ended = result === "ended";
    return result;
  }

  override seek(offset: number, whence: number): void {
    super.seek(offset, whence);
    this.ended = false;
  }

  override close(): void {
    this.mapping?.unmap();
  }

  /** Leaves the descriptor's offset where a read would have. */
  private fillFromMapping(): boolean {
    if (!this.mapping) return false;
    const device = this.device as Device<Buffer>;
    const offset = device.tell(device.input.length);
    const bytes = this.mapping.read(offset, this.context.readSize);
    if (!bytes) return false;
    this.context.bytesRead += bytes.length;
    const kept = device.input.subarray(device.cursor);
    device.seek(offset + bytes.length, SEEK_SET);
    device.unread(kept.length === 0 ? bytes : Buffer.concat([kept, bytes]));
    return true;
  }
}
