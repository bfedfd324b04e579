// Chooses the codec of `:text`.
import type { Codec } from "../../Encode/codec";
import { strictUtf8 } from "../../Encode/codecs/utf8";
import { lazily } from "../../base/lazily";
import { findByMark, markOf, mayBeMark } from "../Detecting";
import type { Contest } from "./Contest";
import type { Detection } from "./Detection";
import type { Source } from "./Pass";
import { CONTROL, ENOUGH_TO_CHOOSE } from "../../detect/evidence";
import { SIGNATURE_LENGTH } from "./plain";

const sniff = lazily(() => require("../../detect/sniff") as typeof import("../../detect/sniff"));
const contest = lazily(() => require("./Contest") as typeof import("./Contest"));
const detection = lazily(() => require("./Detection") as typeof import("./Detection"));

/** One codec, a list to try, `"detect"`, or nothing, which leaves it to the file to show that it is not UTF-8. */
export type Candidates = readonly Codec[] | "detect" | undefined;

/** What a chooser needs of its layer. */
export interface Input {
  readonly origin: number;
  readonly source: Source;
  /** Whether `source` has to hold what it gives, so that it should be asked for little, and once. */
  readonly isPipe: boolean;
  readonly mayWait: boolean;
  readonly appends: boolean;
}

export class Chooser {
  /** The first bytes of the file, as a byte string. */
  signature = "";
  /** The encoding of the file's byte order mark, if that contradicts the one named. */
  conflict: Codec | undefined = undefined;
  /** Whether `"detect"` has yet to meet anything but ASCII in a pipe. */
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
    // A file can be asked for a fair sample, where a pipe must not be kept waiting for one.
    const isHurried = input.mayWait && (typeof candidates !== "object" || !input.isPipe);
    if (!last && !(isHurried ? sniff().isEnough(head) : head.length >= ENOUGH_TO_CHOOSE)) return "more";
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
    // A pipe may have been read further since a detection had to wait.
    if (this.detection?.from !== from)
      this.detection = new (detection().Detection)(from, isPipe, this.signature, from === origin);
    const codec = this.detection.run(source);
    this.undecided = false;
    return codec;
  }

  private byName(named: Codec, head: Buffer, last: boolean, { appends }: Input): Codec | "more" {
    const codec = orderOf(named, head, last);
    if (codec === "more" || !mayBeMark(head) || !(appends || isUnicode(codec))) return codec;
    const marked = findByMark(head, last, sniff().MARKED);
    if (marked === "more") return marked;
    // The mark of UTF-32LE is also that of UTF-16LE and a NUL.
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

/** Whether a file that was taken for UTF-8, for want of any other sign, starts as something else. */
export function seemsNotUtf8(head: Buffer): boolean {
  if (findByMark(head, true, [strictUtf8])) return false;
  if (!fits(strictUtf8, head)) return true;
  return (
    head.includes("\x1b$") &&
    (require("../../detect/changes") as typeof import("../../detect/changes")).ISO_2022.test(head.toString("latin1"))
  );
}

function fits(codec: Codec, head: Buffer): boolean {
  return codec.decode(head, 0, head.length, 0, false).malformed === 0;
}

/** For plain UTF-16 or UTF-32, the byte order that the file shows. Any other codec is its own answer. */
function orderOf(codec: Codec, head: Buffer, last: boolean): Codec | "more" {
  const { byteOrders } = codec;
  if (!byteOrders) return codec;
  const marked = findByMark(head, last, byteOrders);
  if (marked) return marked;
  if (!last && !sniff().isEnough(head)) return "more";
  return sniff().likelierOrder(byteOrders, head);
}
