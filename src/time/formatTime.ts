// The conversions of strftime in the C locale, with the flags and widths of the GNU C library.
import { cached } from "../base/cache";
import { DAY, dateTimeOf, type FullDateTime, modulo, startOfDay } from "./calendar";

/** What is formatted. The functions are called only for the conversions that depend on the zone. */
export interface Moment extends FullDateTime {
  epochSeconds(): number;
  /** Seconds east of Greenwich, if they are known. */
  offset(): number | undefined;
  zoneName(): string;
}

const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");

const TEXT_OR_CONVERSION = /[^%]+|%([_0^#-]*)(\d*)([EO]?)(.?)/gs;
const MAX_WIDTH = 1 << 20;
/** The conversions that may follow the modifiers E and O, which change nothing in the C locale. */
const MODIFIABLE: Readonly<Record<string, string>> = {
  E: "cCnpPrRstTuxXyYzZ%",
  O: "bBCdegGhHIjklmMnpPrRsStTuUVwWyzZ%",
};

/** The conversions that stand for several others. */
const SHORTHANDS: Readonly<Record<string, string | undefined>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

const WORDS: Readonly<Record<string, Formatter | undefined>> = {
  a: ({ weekday }) => WEEKDAYS[weekday].slice(0, 3),
  A: ({ weekday }) => WEEKDAYS[weekday],
  b: ({ month }) => MONTHS[month].slice(0, 3),
  B: ({ month }) => MONTHS[month],
  h: ({ month }) => MONTHS[month].slice(0, 3),
  n: () => "\n",
  p: ({ hour }) => (hour < 12 ? "AM" : "PM"),
  P: ({ hour }) => (hour < 12 ? "am" : "pm"),
  s: (moment) => String(moment.epochSeconds()),
  t: () => "\t",
  Z: (moment) => moment.zoneName(),
  "%": () => "%",
};

/** Each number's value, its least number of digits, and the flag that gives its usual padding. */
type NumberFormat = [value: (moment: Moment) => number, digits: number, padding?: "_"];

const NUMBERS: Readonly<Record<string, NumberFormat | undefined>> = {
  C: [({ year }) => Math.floor(year / 100), 1],
  d: [({ day }) => day, 2],
  e: [({ day }) => day, 2, "_"],
  g: [(moment) => modulo(isoThursday(moment).year, 100), 2],
  G: [(moment) => isoThursday(moment).year, 1],
  H: [({ hour }) => hour, 2],
  I: [({ hour }) => hour % 12 || 12, 2],
  j: [({ dayOfYear }) => dayOfYear + 1, 3],
  k: [({ hour }) => hour, 2, "_"],
  l: [({ hour }) => hour % 12 || 12, 2, "_"],
  m: [({ month }) => month + 1, 2],
  M: [({ minute }) => minute, 2],
  S: [({ second }) => second, 2],
  u: [({ weekday }) => weekday || 7, 1],
  U: [({ dayOfYear, weekday }) => Math.floor((dayOfYear + 7 - weekday) / 7), 2],
  V: [(moment) => Math.floor(isoThursday(moment).dayOfYear / 7) + 1, 2],
  w: [({ weekday }) => weekday, 1],
  W: [({ dayOfYear, weekday }) => Math.floor((dayOfYear + 8 - (weekday || 7)) / 7), 2],
  y: [({ year }) => modulo(year, 100), 2],
  Y: [({ year }) => year, 1],
};

/** An ISO week runs from Monday to Sunday, and belongs to the year of its Thursday. */
function isoThursday({ year, month, day, weekday }: Moment): FullDateTime {
  return dateTimeOf(startOfDay(year, month, day) + (4 - (weekday || 7)) * DAY);
}

type Formatter = (moment: Moment) => string;

const parse = cached((format) => Array.from(format.matchAll(TEXT_OR_CONVERSION), formatterOf));

/** An unknown conversion is copied to the result. */
export function formatTime(format: string, moment: Moment): string {
  let text = "";
  for (const formatter of parse(format)) text += formatter(moment);
  return text;
}

function formatterOf([whole, flags, digits, modifier, letter]: string[]): Formatter {
  if (!whole.startsWith("%")) return () => whole;
  const width = Number(digits);
  if (width > MAX_WIDTH) throw new RangeError(`the width of ${whole} must be at most ${MAX_WIDTH}`);
  const padding = flags.replace(/[\^#]/g, "").at(-1);
  const conversion = modifier === "" || MODIFIABLE[modifier].includes(letter) ? letter : "";

  if (conversion === "z") return (moment) => formatOffset(moment.offset(), width, padding);
  const number = NUMBERS[conversion];
  if (number) {
    const [valueOf, leastDigits, usualPadding] = number;
    return (moment) => formatNumber(valueOf(moment), leastDigits, width, padding ?? usualPadding);
  }
  const shorthand = SHORTHANDS[conversion];
  const textOf: Formatter = shorthand
    ? (moment) => formatTime(shorthand, moment)
    : (WORDS[conversion] ?? (() => whole));
  return (moment) => padText(changeCase(textOf(moment), conversion, flags), width, padding);
}

/** `padding` is a flag: `_` for spaces, `-` for none up to `digits`, and otherwise zeros. */
function formatNumber(value: number, digits: number, width: number, padding: string | undefined): string {
  if (padding === "-") return String(value).padStart(width);
  const length = Math.max(digits, width);
  if (padding === "_") return String(value).padStart(length);
  return value < 0 ? `-${String(-value).padStart(length - 1, "0")}` : String(value).padStart(length, "0");
}

/** As in the GNU C library, a width applies to the sign and again to the digits. */
function formatOffset(offset: number | undefined, width: number, padding: string | undefined): string {
  if (offset === undefined) return "";
  const minutes = Math.floor(Math.abs(offset) / 60);
  const hoursAndMinutes = Math.floor(minutes / 60) * 100 + (minutes % 60);
  return padText(offset < 0 ? "-" : "+", width, padding) + formatNumber(hoursAndMinutes, 4, width, padding);
}

function padText(text: string, width: number, padding: string | undefined): string {
  return text.padStart(width, padding === "0" ? "0" : " ");
}

/** The flag `^` asks for upper case, and `#` for the case that a name does not usually have. */
function changeCase(text: string, conversion: string, flags: string): string {
  const swaps = flags.includes("#");
  if (conversion === "P" || (swaps && /[pZ]/.test(conversion))) return text.toLowerCase();
  const isUpper = flags.includes("^") || (swaps && /[aAbBh]/.test(conversion));
  return isUpper ? text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : text;
}
