import type { FillResult, Layer } from "../Layer";
import { Crlf, joinLineEnds } from "../layers/crlf";
import { meansLater } from "../NotYet";
import type { Piece } from "../Translator";
import type { LineEnd } from "../../detect/lines";

/** The state after a CR that was delivered before it was known whether an LF follows. */
const AFTER_CR = 1;

/** Reads CRLF and a lone CR as "\n", and writes "\n" as what `ending` gives. */
export class Newlines extends Crlf {
  private wroteCarriageReturn = false;

  constructor(
    below: Layer<string>,
    private readonly ending: () => LineEnd,
  ) {
    super(below);
  }

  protected override fillStep(want: number): FillResult {
    try {
      return super.fillStep(want);
    } catch (error) {
      // A line that ends in CR is whole, whatever is wrong after it. The next fill meets the fault again.
      const start = this.below.cursor + this.taken;
      if (this.below.input[start] !== "\r" || meansLater(error)) throw error;
      this.add(this.translate(start, want, true));
      return "filled";
    }
  }

  /** The layer below gives a short rest only if it has no CR. */
  override takeShortRest(): string | undefined {
    return this.below.takeShortRest?.();
  }

  override write(text: string): void {
    if (text === "") return;
    const completesPair = this.wroteCarriageReturn && text[0] === "\n";
    const rest = this.reverse(completesPair ? text.slice(1) : text);
    this.below.write(completesPair && this.ending() !== "\r" ? `\n${rest}` : rest);
    this.wroteCarriageReturn = text.endsWith("\r");
  }

  override seek(offset: number, whence: number): void {
    const { state } = this.locate(this.cursor);
    const from = state === AFTER_CR ? this.tell(this.cursor) : undefined;
    super.seek(offset, whence);
    this.wroteCarriageReturn = false;
    // A program that follows a growing file seeks to its current position. That must not split a CRLF in two line ends.
    if (from === this.tell(this.cursor)) this.restart(AFTER_CR);
  }

  protected override translate(start: number, _want: number, last: boolean): Piece<string> {
    const { input } = this.below;
    if (this.state === AFTER_CR && input[start] === "\n") return { output: "", taken: 1, state: 0 };
    // Hold a final CR back until its LF has been read, unless that would delay a line from a pipe.
    const endsInCR = input[input.length - 1] === "\r";
    const waits = endsInCR && !last && !this.below.mayWait();
    const end = waits ? input.length - 1 : input.length;
    return {
      output: joinLineEnds(input, start, end, "\n"),
      taken: end - start,
      state: endsInCR && !waits ? AFTER_CR : 0,
    };
  }

  protected override reverse(text: string): string {
    const ending = this.ending();
    return ending === "\n" ? text : text.replace(/\r?\n/g, ending);
  }
}
