// Holds re, split and quotemeta to the installed Perl.
import fc from "fast-check";
import { quotemeta, re, split } from "../../src";
import { askPerl, differences, joined, pieces, runs } from "../format/support";
import { testWithPerl } from "../support/perl";

const words = (list: string) => pieces(...list.trim().split(/\s+/));
const repeated = (part: fc.Arbitrary<string>, maxLength: number, minLength = 0) =>
  fc.array(part, { minLength, maxLength, size: "max" }).map((parts) => parts.join(""));

const BYTES = [..."aaabbABks1_,,--].{ \t\r\n\n\v\x85\xa0\xc9\xe9"];
const bytes = repeated(pieces(...BYTES), 9);
const text = repeated(pieces(...BYTES, ..."жЖ٣\u2003\u2028😀"), 9);

const setEscape = words(String.raw`\s \S \w \W \d \D \h \H \v \V`);
const character = words(String.raw`a a b B k , 1 \- \] \. \t \n \r \e \x2c \x{e9} \xa0 \054 \cI \o{141} \N{U+61} \# é`);
const member = fc.oneof(
  setEscape,
  character,
  words(String.raw`a-c A-Z \x80-\xff - . ^ $ | ( \b`),
  pieces(" "),
  joined(
    pieces("[:", "[:^"),
    words("alpha alnum ascii blank cntrl digit graph lower print punct space upper word xdigit"),
    pieces(":]"),
  ),
);
const brackets = joined(pieces("[a", "[,", "[^b", "[^\\n", "[]", "[^]"), repeated(member, 3), pieces("]"));
const single = fc.oneof(character, character, setEscape, brackets, words(String.raw`. . \N ] } - \Q.\E \Q-]\E`));
const assertion = words(String.raw`^ $ \A \z \Z \b \B`);
const quantifier = words("* + ? *? +? ?? {2} {1,} {,2} {1,2}? {0,1}");
const filler = pieces(" ", "\\ ", "(?#note)", "#,\n", "(?i)", "(?-i)", "(?s)", "(?m)", "(?x)", "\\R");

// Only groups that capture nothing and cannot be empty are repeated: in the others, the two engines differ by design.
const plain = fc.oneof(single, joined(single, quantifier));
const { pattern } = fc.letrec<{ pattern: string; item: string }>((tie) => ({
  pattern: fc.array(repeated(tie("item"), 3), { minLength: 1, maxLength: 2 }).map((branches) => branches.join("|")),
  item: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: plain, weight: 6 },
    { arbitrary: assertion, weight: 2 },
    filler,
    joined(pieces("(?:"), single, plain, pieces("|"), single, pieces(")"), quantifier),
    joined(words("(?= (?! (?<= (?<!"), single, pieces(")")),
    { arbitrary: joined(words("( ( (?: (?i: (?-i: (?^: (?s-m:"), tie("pattern"), pieces(")")), weight: 2 },
  ),
}));

/** In Perl, `\Q` belongs to the string and not to the pattern, and `\N{U+…}` asks for Unicode's rules. */
const COMPILE = String.raw`
  my ($pattern, $flags, $text) = map text_from($_), @_;
  $pattern =~ s/\\Q(.*?)\\E/quotemeta $1/ge;
  $pattern =~ s/\\N\{U\+61\}/a/g;
  $pattern =~ s/\(\?\^:/(?-imsx:/g if $flags =~ /u/;`;

/** Perl 5.36 dies of a quantifier on a class that holds no character. Those few cases are left out. */
function compare<Case>(cases: Case[], answers: unknown[], ours: (one: Case) => unknown) {
  const answered = (_: unknown, index: number) => answers[index] !== null;
  expect(cases.filter(answered).length).toBeGreaterThan(cases.length * 0.98);
  expect(differences(cases.filter(answered), answers.filter(answered), ours)).toEqual([]);
}

testWithPerl.each([
  ["bytes", bytes, pieces("", "", "i", "m", "s", "x", "xx", "n", "ms", "ix")],
  ["text, with the flag u", text, pieces("u", "u", "iu", "msu", "xu")],
])("re matches %s as Perl does", (_, subject, flags) => {
  const cases = fc
    .sample(fc.tuple(pattern, flags, subject), runs(1200))
    .map(([source, letters, input]) => [
      letters.includes("u") ? source.replaceAll("(?^:", "(?-imsx:") : source,
      letters,
      input,
    ]);
  const answers = askPerl(
    `${COMPILE} $text =~ /(?$flags)$pattern/ ? [$\`, $&, map \${^CAPTURE}[$_], 0 .. $#+ - 1] : []`,
    cases,
  );
  const ours = ([source, letters, input]: string[]) => {
    const match = re(source, letters).exec(input);
    return match ? [input.slice(0, match.index), ...match] : [];
  };
  compare(cases, answers, ours);
});

testWithPerl("split cuts as Perl does", () => {
  const common = words(String.raw`, , \t \| \s+ \s* \s*,\s* ^ $ (,) (-)|, \b x* ,*? |, (?=a)|a, (?<=a)|,+ ab \n`);
  // Perl takes an escaped space for " " too, and (?^ would turn off the rules that wide text asks for.
  const generated = pattern.filter((source) => source !== "\\ " && !source.includes("(?^"));
  const separator = fc.oneof(pieces(" ", ""), common, generated);
  const limit = fc.constantFrom(0, 0, 0, -1, 1, 2, 3);
  const cases = fc.sample(fc.tuple(separator, pieces(""), fc.oneof(bytes, text), limit), runs(2000));
  const answers = askPerl(`${COMPILE} [split $pattern, $text, $_[3]]`, cases);
  compare(cases, answers, ([source, , input, most]) => split(source, input, most));
});

testWithPerl("split and quotemeta treat each character as Perl does", () => {
  const blocks = Array.from({ length: 0x32 }, (_, block) =>
    String.fromCharCode(...Array.from({ length: 256 }, (_, index) => block * 256 + index)),
  );
  const cases = [...blocks, `${blocks[0]}€`, "\ufe0f\ufeff\ufffd😀"].map((block) => [block]);
  const answers = askPerl("my $text = text_from(shift); [quotemeta($text), split ' ', $text]", cases);
  expect(differences(cases, answers, ([block]) => [quotemeta(block), ...split(" ", block)])).toEqual([]);
});
