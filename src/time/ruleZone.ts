// A zone that is written as a rule in POSIX's syntax for TZ, such as CET-1CEST,M3.5.0,M10.5.0/3.
import { dateTimeOf, DAY, HOUR, modulo, startOfDay } from "./calendar";
import type { Period, Zone } from "./Zone";

const NAME = String.raw`([A-Za-z]{3,}|<[A-Za-z\d+-]{3,}>)`;
const DURATION = String.raw`([+-]?\d{1,3}(?::\d\d?){0,2})`;
const CHANGE = String.raw`,(J?\d{1,3}|M\d\d?\.[1-5]\.[0-6])(?:/${DURATION})?`;
const RULE = new RegExp(`^${NAME}${DURATION}(?:${NAME}${DURATION}?(?:${CHANGE}${CHANGE})?)?$`);

/** Returns `undefined` if `rule` is not in that syntax. */
export function ruleZone(rule: string): Zone | undefined {
  const match = RULE.exec(rule);
  if (!match) return undefined;
  // Without dates, the C library takes those of the United States.
  const [, name, west, dstName, dstWest, startDay = "M3.2.0", startTime = "2", endDay = "M11.1.0", endTime = "2"] =
    match;
  const standard = periodOf(name, 0 - secondsOf(west), false);
  if (!dstName) return () => standard;
  const daylight = periodOf(dstName, dstWest ? 0 - secondsOf(dstWest) : standard.offset + HOUR, true);

  return (time) => {
    const { year } = dateTimeOf(time + standard.offset);
    const start = dayIn(year, startDay) + secondsOf(startTime) - standard.offset;
    const end = dayIn(year, endDay) + secondsOf(endTime) - daylight.offset;
    // In the southern hemisphere, daylight saving time spans the new year.
    const isDst = start <= end ? start <= time && time < end : time < end || start <= time;
    return isDst ? daylight : standard;
  };
}

function periodOf(name: string, offset: number, isDst: boolean): Period {
  return { name: name.replace(/[<>]/g, ""), offset, isDst };
}

/** Reads `[+-]hours[:minutes[:seconds]]`. */
function secondsOf(duration: string): number {
  const [hours, minutes = 0, seconds = 0] = duration.split(":").map(Number);
  return (duration.startsWith("-") ? -1 : 1) * (Math.abs(hours) * HOUR + minutes * 60 + seconds);
}

/** The clock time at which the day starts. It is `Mmonth.week.weekday`, `Jday` without February 29, or a day from 0. */
function dayIn(year: number, day: string): number {
  if (day.startsWith("M")) {
    const [month, week, weekday] = day.slice(1).split(".").map(Number);
    // Week 5 means the last seven days of the month.
    const earliest = week === 5 ? startOfDay(year, month, -6) : startOfDay(year, month - 1, week * 7 - 6);
    return earliest + modulo(weekday - dateTimeOf(earliest).weekday, 7) * DAY;
  }
  if (!day.startsWith("J")) return startOfDay(year, 0, Number(day) + 1);
  const number = Number(day.slice(1));
  const daysBeforeMarch = 31 + 28;
  return number <= daysBeforeMarch ? startOfDay(year, 0, number) : startOfDay(year, 2, number - daysBeforeMarch);
}
