import type { Device, Layer } from "../PerlIO/Layer";
import { Stack } from "../PerlIO/Stack";
import { Stream } from "../PerlIO/Stream";
import { IOError, toIOError } from "../base/errors";
import { File } from "../IO/File";
import { globOf } from "../IO/Handle";
import { defaultSeparators } from "../handle/settings";
import { endingEarlyInLayer, inLayer, isInterruption } from "../sys/interruptions";

/** A signal cuts a flush by the layer short. The program's own handle then runs the handler, and writes the rest. */
class StreamBelow extends Stream {
  override writeBacklog(lent?: Buffer): void {
    endingEarlyInLayer(() => super.writeBacklog(lent));
  }
}

/** The handle that a custom layer has on the layers below it. */
export class Underside {
  readonly handle = File.new();
  private readonly glob = globOf(this.handle);
  /** Over the layers below. A class that opens its own file has none. */
  private stream: Stream | undefined = undefined;

  constructor(private readonly path: string) {
    // What the program has set is meant for its own handles, and would be applied twice.
    this.glob.separators = defaultSeparators();
  }

  get attached(): boolean {
    return this.stream !== undefined;
  }

  get movesText(): boolean {
    return this.glob.stream?.stack.top.utf8 ?? false;
  }

  /** The failure of a call on the handle during the latest method. */
  get failure(): IOError | undefined {
    return this.glob.failure;
  }

  attach(device: Device, below: Layer): void {
    this.stream = new StreamBelow(new Stack(device, below));
    // When to write to the file is up to the program's own handle.
    this.stream.writer.buffering = "full";
    this.stream.writer.size = Infinity;
    this.glob.borrow(this.stream, undefined, false);
  }

  /** Takes off what the class has pushed, and leaves below all that it has not read. */
  detach(): void {
    const { stream } = this;
    if (!stream) return;
    this.stream = undefined;
    this.glob.stream = undefined;
    stream.reader.release();
    stream.stack.strip();
  }

  /** Runs a method of the class, and passes on what it has printed, even if it throws. */
  call<Result>(syscall: string, method: (fh: File) => Result): Result {
    this.glob.failure = undefined;
    if (this.stream) this.stream.error = undefined;
    const context = this.stream?.context;
    const run = (): Result => {
      try {
        return syscall === "write" ? inLayer(() => method(this.handle)) : method(this.handle);
      } catch (error) {
        throw isInterruption(error) ? error : toIOError(error, syscall, this.path);
      } finally {
        this.stream?.writer.spill(false);
      }
    };
    return context ? context.undriven(run) : run();
  }

  /** The error for a method that has reported a failure. */
  refusal(syscall: string, code: string, reason: string): IOError {
    return this.failure ?? new IOError(code, syscall, { path: this.path, reason });
  }

  mayWait(): boolean {
    return this.glob.isOpen() && !this.glob.stream!.reader.hasInput();
  }

  /** Returns to the file what the class has not read. */
  giveBack(): void {
    this.glob.stream?.synchronize();
  }

  /** Flushes the layers that the class has pushed, or the file that it has opened. */
  flush(): void {
    if (!this.stream) return this.glob.stream?.flush();
    for (const layer of this.stream.stack.layers().slice(0, -1)) layer.flush();
  }

  close(): void {
    this.detach();
    if (this.glob.isOpen()) this.glob.close();
  }
}
