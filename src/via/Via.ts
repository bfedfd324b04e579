import { Generating } from "../PerlIO/Generating";
import type { CustomLayer, FillResult, Layer } from "../PerlIO/Layer";
import type { Stack } from "../PerlIO/Stack";
import { wrongType } from "../base/arguments";
import { SEEK_SET } from "../sys/constants";
import { IOError } from "../base/errors";
import { byteString, isBytes, isWide } from "../base/strings";
import type { File } from "../IO/File";
import type { Underside } from "./Underside";
import type { ViaLayer } from "./ViaLayer";

export function isFailure(status: unknown): boolean {
  return status === false || (typeof status === "number" && status < 0);
}

/** `:via(NAME)`: hands each step to the methods of a user's object. */
export class Via extends Generating implements CustomLayer {
  override name = "via";
  private popped = false;

  constructor(
    private readonly stack: Stack,
    below: Layer<Buffer>,
    private readonly methods: ViaLayer,
    private readonly underside: Underside,
    private readonly className: string,
  ) {
    super(below);
    const argument = (): string => (methods.GETARG && this.call("open", (fh) => methods.GETARG!(fh))) ?? className;
    Object.defineProperty(this, "argument", { get: argument });
  }

  protected fillStep(want: number): FillResult {
    const piece = this.call("read", (fh) => this.nextPiece(want, fh));
    if (piece != null && piece.length !== 0) {
      this.deliver(this.toBytes(piece));
      return "filled";
    }
    // The class sees the same for a failed read as for the end.
    if (this.underside.failure?.syscall === "read") throw this.underside.failure;
    return piece == null || this.saysEnd() ? "ended" : "again";
  }

  mayWait(): boolean {
    return this.underside.mayWait();
  }

  /** Without TELL the program gets a failure, as in Perl, but a layer above gets a count, as it would from a pipe. */
  override tell(index: number): number {
    if (this.methods.TELL) {
      const position = this.call("tell", (fh) => this.methods.TELL!(fh));
      if (!(position >= 0)) throw this.refusal("tell", "TELL", "ESPIPE");
      this.position = position;
    } else if (this.stack.top === this && this.stack.fronted) {
      throw this.lack("tell", "TELL", "ESPIPE");
    }
    return super.tell(index);
  }

  /** UNREAD gets what this layer holds as well, since that comes between `chunk` and what the class holds. */
  override unread(chunk: Buffer): void {
    super.unread(chunk);
    if (!this.methods.UNREAD) return;
    const { input } = this;
    const status = this.call("ungetc", (fh) => this.methods.UNREAD!(byteString(input), fh));
    const taken = isFailure(status) ? 0 : typeof status === "number" ? Math.min(status, input.length) : input.length;
    this.input = input.subarray(0, input.length - taken);
    this.position -= taken;
  }

  /** Where the class cannot seek, the input stays here for the next read. */
  giveBack(): void {
    try {
      if (this.cursor < this.input.length && this.methods.SEEK && this.methods.TELL)
        this.seek(Math.max(0, this.tell(this.cursor)), SEEK_SET);
    } catch (error) {
      if (!(error instanceof IOError) || error.code !== "ESPIPE") throw error;
    }
    this.underside.giveBack();
  }

  seek(offset: number, whence: number): void {
    if (!this.methods.SEEK) throw this.lack("lseek", "SEEK", "ESPIPE");
    if (isFailure(this.call("lseek", (fh) => this.methods.SEEK!(offset, whence, fh))))
      throw this.refusal("lseek", "SEEK", "ESPIPE");
    this.restart(offset);
  }

  override clearEnd(): void {
    super.clearEnd();
    this.call("clearerr", (fh) => {
      if (fh.opened()) fh.clearerr();
      return this.methods.CLEARERR?.(fh);
    });
  }

  write(chunk: Buffer): void {
    if (!this.methods.WRITE) throw this.lack("write", "WRITE", "EINVAL");
    for (let rest = chunk.toString(this.utf8 && this.underside.movesText ? "utf8" : "latin1"); rest !== "";) {
      const status = this.call("write", (fh) => this.methods.WRITE!(rest, fh));
      if (isFailure(status) || status === 0 || this.lostOutput()) throw this.refusal("write", "WRITE");
      rest = typeof status === "number" && status >= 1 ? rest.slice(status) : "";
    }
    this.position += chunk.length;
  }

  override flush(): void {
    if (isFailure(this.call("write", (fh) => this.methods.FLUSH?.(fh))) || this.lostOutput())
      throw this.refusal("write", "FLUSH");
    this.underside.flush();
  }

  override survivesRaw(): boolean {
    const status = this.call("binmode", (fh) => this.methods.BINMODE?.(fh));
    if (isFailure(status)) throw this.refusal("binmode", "BINMODE", "EINVAL");
    // A class that has opened its own file is all that the handle has.
    if (status == null && this.underside.attached) return false;
    // The layers below are about to change.
    this.underside.detach();
    return true;
  }

  /** What the class has already made cannot be unmade, so it is read next as it is. */
  release(): void {
    this.popped = true;
    this.underside.detach();
    if (this.cursor < this.input.length) this.below.unread(this.unconsumed());
  }

  override close(): void {
    everyStep(
      () => {
        if (!this.popped && (isFailure(this.call("close", (fh) => this.methods.CLOSE?.(fh))) || this.lostOutput()))
          throw this.refusal("close", "CLOSE");
      },
      () => this.call("close", (fh) => this.methods.POPPED?.(fh)),
      () => this.underside.close(),
      () => this.stack.device.flush(),
    );
  }

  fileno(): number | undefined {
    return this.call("fileno", (fh) => (this.methods.FILENO ? (this.methods.FILENO(fh) ?? -1) : fh.fileno()));
  }

  failed(): boolean {
    return Boolean(this.call("error", (fh) => this.methods.ERROR?.(fh)));
  }

  /** What EOF says, if there is one. */
  saysEnd(): boolean | undefined {
    return this.methods.EOF && Boolean(this.call("read", (fh) => this.methods.EOF!(fh)));
  }

  setLineBuffered(): void {
    this.call("setlinebuf", (fh) => this.methods.SETLINEBUF?.(fh));
  }

  private nextPiece(length: number, fh: File): string | Uint8Array | undefined | null {
    if (this.methods.FILL) return this.methods.FILL(fh);
    if (!this.methods.READ) throw this.lack("read", "FILL or READ", "EINVAL");
    const buffer = { value: "" };
    const count = this.methods.READ(buffer, length, fh);
    if (isFailure(count)) throw this.refusal("read", "READ");
    const piece = buffer.value.slice(0, count);
    return piece.length === 0 ? undefined : piece;
  }

  /** An array is copied, since the class may use it again. */
  private toBytes(piece: unknown): Buffer {
    if (isBytes(piece)) return Buffer.from(piece);
    if (typeof piece !== "string") throw wrongType("the result of FILL", "a string, a Uint8Array or undefined", piece);
    return Buffer.from(piece, this.underside.movesText || isWide(piece) ? "utf8" : "latin1");
  }

  /** Whether a print below has failed, which the class may have overlooked. */
  private lostOutput(): boolean {
    return this.underside.failure?.syscall === "write" && this.context.access.write;
  }

  private call<Result>(syscall: string, method: (fh: File) => Result): Result {
    const { device } = this.stack;
    if (!this.underside.attached && device.name !== undefined) this.underside.attach(device, this.below);
    return this.underside.call(syscall, method);
  }

  private refusal(syscall: string, method: string, code = "EIO"): IOError {
    return this.underside.refusal(syscall, code, `${method} of :via(${this.className}) failed`);
  }

  private lack(syscall: string, method: string, code: string): IOError {
    return new IOError(code, syscall, { path: this.context.path, reason: `:via(${this.className}) has no ${method}` });
  }
}

/** Takes each step, even after one has thrown. The first error wins. */
function everyStep(...steps: (() => unknown)[]): void {
  const errors: unknown[] = [];
  for (const step of steps) {
    try {
      step();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}
