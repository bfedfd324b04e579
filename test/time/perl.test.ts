// Holds perlio/POSIX to the installed Perl, and so to the GNU C library.
import fs from "node:fs";
import fc from "fast-check";
import { gmtime, localtime, mktime, strerror, strftime } from "../../src/modules/POSIX";
import { askPerl, differences, joined, pieces, runs } from "../format/support";
import { skipping } from "../support/platform";
import { testWithPerl } from "../support/perl";

const hasGlibc =
  process.platform === "linux" && Boolean((process.report.getReport() as any).header.glibcVersionRuntime);
const compares =
  hasGlibc && fs.existsSync("/usr/share/zoneinfo/Europe") ? testWithPerl : skipping(test, "needs glibc and zone files");

const zone = pieces(
  ..."UTC Europe/Berlin America/New_York Asia/Kolkata Australia/Lord_Howe America/Sao_Paulo Europe/Dublin".split(" "),
  ...":Asia/Kathmandu America/St_Johns EST5EDT UTC+2 <+0330>-3:30 Nowhere/Land".split(" "),
  "CET-1CEST,M3.5.0,M10.5.0/3",
  "AAA-10BBB-10:30,J280/1,95/3:30",
  "",
);
const integer = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
/** Half of the times are close to a change of the clocks in Berlin or New York. */
const time = fc.oneof(
  integer(0, 2 ** 31 - 1).map((seconds) => seconds * 2),
  fc
    .tuple(fc.constantFrom(1711846800, 1729990800, 1710054000, 1730613600), integer(-4, 4))
    .map(([at, step]) => at + step * 1800),
);
/** From month 14 on, the strftime of Perl 5.36 is wrong by up to two days. */
const fields = fc.tuple(
  integer(-5, 70),
  integer(-5, 70),
  integer(-2, 26),
  integer(-3, 35),
  integer(-2, 13),
  integer(72, 160),
);

const conversion = joined(
  pieces("%"),
  pieces("", "", "", "-", "_", "0", "^", "#", "^_", "0-"),
  pieces("", "", "", "1", "3", "12"),
  pieces("", "", "", "", "E", "O"),
  pieces(..."aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%%qN+:"),
).filter((text) => !/#.*E/.test(text));
const format = fc.array(conversion, { minLength: 1, maxLength: 4 }).map((parts) => `[${parts.join("|")}]`);

function compare(cases: unknown[][], body: string, ours: (...args: any[]) => unknown) {
  const answers = askPerl(`use POSIX; $ENV{TZ} = shift; tzset; ${body}`, cases);
  const inZone = ([name, ...args]: unknown[]) => {
    process.env.TZ = name as string;
    return ours(...args);
  };
  expect(differences(cases, answers, inZone)).toEqual([]);
}

const originalZone = process.env.TZ;
afterAll(() => (originalZone === undefined ? delete process.env.TZ : (process.env.TZ = originalZone)));

compares("localtime and gmtime give Perl's fields, and mktime reverses them", () => {
  const old = fc.tuple(
    pieces("Europe/Berlin", "America/New_York"),
    integer(-(2 ** 31), 0).map((seconds) => seconds * 20),
  );
  compare(
    fc.sample(fc.oneof(fc.tuple(zone, time), fc.tuple(zone, time), old), runs(600)),
    "[[map 0 + $_, localtime $_[0]], [map 0 + $_, gmtime $_[0]], 0 + $_[0]]",
    (seconds) => [localtime(seconds), gmtime(seconds), mktime(localtime(seconds))],
  );
});

compares("strftime writes each conversion as Perl does", () => {
  compare(fc.sample(fc.tuple(zone, format, time), runs(1500)), "strftime($_[0], localtime $_[1])", (text, seconds) =>
    strftime(text, localtime(seconds)),
  );
});

compares("mktime and strftime carry fields over, and heed isdst, as Perl does", () => {
  // Where the clocks show a time twice, glibc's choice depends on its previous call. No zone here changes them at noon.
  const cases = fc
    .sample(fc.tuple(zone, fields, fc.constantFrom([], [0, 0, -1], [3, 3, 0], [0, 0, 1])), runs(600))
    .map(([name, first, rest]) => [name, ...first, ...rest] as [string, ...number[]])
    .filter(([, ...given]) => Number(strftime("%H", given)) > 3 && Number(strftime("%H", given)) < 22);
  compare(cases, `[0 + &mktime(@_), &strftime("%F %T %a %j %z %Z %s", @_)]`, (...given) => [
    mktime(...given),
    strftime("%F %T %a %j %z %Z %s", ...given),
  ]);
});

compares("strerror gives Perl's messages", () => {
  const numbers = [-1, 9999, 100_000, ...Array.from({ length: 140 }, (_, number) => number)];
  compare(
    numbers.map((number) => ["UTC", number]),
    "strerror($_[0])",
    strerror,
  );
});
