// Loads the WebAssembly in `units.wat`, once a program has had enough text for that to pay.

export interface Simd {
  /** Whether UTF-16 of up to 64 KB has a surrogate. */
  hasSurrogate(bytes: Uint8Array, bigEndian: boolean): boolean;
  /** A stretch of `text` with "\n" for each CRLF and `lone` for each other CR. */
  joinLineEnds(text: string, start: number, end: number, lone: string): string;
}

/** For less than this, copying in and out costs more than is saved. */
const SHORTEST = 512;
/** Loading takes about as long as it saves on this many units. */
const WORTH_LOADING = 1 << 22;

let unitsSeen = 0;
let loaded: Simd | false | undefined;

/** The functions, if they can be had and are worth using for `length` units. */
export function simdFor(length: number): Simd | false {
  if (length < SHORTEST) return false;
  if (loaded === undefined) {
    unitsSeen += length;
    if (unitsSeen >= WORTH_LOADING) loaded = load();
  }
  return loaded ?? false;
}

function load(): Simd | false {
  try {
    return (require("./units") as typeof import("./units")).instantiate();
  } catch {
    return false;
  }
}
