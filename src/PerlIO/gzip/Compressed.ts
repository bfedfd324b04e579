import { IOError } from "../../base/errors";
import { Generating } from "../Generating";
import type { Layer } from "../Layer";
import type { History } from "./Inflater";
import { Replay } from "./Replay";

/** What reading and writing gzip data have in common. Offsets count the uncompressed bytes. */
export abstract class Compressed extends Generating {
  /** The offset below at which the first member starts. */
  protected readonly origin: number;

  constructor(below: Layer<Buffer>) {
    super(below);
    this.name = "gzip";
    this.origin = below.context.access.append ? 0 : below.tell(below.cursor);
  }

  protected readonly history: History = (from) => this.rereadBelow(this.origin + from);
  protected readonly replay = new Replay(this.history, this.context);

  override survivesRaw(): boolean {
    return true;
  }

  override reread(from: number): Iterable<Buffer> | undefined {
    return this.history(0) && this.replay.from(from);
  }

  override close(): void {
    this.replay.release();
  }

  /** Nothing that was inflated can go back below. */
  release(): void {}

  giveBack(): void {}

  protected failure(code: string, syscall: string, reason?: string): IOError {
    return new IOError(code, syscall, { path: this.context.path, reason });
  }
}
