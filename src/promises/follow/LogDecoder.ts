import type { Channel } from "../../async/channels/Channel";
import type { TextOptions } from "../../open/textOptions";
import { NO_BYTES } from "../../PerlIO/Layer";
import type { Unix } from "../../PerlIO/layers/unix";
import { type Layout, layoutOf } from "../../PerlIO/layout";
import { SEEK_CUR, SEEK_SET } from "../../sys/constants";
import { type AsyncFile, connectionOf } from "../AsyncFile";
import { openText } from "../open";
import type { LogFile } from "./LogFile";

/** Shows a log as a file that ends at `end`. The `:text` layer reads it to choose an encoding or describe an error. */
class LogView implements Channel {
  readonly mayWait = false;
  end = 0;

  constructor(private readonly file: LogFile) {}

  async read(length: number, position = 0): Promise<Buffer> {
    const count = Math.min(length, this.end - position);
    return count > 0 ? this.file.read(position, count) : NO_BYTES;
  }

  async readAt(room: Uint8Array, position: number): Promise<number> {
    return (await this.read(room.length, position)).copy(room);
  }

  write(): never {
    throw new Error("a log is only read");
  }

  interrupt(): void {}

  async close(): Promise<void> {}
}

/** Decodes whole lines of a log with the `:text` layer, so they and their errors are those of `openText`. */
export class LogDecoder {
  private isStateful = false;

  private constructor(
    private readonly view: LogView,
    private readonly handle: AsyncFile,
    private readonly options: TextOptions,
  ) {}

  static async over(file: LogFile, options: TextOptions): Promise<LogDecoder> {
    const view = new LogView(file);
    return new LogDecoder(view, await file.handleOver(view), options);
  }

  /** Chooses the encoding anew, by the bytes from `origin` up to `end`. */
  async choose(origin: number, end: number): Promise<Layout> {
    const { view, handle } = this;
    view.end = end;
    await handle.binmode();
    await handle.seek(origin);
    await openText(handle, "r", this.options);
    const { driver } = connectionOf(handle);
    const layout = await driver.call(() => layoutOf(driver.stream.stack));
    this.isStateful = layout.codec.finish !== undefined;
    return layout;
  }

  /** The text of `bytes`, which lie at the offset `start`, or only its first `count` characters. */
  async decode(start: number, bytes: Buffer, count?: number): Promise<string> {
    const { view, handle } = this;
    view.end = start + bytes.length;
    const { driver } = connectionOf(handle);
    await driver.call(() => {
      const { stream } = driver;
      // A seek keeps the shift state only at an offset that `tell` has given.
      if (this.isStateful) stream.tell();
      stream.seek(start, SEEK_SET);
      // The bytes have been checked for truncation, so they must not be read again. Hand them to the device.
      const device = stream.stack.device as Unix;
      device.seek(view.end, SEEK_SET);
      device.input = bytes;
      device.ended = true;
    });
    return count === undefined ? handle.slurp() : handle.read(count);
  }

  /** Drops the bytes and the text of the last `decode`, so that a quiet log holds little memory. */
  async rest(): Promise<void> {
    await this.handle.seek(0, SEEK_CUR);
  }

  async close(): Promise<void> {
    await this.handle.close().catch(() => {});
  }
}
