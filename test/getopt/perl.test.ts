// Holds the two option parsers to the installed Perl.
import fc from "fast-check";
import { ARGV, onWarn } from "../../src";
import { Configure, GetOptionsFromArray } from "../../src/modules/Getopt/Long";
import { getopts } from "../../src/modules/Getopt/Std";
import { askPerl, differences, joined, pieces, runs } from "../format/support";
import { testWithPerl } from "../support/perl";

const SPECS = `verbose|v+ version color|c! dry-run|n out|o=s keep|k=i mode|m=o rate|r=f tag|t=s@ port|p=i@ define|D=s%
  weight|w=f% env|e:s% count|C:i% level|l:i label|L:s jobs|j:4 more|M:+ help|h|? Upper|U stdin| --size|s=n ratio:f`
  .split(/\s+/)
  .concat("");
const REPEATS = ["pair=s@{2}", "point=f@{1,3}", "words:s@{,}", "set=s%{1,}", "last=i{2}"];
const SETTINGS =
  `bundling bundling_override bundling_values gnu_getopt gnu_compat no_gnu_compat posix_default require_order
  pass_through no_ignore_case ignore_case_always no_auto_abbrev no_getopt_compat prefix_pattern=--|-|\\/
  long_prefix_pattern=--|\\/`.split(/\s+/);

const names = [...SPECS, ...REPEATS].flatMap((spec) => spec.replace(/^--|[=:!+].*/g, "").split("|"));
const name = pieces(...names, ..."ve verb VERB no nocolor no-color noc no-c upper V la p po x unknown".split(" "));
const value = pieces(..."5 -3 +7 0 0755 09 1.5 .5 2. 1e3 abc a=1 a=b=c b= =2 - -- -x +x 4v".split(" "), "", "a b");
const argument = fc.oneof(
  { arbitrary: joined(pieces("--", "--", "-", "-", "+", "/"), name), weight: 4 },
  { arbitrary: joined(pieces("--", "--", "-", "+"), name, pieces("="), value), weight: 2 },
  {
    arbitrary: joined(pieces("-", "-v", "-nc", "-x"), pieces(..."vcnokmrtDwelLjMUV"), fc.oneof(pieces("", "v"), value)),
    weight: 2,
  },
  { arbitrary: value, weight: 4 },
  // Perl 5.36 misreads these as real numbers and in bundles, so they go only to options that take integers.
  joined(pieces("--keep=", "--mode="), pieces("1_000", "0x1f", "0b11", "-0x1", "0_7")),
);

/** Perl has strings where the port has numbers and booleans, and its hashes have no order. */
function comparable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(comparable);
  if (typeof value === "object" && value !== null) return comparable(Object.entries(value).sort());
  if (typeof value === "boolean") return Number(value);
  return typeof value === "string" && /^[-+]?[\d.]+(e\d+)?$/.test(value) ? Number(value) : (value ?? null);
}

function collecting(parse: (into: Record<string, unknown>) => boolean, rest: string[]) {
  const into = {};
  const warnings: string[] = [];
  const previous = onWarn((message) => warnings.push(message));
  try {
    return [comparable([parse(into), into]), rest, warnings];
  } finally {
    onWarn(previous);
  }
}

const COLLECT = "my (%into, @warnings); local $SIG{__WARN__} = sub { push @warnings, @_ if $_[0] !~ / line \\d+/ };";
const normalized = (answers: any[]) =>
  answers.map((answer) => answer && [comparable(answer.slice(0, 2)), answer[2].map(String), answer[3]]);

testWithPerl("GetOptions reads a command line as Perl does", () => {
  const settings = fc.array(pieces(...SETTINGS), { maxLength: 3 });
  const specs = fc.tuple(fc.subarray(SPECS, { minLength: 14 }), fc.oneof(fc.constant([]), fc.subarray(REPEATS)));
  const cases = fc
    .sample(fc.tuple(fc.array(argument, { maxLength: 4 }), settings, specs, fc.boolean()), runs(1200))
    .map(
      ([args, words, lists, calls]) => [args, words, lists.flat(), calls] as [string[], string[], string[], boolean],
    );
  const answers = askPerl(
    `require Getopt::Long; my ($args, $words, $specs, $calls) = @_; ${COLLECT}
     Getopt::Long::Configure("default", @$words);
     my $note = sub { push @{ $into{calls} }, [map "$_", @_] };
     my @specs = $calls ? map { $_, $note } @$specs, "<>" : @$specs;
     [Getopt::Long::GetOptionsFromArray($args, \\%into, @specs) ? 1 : 0, \\%into, $args, \\@warnings]`,
    cases,
  );
  const ours = ([args, words, specs, calls]: (typeof cases)[number]) => {
    const rest = [...args];
    Configure("default", ...words);
    return collecting((into) => {
      const note = (...seen: unknown[]) => (into.calls = [...((into.calls as unknown[]) ?? []), seen]);
      return GetOptionsFromArray(
        rest,
        into,
        ...((calls ? [...specs, "<>"].flatMap((spec) => [spec, note]) : specs) as string[]),
      );
    }, rest);
  };
  expect(differences(cases, normalized(answers), ours)).toEqual([]);
});

testWithPerl("getopts reads a command line as Perl does", () => {
  const bundle = fc.array(pieces(..."vqokx5-"), { maxLength: 3 }).map((letters) => `-${letters.join("")}`);
  const args = fc.array(fc.oneof(bundle, bundle, pieces("file", "", "0")), { maxLength: 5 });
  const cases = fc.sample(fc.tuple(args, pieces("vqo:k:", "o:v", "vo:5", "v-:", "")), runs(400));
  const answers = askPerl(
    `require Getopt::Std; local @ARGV = @{ $_[0] }; ${COLLECT}
     [Getopt::Std::getopts($_[1], \\%into) ? 1 : 0, \\%into, [@ARGV], \\@warnings]`,
    cases,
  );
  const ours = ([given, letters]: (typeof cases)[number]) => {
    ARGV.files = [...given];
    return collecting((into) => getopts(letters, into), ARGV.files);
  };
  expect(differences(cases, normalized(answers), ours)).toEqual([]);
});
