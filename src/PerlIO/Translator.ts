import { isHighSurrogate } from "../base/strings";
import { type Chunk, type FillResult, Filter, type Layer } from "./Layer";

const SHORTEST_TRAIL_STEP = 128;

/** A place in the translation: an index in `input`, its distance from the cursor below, and the state there. */
export interface Mark {
  output: number;
  source: number;
  state: number;
}

/** One step of a translation. */
export interface Piece<T extends Chunk> {
  output: T;
  /** How many units of the layer below it took. With 0, more are needed. */
  taken: number;
  state: number;
  /** Set if the output stands for the source as a whole, like the escape for bad bytes. */
  indivisible?: boolean;
}

interface PieceEnd extends Mark {
  indivisible: boolean;
}

/**
 * A layer whose input is a translation of the input below, and which can map a place in one to the other. That is
 * what makes offsets exact, and lets a layer be popped in mid-stream.
 *
 * `input` is the output of the pieces in `ends`. Their source stays unconsumed below until they are consumed here.
 */
export abstract class Translator<Below extends Chunk, T extends Chunk> extends Filter<Below, T> {
  input: T;
  cursor = 0;
  /** The state in which the next piece is translated. */
  protected state = 0;
  /** How much of the unconsumed input below has been translated. */
  protected taken = 0;
  private stateAtStart = 0;
  private ends: PieceEnd[] = [];
  /** The last answer of `locate`, so that asking after every line stays linear. */
  private located: Mark | undefined = undefined;
  /** Earlier places that have been located, in rising order. They are valid as long as `located` is. */
  private trail: Mark[] | undefined = undefined;

  constructor(
    below: Layer<Below>,
    private readonly nothing: T,
  ) {
    super(below);
    this.input = nothing;
  }

  /** Translates the input below from `start`: about `want` units. `last` says that the file ends with it. Repeatable. */
  protected abstract translate(start: number, want: number, last: boolean): Piece<T>;

  /** Moves `mark` forward to `input[index]`, or the last boundary before it. Both lie in one piece. */
  protected abstract advance(mark: Mark, index: number): void;

  /** What the layer below would hold for `chunk`. It changes no state. */
  protected abstract reverse(chunk: T): Below;

  protected fillStep(want: number): FillResult {
    const result = this.translateNext(want, false);
    if (result) return result;
    if (this.below.fill(this.wantBelow(want))) return "again";
    return this.translateNext(want, true) ?? "ended";
  }

  /** A named layer buffers, as in Perl. An adapter takes no more than it is asked for. */
  protected wantBelow(want: number): number {
    return this.name === undefined ? want : this.context.readAhead(want);
  }

  mayWait(): boolean {
    return this.below.cursor + this.taken >= this.below.input.length && this.below.mayWait();
  }

  tell(index: number): number {
    return this.below.tell(this.below.cursor + this.locate(index).source);
  }

  override sizeOf(chunk: T): number {
    return this.below.sizeOf(this.reverse(chunk));
  }

  unread(chunk: T): void {
    this.release();
    this.below.unread(this.reverse(chunk));
  }

  release(): void {
    const { source, state } = this.locate(this.cursor);
    this.below.cursor += source;
    this.restart(state);
  }

  giveBack(): void {
    this.release();
    this.below.giveBack();
  }

  seek(offset: number, whence: number): void {
    this.below.seek(offset, whence);
    this.restart(0);
  }

  protected restart(state: number): void {
    this.input = this.nothing;
    this.cursor = 0;
    this.taken = 0;
    this.state = state;
    this.stateAtStart = state;
    this.ends = [];
    this.located = undefined;
  }

  protected add({ output, taken, state, indivisible = false }: Piece<T>): void {
    this.input = join(this.input, output);
    this.taken += taken;
    this.state = state;
    // Pieces with no output are merged, so that a long run of them takes no memory.
    const last = this.ends.at(-1);
    if (output.length === 0 && last?.output === (this.ends.at(-2)?.output ?? 0)) this.ends.pop();
    this.ends.push({ output: this.input.length, source: this.taken, state, indivisible });
  }

  /** Where `input[index]` came from. The answer lasts until the next call. */
  protected locate(index: number): Mark {
    if (!this.located) {
      this.located = { output: 0, source: 0, state: this.stateAtStart };
      this.trail = undefined;
    } else if (this.located.output > index) {
      this.located = this.markBefore(index);
    }
    return this.moveForward(this.located, index);
  }

  /** A mark shortly before `index`. It leaves marks on the way there, so that asking for ever earlier places is cheap. */
  private markBefore(index: number): Mark {
    this.trail ??= [{ output: 0, source: 0, state: this.stateAtStart }];
    const { trail, input } = this;
    while (trail[trail.length - 1].output > index) trail.pop();
    const mark = { ...trail[trail.length - 1] };
    for (let distance = (index - mark.output) >> 1; distance > SHORTEST_TRAIL_STEP; distance >>= 1) {
      const stop = index - distance;
      const splitsPair = typeof input === "string" && isHighSurrogate(input.charCodeAt(stop - 1));
      trail.push({ ...this.moveForward(mark, splitsPair ? stop + 1 : stop) });
    }
    return mark;
  }

  private moveForward(mark: Mark, index: number): Mark {
    for (const end of this.ends) {
      if (end.source <= mark.source) continue;
      if (index < end.output) {
        if (!end.indivisible && index > mark.output) this.advance(mark, index);
        break;
      }
      mark.output = end.output;
      mark.source = end.source;
      mark.state = end.state;
    }
    return mark;
  }

  /** Adds one piece to the input. Returns `undefined` if the input below is not enough for one. */
  private translateNext(want: number, last: boolean): FillResult | undefined {
    this.dropConsumed();
    const start = this.below.cursor + this.taken;
    if (start >= this.below.input.length) return undefined;
    const piece = this.translate(start, want, last);
    if (piece.taken === 0) return undefined;
    this.add(piece);
    return piece.output.length > 0 ? "filled" : "again";
  }

  /** Forgets the pieces that have been consumed whole, and consumes their source. */
  private dropConsumed(): void {
    if (this.cursor === this.input.length) {
      if (this.taken === 0) return;
      this.below.cursor += this.taken;
      return this.restart(this.state);
    }
    const count = this.ends.findIndex((end) => end.output > this.cursor);
    if (count === 0) return;
    const { output, source, state } = this.ends[count - 1];
    this.ends = this.ends
      .slice(count)
      .map((end) => ({ ...end, output: end.output - output, source: end.source - source }));
    this.input = (typeof this.input === "string" ? this.input.slice(output) : this.input.subarray(output)) as T;
    this.cursor -= output;
    this.below.cursor += source;
    this.taken -= source;
    this.stateAtStart = state;
    this.located = undefined;
  }
}

function join<T extends Chunk>(first: T, second: T): T {
  if (first.length === 0) return second;
  return (typeof first === "string" ? first + (second as string) : Buffer.concat([first, second as Buffer])) as T;
}
