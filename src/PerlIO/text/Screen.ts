import type { Codec } from "../../Encode/codec";
import { lazily } from "../../base/lazily";
import { isWide } from "../../base/strings";
import type { Layer } from "../Layer";
import type { Piece } from "../Translator";
import type { EncodingChange } from "../../detect/changes";
import { lineStart } from "../../detect/lines";

const changes = lazily(() => require("../../detect/changes") as typeof import("../../detect/changes"));

const MARK = "\ufeff";
const CTRL_Z = 0x1a;
const ESC = 0x1b;
/** How far a sign of another encoding can extend before or after a piece. */
const MARGIN = 64;
const NEED_MORE: Piece<string> = { output: "", taken: 0, state: 0 };

/**
 * Checks the decoded text of a file whose encoding was not named. If `drops` is set, it removes byte order marks at the
 * start of a line and a final Ctrl-Z. If `refuses` is set, it stops where the encoding changes. In both cases it ends a
 * piece just before the place, so that offsets stay exact.
 */
export class Screen {
  /** The end of the text before the next piece. Undefined after a seek. */
  previous: string | undefined = "";
  /** The input that was last searched for NULs and escapes, and whether it had any. Plain text costs only this search. */
  private searched: Buffer | undefined = undefined;
  private isSuspect = false;

  constructor(
    private readonly drops: boolean,
    readonly refuses: boolean,
  ) {}

  /** Returns the part of `piece` to deliver, or the change of encoding at its start. `start` is its index in `below`. */
  check(
    piece: Piece<string>,
    codec: Codec,
    below: Layer<Buffer>,
    start: number,
    last: boolean,
  ): Piece<string> | EncodingChange {
    if (piece.output === "") return piece;
    if (this.refuses && codec.byteLength && codec.unicode && !piece.indivisible) {
      const found = codec.name.startsWith("UTF-16")
        ? this.inUtf16(piece.output, codec, below.input, start, last)
        : codec.name === "utf-8-strict" && this.inUtf8(piece, below, start, last);
      if (found && found.index <= 0) return found.change ?? NEED_MORE;
      if (found) piece = cut(piece, found.index, codec);
    }
    if (this.drops) piece = this.drop(piece, codec, below.input, start, last);
    const { output } = piece;
    if (output !== "") this.previous = output.length >= MARGIN ? output : this.before() + output;
    return piece;
  }

  /** Whether the bad byte at `start` is a final Ctrl-Z, which DOS's `copy` adds as one byte even to UTF-16. */
  dropsByte(input: Buffer, start: number): boolean {
    return this.drops && start === input.length - 1 && input[start] === CTRL_Z;
  }

  private before(): string {
    return this.previous?.slice(-MARGIN) ?? "";
  }

  private followsLineEnd(): boolean {
    return isLineEnd(this.previous?.at(-1));
  }

  private drop(piece: Piece<string>, codec: Codec, input: Buffer, start: number, last: boolean): Piece<string> {
    const { output, taken, state } = piece;
    for (
      let at = output.indexOf(MARK);
      at >= 0 && codec.unicode && codec.byteLength;
      at = output.indexOf(MARK, at + 1)
    ) {
      if (!(at === 0 ? this.followsLineEnd() : isLineEnd(output[at - 1]))) continue;
      if (at > 0) return cut(piece, at, codec);
      return { output: "", taken: codec.byteLength(/^\ufeff+/.exec(output)![0]), state };
    }
    if (start + taken < input.length || output.charCodeAt(output.length - 1) !== CTRL_Z) return piece;
    if (!codec.unicode && input[input.length - 1] !== CTRL_Z) return piece;
    // Leave the Ctrl-Z unread until it is known whether the file ends there.
    const waiting = last ? 0 : (codec.byteLength?.("\x1a") ?? 1);
    return { output: output.slice(0, -1), taken: taken - waiting, state };
  }

  private inUtf8({ output, taken }: Piece<string>, below: Layer<Buffer>, start: number, last: boolean): Found | false {
    const { input } = below;
    if (input !== this.searched) {
      this.searched = input;
      this.isSuspect = input.includes(0) || input.includes(ESC) || /[\0\x1b]/.test(this.before());
    }
    if (!this.isSuspect) return false;
    const end = start + taken;
    // A sign may extend past this input. Read more of a file first; in a pipe, it is found when its end arrives.
    if (!last && end + MARGIN > input.length && !below.mayWait()) return { index: 0 };
    const before = this.before();
    const around = before + output + input.toString("latin1", end, end + MARGIN);
    const { findWideText, ISO_2022 } = changes();
    const wide = findWideText(around);
    const at = wide >= 0 || !around.includes("\x1b") ? wide : around.search(ISO_2022);
    if (at < 0) return false;
    const index = lineStart(around, at) - before.length;
    return index < output.length && { index, change: wide >= 0 ? "wide" : "iso-2022" };
  }

  private inUtf16(text: string, codec: Codec, input: Buffer, start: number, last: boolean): Found | false {
    // Latin-1 text has no sign of a change, and V8 knows whether a string is Latin-1 without scanning it.
    if (!isWide(text)) return false;
    const startsLine = this.previous === "" || this.followsLineEnd();
    for (let index = startsLine ? 0 : nextLine(text, 0); index < text.length; index = nextLine(text, index)) {
      // 8-bit text read as UTF-16 never gives a unit below U+0900.
      if (text.charCodeAt(index) >= 0x900) {
        const found = lineInUtf16(text, index, codec, input, start, last);
        if (found) return found;
      }
    }
    // Look for 8-bit text that was appended to a last line with no line end.
    if (start + 2 * text.length < input.length || input[input.length - 1] !== 10 || text.endsWith("\n")) return false;
    const index = text.search(/[\u0900-\u7e7e]{1,32}$/);
    return index >= 0 && foundAt(index, changes().isNarrowText(codec, input, start + 2 * index, last), "narrow");
  }
}

/** A place in a piece. With no `change`, more input is needed to tell. */
interface Found {
  index: number;
  change?: EncodingChange | undefined;
}

/** Where the next line starts, or the end. */
function nextLine(text: string, index: number): number {
  return text.indexOf("\n", index) + 1 || text.length;
}

function lineInUtf16(
  text: string,
  index: number,
  codec: Codec,
  input: Buffer,
  start: number,
  last: boolean,
): Found | false {
  const signs = changes();
  const at = start + 2 * index;
  const unit = text.charCodeAt(index);
  // A Chinese line often starts with 一 (U+4E00), but swapped Latin letters come in runs.
  const isSwapped = (unit & 0xff) === 0 && (index + 1 === text.length || (text.charCodeAt(index + 1) & 0xff) === 0);
  const mayBeOther = isSwapped || unit === 0xfffe || unit === 0xfeff;
  return (
    (mayBeOther && foundAt(index, signs.isOtherWideText(codec, input, at, last), "other order")) ||
    foundAt(index, signs.isNarrowText(codec, input, at, last), "narrow")
  );
}

function isLineEnd(character: string | undefined): boolean {
  return character === "\n" || character === "\r";
}

function foundAt(index: number, verdict: boolean | "more", change: EncodingChange): Found | false {
  return verdict && { index, change: verdict === "more" ? undefined : change };
}

function cut({ output, state }: Piece<string>, length: number, codec: Codec): Piece<string> {
  const text = output.slice(0, length);
  return { output: text, taken: codec.byteLength!(text), state };
}
