import { formatList } from "../format/sprintf";
import { flatten, type Printable, toText } from "../format/value";
import type { Stream } from "../PerlIO/Stream";
import type { Writer } from "../PerlIO/Writer";
import { setErrno } from "../base/errno";
import { codeOf } from "../base/errors";
import { isBytes } from "../base/strings";
import type { Glob } from "./Glob";
import { untilInterrupted } from "../sys/interruptions";

/** Prints the items as one piece, with the field separator between them and `ending` after them. */
export function printItems(
  glob: Glob,
  items: readonly Printable[],
  ending: string | undefined,
  flush = false,
): boolean {
  try {
    const stream = glob.open("write");
    const { writer } = stream;
    if (writer.eager) return putEach(glob, stream, flatten(items), ending, flush);
    if (items.length === 1 && ending === undefined && isOnlyBytes(items[0], writer))
      return putBytes(glob, stream, items[0], flush);
    const { field } = glob.separators;
    const text = field === undefined ? joinItems(items, writer) : separateItems(flatten(items), field, writer);
    return put(glob, stream, ending === undefined ? text : text + writer.prepare(ending), flush);
  } catch (error) {
    return glob.fail(error, false);
  }
}

export function printFormatted(glob: Glob, format: Printable, values: readonly Printable[]): boolean {
  if (typeof format !== "string") {
    const [first, ...rest] = flatten([format, values]);
    return printFormatted(glob, toText(first), rest);
  }
  try {
    const stream = glob.open("write");
    if (!stream.writer.movesBytes) for (const value of flatten(values)) refuseBytes(value);
    return put(glob, stream, formatList(format, values, stream.writer));
  } catch (error) {
    return glob.fail(error, false);
  }
}

/** Prints one item and no separator. */
export function printPlain(glob: Glob, item: Printable): boolean {
  try {
    const stream = glob.open("write");
    return isOnlyBytes(item, stream.writer)
      ? putBytes(glob, stream, item, false)
      : put(glob, stream, textOf(item, stream.writer));
  } catch (error) {
    return glob.fail(error, false);
  }
}

function joinItems(items: readonly Printable[], writer: Writer): string {
  let text = "";
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    const part = typeof item === "string" ? writer.prepare(item) : textOf(item, writer);
    text = index === 0 ? part : text + part;
  }
  return text;
}

function separateItems(items: readonly Printable[], field: string, writer: Writer): string {
  return items.map((item, index) => (index > 0 ? writer.prepare(field) : "") + textOf(item, writer)).join("");
}

function put(glob: Glob, stream: Stream, text: string, flush = false): boolean {
  if (flush || glob.autoflush) stream.writer.putAndFlush(text);
  else stream.writer.putPrepared(text);
  return stream.error === undefined || glob.autodie || reportEarlierFailure(stream);
}

function isOnlyBytes(item: Printable, writer: Writer): item is Uint8Array {
  return typeof item === "object" && writer.movesBytes && isBytes(item);
}

function putBytes(glob: Glob, stream: Stream, bytes: Uint8Array, flush: boolean): boolean {
  stream.writer.putBytes(bytes, flush || glob.autoflush);
  return stream.error === undefined || glob.autodie || reportEarlierFailure(stream);
}

/** For a custom layer, whose output may depend on where one write ends and the next starts. */
function putEach(glob: Glob, stream: Stream, items: readonly Printable[], ending = "", flush = false): boolean {
  const { field = "" } = glob.separators;
  const pieces = [...items.flatMap((item, index) => (index > 0 ? [field, item] : [item])), ending];
  const texts = pieces.map((piece) => textOf(piece, stream.writer)).filter((text) => text !== "");
  // A signal handler must not run between the items. Inside a step, `put` leaves that to the last one.
  untilInterrupted(() => texts.slice(0, -1).forEach((text) => stream.writer.put(text)));
  return put(glob, stream, texts.at(-1) ?? "", flush);
}

/** As in Perl, printing reports failure for as long as the error flag is set. */
function reportEarlierFailure(stream: Stream): false {
  setErrno(codeOf(stream.error));
  return false;
}

function textOf(item: Printable, writer: Writer): string {
  if (typeof item === "number") return toText(item);
  if (Array.isArray(item)) return joinItems(flatten(item), writer);
  if (!writer.movesBytes) refuseBytes(item);
  return writer.prepare(toText(item));
}

function refuseBytes(item: Printable): void {
  if (typeof item !== "object" || !isBytes(item)) return;
  throw new TypeError("cannot print bytes to a text handle: call binmode() first, or decode them");
}
