// Cuts the input into records, by each of Perl's four kinds of separator.
import { countCodePoints } from "../base/strings";
import { NotYet } from "./NotYet";
import type { Reader } from "./Reader";
import { isInterruption } from "../sys/interruptions";

/**
 * What ends a record: a string, `""` for paragraphs, a number of characters, or `undefined` for the whole file.
 * Perl: `$/`.
 *
 * @group Types
 */
export type Separator = string | number | undefined;

/** The next record with its separator, or undefined at the end. A record over `maxLength` is refused and stays unread. */
export function readRecord(reader: Reader, separator: Separator, maxLength: number): string | undefined {
  if (separator === "") return readParagraph(reader, maxLength);
  if (typeof separator === "string") return readThrough(reader, separator, maxLength) || undefined;
  if (separator === undefined && maxLength === Infinity) return reader.readAll() || undefined;
  const record = reader.read(Math.min(separator ?? Infinity, maxLength + 1));
  if (record.length > maxLength && countCodePoints(record) > maxLength)
    reader.interrupted({ text: record, count: 0, tail: "" }, new TooLong(maxLength));
  return record || undefined;
}

export function chomp(record: string, separator: Separator): string {
  if (typeof separator !== "string") return record;
  if (separator !== "") return record.endsWith(separator) ? record.slice(0, -separator.length) : record;
  let end = record.length;
  while (record[end - 1] === "\n") end--;
  return record.slice(0, end);
}

export class TooLong extends RangeError {
  constructor(maxLength: number) {
    super(`a record is longer than maxLength (${maxLength})`);
  }
}

function readThrough(reader: Reader, separator: string, maxLength: number): string {
  const overlap = separator.length - 1;
  const progress = reader.resume();
  try {
    // A record that is long already is likely to go on.
    while (reader.ensure(1, progress.text.length >> 2)) {
      const { text, position } = reader;
      const { tail } = progress;
      const straddling = tail === "" ? -1 : (tail + text.slice(position, position + overlap)).indexOf(separator);
      const ending =
        straddling >= 0 ? reader.take(straddling + separator.length - tail.length) : reader.takeThrough(separator);
      const part = ending ?? reader.take(text.length - position);
      progress.text = reader.extend(progress.text, part);
      if (maxLength !== Infinity) {
        progress.count += countCodePoints(part);
        if (progress.count - countCodePoints(separator) > maxLength) throw new TooLong(maxLength);
      }
      if (ending !== undefined) return progress.text;
      if (overlap > 0) progress.tail = (tail + part).slice(-overlap);
    }
    if (progress.count > maxLength) throw new TooLong(maxLength);
    return progress.text;
  } catch (error) {
    return reader.interrupted(progress, error);
  }
}

function readParagraph(reader: Reader, maxLength: number): string | undefined {
  if (!reader.progress?.text) skipNewlines(reader);
  const record = reader.progress?.isWhole ? reader.resume().text : readThrough(reader, "\n\n", maxLength);
  try {
    skipNewlines(reader);
  } catch (error) {
    if (record === "") throw error;
    if (error instanceof NotYet || isInterruption(error))
      reader.interrupted({ text: record, count: 0, tail: "", isWhole: true }, error);
    // The paragraph is whole. If the fault lasts, the next read meets it.
  }
  return record || undefined;
}

function skipNewlines(reader: Reader): void {
  while (reader.ensure(1) && reader.text[reader.position] === "\n") reader.position++;
}
