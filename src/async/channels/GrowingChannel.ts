import type { Descriptor } from "../../sys/Descriptor";
import { IOError } from "../../base/errors";
import { Changes } from "./Changes";
import { FileChannel } from "./FileChannel";
import { inodeInPool, statInPool, statOfPath } from "./pool";

const HEAD_SIZE = 1024;
const OVERLAP = 64;

/** A file that is still being written. A read waits at its end, which is the end only once another file has its name. */
export class GrowingChannel extends FileChannel {
  override readonly mayWait = true;
  /** The start of the file, as last seen. */
  head: Buffer = Buffer.alloc(0);
  /** Set when a read has failed because the file was cut. */
  truncated = false;
  /** What lies before `offset`. It and `head` are read again each time, to notice a file that was cut and has grown again. */
  private tail: Buffer = Buffer.alloc(0);
  private offset = 0;
  private changes: Changes | undefined;

  constructor(
    descriptor: Descriptor,
    private readonly path: string | Buffer,
  ) {
    super(descriptor);
    this.changes = new Changes(path);
  }

  override async read(length: number, position = this.offset): Promise<Buffer> {
    if (position !== this.offset) [this.offset, this.tail] = [position, Buffer.alloc(0)];
    for (let isReplaced = false; this.changes;) {
      const bytes = await this.readOn(length);
      if (bytes.length > 0 || isReplaced) return bytes;
      isReplaced = await this.isReplaced();
      if (!isReplaced) await this.changes?.next();
    }
    throw new IOError("ECANCELED", "read", { path: this.descriptor.name });
  }

  async readHead(): Promise<void> {
    const room = Buffer.allocUnsafe(HEAD_SIZE);
    const head = room.subarray(0, await this.readAt(room, 0));
    // What lies ahead may yet change, as in a file that was given its size beforehand.
    this.expect(this.head.subarray(0, this.offset), head);
    this.head = head;
  }

  override interrupt(): void {
    this.changes?.close();
    this.changes = undefined;
  }

  private async readOn(length: number): Promise<Buffer> {
    const { tail, offset } = this;
    const all = await super.read(tail.length + length, offset - tail.length);
    this.expect(tail, all);
    if (all.length === 0 && (await statInPool(this.descriptor)).size < offset) this.wasCut();
    const bytes = all.subarray(tail.length);
    if (bytes.length > 0) await this.readHead();
    this.tail = Buffer.from(all.subarray(-OVERLAP));
    this.offset += bytes.length;
    return bytes;
  }

  private expect(known: Buffer, found: Buffer): void {
    if (!known.equals(found.subarray(0, known.length))) this.wasCut();
  }

  private wasCut(): never {
    this.truncated = true;
    throw new IOError("ESTALE", "read", { path: this.descriptor.name });
  }

  /** A new file that is still empty does not count, since the writer may not have left the old one. */
  private async isReplaced(): Promise<boolean> {
    const named = await statOfPath(this.path);
    if (!named || named.size === 0n) return false;
    const { dev, ino } = await inodeInPool(this.descriptor);
    return named.dev !== dev || named.ino !== ino;
  }
}
