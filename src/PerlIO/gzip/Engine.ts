import { constants, type Zlib } from "node:zlib";
import type { Gunzip, Gzip } from "minizlib";
import { minizlib } from "../../base/libraries";
import { NO_BYTES } from "../Layer";

type Direction = "inflate" | "deflate";

/** What every member starts with. */
export const MAGIC = [0x1f, 0x8b];

const OUTPUT_SIZE = 65536;
const SPARE_ENGINES = 4;
/** Node frees a closed engine only when the event loop turns, which a loop over many files never lets it do. */
const spares: Record<Direction, Engine[]> = { inflate: [], deflate: [] };

/** One synchronous zlib stream in the gzip format. What it gives out collects in `output`. */
export class Engine {
  output: Buffer[] = [];
  /** zlib's error message. The output of the call that failed may be missing, and the engine cannot be used again. */
  complaint: string | undefined = undefined;
  /** Whether it is in the zeros that tapes and block devices put after a member. Another member may follow them. */
  private padded = false;
  private readonly zlib: Gzip | Gunzip;

  private constructor(private readonly direction: Direction) {
    const options = { chunkSize: OUTPUT_SIZE, encoding: null };
    this.zlib = direction === "inflate" ? new (minizlib().Gunzip)(options) : new (minizlib().Gzip)(options);
    this.zlib.on("data", (chunk) => chunk.length > 0 && this.output.push(chunk));
    this.zlib.on("error", (error) => {
      this.complaint ??= (error as Error).message.replace("zlib: ", "");
    });
  }

  static take(direction: Direction): Engine {
    return spares[direction].pop() ?? new Engine(direction);
  }

  feed(bytes: Buffer): void {
    while (bytes.length > 0 && this.complaint === undefined) {
      if (this.padded) {
        const next = bytes.findIndex((byte) => byte !== 0);
        if (next < 0) return;
        if (bytes[next] !== MAGIC[0]) {
          this.complaint = "stray bytes after the last member";
          return;
        }
        bytes = bytes.subarray(next);
        this.zlib.reset();
      }
      this.zlib.write(bytes);
      if (this.direction === "deflate") return;
      // Inflating stops at a zero byte that follows a member.
      bytes = bytes.subarray((this.zlib.handle as Zlib | undefined)?.bytesWritten ?? 0);
      this.padded = bytes.length > 0;
    }
  }

  /** Gives out everything that was fed, and stays in the member. */
  flush(): void {
    this.zlib.flush(constants.Z_SYNC_FLUSH);
  }

  /** When deflating, ends the member. When inflating, sets `complaint` unless a member has just ended. */
  finish(): void {
    this.zlib.flush(constants.Z_FINISH);
    if (this.direction === "deflate") this.zlib.reset();
  }

  /** Removes the output so far, and returns it. */
  drain(): Buffer {
    const bytes = this.output.length > 1 ? Buffer.concat(this.output) : (this.output[0] ?? NO_BYTES);
    this.output = [];
    return bytes;
  }

  /** Frees the engine, or keeps it for reuse. It must not be used afterwards. */
  release(): void {
    this.output = [];
    this.padded = false;
    if (this.complaint !== undefined || spares[this.direction].length === SPARE_ENGINES) return this.zlib.close();
    this.zlib.reset();
    spares[this.direction].push(this);
  }
}
