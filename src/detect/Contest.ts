// Finds out which of several encodings decodes a whole file.
import type { Codec } from "../Encode/codec";
import { strictUtf8 } from "../Encode/codecs/utf8";
import { DecodingPass, readChunks, type Source } from "./Pass";

/** This many multi-byte characters show that a file is UTF-8, even if its last one is cut off. */
const TELLING_CHARACTERS = 2;

/** Decodes a file in one encoding, up to the first bad byte. */
class Trial extends DecodingPass {
  /** The offset of the first bad byte. */
  fault: number | undefined = undefined;
  /** How many multi-byte characters have been seen. Counting stops at `TELLING_CHARACTERS`. */
  private multiByte = 0;

  /** The offset up to which the file is known to decode. */
  get reach(): number {
    return this.fault ?? (this.done ? Infinity : this.offset - this.rest.length);
  }

  protected onText(text: string, size: number): boolean {
    if (this.multiByte < TELLING_CHARACTERS && size > text.length) {
      this.multiByte += text.split(/[^\0-\x7f]/u, TELLING_CHARACTERS + 1).length - 1;
    }
    return true;
  }

  protected onFault(offset: number): boolean {
    this.fault = offset;
    return false;
  }

  protected finish(): void {
    const { codec, rest } = this;
    if (codec === strictUtf8 && this.multiByte >= TELLING_CHARACTERS && startsCharacter(rest)) return;
    if (codec.decode(rest, 0, rest.length, this.state, true).malformed > 0) this.fault = this.offset - rest.length;
  }
}

/** Whether the last bytes of a file can be the start of a character in UTF-8. */
export function startsCharacter(bytes: Buffer): boolean {
  return bytes[0] >= 0xc2 && bytes[0] <= 0xf4 && strictUtf8.decode(bytes, 0, bytes.length, 0, false).malformed === 0;
}

/**
 * Finds the first codec that decodes all of a file. If none does, it is the one that gets furthest, whose error is the
 * most useful. If the source throws, the next call goes on from the same place.
 */
export class Contest {
  private readonly trials: Trial[];
  /** How far `sideBySide` has read. */
  private offset: number;

  constructor(codecs: readonly Codec[], origin: number) {
    this.trials = codecs.map((codec) => new Trial(codec, origin));
    this.offset = origin;
  }

  /** For a file, which can be read again: tries each codec only if those before it have failed. */
  inTurn(source: Source): Codec {
    return (this.trials.find((trial) => trial.run(source).fault === undefined) ?? this.furthest()).codec;
  }

  /** For a pipe: gives each chunk to all the codecs, and stops reading once only one is left. */
  sideBySide(source: Source): Codec {
    const feedAll = (chunk: Buffer): boolean => {
      for (const trial of this.trials) trial.feed(chunk);
      this.offset += chunk.length;
      return !this.isDecided();
    };
    if (!this.isDecided() && readChunks(source(this.offset), feedAll)) for (const trial of this.trials) trial.end();
    return (this.trials.find((trial) => trial.fault === undefined) ?? this.furthest()).codec;
  }

  private isDecided(): boolean {
    const running = this.trials.filter(({ done }) => !done);
    return running.length === 0 || (running.length === 1 && running[0] === this.furthest());
  }

  private furthest(): Trial {
    return this.trials.reduce((best, trial) => (trial.reach > best.reach ? trial : best));
  }
}
