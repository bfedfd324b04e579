import { IOError } from "../../sys/errors";
import { Generating } from "../Generating";
import { type Layer, skip } from "../Layer";
import { type History, inflateAll } from "./Inflater";

/** What reading and writing gzip data have in common. Offsets count the uncompressed bytes. */
export abstract class Compressed extends Generating {
  /** The offset below at which the first member starts. */
  protected readonly origin: number;

  constructor(below: Layer<Buffer>) {
    super(below);
    this.name = "gzip";
    this.origin = below.context.access.append ? 0 : below.tell(below.cursor);
  }

  protected readonly history: History = () => this.rereadBelow(this.origin);

  override survivesRaw(): boolean {
    return true;
  }

  override reread(from: number): Iterable<Buffer> | undefined {
    return this.history() && skip(inflateAll(this.history), from);
  }

  /** Nothing that was inflated can go back below. */
  release(): void {}

  giveBack(): void {}

  protected failure(code: string, syscall: string, reason?: string): IOError {
    return new IOError(code, syscall, { path: this.context.path, reason });
  }
}
