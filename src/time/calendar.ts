// The Gregorian calendar, with no time zones. A "clock time" is a date and time as seconds since 1970-01-01 00:00:00.

export const HOUR = 3600;
export const DAY = 24 * HOUR;

/** The calendar and the weekdays repeat every 400 years, which lets a `Date` serve for years outside its range. */
const CYCLE_YEARS = 400;
const CYCLE_SECONDS = 146_097 * DAY;

/** A date and time. The year is the full year, and the month counts from 0. */
export interface DateTime {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
}

export interface FullDateTime extends DateTime {
  /** 0 for Sunday. */
  weekday: number;
  /** 0 for January 1. */
  dayOfYear: number;
}

/** The remainder of a division, never negative. */
export function modulo(number: number, divisor: number): number {
  return ((number % divisor) + divisor) % divisor;
}

/** The clock time at which a day starts. A month or day that is out of range carries over. */
export function startOfDay(year: number, month: number, day: number): number {
  const wholeYear = year + Math.floor(month / 12);
  const cycles = Math.floor((wholeYear - 1970) / CYCLE_YEARS);
  const startOfMonth = Date.UTC(wholeYear - cycles * CYCLE_YEARS, modulo(month, 12)) / 1000;
  return cycles * CYCLE_SECONDS + startOfMonth + (day - 1) * DAY;
}

export function clockTimeOf({ year, month, day, hour, minute, second }: DateTime): number {
  return startOfDay(year, month, day) + hour * HOUR + minute * 60 + second;
}

export function dateTimeOf(clockTime: number): FullDateTime {
  const inCycle = modulo(clockTime, CYCLE_SECONDS);
  const date = new Date(inCycle * 1000);
  const yearInCycle = date.getUTCFullYear();
  return {
    year: yearInCycle + Math.round((clockTime - inCycle) / CYCLE_SECONDS) * CYCLE_YEARS,
    month: date.getUTCMonth(),
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    weekday: date.getUTCDay(),
    dayOfYear: Math.floor((inCycle - Date.UTC(yearInCycle, 0) / 1000) / DAY),
  };
}
