// Cuts the input into records, by each of Perl's four kinds of separator.
import { countCodePoints } from "../sys/strings";
import type { Reader } from "./Reader";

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
  const record = reader.read(Math.min(separator ?? Infinity, maxLength + 1));
  if (record.length > maxLength && countCodePoints(record) > maxLength)
    reader.interrupted(record, new TooLong(maxLength));
  return record || undefined;
}

export function chomp(record: string, separator: Separator): string {
  if (typeof separator !== "string") return record;
  if (separator !== "") return record.endsWith(separator) ? record.slice(0, -separator.length) : record;
  let end = record.length;
  while (record[end - 1] === "\n") end--;
  return record.slice(0, end);
}

class TooLong extends RangeError {
  constructor(maxLength: number) {
    super(`a record is longer than maxLength (${maxLength})`);
  }
}

function readThrough(reader: Reader, separator: string, maxLength: number): string {
  const overlap = separator.length - 1;
  let record = "";
  let length = 0;
  // The end of `record`, where a separator that straddles two windows would start.
  let tail = "";
  try {
    while (reader.ensure(1)) {
      const { text, position } = reader;
      const straddling = tail === "" ? -1 : (tail + text.slice(position, position + overlap)).indexOf(separator);
      const ending =
        straddling >= 0 ? reader.take(straddling + separator.length - tail.length) : reader.takeThrough(separator);
      const part = ending ?? reader.take(text.length - position);
      record = reader.extend(record, part);
      if (maxLength !== Infinity) {
        length += countCodePoints(part);
        if (length - countCodePoints(separator) > maxLength) throw new TooLong(maxLength);
      }
      if (ending !== undefined) return record;
      if (overlap > 0) tail = (tail + part).slice(-overlap);
    }
    if (length > maxLength) throw new TooLong(maxLength);
    return record;
  } catch (error) {
    return reader.interrupted(record, error);
  }
}

function readParagraph(reader: Reader, maxLength: number): string | undefined {
  skipNewlines(reader);
  const record = readThrough(reader, "\n\n", maxLength);
  try {
    skipNewlines(reader);
  } catch (error) {
    // The paragraph is whole. If the fault lasts, the next read meets it.
    if (record === "") throw error;
  }
  return record || undefined;
}

function skipNewlines(reader: Reader): void {
  while (reader.ensure(1) && reader.text[reader.position] === "\n") reader.position++;
}
