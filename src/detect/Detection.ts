import type { Codec } from "../Encode/codec";
import { strictUtf8 } from "../Encode/codecs/utf8";
import { findCodec } from "../Encode/registry";
import { Contest } from "./Contest";
import { guess } from "./guess";
import type { Source } from "./Pass";
import { Sample, TELLING } from "./Sample";
import { binaryKind } from "./signatures";

/** `encoding: "detect"`, for a file that is not UTF-16 or UTF-32. If the source throws, `run` can be repeated. */
export class Detection {
  private readonly sample: Sample;
  private contest: Contest | undefined = undefined;

  /** The text before `from` is ASCII. */
  constructor(
    readonly from: number,
    private readonly isPipe: boolean,
    private readonly signature: string,
    private readonly isAtStart: boolean,
  ) {
    this.sample = new Sample(from, "", isPipe);
  }

  /** The likeliest codec. For a binary file or damaged UTF-8 it is UTF-8, so that reading fails with the right advice. */
  run(source: Source): Codec {
    if (binaryKind(this.signature)) return strictUtf8;
    if (!this.contest) {
      const sample = this.sample.run(source);
      const guesses = sample.asUtf8() ? [] : guess(sample.bytes, this.isAtStart ? this.signature : "");
      if (sample.isBinary && !guesses[0]?.unicode) return strictUtf8;
      if (guesses.length < 2 || this.isPipe)
        return guesses[0] ?? findCodec(sample.asIso2022() ?? "utf-8") ?? strictUtf8;
      this.contest = new Contest(guesses, this.from);
    }
    return this.contest.inTurn(source);
  }
}

/**
 * How many bytes from `start`, up to `want`, are plain ASCII and so can be delivered before the encoding is known. It is
 * 0 at the start of a line with other bytes, and "more" if that depends on bytes that have not arrived.
 */
export function neutralLength(input: Buffer, start: number, want: number, last: boolean): number | "more" {
  const text = input.toString("latin1", start, start + Math.max(want, 4));
  const telling = text.search(TELLING);
  if (telling >= 0) return Math.max(text.lastIndexOf("\n", telling), text.lastIndexOf("\r", telling)) + 1;
  return last ? text.length : text.replace(/\x1b\(?$/, "").length || "more";
}
