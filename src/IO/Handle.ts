import type { Readable, Writable } from "node:stream";
import type { ByteRange } from "../handle/range";
import { swrite } from "../format/report";
import type { Printable } from "../format/value";
import { flush, setAutoflush, setBuffering } from "../handle/buffering";
import { control, fileno, pid } from "../handle/descriptors";
import { Glob } from "../handle/Glob";
import { cutOf, GetlineIterator, LinesIterator, type LinesOptions } from "../handle/iterators";
import { openByDescriptor } from "../handle/openInto";
import { exchangeFormatName, exchangePageCount, writeRecord } from "../handle/paging";
import { printFormatted, printItems, printPlain } from "../handle/printing";
import { allRecords, nextBlock, nextLine, reading, unget } from "../handle/reading";
import { exchange, exchangeWithWarning } from "../handle/settings";
import { prepareLayers } from "../PerlIO/catalog";
import { parseLayers } from "../PerlIO/layerString";
import type { Separator } from "../PerlIO/records";
import { checkInteger, checkString } from "../base/arguments";
import { _IOFBF, _IONBF } from "../sys/constants";
import { lazily } from "../base/lazily";
import { isRef, type Ref } from "../base/ref";
import { type Stat, statOf } from "../sys/stat";
import { failingOnSignal } from "../sys/interruptions";

const blocks = lazily(() => require("../handle/blocks") as typeof import("../handle/blocks"));
const nodeStreams = lazily(() => require("../async/nodeStreams") as typeof import("../async/nodeStreams"));

/** @internal */
export let globOf: (handle: Handle) => Glob;

let nextIsAutodie = true;

/**
 * Constructs a handle that follows Perl's convention.
 *
 * @internal
 */
export function construct<T extends Handle>(Class: new () => T): T {
  nextIsAutodie = false;
  try {
    return new Class();
  } finally {
    nextIsAutodie = true;
  }
}

/**
 * A handle's state for a handle, and anything else as it is.
 *
 * @internal
 */
export function unwrap(target: unknown): unknown {
  return target instanceof Handle ? globOf(target) : target;
}

/**
 * An open file, pipe or terminal. Perl: `IO::Handle`.
 *
 * A handle reports a failure in one of two ways:
 *
 * - **By its return value, as in Perl.** The call returns the failure value that its entry gives, such as `false`, and
 *   sets {@link errno}. The standard handles do this, and so do handles from a static method such as `IO.File.new`.
 * - **By throwing an {@link IOError}.** This is autodie mode. Handles from the `new` operator and from {@link openText}
 *   start in it, and {@link autodie} turns it on for any other.
 *
 * An argument of the wrong type always throws a `TypeError` or a `RangeError`.
 *
 * A handle reads and writes bytes, as strings with one character for each byte. A layer such as `:encoding(UTF-8)` makes
 * it read and write text.
 *
 * A method that stands for a Perl variable, such as {@link input_line_number}, returns the previous value. It sets a new
 * value if it is given an argument, even `undefined`.
 *
 * @example
 * ```ts
 * import { IO, die, errno } from "perlio";
 *
 * using out = IO.Handle.new_from_fd(1, "w") ?? die(`standard output: ${errno}\n`);
 * out.printf("%-6s %5.1f\n", "load", 0.75);
 * ```
 */
export class Handle {
  readonly #glob = new Glob(nextIsAutodie);

  static {
    globOf = (handle) => handle.#glob;
  }

  /** Makes a handle in autodie mode that is not open. */
  constructor() {
    nextIsAutodie = true;
  }

  /**
   * Returns a handle that is not open and not in autodie mode, of the class that it is called on.
   *
   * @category Opening and closing
   */
  static new<T extends Handle>(this: new () => T): T {
    return construct(this);
  }

  /**
   * Makes a handle and calls {@link fdopen}. Returns the handle, or `undefined` with {@link errno} set if that fails.
   *
   * @category Opening and closing
   */
  static new_from_fd<T extends Handle>(this: new () => T, fd: number | string | Handle, mode: string): T | undefined {
    const handle = construct(this);
    return handle.fdopen(fd, mode) ? handle : undefined;
  }

  /**
   * Opens the handle on a descriptor. A number is adopted, and closed when its last handle is. A handle, or `"STDIN"`,
   * `"STDOUT"` or `"STDERR"`, is duplicated. Returns `true`, or `false` on failure.
   *
   * @category Opening and closing
   */
  fdopen(fd: number | string | Handle, mode: string): boolean {
    return openByDescriptor(this.#glob, unwrap(fd), mode);
  }

  /**
   * Writes what is buffered, closes the file, waits for its command if it has one, and resets the line number.
   * Returns `true`, or `false` on failure. It also fails if output was lost earlier, if {@link error} was set, or if the
   * command's status is not 0. The handle is closed whatever the result. Perl: `close`.
   *
   * @example
   * ```ts
   * import { IO, die, errno } from "perlio";
   *
   * const out = IO.File.new("report.txt", ">") ?? die(`report.txt: ${errno}\n`);
   * out.say("done");
   * if (!out.close()) die(`report.txt: ${errno}\n`);
   * ```
   * @category Opening and closing
   */
  close(): boolean {
    this.#glob.lineNumber = 0;
    return this.#glob.attemptClose();
  }

  /**
   * Closes the handle if it is open, as at the end of a `using` block. A failure always throws an {@link IOError}.
   *
   * @category Opening and closing
   */
  [Symbol.dispose](): void {
    if (this.#glob.isOpen())
      this.#glob.throwing(() =>
        this.#glob.borrowsStandard() ? this.#glob.succeeds("flush", (stream) => stream.flush()) : this.close(),
      );
  }

  /**
   * Returns whether the handle is open.
   *
   * @category Opening and closing
   */
  opened(): boolean {
    return this.#glob.isOpen();
  }

  /**
   * Pushes layers, such as `":encoding(UTF-16LE):crlf"`. With none it makes the handle move plain bytes. Input that has
   * not been read yet goes through the new layers. Returns `true`, or `false` on failure. Perl: `binmode`.
   *
   * @category Opening and closing
   */
  binmode(layers?: string): boolean {
    const layerString = checkString("layers", layers ?? ":raw");
    return this.#glob.succeeds("binmode", (stream) => {
      stream.restack(prepareLayers(parseLayers(layerString, stream.context.path), stream.context));
    });
  }

  /**
   * Returns the next line with its line end, or `undefined` at the end of the file or on failure; {@link error} tells
   * which. {@link Handle.input_record_separator} sets what ends a line. Perl: `readline`, `<$fh>`.
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   *
   * using file = new IO.File({ value: "one\ntwo\n" });
   * for (let line; (line = file.getline()) !== undefined; ) console.log(file.input_line_number(), line.length);
   * ```
   * @category Reading
   */
  getline(): string | undefined {
    const glob = this.#glob;
    const { terminator } = glob.separators;
    const line = terminator === undefined ? undefined : glob.stream?.reader.takeThrough(terminator);
    if (line === undefined) return nextLine(glob);
    glob.lineNumber++;
    return line;
  }

  /**
   * Another name for {@link getline}.
   *
   * @category Reading
   */
  gets(): string | undefined {
    return this.getline();
  }

  /**
   * Returns the remaining lines with their line ends. It returns only the lines read so far on failure, and sets
   * {@link error}. Perl: `<$fh>` as a list.
   *
   * @category Reading
   */
  getlines(): string[] {
    return allRecords(this.#glob, this.#glob.separators.input, this.#glob.autodie);
  }

  /**
   * Calls {@link getline} until the end. A failure always throws an {@link IOError}. The handle stays open, so
   * reading can go on after a `break`. Perl: `while (<$fh>)`.
   *
   * @category Reading
   */
  [Symbol.iterator](): IterableIterator<string> {
    return new GetlineIterator(this, this.#glob);
  }

  /**
   * Returns an iterator over the remaining lines, without their line ends. It ignores the input record separator. A
   * failure always throws an {@link IOError}. The handle stays open.
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   *
   * using names = new IO.File({ value: "a.txt\0b.txt\0" });
   * console.log([...names.lines({ separator: "\0", maxLength: 4096 })]); // [ 'a.txt', 'b.txt' ]
   * ```
   * @category Reading
   */
  lines(options: LinesOptions = {}): IterableIterator<string> {
    return new LinesIterator(this.#glob, cutOf(options));
  }

  /**
   * Returns the rest of the file, or `""` at its end. A failure always throws an {@link IOError}.
   * Perl: `do { local $/; <$fh> }`.
   *
   * @category Reading
   */
  slurp(): string {
    return allRecords(this.#glob, undefined, true).join("");
  }

  /**
   * Returns the rest of the file as a Buffer. A failure always throws an {@link IOError}, and a text handle throws a
   * `TypeError`.
   *
   * @category Reading
   */
  slurpBytes(): Buffer {
    return blocks().allBytes(this.#glob);
  }

  /**
   * Returns the next character, or `undefined` at the end of the file or on failure. Perl: `getc`.
   *
   * @category Reading
   */
  getc(): string | undefined {
    return (
      this.#glob.stream?.reader.takeCharacter() ?? (reading(this.#glob, "", (reader) => reader.read(1)) || undefined)
    );
  }

  /**
   * Makes the character with the code point `ord` the next to be read. Any number can be put back, and a seek drops
   * them. Returns `ord`, or -1 on failure.
   *
   * @category Reading
   */
  ungetc(ord: number): number {
    return unget(this.#glob, ord);
  }

  /**
   * Returns the next `length` characters, or `undefined` on failure. It returns fewer only at the end of the file, and
   * `""` after that. Perl: `read`.
   *
   * @category Reading
   */
  read(length: number): string | undefined;
  /**
   * Reads into `buffer` at `offset`, which counts from the end if negative. A `Ref` is padded with zeros or cut to fit.
   * Returns the count, 0 at the end, or `undefined` on failure.
   */
  read(buffer: Ref | Uint8Array, length: number, offset?: number): number | undefined;
  /** Fills `buffer`. Returns the count, which is less only at the end, or `undefined` on failure. */
  read(buffer: Uint8Array): number | undefined;
  read(buffer: Ref | Uint8Array | number, length?: number, offset?: number): string | number | undefined {
    if (typeof buffer === "object") return blocks().readInto(this.#glob, buffer, length, offset);
    return this.#glob.stream?.reader.takeCount(buffer) ?? nextBlock(this.#glob, buffer);
  }

  /**
   * Returns whether the next read would find the end of the file. It may wait for input to find out. It returns `true`
   * for a closed handle, and on failure. Perl: `eof`.
   *
   * @category Reading
   */
  eof(): boolean {
    const glob = this.#glob;
    if (!glob.isOpen() && !glob.advance) return true;
    return reading(glob, true, (reader) => reader.atEnd());
  }

  /**
   * Returns the number of the last line that this handle read, and sets it if `number` is given. Perl: `$.`.
   *
   * @category Reading
   */
  input_line_number(number?: number): number {
    const previous = this.#glob.lineNumber;
    if (arguments.length > 0) this.#glob.lineNumber = checkInteger("number", number ?? 0);
    return previous;
  }

  /**
   * Returns how many bytes have been taken from the file or source, before decompression, for showing progress. The
   * count includes what has been read ahead, and stays after the close. Perl has no equivalent.
   *
   * @category Reading
   */
  bytesRead(): number {
    return this.#glob.bytesRead;
  }

  /**
   * Prints the items, with the output field separator between them and the output record separator after them.
   * Returns `true`, or `false` on failure and for as long as {@link error} is set. Output is buffered, so a full disk
   * may show only in {@link flush} or {@link close}.
   *
   * @example
   * ```ts
   * import { STDOUT } from "perlio";
   *
   * STDOUT.print("total: ", 0.1 + 0.2, "\n"); // total: 0.3
   * ```
   * @category Writing
   */
  print(...items: Printable[]): boolean {
    return printItems(this.#glob, items, this.#glob.separators.record);
  }

  /**
   * As {@link print}, with a newline in place of the output record separator. Returns `true`, or `false` on failure.
   *
   * @category Writing
   */
  say(...items: Printable[]): boolean {
    return printItems(this.#glob, items, "\n");
  }

  /**
   * Prints what {@link sprintf} gives, with no separators. Returns `true`, or `false` on failure.
   *
   * @category Writing
   */
  printf(format: string | readonly Printable[], ...values: Printable[]): boolean {
    return printFormatted(this.#glob, format, values);
  }

  /**
   * Calls {@link print} and then {@link flush}. Returns `true`, or `false` on failure of either.
   *
   * @category Writing
   */
  printflush(...items: Printable[]): boolean {
    return printItems(this.#glob, items, this.#glob.separators.record, true);
  }

  /**
   * Prints `length` characters of `buffer` from `offset`, which counts from the end if negative, with no separators.
   * Returns `true`, or `false` on failure. This is `IO::Handle::write`. Perl's built-in `write` is {@link format_write}.
   *
   * @category Writing
   */
  write(buffer: string | Uint8Array | Ref, length?: number, offset?: number): boolean {
    return printPlain(this.#glob, blocks().portion(buffer, length, offset));
  }

  /**
   * Writes all buffered output. Returns `true`, or `false` on failure. What could not be written stays in the buffer.
   * It fails on a handle that is only open for reading.
   *
   * @category Buffering
   */
  flush(): boolean {
    return this.#glob.succeeds("flush", flush);
  }

  /**
   * Sets whether every print is flushed at once, and returns the previous setting. With no argument it turns autoflush
   * on. Turning it on also flushes. Perl: `$|`.
   *
   * @category Buffering
   */
  autoflush(on?: boolean | number): boolean {
    return setAutoflush(this.#glob, arguments.length === 0 || Boolean(on));
  }

  /**
   * Turns buffering off with `undefined`, or on with the size of `buffer`, whose contents are not used. It returns
   * nothing, and only sets {@link errno} on failure.
   *
   * @category Buffering
   */
  setbuf(buffer: Ref | Uint8Array | string | undefined): void {
    const contents = isRef(buffer) ? buffer.value : buffer;
    this.setvbuf(buffer, buffer == null ? _IONBF : _IOFBF, contents?.length ?? 0);
  }

  /**
   * Sets when output is written ({@link _IOFBF}, {@link _IOLBF} or {@link _IONBF}), and how much is read or buffered at
   * a time; 0 is the default size. The first argument is not used. Returns `true`, or `false` on failure.
   *
   * @category Buffering
   */
  setvbuf(_buffer: Ref | Uint8Array | string | undefined, type: number, size = 0): boolean {
    return this.#glob.succeeds("setvbuf", (stream) => setBuffering(stream, type, size));
  }

  /**
   * Waits until the data that has been written is on the disk, by `fsync`. As in Perl, call {@link flush} first; in
   * autodie mode that is done for you. Returns `true`, or `false` on failure.
   *
   * @category Buffering
   */
  sync(): boolean {
    return this.#glob.succeeds("fsync", (stream) => {
      if (this.#glob.autodie) stream.flush();
      stream.descriptorFor("fsync").sync();
    });
  }

  /**
   * Returns whether a read or write has failed since the open or the last {@link clearerr}. It returns `true` for a
   * closed handle.
   *
   * @category Failure
   */
  error(): boolean {
    return !this.#glob.isOpen() || this.#glob.stream!.error !== undefined || this.#glob.stream!.stack.failed();
  }

  /**
   * Clears the error and end-of-file flags, so that the next call tries again. Returns 0, or -1 on failure, which means
   * that the handle is not open.
   *
   * @category Failure
   */
  clearerr(): number {
    return this.#glob.attempt("clearerr", -1, (stream) => {
      stream.clearError();
      return 0;
    });
  }

  /**
   * Turns on autodie mode, in which every failure throws an {@link IOError}. Returns the handle.
   * Perl: `use autodie`.
   *
   * @category Failure
   */
  autodie(): this {
    this.#glob.autodie = true;
    return this;
  }

  /**
   * One `read` system call, which bypasses the buffer and the layers. Returns up to `length` bytes, `""` at the end of
   * the file, or `undefined` on failure. A text handle throws a `TypeError`. Perl: `sysread`.
   *
   * @category System calls
   */
  sysread(length: number): string | undefined;
  /** One `read` system call into `buffer`, at `offset`. Returns the count, or `undefined` on failure. */
  sysread(buffer: Ref | Uint8Array, length: number, offset?: number): number | undefined;
  sysread(buffer: Ref | Uint8Array | number, length?: number, offset?: number): string | number | undefined {
    return this.#glob.attempt("sysread", undefined, (stream) => blocks().systemRead(stream, buffer, length, offset));
  }

  /**
   * Writes bytes at once, bypassing the buffer and the layers. Returns the count, or `undefined` on failure. It throws
   * for a character above 0xFF, and on a text handle. Perl: `syswrite`.
   *
   * @category System calls
   */
  syswrite(buffer: string | Uint8Array | Ref, length?: number, offset?: number): number | undefined {
    return this.#glob.attempt("syswrite", undefined, (stream) => blocks().systemWrite(stream, buffer, length, offset));
  }

  /**
   * Returns the file descriptor: -1 for a file in memory, and `undefined` if the handle is not open. Perl: `fileno`.
   *
   * @category System calls
   */
  fileno(): number | undefined {
    return fileno(this.#glob);
  }

  /**
   * Returns the process ID of the handle's command, or `undefined` if it has none. In Perl a piped `open` returns this.
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   *
   * const sleeper = new IO.File(["sleep", "60"], "-|");
   * process.kill(sleeper.pid()!);
   * ```
   */
  pid(): number | undefined {
    return pid(this.#glob);
  }

  /**
   * Returns the size, times and other details of the file, by `fstat`, or `undefined` on failure.
   *
   * @category System calls
   */
  stat(): Stat | undefined {
    return this.#glob.attempt("fstat", undefined, (stream) => statOf(stream.descriptorFor("fstat")));
  }

  /**
   * Flushes, then cuts or extends the file to `length` bytes. The position does not change. Returns `true`, or `false`
   * on failure. Perl: `truncate`.
   *
   * @category System calls
   */
  truncate(length: number): boolean {
    checkInteger("length", length);
    return this.#glob.succeeds("ftruncate", (stream) => {
      stream.synchronize();
      stream.descriptorFor("ftruncate").truncate(length);
    });
  }

  /**
   * Flushes, then takes or gives up an advisory lock on the whole file. Returns `true`, or `false` on failure.
   * When {@link LOCK_NB} finds the lock taken it returns `false`, even in autodie mode. Closing the handle releases the
   * lock. Perl: `flock`.
   *
   * @example
   * ```ts
   * import { LOCK_EX, openText } from "perlio";
   *
   * using log = openText("jobs.log", "a");
   * log.flock(LOCK_EX);
   * log.say("job 17 done");
   * ```
   * @category System calls
   */
  flock(operation: number): boolean {
    checkInteger("operation", operation);
    return this.#glob.succeeds("flock", (stream) => {
      stream.synchronize();
      failingOnSignal("flock", stream.context.path, () => stream.descriptorFor("flock").flock(operation));
    });
  }

  /**
   * The `fcntl` system call. The kernel may fill an array, such as a `struct flock`. Returns the call's result, so 0 is a
   * success, or `undefined` on failure.
   *
   * @category System calls
   */
  fcntl(operation: number, argument: number | Uint8Array = 0): number | undefined {
    return control(this.#glob, "fcntl", operation, argument);
  }

  /**
   * The `ioctl` system call. The kernel may fill an array. Returns the call's result, so 0 is a success, or `undefined`
   * on failure.
   *
   * @category System calls
   */
  ioctl(request: number, argument: number | Uint8Array = 0): number | undefined {
    return control(this.#glob, "ioctl", request, argument);
  }

  /**
   * Sets whether reads and writes wait, if `on` is given. Returns the previous setting, or `undefined` on failure.
   * On a non-blocking handle, a call that would have to wait returns its failure value with `errno` set to `EAGAIN`, even
   * in autodie mode.
   *
   * @category System calls
   */
  blocking(on?: boolean | number): boolean | undefined {
    const wanted = arguments.length > 0 ? Boolean(on) : undefined;
    return this.#glob.attempt("fcntl", undefined, (stream) => stream.descriptorFor("fcntl").blocking(wanted));
  }

  /**
   * Does nothing, as JavaScript has no taint mode. Returns 0, or -1 on failure, which means that the handle is not open.
   *
   * @category System calls
   */
  untaint(): number {
    return this.#glob.attempt("untaint", -1, () => 0);
  }

  /**
   * Returns a Node stream of the rest of the file, read through the layers. It gives Buffers, or strings from a text
   * handle. A failure is the stream's error. The handle is closed at the end, unless it is a standard one.
   *
   * @param range Only this part of the file. The handle must move bytes.
   *
   * @example
   * ```ts
   * import { pipeline } from "node:stream/promises";
   * import { IO, openText } from "perlio";
   *
   * const source = IO.File.fromString("Grüße\r\n");
   * await pipeline(source.toReadable(), openText("greeting.txt", "w", { encoding: "utf-16" }).toWritable());
   * ```
   * @category Node streams
   */
  toReadable(range: ByteRange = {}): Readable {
    return nodeStreams().readableOver(this.#glob, () => this.#dispose(), range);
  }

  /**
   * Returns a Node stream that writes through the layers. A text handle takes incoming Buffers as UTF-8. A failure is
   * the stream's error. The handle is closed at the end, unless it is a standard one.
   *
   * @category Node streams
   */
  toWritable(): Writable {
    return nodeStreams().writableOver(this.#glob, () => this.#dispose());
  }

  /**
   * Prints one record in the format `name`, or else in the handle's own, starting a new page if it does not fit.
   * Returns `true`, or `false` on failure. An unknown format throws. Perl: `write`. See {@link defineFormat}.
   *
   * @category Formats
   */
  format_write(name?: string): boolean {
    return writeRecord(this.#glob, name ?? undefined);
  }

  /**
   * Prints what {@link swrite} gives. Returns `true`, or `false` on failure.
   *
   * @category Formats
   */
  formline(picture: string, ...values: Printable[]): boolean {
    return printPlain(this.#glob, swrite(picture, ...values));
  }

  /**
   * The format that {@link format_write} uses. Returns the previous name. Perl: `$~`.
   *
   * @category Formats
   */
  format_name(name?: string): string | undefined {
    return exchangeFormatName(this.#glob, "name", arguments.length, name);
  }

  /**
   * The format at the top of each page. Returns the previous name. Perl: `$^`.
   *
   * @category Formats
   */
  format_top_name(name?: string): string | undefined {
    return exchangeFormatName(this.#glob, "topName", arguments.length, name);
  }

  /**
   * The number of the current page. Returns the previous number. Perl: `$%`.
   *
   * @category Formats
   */
  format_page_number(number?: number): number {
    return exchangePageCount(this.#glob, "pageNumber", arguments.length, number);
  }

  /**
   * The length of a page, 60 at first. Returns the previous length. Perl: `$=`.
   *
   * @category Formats
   */
  format_lines_per_page(lines?: number): number {
    return exchangePageCount(this.#glob, "linesPerPage", arguments.length, lines);
  }

  /**
   * The lines left on the page. Setting 0 makes the next record start a new page. Returns the previous count.
   * Perl: `$-`.
   *
   * @category Formats
   */
  format_lines_left(lines?: number): number {
    return exchangePageCount(this.#glob, "linesLeft", arguments.length, lines);
  }

  /**
   * What ends a record: a string, `""` for paragraphs, a number for records of that many characters, or `undefined`
   * for the whole file. Returns the previous value. Perl: `$/`.
   *
   * @category Settings of all handles
   */
  static input_record_separator(separator?: Separator | null): Separator {
    return exchange("input_record_separator", arguments.length, separator);
  }

  /**
   * What `print` and `say` put between items. Returns the previous value. Perl: `$,`.
   *
   * @category Settings of all handles
   */
  static output_field_separator(separator?: string | null): string | undefined {
    return exchange("output_field_separator", arguments.length, separator);
  }

  /**
   * What `print` puts after the items. Returns the previous value. Perl: `` $\ ``.
   *
   * @category Settings of all handles
   */
  static output_record_separator(separator?: string | null): string | undefined {
    return exchange("output_record_separator", arguments.length, separator);
  }

  /**
   * The characters after which a `^` field may break a line. Returns the previous value. Perl: `$:`.
   *
   * @category Settings of all handles
   */
  static format_line_break_characters(characters?: string | null): string {
    return exchange("format_line_break_characters", arguments.length, characters);
  }

  /**
   * What is printed between pages. Returns the previous value. Perl: `$^L`.
   *
   * @category Settings of all handles
   */
  static format_formfeed(text?: string | null): string {
    return exchange("format_formfeed", arguments.length, text);
  }

  /**
   * Warns that the setting is not this handle's own, then acts as the static method does.
   *
   * @category Settings of all handles
   */
  input_record_separator(separator?: Separator | null): Separator {
    return exchangeWithWarning("input_record_separator", arguments.length, separator);
  }

  /**
   * Warns that the setting is not this handle's own, then acts as the static method does.
   *
   * @category Settings of all handles
   */
  output_field_separator(separator?: string | null): string | undefined {
    return exchangeWithWarning("output_field_separator", arguments.length, separator);
  }

  /**
   * Warns that the setting is not this handle's own, then acts as the static method does.
   *
   * @category Settings of all handles
   */
  output_record_separator(separator?: string | null): string | undefined {
    return exchangeWithWarning("output_record_separator", arguments.length, separator);
  }

  /**
   * Warns that the setting is not this handle's own, then acts as the static method does.
   *
   * @category Settings of all handles
   */
  format_line_break_characters(characters?: string | null): string {
    return exchangeWithWarning("format_line_break_characters", arguments.length, characters);
  }

  /**
   * Warns that the setting is not this handle's own, then acts as the static method does.
   *
   * @category Settings of all handles
   */
  format_formfeed(text?: string | null): string {
    return exchangeWithWarning("format_formfeed", arguments.length, text);
  }

  #dispose(): true {
    this[Symbol.dispose]();
    return true;
  }
}
