// Random pictures and reports, compared with the installed Perl.

import fc from "fast-check";
import { Pager } from "../../src/format/Pager";
import { defineFormat, swrite } from "../../src/format/report";
import { formatSettings } from "../../src/format/settings";
import { testWithPerl } from "../support/perl";
import { askPerl, differences, joined, pieces, portable, runs, type Scalar } from "./support";

const defaults = { ...formatSettings };
afterEach(() => Object.assign(formatSettings, defaults));

const run = (character: string): fc.Arbitrary<string> => fc.nat(9).map((count) => character.repeat(count));
const prose = (...extra: string[]): fc.Arbitrary<string> =>
  fc.string({ unit: pieces("a", "the", "well-known", "end.", "x,", "unbreakable", " ", " ", " ", ...extra) });

const alignment = fc.oneof(run("<"), run(">"), run("|"));
const digits = joined(pieces("#", "0#", ""), pieces("", "#", "###"), pieces("", ".", ".#", ".###"));
const literal = pieces(" ", " ", "  ", " : ", "\t", "|", "x", "");
const amount = fc.oneof(
  fc.tuple(fc.integer({ min: -20000, max: 20000 }), fc.nat(5)).map(([whole, places]) => whole / 10 ** places),
  fc.constantFrom(0.5, 9.5, 99.5, 9.95, 9.9995, -9.5, -0.5, -0, 0.125, Infinity, undefined, true, "12x", ""),
);

function picture(field: fc.Arbitrary<string>, ending: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const fields = fc.string({ unit: joined(literal, field), minLength: 1, maxLength: 3 });
  return joined(fields, literal, ending);
}

function compareWithPerl(pictures: fc.Arbitrary<string>, value: fc.Arbitrary<Scalar>): unknown[] {
  const breaks = pieces(" \n-", " \n-", " \n-", ",", "\n", " ", "");
  const cases = fc.sample(fc.tuple(pictures, breaks, fc.array(value, { minLength: 2, maxLength: 6 })), runs(1000));
  const answers = askPerl(
    `(my $picture, local $:, my @values) = map scalar_from($_), @_;
     local $^A = "";
     formline $picture, @values;
     ["$^A", map { $_[$_ + 2][0] eq "text" ? $values[$_] : () } 0 .. $#values]`,
    cases.map(([text, characters, values]) => [text, characters, ...values].map(portable)),
  );
  return differences(cases, answers, ([text, characters, values]) => {
    formatSettings.lineBreakCharacters = characters;
    const refs = values.map((value) => ({ value }));
    const result = swrite(text, refs);
    return [result, ...refs.filter((_, index) => typeof values[index] === "string").map((ref) => ref.value)];
  });
}

testWithPerl("text fields", () => {
  const field = joined(pieces("@", "^"), fc.oneof(alignment, alignment, pieces("*")));
  const line = picture(field, pieces("\n", "\n", "~\n", ""));
  const text = prose("\n", "\n", "\t", "\r", "\x01", "é", "日本", "😀", "@<", "~");
  expect(compareWithPerl(fc.oneof(line, joined(line, line)), text)).toEqual([]);
});

// Perl counts the dots in bytes, so these texts have no wide characters.
testWithPerl("fields that end in dots", () => {
  const field = joined(pieces("@", "^"), alignment, pieces("...", "...", ""));
  expect(compareWithPerl(picture(field, pieces("\n", "~\n", "")), prose("\n", "\t", "\r", "!"))).toEqual([]);
});

testWithPerl("numeric fields", () => {
  expect(compareWithPerl(picture(joined(pieces("@", "^"), digits), pieces("\n", "~\n", "")), amount)).toEqual([]);
});

testWithPerl("repeated lines", () => {
  const line = picture(joined(pieces("^"), fc.oneof(alignment, pieces("*"))), pieces("~~\n", "~~\n", "\n"));
  expect(compareWithPerl(fc.oneof(line, joined(line, line)), prose("\n", "\r", "😀"))).toEqual([]);
});

testWithPerl("paged reports", () => {
  const record = fc.record({ note: prose("\n"), extra: prose("\n"), breakPage: fc.nat(7).map((roll) => roll === 0) });
  const cases = fc.sample(fc.tuple(fc.nat(9), fc.constantFrom("", "ONE", "THREE"), fc.array(record)), runs(300));
  const formats = [
    ["format ONE =", "Page @< @<", "$%, $-", "."],
    ["format THREE =", "Page @<", "$%", "", "---", "."],
    ["format ROW =", "* ^<<<<<<<", "$note", "~~^<<<<<<<", "$note", "~ @*", "$extra", "."],
  ];
  const answers = askPerl(
    `my ($length, $top, $records) = @_;
     open my $out, ">", \\(my $report = "");
     my $previous = select $out;
     ($~, $=) = ("ROW", $length);
     $^ = $top if $top;
     my @states = map {
       ($note, $extra) = @$_{qw(note extra)};
       $- = 0 if $_->{breakPage};
       write;
       "$% $-";
     } @$records;
     select $previous;
     return [$report, @states];\n${formats.flat().join("\n")}\n`,
    cases,
  );
  const write = ([length, top, records]: (typeof cases)[number]): string[] => {
    const pager = Object.assign(new Pager(), { name: "ROW", topName: top || undefined, linesPerPage: length });
    defineFormat("ONE", [["Page @< @<", () => [pager.pageNumber, pager.linesLeft]]]);
    defineFormat("THREE", [["Page @<", () => [pager.pageNumber]], "", "---"]);
    let report = "";
    const states = records.map(({ note, extra, breakPage }) => {
      const rest = { value: note };
      defineFormat("ROW", [
        ["* ^<<<<<<<", () => [rest]],
        ["~~^<<<<<<<", () => [rest]],
        ["~ @*", () => [extra]],
      ]);
      if (breakPage) pager.linesLeft = 0;
      pager.write(undefined, (text) => (report += text));
      return `${pager.pageNumber} ${pager.linesLeft}`;
    });
    return [report, ...states];
  };
  expect(differences(cases, answers, write)).toEqual([]);
});
