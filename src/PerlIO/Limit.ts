import { IOError } from "../base/errors";
import { Forwarding } from "./Forwarding";
import { type Chunk, type FillResult, Filter, isCustom, type Layer } from "./Layer";
import type { Stack } from "./Stack";

/** How far past the limit `reread` may go, so that a small limit still leaves enough to choose an encoding by. */
const LOOK_AHEAD = 8192;

/**
 * The option `maxBytes`: keeps a layer in the stack that ends the input with EFBIG. Its place is above any decompression
 * and below any decoding. It is removed while the layers change, so that no change can drop it or get around it.
 */
export class Limit {
  private layer: Limited<Chunk> | undefined = undefined;

  constructor(private readonly maxBytes: number) {}

  insert(stack: Stack): void {
    stack.dropAdapters();
    const base = stack.layers().find((layer) => layer.name === "gzip" || isCustom(layer) || layer.showsDevice())!;
    // A layer that has been pushed or popped since has offsets of its own, so the count starts again.
    const isSameBase =
      this.layer && (this.layer.below === base || (this.layer.below.showsDevice() && base.showsDevice()));
    const end = isSameBase ? this.layer!.end : startOf(base) + this.maxBytes;
    this.layer = new Limited(base, end, this.maxBytes);
    relink(stack, base, this.layer);
  }

  remove(stack: Stack): void {
    if (!this.layer) return;
    stack.dropAdapters();
    relink(stack, this.layer, this.layer.below);
  }
}

function startOf(layer: Layer): number {
  return layer.context.access.append ? 0 : layer.tell(layer.cursor);
}

/** Makes the stack use `replacement` where it used `old`. */
function relink(stack: Stack, old: Layer, replacement: Layer): void {
  const above = stack.layers().find((layer) => layer instanceof Filter && layer.below === old) as Filter | undefined;
  if (stack.top === old) stack.top = replacement;
  else if (above) above.below = replacement;
}

/** Shows the input of the layer below up to the offset `end`. */
class Limited<T extends Chunk> extends Forwarding<T> {
  /** The input below when it was last looked at, and the part of it that is within the limit. */
  private seen: { whole: T; allowed: T; reachesLimit: boolean } | undefined = undefined;

  constructor(
    below: Layer<T>,
    readonly end: number,
    private readonly maxBytes: number,
  ) {
    super(below);
    this.utf8 = below.utf8;
  }

  get input(): T {
    return this.view().allowed;
  }

  protected fillStep(want: number): FillResult {
    if (this.input.length < this.below.input.length) throw this.failure();
    const available = this.input.length - this.cursor;
    if (!this.below.fill(want)) return "ended";
    return this.input.length - this.cursor > available ? "filled" : "again";
  }

  /** At the limit it says yes, so that the layers above deliver what they have before they ask for more. */
  mayWait(): boolean {
    return this.view().reachesLimit || this.below.mayWait();
  }

  override seek(offset: number, whence: number): void {
    super.seek(offset, whence);
    this.seen = undefined;
  }

  override reread(from: number): Iterable<Buffer> | undefined {
    const chunks = this.below.reread(from);
    return chunks && this.withinLimit(chunks, from);
  }

  private *withinLimit(chunks: Iterable<Buffer>, from: number): Generator<Buffer> {
    let offset = from;
    for (const chunk of chunks) {
      if (offset > this.end + LOOK_AHEAD) throw this.failure();
      yield chunk;
      offset += chunk.length;
    }
  }

  private view(): { allowed: T; reachesLimit: boolean } {
    const { input: whole, cursor } = this.below;
    if (this.seen?.whole === whole && typeof whole !== "string") return this.seen;
    if (whole.length === 0) return { allowed: whole, reachesLimit: false };
    const room = this.end - this.below.tell(0);
    const length = Math.max(cursor, Math.min(whole.length, room));
    const allowed = (typeof whole === "string" ? whole.slice(0, length) : whole.subarray(0, length)) as T;
    this.seen = { whole, allowed, reachesLimit: room <= whole.length };
    return this.seen;
  }

  private failure(): IOError {
    const reason = `it has more than maxBytes (${this.maxBytes}) bytes (EFBIG)`;
    return new IOError("EFBIG", "read", { path: this.context.path, reason });
  }
}
