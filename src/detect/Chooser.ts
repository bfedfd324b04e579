// Chooses the codec of a text file, from its contents and the option `encoding`.
import type { Codec } from "../Encode/codec";
import { strictUtf8 } from "../Encode/codecs/utf8";
import { lazily } from "../base/lazily";
import { findByMark, markOf, mayBeMark } from "./marks";
import type { Contest } from "./Contest";
import type { Detection } from "./Detection";
import type { Source } from "./Pass";
import { CONTROL, ENOUGH_TO_CHOOSE, SIGNATURE_LENGTH } from "./evidence";

const sniff = lazily(() => require("./sniff") as typeof import("./sniff"));
const contest = lazily(() => require("./Contest") as typeof import("./Contest"));
const detection = lazily(() => require("./Detection") as typeof import("./Detection"));

/** One codec, a list to try, `"detect"`, or `undefined`: UTF-8 unless the file shows itself to be UTF-16 or UTF-32. */
export type Candidates = readonly Codec[] | "detect" | undefined;

/** What a chooser needs to know about the file. */
export interface Input {
  /** The offset at which the text starts. */
  readonly origin: number;
  readonly source: Source;
  /** Whether the file cannot be read twice. `source` then has to keep what it gives, so ask it for little. */
  readonly isPipe: boolean;
  /** Whether asking for more bytes may wait for another process. */
  readonly mayWait: boolean;
  readonly appends: boolean;
}

/** Chooses the codec of one file. If `source` throws, the same call can be made again, and goes on where it was. */
export class Chooser {
  /** The first bytes of the file, as a byte string. */
  signature = "";
  /** The encoding of the file's byte order mark, if that contradicts the one named. */
  conflict: Codec | undefined = undefined;
  /** Set while `"detect"` has seen only ASCII in a pipe. Call `detect` at the first line that is not ASCII. */
  undecided = false;
  private contest: Contest | undefined = undefined;
  private detection: Detection | undefined = undefined;

  constructor(private readonly candidates: Candidates) {}

  /** The codec of a file that starts with `head`, or "more" if more bytes are needed and `last` is false. */
  choose(head: Buffer, last: boolean, input: Input): Codec | "more" {
    const { candidates } = this;
    this.signature = head.toString("latin1", 0, SIGNATURE_LENGTH);
    if (typeof candidates === "object" && candidates.length === 1) return this.byName(candidates[0], head, last, input);
    const marked = mayBeMark(head) ? findByMark(head, last, sniff().MARKED) : undefined;
    if (marked) return marked;
    // Waiting for a full sample would hold back a pipe's first line. A list has to wait in any case.
    const mustNotWait = input.mayWait && (typeof candidates !== "object" || !input.isPipe);
    if (!last && !(mustNotWait ? sniff().isEnough(head) : head.length >= ENOUGH_TO_CHOOSE)) return "more";
    // Most files show no sign of being anything but UTF-8, and need no other codec loaded.
    const isPlain = !head.subarray(0, ENOUGH_TO_CHOOSE).includes(0) && !CONTROL.test(this.signature);
    const wide = isPlain ? undefined : sniff().unmarked(head);
    if (wide || !candidates) return wide ?? strictUtf8;
    if (candidates !== "detect") return this.fromList(candidates, head, input);
    this.undecided = input.isPipe;
    return input.isPipe ? strictUtf8 : this.detect(input, input.origin);
  }

  /** The likeliest codec for the text from the offset `from` on. */
  detect({ source, isPipe, origin }: Input, from: number): Codec {
    // An unfinished detection is out of date if the program has read on since.
    if (this.detection?.from !== from)
      this.detection = new (detection().Detection)(from, isPipe, this.signature, from === origin);
    const codec = this.detection.run(source);
    this.undecided = false;
    return codec;
  }

  /** The named codec. It also notes a byte order mark that contradicts the name. */
  private byName(named: Codec, head: Buffer, last: boolean, { appends }: Input): Codec | "more" {
    const codec = orderOf(named, head, last);
    if (codec === "more" || !mayBeMark(head) || !(appends || isUnicode(codec))) return codec;
    const marked = findByMark(head, last, sniff().MARKED);
    if (marked === "more") return marked;
    // The mark of UTF-32LE could also be the mark of UTF-16LE followed by a NUL.
    const agrees = findByMark(head, true, [codec]) && (markOf(codec).length !== 2 || !marked || !fits(marked, head));
    this.conflict = !marked || agrees || markOf(marked).equals(markOf(codec)) ? undefined : marked;
    return codec;
  }

  private fromList(list: readonly Codec[], head: Buffer, { origin, source, isPipe }: Input): Codec {
    this.contest ??= new (contest().Contest)(
      list.map((codec) => orderOf(codec, head, true) as Codec),
      origin,
    );
    return isPipe ? this.contest.sideBySide(source) : this.contest.inTurn(source);
  }
}

export function isUnicode(codec: Codec): boolean {
  return codec.unicode === true || codec.name.startsWith("UCS-2");
}

/** Whether the start of a file contradicts UTF-8, which was chosen only as the default. */
export function seemsNotUtf8(head: Buffer): boolean {
  if (findByMark(head, true, [strictUtf8])) return false;
  if (!fits(strictUtf8, head)) return true;
  return (
    head.includes("\x1b$") &&
    (require("./changes") as typeof import("./changes")).ISO_2022.test(head.toString("latin1"))
  );
}

function fits(codec: Codec, head: Buffer): boolean {
  return codec.decode(head, 0, head.length, 0, false).malformed === 0;
}

/** For plain UTF-16 or UTF-32, the byte order that the file shows. Any other codec is returned as it is. */
function orderOf(codec: Codec, head: Buffer, last: boolean): Codec | "more" {
  const { byteOrders } = codec;
  if (!byteOrders) return codec;
  const marked = findByMark(head, last, byteOrders);
  if (marked) return marked;
  if (!last && !sniff().isEnough(head)) return "more";
  return sniff().likelierOrder(byteOrders, head);
}
