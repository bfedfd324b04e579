// A handle's formats and pages. An accessor returns the old value, and sets the new one if any argument was `passed`.
import { checkInteger, checkString } from "../base/arguments";
import type { Glob } from "./Glob";
import { printPlain } from "./printing";

export function writeRecord(glob: Glob, name: string | undefined): boolean {
  if (!glob.succeeds("write", (stream) => stream.beginWriting())) return false;
  let succeeded = true;
  glob.pager.write(name, (text) => {
    if (!printPlain(glob, text)) succeeded = false;
  });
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
