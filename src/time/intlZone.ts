// A zone from Intl, for systems without zone files: Windows, and small containers.
import { lazily } from "../base/lazily";
import { dateTimeOf, HOUR, startOfDay } from "./calendar";
import type { Zone } from "./Zone";

/** Each locale has abbreviations only for the zones that are familiar there. */
const LOCALES = ["en-US", "en-GB", "en-AU", "en-IN", "en-CA", "en-ZA"];
/** The range of a `Date`, in seconds. */
const LATEST = 8.64e12;

type Namer = (time: number) => string;

/** Without `timeZone` it is the system's zone. Returns `undefined` if Intl does not know the name. */
export function intlZone(timeZone: string | undefined): Zone | undefined {
  let offsetName: Namer;
  try {
    offsetName = namer("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  const shortNames = LOCALES.map((locale) => lazily(() => namer(locale, { timeZone, timeZoneName: "short" })));

  return (time) => {
    const offset = secondsOf(offsetName(time));
    // Intl does not say what is daylight saving time, so the lower of January's and July's offsets counts as standard.
    const { year } = dateTimeOf(time);
    const standard = Math.min(...[0, 6].map((month) => secondsOf(offsetName(startOfDay(year, month, 1)))));
    return {
      offset,
      isDst: offset > standard,
      get name() {
        const known = shortNames.find((shortName) => /^[A-Za-z]+$/.test(shortName()(time)));
        // Zone files write an offset without an abbreviation as +03 or +0545.
        return known ? known()(time) : offsetName(time).replace(/GMT|:00$|:/g, "");
      },
    };
  };
}

function namer(locale: string, options: Intl.DateTimeFormatOptions): Namer {
  const format = new Intl.DateTimeFormat(locale, options);
  return (time) => {
    const parts = format.formatToParts(Math.max(-LATEST, Math.min(time, LATEST)) * 1000);
    return parts.find(({ type }) => type === "timeZoneName")!.value;
  };
}

/** Reads `GMT`, `GMT+01:00` or `GMT-00:44:30`. */
function secondsOf(offsetName: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = offsetName.match(/\d+/g)?.map(Number) ?? [];
  const size = hours * HOUR + minutes * 60 + seconds;
  return offsetName.includes("-") ? -size : size;
}
