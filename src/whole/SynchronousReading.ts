import { failWith } from "../base/errno";
import { codeOf } from "../base/errors";
import { isBun, isDeno } from "../base/runtime";
import { File } from "../IO/File";
import { globOf } from "../IO/Handle";
import { READING } from "../open/modes";
import { streamOn } from "../open/openStream";
import { BUFFER_SIZE } from "../PerlIO/Context";
import { O_RDONLY } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import type { Path, SystemPath } from "../sys/paths";
import type { Reading } from "./read";

/**
 * Whether a read at the offset 0 is a safe way to try a file of unknown type. On Linux a newly opened file is at that
 * offset, the read does not move it, and a pipe or a terminal refuses the read. That saves a `stat`, which is slow.
 */
const CAN_TRY_BLINDLY = process.platform === "linux" && !isBun && !isDeno;

let room: Buffer | undefined;

/** The source of one synchronous `readText`. Whatever happens, call `close` last. */
export class SynchronousReading implements Reading {
  /** The file, if it is open and no handle has it. A FIFO must not be opened a second time. */
  private file: Descriptor | undefined = undefined;

  /** `openText` is the public function, with the call's options. */
  constructor(
    private readonly path: Path,
    private readonly openText: (source: Path | File) => File,
  ) {}

  readIfShort(path: SystemPath): Buffer | undefined {
    if (!CAN_TRY_BLINDLY) return undefined;
    try {
      this.file = Descriptor.open(path, O_RDONLY, 0);
    } catch (error) {
      return failWith(error, undefined, true);
    }
    room ??= Buffer.allocUnsafeSlow(BUFFER_SIZE);
    try {
      const length = this.file.readAt(room, 0);
      return length < room.length ? room.subarray(0, length) : undefined;
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      return undefined;
    }
  }

  slurp(): string {
    const handle = this.openText(this.takeFile() ?? this.path);
    try {
      return handle.slurp();
    } finally {
      handle.close();
    }
  }

  close(): void {
    this.file?.release();
  }

  private takeFile(): File | undefined {
    const { file } = this;
    if (!file) return undefined;
    this.file = undefined;
    const handle = new File();
    globOf(handle).attach(streamOn(file, READING));
    return handle;
  }
}
