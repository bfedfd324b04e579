import { SEEK_END } from "../../sys/constants";
import { Compressed } from "./Compressed";
import { Engine } from "./Engine";
import { Replay } from "./Replay";

/** In a shared file, a member is ended and written once it holds this many bytes. */
const MEMBER_SIZE = 1 << 20;

/** `:gzip` on a handle that writes. */
export class GzipWriting extends Compressed {
  private engine: Engine | undefined = Engine.take("deflate");
  /** Whether others may write to the file too, so that it must get whole members only. */
  private shared = this.context.access.append;
  /** How many compressed bytes the file held at the open. It is 0 once `position` includes their inflated size. */
  private uncounted = this.below.tell(this.below.cursor) - this.origin;
  /** Whether the file has no member yet. It must get one, even if empty, to be a gzip file. */
  private blank = this.uncounted === 0;
  private readonly earlier = new Replay(this.history, this.context, this.uncounted);
  private inMember = 0;
  private unflushed = false;

  protected fillStep(): never {
    throw this.failure("EBADF", "read");
  }

  mayWait(): boolean {
    return false;
  }

  /** The first call on a file that is appended to inflates all of it. */
  override tell(): number {
    if (this.uncounted > 0) {
      this.position += this.earlier.measure().size;
      this.uncounted = 0;
    }
    return this.position;
  }

  seek(offset: number, whence: number): void {
    if (offset !== (whence === SEEK_END ? 0 : this.tell())) throw this.failure("ESPIPE", "lseek");
  }

  write(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.engine!.feed(chunk);
    this.position += chunk.length;
    this.inMember += chunk.length;
    this.unflushed = true;
    if (!this.shared) this.passOn();
    else if (this.inMember >= MEMBER_SIZE) this.finish();
  }

  override flush(): void {
    if (!this.unflushed) return;
    if (this.shared) return this.finish();
    this.unflushed = false;
    this.engine!.flush();
    this.passOn();
  }

  override finish(): void {
    if (this.inMember === 0 && !this.blank) return;
    this.inMember = 0;
    this.blank = false;
    this.unflushed = false;
    this.engine!.finish();
    this.passOn();
  }

  get closed(): boolean {
    return this.engine === undefined;
  }

  /** Ends the member, and from now on writes whole ones. */
  share(): void {
    this.shared = true;
    if (this.inMember > 0) this.finish();
  }

  /** A layer above may have written as it closed. */
  override close(): void {
    try {
      this.finish();
    } finally {
      this.engine!.release();
      this.engine = undefined;
      this.earlier.release();
      super.close();
    }
  }

  private passOn(): void {
    const bytes = this.engine!.drain();
    if (bytes.length > 0) this.below.write(bytes);
  }
}
