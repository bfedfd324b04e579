// The slow paths of reading: whatever the window does not answer at once.
import { isCustom } from "../PerlIO/Layer";
import { meansLater, NotYet } from "../PerlIO/NotYet";
import type { Reader } from "../PerlIO/Reader";
import { readRecord, type Separator } from "../PerlIO/records";
import type { Stream } from "../PerlIO/Stream";
import { checkInteger, checkLength } from "../base/arguments";
import { IOError } from "../base/errors";
import type { Glob } from "./Glob";

/** Runs a read. Its failure is remembered, so that it cannot pass for the end of the file. */
export function reading<Result, Failed>(
  glob: Glob,
  failed: Failed,
  action: (reader: Reader, stream: Stream) => Result,
  throws = glob.autodie,
): Result | Failed {
  try {
    if (glob.advance && !glob.isOpen() && !glob.advance()) return failed;
    return glob.run("read", (stream) => readOnce(stream, action));
  } catch (error) {
    return glob.fail(error, failed, throws);
  }
}

function readOnce<Result>(stream: Stream, action: (reader: Reader, stream: Stream) => Result): Result {
  try {
    return action(stream.reader, stream);
  } catch (error) {
    if (error instanceof IOError && !meansLater(error)) stream.remember(error);
    throw error;
  } finally {
    stream.endReading();
  }
}

/** The next record, or undefined at the end or after a failure, which is then in `glob.failure`. */
export function nextRecord(glob: Glob, separator: Separator, maxLength: number, throws: boolean): string | undefined {
  glob.failure = undefined;
  do {
    const record = reading(glob, undefined, (reader) => readRecord(reader, separator, maxLength), throws);
    if (record !== undefined) {
      glob.fresh = false;
      glob.lineNumber++;
      return record;
    }
  } while (!glob.failure && glob.advance?.());
  return undefined;
}

/** As `nextRecord`, with Perl's rule that an empty file read whole is one empty record. */
export function nextLine(glob: Glob): string | undefined {
  const separator = glob.separators.input;
  const record = nextRecord(glob, separator, Infinity, glob.autodie);
  if (record !== undefined || separator !== undefined || !glob.fresh || glob.failure || glob.advance) return record;
  glob.fresh = false;
  glob.lineNumber++;
  return "";
}

export function nextBlock(glob: Glob, length: unknown): string | undefined {
  return reading(glob, undefined, (reader) => reader.read(checkLength("length", length)));
}

/**
 * Adds the remaining records to `records`. If that fails, those of the open file are put back, since nobody else has
 * them.
 */
export function allRecords(glob: Glob, separator: Separator, throws: boolean, records: string[] = []): string[] {
  const terminator = typeof separator === "string" && separator !== "" ? separator : undefined;
  try {
    for (;;) {
      const quick = terminator === undefined ? undefined : glob.stream?.reader.takeThrough(terminator);
      if (quick !== undefined) glob.lineNumber++;
      const record = quick ?? nextRecord(glob, separator, Infinity, throws);
      if (record === undefined) return records;
      records.push(record);
    }
  } catch (error) {
    if (error instanceof NotYet) throw error;
    for (const record of records.reverse()) glob.stream?.reader.putBack(record);
    glob.lineNumber -= records.length;
    throw error;
  }
}

export function unget(glob: Glob, ord: number): number {
  checkInteger("ord", ord, 0);
  return glob.attempt("ungetc", -1, (stream) => {
    if (ord > (stream.stack.top.utf8 ? 0x10ffff : 0xff)) {
      throw new RangeError(
        `ord ${ord} is not a ${stream.stack.top.utf8 ? "character" : "byte, and the handle moves bytes"}`,
      );
    }
    stream.beginReading();
    stream.reader.putBack(String.fromCodePoint(ord));
    if (isCustom(stream.stack.top)) stream.reader.release();
    return ord;
  });
}
