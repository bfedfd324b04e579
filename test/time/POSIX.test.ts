import fs from "node:fs";
import { gmtime, localtime, mktime, strerror, strftime } from "../../src/modules/POSIX";
import { fileZone } from "../../src/time/fileZone";
import { intlZone } from "../../src/time/intlZone";
import { skipping } from "../support/platform";

const SUMMER = 1719829800;
const WINTER = 1704067200;
const BERLIN_FILE = "/usr/share/zoneinfo/Europe/Berlin";

const originalZone = process.env.TZ;
beforeEach(() => void (process.env.TZ = "Europe/Berlin"));
afterAll(() => (originalZone === undefined ? delete process.env.TZ : (process.env.TZ = originalZone)));

test("the fields follow TZ as it changes", () => {
  expect(localtime(SUMMER)).toEqual([0, 30, 12, 1, 6, 124, 1, 182, 1]);
  expect(strftime("%F %T %z %Z", localtime(SUMMER))).toBe("2024-07-01 12:30:00 +0200 CEST");
  process.env.TZ = "XYZ+3:30";
  expect(strftime("%F %T %z %Z", ...localtime(SUMMER))).toBe("2024-07-01 07:00:00 -0330 XYZ");
});

test("the time is now by default, and a fraction is rounded down", () => {
  const before = Math.floor(Date.now() / 1000);
  const now = mktime(localtime());
  expect(now >= before && now <= Date.now() / 1000).toBe(true);
  expect(gmtime(-0.5)).toEqual([59, 59, 23, 31, 11, 69, 3, 364, 0]);
});

test("years that a Date cannot hold, or takes for 19xx, work", () => {
  process.env.TZ = "UTC";
  expect(strftime("%F %T", gmtime(2 ** 44))).toBe("559444-03-08 09:40:16");
  expect(mktime(0, 0, 0, 1, 0, 1 - 1900)).toBe(-62135596800);
  expect(mktime(gmtime(-1))).toBe(-1);
});

test("mktime takes the earlier of two times, and moves a skipped one forward", () => {
  const show = (...fields: number[]) => strftime("%R %Z", localtime(mktime(fields)));
  expect([show(0, 30, 2, 27, 9, 124), show(0, 30, 2, 27, 9, 124, 0, 0, 0)]).toEqual(["02:30 CEST", "02:30 CET"]);
  expect(show(0, 30, 2, 31, 2, 124)).toBe("03:30 CEST");
});

test("fields may be captured digits, and any month carries over", () => {
  expect(mktime("00", "30", "12", "01", 6, 124)).toBe(SUMMER);
  expect(strftime("%F", 0, 0, 0, 1, 14, 104)).toBe("2005-03-01");
});

test("bad arguments throw, and name what is wrong", () => {
  expect(() => localtime(NaN)).toThrow("seconds must be within");
  expect(() => gmtime(new Date() as never)).toThrow("seconds must be a number");
  expect(() => mktime(0, 0, 0, 1, 0)).toThrow("year must be a number, not undefined");
  expect(() => mktime(0, 0, 0, 1, "Jan", 124)).toThrow('mon must be a number, not "Jan"');
  expect(() => mktime(0, 0, 0, 1, 0, 1e12)).toThrow("the time must be within");
  expect(() => strftime("%F", gmtime(0), 0)).toThrow("at most 9 fields");
  expect(() => strftime("%99999999Y", gmtime(0))).toThrow("the width of %99999999Y");
  expect(() => strerror("2" as never)).toThrow("number must be a number");
});

test("strerror gives the message for a number", () => {
  expect([2, 0, -1].map((number) => strerror(number))).toEqual(["No such file or directory", "", "Unknown error -1"]);
});

test.each([
  ["Europe/Berlin", SUMMER, 7200, true, "CEST"],
  ["America/New_York", WINTER, -18000, false, "EST"],
  ["Australia/Sydney", WINTER, 39600, true, "AEDT"],
  ["Asia/Kolkata", SUMMER, 19800, false, "IST"],
  ["Asia/Kathmandu", SUMMER, 20700, false, "+0545"],
  ["America/Sao_Paulo", SUMMER, -10800, false, "-03"],
  ["UTC", SUMMER, 0, false, "UTC"],
])("without zone files, Intl serves for %s", (zone, time, offset, isDst, name) => {
  expect({ ...intlZone(zone)!(time) }).toEqual({ offset, isDst, name });
});

(fs.existsSync(BERLIN_FILE) ? test : skipping(test, "needs zone files"))(
  "a zone file that is cut short is not used",
  () => {
    const data = fs.readFileSync(BERLIN_FILE);
    expect(fileZone(data)!(SUMMER).name).toBe("CEST");
    for (const length of [0, 5, 44, data.length >> 1]) expect(fileZone(data.subarray(0, length))).toBeUndefined();
  },
);
