import { DAY, HOUR } from "./calendar";

/** The state of a zone's clocks between two changes. */
export interface Period {
  /** Seconds east of Greenwich. */
  offset: number;
  /** Whether it is daylight saving time. */
  isDst: boolean;
  /** The abbreviation, such as `"CEST"`. */
  readonly name: string;
}

/** A time zone: it gives the period that holds at a time in seconds since the epoch. */
export type Zone = (time: number) => Period;

/** How far to look for a period with or without daylight saving time, in weeks. The C library looks about as far. */
const SEARCH_WEEKS = 380;

/**
 * The time at which the zone's clocks show `clockTime`. With `isDst`, the clock time is read as daylight saving time or
 * as standard time, whichever holds on that day. Without it, a clock time that occurs twice is the earlier one, and one
 * that is skipped is read with the offset before the change.
 */
export function timeInZone(zone: Zone, clockTime: number, isDst: boolean | undefined): number {
  const nearby = [zone(clockTime - DAY), zone(clockTime + DAY)];
  const exact = nearby.map(({ offset }) => clockTime - offset).filter((time) => time + zone(time).offset === clockTime);
  const usual = exact[0] ?? clockTime - nearby[0].offset;
  if (isDst === undefined) return usual;

  const wanted = exact.find((time) => zone(time).isDst === isDst);
  if (wanted !== undefined) return wanted;
  for (let weeks = 1; weeks <= SEARCH_WEEKS; weeks++) {
    const periods = [zone(usual - weeks * 7 * DAY), zone(usual + weeks * 7 * DAY)];
    const period = periods.find((one) => one.isDst === isDst);
    if (period) return clockTime - period.offset;
  }
  return usual + (isDst ? -HOUR : HOUR);
}
