// Opens a stream in a handle, in the place of what it had open.
import { isCopy, parseMode, parseSpec } from "../open/modes";
import { openStream } from "../open/openStream";
import type { OpenRequest } from "../open/request";
import type { Stream } from "../PerlIO/Stream";
import { checkInteger, wrongType } from "../base/arguments";
import { scriptPath } from "../sys/paths";
import { Glob, STANDARD_NAMES, standardGlobs } from "./Glob";
import { flushAll } from "./lifetime";
import { redirect } from "./redirect";
import { runHandlersIfSafe } from "../sys/interruptions";

/** Opens `request` in `glob`, and returns whether that succeeded. A target that is a handle is passed as its Glob. */
export function openInto(glob: Glob, request: OpenRequest): boolean {
  try {
    // A handle may be opened as a copy of itself.
    if (glob.standard === undefined && request.target !== glob) glob.closeBeforeOpen();
    if (isCopy(request.mode)) request = { ...request, target: findOriginal(request.target) };
    if (request.mode.kind === "command") {
      runHandlersIfSafe();
      flushAll();
    }
    if (glob.standard !== undefined) {
      redirect(glob, glob.standard, request);
      return true;
    }
    const stream = openStream(request);
    glob.closeBeforeOpen();
    glob.attach(stream);
    return true;
  } catch (error) {
    return glob.fail(error, false);
  }
}

export function openByMode(glob: Glob, target: unknown, modeGiven: unknown, permissions: number | undefined): boolean {
  const mode = parseMode(modeGiven);
  if (permissions != null) {
    checkInteger("permissions", permissions, 0);
    if (mode.layers !== "") throw new TypeError("permissions cannot go with layers: open first, then call binmode()");
  }
  return openInto(glob, {
    target: mode.kind === "file" ? scriptPath(target) : target,
    mode,
    permissions: permissions ?? undefined,
  });
}

/** `fdopen`: a number is adopted, and anything else duplicated. */
export function openByDescriptor(glob: Glob, target: unknown, modeGiven: string): boolean {
  const mode = parseMode(modeGiven);
  if (mode.kind === "command") throw wrongType("mode", "one for a file", modeGiven);
  const kind = typeof target === "number" || (typeof target === "string" && /^\d+$/.test(target)) ? "same" : "dup";
  return openInto(glob, { target, mode: { ...mode, kind } });
}

/** The one-argument form. `-` shares the stream and buffer of STDIN or STDOUT, which keeps the data in order. */
export function openBySpec(glob: Glob, spec: string): boolean {
  const { target, mode, standard } = parseSpec(spec);
  if (standard === undefined)
    return openInto(glob, { target: mode.kind === "file" ? scriptPath(target) : target, mode });
  const lender = standardGlobs[standard];
  if (glob.standard !== undefined)
    return glob === lender || openInto(glob, { target: lender, mode: { ...mode, kind: "dup" } });
  try {
    glob.closeBeforeOpen();
    glob.borrow(lender.open("open"), lender, false);
    return true;
  } catch (error) {
    return glob.fail(error, false);
  }
}

function findOriginal(target: unknown): Stream | number {
  const glob =
    typeof target === "string" ? (standardGlobs[STANDARD_NAMES.indexOf(target)] as Glob | undefined) : target;
  if (glob instanceof Glob) return glob.open("dup");
  if (typeof target === "number") return checkInteger("descriptor", target);
  if (typeof target === "string" && /^\d{1,15}$/.test(target)) return Number(target);
  throw wrongType("target", 'a handle, a descriptor, "STDIN", "STDOUT" or "STDERR"', target);
}
