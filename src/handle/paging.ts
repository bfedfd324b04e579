// A handle's formats and pages. An accessor returns the old value, and sets the new one if any argument was `passed`.
import { checkInteger, checkString } from "../base/arguments";
import type { Glob } from "./Glob";
import { printPlain } from "./printing";
import { untilInterrupted } from "../sys/interruptions";

export function writeRecord(glob: Glob, name: string | undefined): boolean {
  if (!glob.succeeds("write", (stream) => stream.beginWriting())) return false;
  let succeeded = true;
  const print = (text: string): void => {
    if (!printPlain(glob, text)) succeeded = false;
  };
  // A signal handler runs only when the page header and the record have both been taken.
  untilInterrupted(() => glob.pager.write(name, print));
  try {
    glob.stream?.writer.handleSignals();
  } catch (error) {
    return glob.fail(error, false);
  }
  return succeeded;
}

export function exchangeFormatName(
  { pager }: Glob,
  field: "name" | "topName",
  passed: number,
  name: string | undefined,
): string | undefined {
  const previous = pager[field];
  if (passed > 0) pager[field] = name == null ? undefined : checkString("name", name);
  return previous;
}

export function exchangePageCount(
  { pager }: Glob,
  field: "pageNumber" | "linesPerPage" | "linesLeft",
  passed: number,
  count: number | undefined,
): number {
  const previous = pager[field];
  if (passed > 0) pager[field] = Math.max(checkInteger("count", count ?? 0), field === "linesLeft" ? 0 : -Infinity);
  return previous;
}
