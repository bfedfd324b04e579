import type { Codec } from "../../src/Encode/codec";
import { findCodec } from "../../src/Encode/registry";
import { perl } from "../support/perl";

/** Options for fast-check: the same cases each time, and as many as FUZZ_RUNS asks for. */
export function seeded(runs: number): { seed: number; numRuns: number } {
  return { seed: 20_260_101, numRuns: Number(process.env.FUZZ_RUNS ?? runs) };
}

export function codec(name: string): Codec {
  return findCodec(name)!;
}

export function hex(bytes: string): Buffer {
  return Buffer.from(bytes.replaceAll(" ", ""), "hex");
}

/** Decodes as a layer does, with input arriving up to each cut in turn. Bad sequences show as `<e282>`. */
export function decodeInPieces(from: Codec, bytes: Buffer, cuts: number[] = []): string {
  let text = "";
  let index = 0;
  let state = 0;
  [...cuts, bytes.length].forEach((end, piece) => {
    for (let malformed = -1; malformed !== 0;) {
      const decoded = from.decode(bytes, index, end, state, piece === cuts.length);
      ({ malformed, state } = decoded);
      index = decoded.end + malformed;
      if (index > end) throw new Error(`${from.name} went past the end of its input`);
      text += decoded.text + (malformed ? `<${bytes.toString("hex", decoded.end, index)}>` : "");
    }
  });
  if (index !== bytes.length) throw new Error(`${from.name} left input behind`);
  return text;
}

/** The value of a Perl expression of `@$_`, for each list of arguments. */
export function askPerl(expression: string, argumentLists: unknown[][]): unknown[] {
  const program = `use Encode; use JSON::PP; use bytes (); my $json = JSON::PP->new->utf8; local $/;
    print $json->encode([map { scalar do { ${expression} } } @{ $json->decode(<STDIN>) }])`;
  return JSON.parse(perl(program, JSON.stringify(argumentLists)).toString());
}
