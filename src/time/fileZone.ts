// A zone from a file in the format TZif, version 2 or later (RFC 8536), as found in /usr/share/zoneinfo.
import { ruleZone } from "./ruleZone";
import type { Period, Zone } from "./Zone";

const HEADER_SIZE = 44;
const PERIOD_SIZE = 6;

/** Returns `undefined` if `data` is not in that format. */
export function fileZone(data: Buffer): Zone | undefined {
  if (!/^TZif[2-9]/.test(data.toString("latin1", 0, 5))) return undefined;
  try {
    return parse(data);
  } catch {
    // The file is cut short or damaged.
    return undefined;
  }
}

function parse(data: Buffer): Zone | undefined {
  // The data comes twice: with times of 4 bytes for old programs, and then with times of 8.
  const block = layoutOf(data, layoutOf(data, 0, 4).end, 8);
  const periods = Array.from({ length: block.periodCount }, (_, index): Period => {
    const at = block.periods + index * PERIOD_SIZE;
    const nameAt = block.names + data.readUInt8(at + 5);
    const name = data.toString("latin1", nameAt, data.indexOf(0, nameAt));
    return { offset: data.readInt32BE(at), isDst: data.readUInt8(at + 4) !== 0, name };
  });
  const changes = Array.from({ length: block.changeCount }, (_, index) => ({
    time: Number(data.readBigInt64BE(block.times + index * 8)),
    period: periods[data.readUInt8(block.periodIndexes + index)],
  }));
  if (periods.length === 0 || changes.some(({ period }) => !period)) return undefined;
  const afterLastChange = ruleZone(data.toString("latin1", block.end).trim());

  return (time) => {
    const passed = countUpTo(changes, time);
    if (passed === changes.length && afterLastChange) return afterLastChange(time);
    return passed === 0 ? periods[0] : changes[passed - 1].period;
  };
}

/** The lengths of a block's lists, and the offsets in the file at which they start. */
interface Layout {
  changeCount: number;
  periodCount: number;
  times: number;
  periodIndexes: number;
  periods: number;
  names: number;
  end: number;
}

function layoutOf(data: Buffer, start: number, timeSize: number): Layout {
  const counts = [20, 24, 28, 32, 36, 40].map((offset) => data.readUInt32BE(start + offset));
  const [utFlagCount, standardFlagCount, leapCount, changeCount, periodCount, namesSize] = counts;
  const times = start + HEADER_SIZE;
  const periodIndexes = times + changeCount * timeSize;
  const periods = periodIndexes + changeCount;
  const names = periods + periodCount * PERIOD_SIZE;
  const end = names + namesSize + leapCount * (timeSize + 4) + standardFlagCount + utFlagCount;
  if (end > data.length) throw new RangeError("the zone file is cut short");
  return { changeCount, periodCount, times, periodIndexes, periods, names, end };
}

/** The number of changes at or before `time`, by binary search. */
function countUpTo(changes: readonly { time: number }[], time: number): number {
  let low = 0;
  let high = changes.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (changes[middle].time <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}
