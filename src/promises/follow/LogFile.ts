import type { BigIntStats } from "node:fs";
import type { Channel } from "../../async/channels/Channel";
import { FileChannel } from "../../async/channels/FileChannel";
import { openInPool, releaseInPool, withKind } from "../../async/channels/pool";
import { binaryKind } from "../../detect/signatures";
import { READING } from "../../open/modes";
import { Context } from "../../PerlIO/Context";
import { NO_BYTES } from "../../PerlIO/Layer";
import { O_RDONLY } from "../../sys/constants";
import { Descriptor } from "../../sys/Descriptor";
import type { SystemPath } from "../../sys/paths";
import { call, EXACTLY, runAsync } from "../../sys/steps";
import { codeOf, IOError } from "../../base/errors";
import { allocateForReads } from "../../base/spare";
import type { AsyncFile } from "../AsyncFile";
import { connect } from "../connect";
import { HEAD_SIZE } from "./digests";
import { Inflated } from "./Inflated";
import { startOfData } from "./nuls";

const SEARCH_SIZE = 1 << 20;
const SEEK_DATA = 3;

/** An open log or rotated file, whose bytes are read by offset. */
export class LogFile {
  /** The first `HEAD_SIZE` bytes, and the file's status, as `refresh` last found them. */
  head = NO_BYTES;
  stats!: BigIntStats;
  private readonly channel: FileChannel;
  private inflated: Inflated | undefined = undefined;

  private constructor(
    private readonly descriptor: Descriptor,
    readonly isRotated: boolean,
    private readonly signal: AbortSignal,
  ) {
    this.channel = new FileChannel(descriptor);
  }

  /** A rotated file is decompressed if it is gzip. Every read rejects once `signal` is aborted. */
  static async open(path: SystemPath, isRotated: boolean, signal: AbortSignal): Promise<LogFile> {
    const descriptor = await openInPool(path, O_RDONLY, 0, signal);
    const file = new LogFile(descriptor, isRotated, signal);
    try {
      if (!descriptor.seekable) throw file.refusal("EINVAL", "only a regular file can be followed");
      await file.refresh();
      if (isRotated) await file.decompress();
      return file;
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  get name(): string {
    return this.descriptor.name;
  }

  get isCompressed(): boolean {
    return this.inflated !== undefined;
  }

  /** Whether a read of a compressed file has ended at damage, and not at the true end. */
  get isDamaged(): boolean {
    return this.inflated?.isDamaged ?? false;
  }

  /** Resolves with fewer bytes only at the end of the file. They are in new memory, unless `spare` is given. */
  async read(offset: number, length: number, spare?: Buffer): Promise<Buffer> {
    this.signal.throwIfAborted();
    if (this.inflated) return this.inflated.read(offset, length);
    const room = spare?.subarray(0, length) ?? Buffer.allocUnsafeSlow(length);
    return room.subarray(0, await this.channel.readAt(room, offset));
  }

  /** The offset of the first byte from `from` on that is not NUL, or undefined if there is none. */
  async skipNuls(from: number): Promise<number | undefined> {
    const room = allocateForReads(SEARCH_SIZE);
    for (let offset = this.endOfHole(from); ; offset += SEARCH_SIZE) {
      const bytes = await this.read(offset, SEARCH_SIZE, room);
      const index = startOfData(bytes);
      if (index < bytes.length) return offset + index;
      if (bytes.length < SEARCH_SIZE) return undefined;
    }
  }

  stat(): Promise<BigIntStats> {
    return runAsync(call(this.name, "fstat", this.descriptor.fd, EXACTLY));
  }

  /** On a network file system, a file that another machine has deleted has no status any more. */
  async isDeleted(): Promise<boolean> {
    const stats = await this.stat().catch(() => undefined);
    return !stats?.nlink;
  }

  /** Reads `head` and `stats` again. A compressed file does not change. */
  async refresh(): Promise<void> {
    if (this.inflated) return;
    this.stats = await this.stat();
    this.head = await this.read(0, HEAD_SIZE);
  }

  /** Makes a handle that gets this file's bytes from `channel`. It must be closed by itself. */
  async handleOver(channel: Channel): Promise<AsyncFile> {
    const descriptor = await withKind(new Descriptor(this.descriptor.fd, this.name));
    descriptor.shared = false;
    const handle = await connect({ channel, descriptor }, new Context(this.name, READING.access), [], this.signal);
    // After a seek, a handle names the offset of each read, and so leaves the descriptor's own offset alone.
    await handle.seek(0);
    return handle;
  }

  /** It never rejects: nothing was written, so nothing can be lost. */
  async close(): Promise<void> {
    await this.inflated?.file.close().catch(() => {});
    await releaseInPool(this.descriptor).catch(() => {});
  }

  /** Linux can tell where a hole in a sparse file ends, which saves reading it. Elsewhere this returns `offset`. */
  private endOfHole(offset: number): number {
    if (this.inflated || process.platform !== "linux") return offset;
    try {
      return this.descriptor.seek(offset, SEEK_DATA);
    } catch (error) {
      // ENXIO says that the hole reaches the end. Any other failure says that the call is not available.
      return codeOf(error) === "ENXIO" ? Math.max(offset, Number(this.stats.size)) : offset;
    }
  }

  private async decompress(): Promise<void> {
    const signature = this.head.toString("latin1", 0, 16);
    if (!signature.startsWith("\x1f\x8b")) {
      const kind = binaryKind(signature);
      if (kind) throw this.refusal("ENOTSUP", `it is ${kind}`);
      return;
    }
    this.inflated = new Inflated(await this.handleOver(new FileChannel(this.descriptor)));
    await this.inflated.file.binmode(":gzip");
    this.head = await this.read(0, HEAD_SIZE);
    if (this.head.length === 0 && this.isDamaged) throw this.refusal("EIO", "its gzip data is damaged");
  }

  private refusal(code: string, reason: string): IOError {
    return new IOError(code, "open", { path: this.name, reason });
  }
}
