import { SEEK_END, SEEK_SET } from "../../sys/constants";
import { IOError } from "../../base/errors";
import type { Ref } from "../../base/ref";
import { asBuffer, byteString, isWide } from "../../base/strings";
import { BUFFER_SIZE, type Context } from "../Context";
import { Device, type FillResult } from "../Layer";

const SMALLEST_FILL = 1024;

/** `:scalar`: the bytes in a Ref, which the program may look at or change between any two calls. */
export class Scalar extends Device<string> {
  readonly unit = "byte string";
  readonly descriptor = undefined;
  input = "";
  cursor = 0;
  /** The offset of the end of `input`. */
  private position = 0;
  /** The value that `input` was taken from. */
  private seen = "";
  /** The last value written, in two parts around the position. Slicing the joined value would copy it every time. */
  private written: { value: string; head: string; tail: string } | undefined;

  constructor(
    context: Context,
    private readonly ref: Ref,
  ) {
    super(context);
    this.name = "scalar";
    this.checkBytes(ref.value, "open");
    if (context.access.append) this.position = ref.value.length;
  }

  /** Another device on the same Ref, at the same offset. */
  copy(context: Context): Scalar {
    const copy = new Scalar(context, this.ref);
    copy.position = this.tell(this.cursor);
    return copy;
  }

  protected fillStep(want: number): FillResult {
    this.seen = this.ref.value;
    const more = this.seen.slice(this.position, this.position + Math.max(want, SMALLEST_FILL));
    if (more === "") return "ended";
    this.checkBytes(more, "read");
    this.input = this.input.slice(this.cursor) + more;
    this.cursor = 0;
    this.position += more.length;
    this.context.bytesRead += more.length;
    return "filled";
  }

  override changed(): boolean {
    const { seen } = this;
    this.seen = this.ref.value;
    return this.input !== "" && this.seen !== seen;
  }

  mayWait(): boolean {
    return false;
  }

  tell(index: number): number {
    return this.position - (this.input.length - index);
  }

  unread(chunk: string): void {
    this.seen = this.ref.value;
    this.input = chunk + this.input.slice(this.cursor);
    this.cursor = 0;
  }

  giveBack(): void {
    this.seek(Math.max(0, this.tell(this.cursor)), SEEK_SET);
  }

  seek(offset: number, whence: number): void {
    const target = whence === SEEK_END ? this.ref.value.length + offset : offset;
    if (target < 0) throw new IOError("EINVAL", "lseek", { path: this.context.path });
    this.position = target;
    this.input = "";
    this.cursor = 0;
  }

  override beginWriting(): void {
    if (this.context.access.append) this.position = this.ref.value.length;
  }

  write(chunk: string): void {
    if (chunk === "") return;
    const { ref } = this;
    this.beginWriting();
    if (this.position >= ref.value.length) ref.value = ref.value.padEnd(this.position, "\0") + chunk;
    else this.overwrite(chunk);
    this.position += chunk.length;
  }

  readAt(room: Uint8Array, position: number): number {
    const text = this.ref.value.slice(position, position + room.length);
    this.checkBytes(text, "read");
    return asBuffer(room).write(text, "latin1");
  }

  writeAt(bytes: Uint8Array, position: number): void {
    const own = this.position;
    this.position = position;
    try {
      this.write(byteString(bytes));
    } finally {
      this.position = own;
    }
  }

  override *reread(from: number): Iterable<Buffer> {
    for (let start = from; start < this.ref.value.length; start += BUFFER_SIZE) {
      yield Buffer.from(this.ref.value.slice(start, start + BUFFER_SIZE), "latin1");
    }
  }

  private overwrite(chunk: string): void {
    const { value } = this.ref;
    const known =
      this.written?.head.length === this.position && this.written.value === value ? this.written : undefined;
    const head = (known?.head ?? value.slice(0, this.position)) + chunk;
    const tail = (known?.tail ?? value.slice(this.position)).slice(chunk.length);
    const joined = head + tail;
    this.ref.value = joined;
    this.written = { value: joined, head, tail };
  }

  private checkBytes(text: string, syscall: string): void {
    if (!isWide(text)) return;
    const reason = "it holds bytes, and this string has a character above 0xFF; encode it, or use IO.File.fromString";
    throw new IOError("EINVAL", syscall, { path: this.context.path, reason });
  }
}
