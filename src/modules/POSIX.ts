/**
 * Dates and times as Perl's nine fields, in the zone of `TZ` and the C locale. Perl: `POSIX`. See
 * [Options, patterns and times](../../docs/options.md).
 *
 * @module perlio/POSIX
 * @group Reference
 */
import { checkInteger, checkString, wrongType } from "../base/arguments";
import { errorCode, errorMessage, errorNumber } from "../base/errors";
import { lazily } from "../base/lazily";
import { clockTimeOf, type DateTime, dateTimeOf } from "../time/calendar";
import { formatTime } from "../time/formatTime";
import { localZone } from "../time/localZone";
import { timeInZone } from "../time/Zone";

/**
 * Perl's nine fields of a time. `mon` counts from 0, `year` from 1900, `wday` from 0 for Sunday, and `yday` from 0.
 * `isdst` is 1 during daylight saving time, and otherwise 0.
 *
 * @group Types
 */
export type TimeFields = [
  sec: number,
  min: number,
  hour: number,
  mday: number,
  mon: number,
  year: number,
  wday: number,
  yday: number,
  isdst: number,
];

/**
 * A field may be a string of digits, such as a group that a pattern has captured.
 *
 * @inline
 */
type Field = number | string | undefined;

const FIELD_NAMES = ["sec", "min", "hour", "mday", "mon", "year", "wday", "yday", "isdst"];
const REQUIRED_FIELDS = 6;
/** About 140 million years. Sums of such times are still exact. */
const MAX_SECONDS = 2 ** 52;

/**
 * Returns the fields of a time in the local zone, which is that of `process.env.TZ` or else the system's. Throws a
 * `RangeError` for a number that is no time, such as `NaN`. Perl: `localtime`.
 *
 * @param seconds - The seconds since 1970, as in `stat`. By default it is the current time.
 *
 * @example
 * ```ts
 * import { printf } from "perlio";
 * import { localtime } from "perlio/POSIX";
 *
 * const [, , , day, month, year] = localtime();
 * printf("%04d-%02d-%02d\n", year + 1900, month + 1, day);
 * ```
 * @group POSIX
 */
export function localtime(seconds?: number): TimeFields {
  const time = timeOf(seconds);
  const { offset, isDst } = localZone()(time);
  return fieldsOf(time + offset, isDst);
}

/**
 * Returns the fields of a time in UTC. In all else it is like {@link localtime}. Perl: `gmtime`.
 *
 * @group POSIX
 */
export function gmtime(seconds?: number): TimeFields {
  return fieldsOf(timeOf(seconds), false);
}

/**
 * Returns the seconds since 1970 for a local time. It takes the first six to nine {@link TimeFields}, one by one or as an
 * array. A field that is out of range carries over, so day 0 is the last day of the month before. `wday` and `yday` are
 * ignored. Without `isdst`, the zone's rules decide. A missing field throws a `TypeError`. Perl: `mktime`.
 *
 * @example
 * ```ts
 * import { mktime } from "perlio/POSIX";
 *
 * process.env.TZ = "Europe/Berlin";
 * console.log(mktime(0, 30, 12, 1, 7 - 1, 2024 - 1900)); // 1719829800
 * ```
 * @group POSIX
 */
export function mktime(...fields: (Field | readonly Field[])[]): number {
  const { dateTime, isDst } = readFields(fields);
  // The seconds are added last, so that adding some to a time is exact across a change of the clocks.
  return timeInZone(localZone(), clockTimeOf({ ...dateTime, second: 0 }), isDst) + dateTime.second;
}

/**
 * Returns a time as text, by a format such as `"%Y-%m-%d %H:%M:%S"`. It takes the fields as {@link mktime} does, and
 * throws as that does. Names are in English. `%z`, `%Z` and `%s` read the fields as local time. Perl: `strftime`.
 *
 * @example
 * ```ts
 * import { gmtime, strftime } from "perlio/POSIX";
 *
 * console.log(strftime("%a %d %b %Y, %T", gmtime(1719829800))); // Mon 01 Jul 2024, 10:30:00
 * ```
 * @group POSIX
 */
export function strftime(format: string, ...fields: (Field | readonly Field[])[]): string {
  checkString("format", format);
  const { dateTime, isDst } = readFields(fields);
  // A leap second stays 60, and does not carry over.
  const leap = dateTime.second === 60 ? 1 : 0;
  const clockTime = clockTimeOf(dateTime) - leap;
  const { year, month, day, hour, minute, second, weekday, dayOfYear } = dateTimeOf(clockTime);
  const time = lazily(() => timeInZone(localZone(), clockTime, isDst) + leap);
  return formatTime(format, {
    year,
    month,
    day,
    hour,
    minute,
    second: second + leap,
    weekday,
    dayOfYear,
    epochSeconds: time,
    // As in C, %z is empty unless isdst is given.
    offset: () => (isDst === undefined ? undefined : localZone()(time()).offset),
    zoneName: () => localZone()(time()).name,
  });
}

/**
 * Returns the system's message for an error number, as {@link errno} shows it. It is `""` for 0, and
 * `"Unknown error N"` for a number that the system does not use. Perl: `strerror`.
 *
 * @example
 * ```ts
 * import { strerror } from "perlio/POSIX";
 *
 * console.log(strerror(2)); // No such file or directory
 * ```
 * @group POSIX
 */
export function strerror(number: number): string {
  if (checkInteger("number", number) === 0) return "";
  const code = errorCode(number);
  return errorNumber(code) === number ? errorMessage(code) : `Unknown error ${number}`;
}

function timeOf(seconds: number = Date.now() / 1000): number {
  if (typeof seconds !== "number") throw wrongType("seconds", "a number", seconds);
  return Math.floor(checkRange("seconds", seconds));
}

function checkRange(name: string, seconds: number): number {
  if (Math.abs(seconds) <= MAX_SECONDS) return seconds;
  throw new RangeError(`${name} must be within ${MAX_SECONDS} seconds of 1970, not ${seconds}`);
}

function fieldsOf(clockTime: number, isDst: boolean): TimeFields {
  const { second, minute, hour, day, month, year, weekday, dayOfYear } = dateTimeOf(clockTime);
  return [second, minute, hour, day, month, year - 1900, weekday, dayOfYear, isDst ? 1 : 0];
}

/** `isDst` is `undefined` if the field is missing or negative. */
function readFields(given: readonly (Field | readonly Field[])[]): { dateTime: DateTime; isDst: boolean | undefined } {
  const fields = ([] as Field[]).concat(...given);
  if (fields.length > FIELD_NAMES.length) throw new TypeError(`a time has at most 9 fields, not ${fields.length}`);
  const numbers = FIELD_NAMES.map((name, index) =>
    integerOf(name, fields[index] ?? (index < REQUIRED_FIELDS ? undefined : -1)),
  );
  const [second, minute, hour, day, month, year, , , isdst] = numbers;
  const dateTime = { second, minute, hour, day, month, year: year + 1900 };
  checkRange("the time", clockTimeOf(dateTime));
  return { dateTime, isDst: isdst < 0 ? undefined : isdst > 0 };
}

function integerOf(name: string, field: Field): number {
  const number = typeof field === "string" && /^\s*[+-]?\d+(\.\d*)?\s*$/.test(field) ? Number(field) : field;
  if (typeof number !== "number") throw wrongType(name, "a number", field);
  return checkInteger(name, Math.trunc(number));
}
