import { NO_BYTES } from "../../PerlIO/Layer";
import { IOError } from "../../base/errors";
import type { AsyncFile } from "../AsyncFile";

/** How much is kept before each read. Going back further means decompressing the file again from its start. */
const KEPT_BYTES = 1 << 17;

/** Reads the decompressed bytes of a gzip file at any offset. Where the file is damaged, they end. */
export class Inflated {
  /** Set once a read has reached damage. */
  isDamaged = false;
  private kept = NO_BYTES;
  /** The offset after `kept`, at which `file` stands. */
  private position = 0;

  /** `file` has the `:gzip` layer. */
  constructor(readonly file: AsyncFile) {}

  /** Resolves with fewer bytes only at the end. Calls must not overlap. */
  async read(offset: number, length: number): Promise<Buffer> {
    const keepFrom = Math.max(0, offset - KEPT_BYTES);
    if (offset < this.position - this.kept.length || keepFrom > this.position) {
      await this.file.seek(keepFrom);
      this.position = keepFrom;
      this.kept = NO_BYTES;
    }
    if (offset + length > this.position) {
      const stillWanted = this.kept.subarray(Math.max(0, this.kept.length - (this.position - keepFrom)));
      const more = await this.readOn(offset + length - this.position);
      this.kept = Buffer.concat([stillWanted, more]);
      this.position += more.length;
    }
    const start = offset - (this.position - this.kept.length);
    return this.kept.subarray(start, start + length);
  }

  private async readOn(length: number): Promise<Buffer> {
    const room = Buffer.allocUnsafe(length);
    let filled = 0;
    // A read that fails gives nothing, so ever smaller ones collect what lies before the damage.
    for (let size = length; size > 0 && filled < length;) {
      try {
        const count = await this.file.read(room.subarray(filled, filled + size));
        if (count === 0) break;
        filled += count;
      } catch (error) {
        if (!(error instanceof IOError) || error.code !== "EIO") throw error;
        this.isDamaged = true;
        size >>= 1;
      }
    }
    return room.subarray(0, filled);
  }
}
