import { inspect } from "node:util";
import fc from "fast-check";
import { perl } from "../support/perl";

/** Seeded and quick, unless FUZZ_RUNS asks for a longer search, which starts from a new seed. */
export function runs(quick: number): { numRuns: number; seed?: number } {
  const asked = process.env.FUZZ_RUNS;
  return asked ? { numRuns: Number(asked) } : { numRuns: quick, seed: 536 };
}

export const pieces = (...choices: string[]): fc.Arbitrary<string> => fc.constantFrom(...choices);
export const joined = (...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
  fc.tuple(...parts).map((texts) => texts.join(""));

export type Scalar = string | number | bigint | boolean | undefined;

/** A scalar in the form that `scalar_from` reads in Perl. A double travels as its bits. */
export function portable(value: Scalar): unknown {
  if (typeof value === "string") return ["text", value];
  if (typeof value === "boolean") return ["boolean", Number(value)];
  if (value === undefined) return ["undef"];
  if (typeof value === "bigint" || (Number.isSafeInteger(value) && !Object.is(value, -0))) {
    return ["integer", `${value}`];
  }
  return ["double", Buffer.from(Float64Array.of(value).buffer).toString("hex")];
}

/** Runs `body` as a Perl sub on each case, which it finds in `@_`. The answer is `null` where it dies. */
export function askPerl(body: string, cases: unknown[][]): unknown[] {
  const program = String.raw`
    use JSON::PP;
    sub text_from { my $text = shift; utf8::downgrade($text, 1); $text }
    sub scalar_from {
      my ($type, $value) = @{ shift() };
      return $type eq "text" ? text_from($value) : $type eq "boolean" ? !!$value : $type eq "integer" ? 0 + $value
        : $type eq "double" ? unpack("d", pack "H*", $value) : undef;
    }
    sub answer { ${body} }
    my $json = JSON::PP->new->utf8->ascii->allow_nonref;
    print $json->encode(scalar eval { answer(@{ $json->decode($_) }) }), "\n" for <STDIN>;
  `;
  const output = perl(program, cases.map((one) => JSON.stringify(one)).join("\n"));
  return output
    .toString()
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** The first few cases on which `ours` and Perl's answers differ. Throwing counts as `null`. */
export function differences<Case>(cases: Case[], answers: unknown[], ours: (one: Case) => unknown): string[] {
  const attempt = (one: Case): unknown => {
    try {
      return ours(one);
    } catch {
      return null;
    }
  };
  return cases
    .map((input, index) => ({ input, perl: answers[index], ours: attempt(input) }))
    .filter((result) => JSON.stringify(result.perl) !== JSON.stringify(result.ours))
    .slice(0, 8)
    .map((result) => inspect(result, { depth: null, breakLength: Infinity, compact: true }));
}
