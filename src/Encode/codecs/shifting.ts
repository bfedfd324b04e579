import { unitsAt } from "../../base/strings";
import type { Codec, Decoded, Encoded } from "../codec";
import { BytesBuilder, TextBuilder } from "./builders";

/** One of the character sets that a seven-bit encoding shifts between. */
export interface Mode {
  /** The sequences that select it. Encoding uses the first. */
  shifts: readonly string[];
  /** The length of its printable characters. Controls and the space are one byte in every mode. */
  width: 1 | 2;
  codePointOf(code: number): number | undefined;
  codeOf(codePoint: number): number | undefined;
}

export interface Scheme {
  name: string;
  /** The first is ASCII, in which text starts and ends. A state is an index into these. */
  modes: readonly Mode[];
  /** Sequences that leave the mode as it is, each with the text that it stands for. */
  escapes?: Readonly<Record<string, string>>;
  /** Written before anything else. */
  preamble?: string;
  /** A character to write in place of the `length` code units at `index`. */
  fold?: (text: string, index: number) => { codePoint: number; length: number } | undefined;
}

interface Sequence {
  bytes: string;
  text: string;
  mode?: number;
}

/** Set in an encoder's state once the preamble is written. */
const STARTED = 0x10;

function isPrintable(byte: number): boolean {
  return byte > 0x20 && byte < 0x7f;
}

/** Whether the bytes from `start` are `sequence`, as far as they go. */
function agrees(sequence: string, bytes: Buffer, start: number, end: number): boolean {
  for (let index = Math.min(sequence.length, end - start) - 1; index >= 0; index--) {
    if (bytes[start + index] !== sequence.charCodeAt(index)) return false;
  }
  return true;
}

/** The codec of a seven-bit encoding with shift sequences, such as ISO-2022-JP. */
export function shifting({ name, modes, escapes = {}, preamble, fold }: Scheme): Codec {
  const sequences: Sequence[] = [
    ...modes.flatMap(({ shifts }, mode) => shifts.map((bytes) => ({ bytes, text: "", mode }))),
    ...Object.entries(escapes).map(([bytes, text]) => ({ bytes, text })),
  ];
  const startsSequence = new Uint8Array(256);
  for (const { bytes } of sequences) startsSequence[bytes.charCodeAt(0)] = 1;

  function decode(bytes: Buffer, start: number, end: number, state: number, last: boolean): Decoded {
    const text = new TextBuilder();
    let index = start;
    const stop = (malformed: number): Decoded => ({ text: text.build(), end: index, state, malformed });
    const cutOff = (): Decoded => stop(last ? end - index : 0);

    while (index < end) {
      const first = bytes[index];
      if (startsSequence[first]) {
        const sequence = sequences.find((candidate) => agrees(candidate.bytes, bytes, index, end));
        if (!sequence) return stop(1);
        if (index + sequence.bytes.length > end) return cutOff();
        text.addText(sequence.text);
        state = sequence.mode ?? state;
        index += sequence.bytes.length;
      } else if (isPrintable(first)) {
        const mode = modes[state];
        if (index + mode.width > end) return cutOff();
        if (!isPrintable(bytes[index + mode.width - 1])) return stop(1);
        const codePoint = mode.codePointOf(mode.width === 1 ? first : (first << 8) | bytes[index + 1]);
        if (codePoint === undefined) return stop(mode.width);
        text.add(codePoint);
        index += mode.width;
      } else {
        if (first > 0x7f) return stop(1);
        text.add(first);
        index++;
      }
    }
    return stop(0);
  }

  function encode(text: string, start: number, state: number): Encoded {
    const bytes = new BytesBuilder();
    if (preamble && state === 0) bytes.addByteString(preamble);
    let current = state & ~STARTED;
    let index = start;
    while (index < text.length) {
      const folded = fold?.(text, index);
      const codePoint = folded?.codePoint ?? text.codePointAt(index)!;
      const mode = modes.findIndex((candidate) => candidate.codeOf(codePoint) !== undefined);
      if (mode < 0) break;
      if (mode !== current) bytes.addByteString(modes[mode].shifts[0]);
      bytes.add(modes[mode].codeOf(codePoint)!);
      current = mode;
      index += folded?.length ?? unitsAt(text, index);
    }
    return { bytes: bytes.build(), end: index, state: preamble ? current | STARTED : current };
  }

  return { name, decode, encode, finish: (state) => Buffer.from(state & ~STARTED ? modes[0].shifts[0] : "", "latin1") };
}
