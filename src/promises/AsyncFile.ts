import type { Readable, Writable } from "node:stream";
import type { InspectOptionsStylized } from "node:util";
import type { Printable } from "../format/value";
import type { Driver } from "../async/Driver";
import { readableOver, writableOver } from "../async/nodeStreams";
import { output } from "../async/output";
import type { HeldOutput, RunningTask } from "../async/Task";
import type { BackwardOptions, SeekLineOptions } from "../handle/backward";
import { allBytes, portion } from "../handle/blocks";
import type { LinesOptions } from "../handle/iterators";
import { checkPlace, prepareAt } from "../handle/positional";
import type { ByteRange } from "../handle/range";
import { allRecords } from "../handle/reading";
import { defaultSeparators } from "../handle/settings";
import { textFormat } from "../handle/textHandles";
import { File } from "../IO/File";
import { globOf } from "../IO/Handle";
import type { TextFormat } from "../open/textFormat";
import type { Stream } from "../PerlIO/Stream";
import { checkInteger, checkOptions, checkString } from "../base/arguments";
import type { FileChannel } from "../async/channels/FileChannel";
import { statInPool, syncInPool, truncateInPool } from "../async/channels/pool";
import { SEEK_SET } from "../sys/constants";
import type { Descriptor } from "../sys/Descriptor";
import type { Ref } from "../base/ref";
import { type Stat, toStat } from "../sys/stat";
import { Connection } from "../async/Connection";
import { checkLayers, restacking } from "./layers";
import { PRINT, PRINTF, SAY, WRITE } from "./printers";
import { type Abortable, takeSignal } from "./signals";

/** @internal */
export let connectionOf: (file: AsyncFile) => Connection;

/**
 * An open file, command or stream whose calls never block the event loop. {@link open} and {@link openText} make one.
 *
 * Its methods buffer as those of `IO.File` do, and resolve with the same results. Every failure is a rejection. Calls take
 * effect in the order in which they were made, whether or not each is awaited. On a socket, reads and prints each keep
 * their own order, and neither waits for the other.
 *
 * @example
 * ```ts
 * import { LOCK_EX } from "perlio";
 * import { openText } from "perlio/promises";
 *
 * await using log = await openText("jobs.log", "a");
 * await log.flock(LOCK_EX, { signal: AbortSignal.timeout(5000) });
 * await log.printf("%-8s %5.1f s\n", "import", 2.25);
 * ```
 * @group Files
 */
export class AsyncFile {
  /** The same stream as a synchronous handle, whose methods are run by the driver. */
  readonly #file = new File();
  readonly #glob = globOf(this.#file);
  readonly #driver: Driver;
  readonly #connection: Connection;
  readonly #getline = (): string | undefined => this.#file.getline();
  #autoflush = false;

  static {
    connectionOf = (file) => file.#connection;
  }

  /** @internal */
  constructor(driver: Driver) {
    this.#driver = driver;
    this.#glob.separators = defaultSeparators();
    this.#glob.borrow(driver.stream, undefined, true);
    this.#connection = new Connection(driver, this.#glob);
  }

  /**
   * Lets the earlier calls finish, writes what is buffered, closes the file and waits for its command. Resolves with
   * `true`, or with `false` if an earlier call has already reported a failure. Perl: `close`.
   *
   * A read or a lock that is waiting for another process rejects with `ECANCELED`. A stream is ended, unless it is a
   * standard stream or `autoClose` is off. A second call does nothing.
   *
   * @category Opening and closing
   */
  close(): Promise<boolean> {
    return this.#connection.close();
  }

  /**
   * Closes the handle at the end of an `await using` block.
   *
   * @category Opening and closing
   */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.close();
  }

  /**
   * Lets the earlier calls finish, completes the file, and opens its name again to append, with the same layers. Later
   * calls go to the new file. Call it on `SIGHUP`, after a log has been rotated. Resolves with `true`.
   *
   * If the name cannot be opened, it rejects, and the handle goes on with the old file. It rejects with `EINVAL` for a
   * stream or a command, and with `EBADF` for a handle that only reads.
   *
   * @example
   * ```ts
   * import { renameSync } from "node:fs";
   * import { openText, readText } from "perlio/promises";
   *
   * await using log = await openText("app.log", "a");
   * await log.say("before");
   * renameSync("app.log", "app.log.1");
   * await log.reopen();
   * await log.say("after");
   * console.log(await readText("app.log.1")); // before
   * ```
   * @category Opening and closing
   */
  reopen(): Promise<boolean> {
    const { Reopening } = require("../async/reopening") as typeof import("../async/reopening");
    return new Reopening(this.#connection).start();
  }

  /**
   * Returns whether the handle is open. It is not after `close` or an abort.
   *
   * @category Opening and closing
   */
  opened(): boolean {
    return !this.#driver.closing && this.#file.opened();
  }

  /**
   * Pushes layers, such as `":encoding(UTF-16LE):crlf"`. With no argument, the handle reads and writes plain
   * bytes from now on. Resolves with `true`. Perl: `binmode`.
   *
   * @category Opening and closing
   */
  async binmode(layers?: string): Promise<boolean> {
    const changes = checkLayers(checkString("layers", layers ?? ":raw"), this.#driver.stream.context);
    const step = restacking(this.#driver, changes);
    return this.#driver.call(() => this.#glob.succeeds("binmode", step));
  }

  /**
   * Resolves with the next line, including its `"\n"`, or with `undefined` at the end of the file. If `signal` aborts the
   * call, no input is consumed. Perl: `<$fh>`.
   *
   * @category Reading
   */
  getline(options?: Abortable): Promise<string | undefined> {
    if (options === undefined) return this.#driver.read(this.#getline);
    return (async () => this.#driver.read(this.#getline, signalIn(options)))();
  }

  /**
   * Resolves with all the remaining lines, including their line ends.
   *
   * @category Reading
   */
  getlines(): Promise<string[]> {
    const lines: string[] = [];
    return this.#driver.read(() => allRecords(this.#glob, "\n", true, lines));
  }

  /**
   * Iterates over the remaining lines, without their line ends. Leaving the loop does not close the handle. Set
   * `maxLength` for input that you do not trust.
   *
   * @category Reading
   */
  lines(options: LinesOptions = {}): AsyncIterableIterator<string> {
    return this.#iterate(this.#file.lines(options));
  }

  /**
   * Returns an iterator over the lines that {@link lines} would give, last first. After each line the handle stands at
   * the start of that line, so {@link tell} gives its offset. It rejects with `ESPIPE` in the same cases as
   * {@link seekLine}.
   *
   * @example
   * ```ts
   * import { openText, writeText } from "perlio/promises";
   *
   * await writeText("app.log", "started\nERROR disk full\nstopped\n");
   * await using log = await openText("app.log");
   * for await (const line of log.linesBackward()) if (line.startsWith("ERROR")) break;
   * console.log(await log.tell()); // 8
   * ```
   * @category Reading
   */
  linesBackward(options: BackwardOptions = {}): AsyncIterableIterator<string> {
    return this.#iterate(this.#file.linesBackward(options));
  }

  /**
   * Iterates over the remaining lines, including their line ends.
   *
   * @category Reading
   */
  [Symbol.asyncIterator](): AsyncIterableIterator<string> {
    return this.#iterate(this.#file[Symbol.iterator]());
  }

  /**
   * Resolves with the rest of the file as one string, which is `""` at the end.
   *
   * @category Reading
   */
  slurp(): Promise<string> {
    const parts: string[] = [];
    return this.#driver.read(() => allRecords(this.#glob, undefined, true, parts).join(""));
  }

  /**
   * Resolves with the rest of the file as a Buffer. It rejects on a text handle.
   *
   * @category Reading
   */
  slurpBytes(): Promise<Buffer> {
    const parts: Buffer[] = [];
    return this.#driver.read(() => allBytes(this.#glob, parts));
  }

  /**
   * Resolves with the next `length` characters. There are fewer only at the end of the file, and `""` after it.
   *
   * @category Reading
   */
  read(length: number): Promise<string>;
  /** Fills `buffer`, or reads `length` bytes into it at `offset`. Resolves with the count, 0 at the end. */
  read(buffer: Uint8Array, length?: number, offset?: number): Promise<number>;
  /** Reads `length` characters into a `Ref` at `offset`. Resolves with the count, 0 at the end. */
  read(buffer: Ref, length: number, offset?: number): Promise<number>;
  read(buffer: Ref | Uint8Array | number, length?: number, offset?: number): Promise<string | number> {
    return this.#driver.read(() => this.#file.read(buffer as Ref, length!, offset)!);
  }

  /**
   * Fills `buffer` from the offset `position`, without moving the handle. Resolves with the count, which is less only at
   * the end. It rejects with `EINVAL` under a layer that changes the bytes.
   *
   * @category Reading
   */
  async readAt(buffer: Uint8Array, position: number): Promise<number> {
    checkPlace("buffer", buffer, position);
    return this.#system(
      "read",
      (stream) => prepareAt(stream, "read"),
      () => this.#channel.readAt(buffer, position),
    );
  }

  /**
   * Resolves with the next character, or with `undefined` at the end of the file. Perl: `getc`.
   *
   * @category Reading
   */
  getc(): Promise<string | undefined> {
    return this.#driver.read(() => this.#file.getc());
  }

  /**
   * Puts back the character with the code point `ord`, so that it is read next. Returns `ord`.
   *
   * @category Reading
   */
  ungetc(ord: number): number {
    checkInteger("ord", ord, 0);
    this.#driver.arrange(() => this.#file.ungetc(ord), "read");
    return ord;
  }

  /**
   * Resolves with whether the next read would find the end of the file. It may have to wait for input. Perl: `eof`.
   *
   * @category Reading
   */
  eof(): Promise<boolean> {
    return this.#driver.read(() => this.#file.eof());
  }

  /**
   * Returns the number of the last line that was read. With an argument, it also sets that number. Perl: `$.`.
   *
   * @category Reading
   */
  input_line_number(number?: number): number {
    const previous = this.#glob.lineNumber;
    if (arguments.length === 0) return previous;
    checkInteger("number", number ?? 0);
    this.#driver.arrange(() => this.#file.input_line_number(number), "read");
    return previous;
  }

  /**
   * Returns how many bytes have been taken from the file or source, before decompression, for showing progress. The
   * count includes what has been read ahead, and stays after the close. It does not wait for earlier calls.
   *
   * @category Reading
   */
  bytesRead(): number {
    return this.#glob.bytesRead;
  }

  /**
   * Resolves with the encoding, byte order mark and line end of the file, which can be passed back as options. It consumes
   * no input. The handle must come from
   * {@link openText}.
   *
   * @category Reading
   */
  textFormat(): Promise<TextFormat> {
    return this.#driver.read(() => textFormat(this.#glob));
  }

  /**
   * Prints the items, which are copied at the call. Resolves with `true` once there is room for more. Output is buffered,
   * so a full disk may be reported only by {@link flush} or {@link close}. Perl: `print`.
   *
   * @category Writing
   */
  print(...items: Printable[]): Promise<boolean> {
    return output(this.#driver, this.#glob, PRINT, items);
  }

  /**
   * Prints the items and a newline, as {@link print} does. Perl: `say`.
   *
   * @category Writing
   */
  say(...items: Printable[]): Promise<boolean> {
    return output(this.#driver, this.#glob, SAY, items);
  }

  /**
   * Formats the values with `sprintf` and prints the result, as {@link print} does. Perl: `printf`.
   *
   * @category Writing
   */
  printf(format: string | readonly Printable[], ...values: Printable[]): Promise<boolean> {
    return output(this.#driver, this.#glob, PRINTF, [format, values]);
  }

  /**
   * Prints `length` characters of `buffer` from `offset`. The length comes before the offset, as in Perl. Resolves
   * with `true`.
   *
   * @category Writing
   */
  async write(buffer: string | Uint8Array | Ref, length?: number, offset?: number): Promise<boolean> {
    return output(this.#driver, this.#glob, WRITE, portion(buffer, length, offset));
  }

  /**
   * Writes all of `bytes` at the offset `position`, without moving the handle. Resolves with `true`. It rejects with
   * `EINVAL` under a layer that changes the bytes, and on a handle that appends.
   *
   * @category Writing
   */
  async writeAt(bytes: Uint8Array, position: number): Promise<boolean> {
    checkPlace("bytes", bytes, position);
    const copy = Buffer.from(bytes);
    const write = async (): Promise<boolean> => {
      try {
        await this.#channel.writeAt(copy, position);
        return true;
      } catch (error) {
        throw this.#driver.stream.remember(error);
      }
    };
    return this.#system("write", (stream) => prepareAt(stream, "write"), write, { output: { isHeld: () => true } });
  }

  /**
   * Writes all buffered output to the file or stream, and resolves with `true`.
   *
   * @category Buffering
   */
  flush(): Promise<boolean> {
    return this.#driver.write(() => this.#file.flush());
  }

  /**
   * Sets whether every print is flushed. With no argument it turns that on. Returns the previous setting. Perl: `$|`.
   *
   * @category Buffering
   */
  autoflush(on?: boolean | number): boolean {
    const previous = this.#autoflush;
    const wanted = arguments.length === 0 || Boolean(on);
    this.#autoflush = wanted;
    this.#driver.arrange(() => this.#file.autoflush(wanted), "write");
    return previous;
  }

  /**
   * Flushes, and resolves with `true` once the data is on the disk.
   *
   * @category Buffering
   */
  sync(): Promise<boolean> {
    return this.#system("fsync", (stream) => stream.flush(), syncInPool).then(() => true);
  }

  /**
   * Flushes, and moves to the byte `offset`, counted from the start or as `whence` says. Resolves with `true`. A pipe or
   * a stream rejects with `ESPIPE`. Perl: `seek`.
   *
   * @category Position
   */
  seek(offset: number, whence: number = SEEK_SET): Promise<boolean> {
    return this.#driver.call(() => this.#file.seek(offset, whence));
  }

  /**
   * Moves to the start of the line that holds the byte at `offset`, or to the end of the file if `offset` is past it,
   * and resolves with the new offset. It rejects with `ESPIPE` on a pipe or a stream, under `:gzip`, and in an encoding
   * with shift states.
   *
   * @category Position
   */
  async seekLine(offset: number, options: SeekLineOptions = {}): Promise<number> {
    const { lineSeeker } = require("../handle/backward") as typeof import("../handle/backward");
    return (await this.#driver.call(lineSeeker(this.#glob, offset, options)))!;
  }

  /**
   * Resolves with the exact byte offset of the next character. On a stream or a pipe it is the count of bytes so far, and
   * on one that is open both ways it counts only the input. Perl: `tell`.
   *
   * @category Position
   */
  tell(): Promise<number> {
    return this.#driver.read(() => this.#file.tell());
  }

  /**
   * Flushes, then takes or releases an advisory lock on the whole file. The lock excludes other processes and other
   * handles of this process. Resolves with `true`, or with `false` if `LOCK_NB` finds it taken. If `signal` aborts the call,
   * nothing is locked. Perl: `flock`.
   *
   * @category System calls
   */
  async flock(operation: number, options: Abortable = {}): Promise<boolean> {
    checkInteger("operation", operation);
    const change = (_: Descriptor, task: RunningTask): Promise<boolean> =>
      this.#connection.lock!.change(operation, (pause) => task.waitForOthers(pause, "flock"));
    return this.#system("flock", (stream) => stream.synchronize(), change, { signal: signalIn(options) });
  }

  /**
   * Resolves with the file's size, times and other attributes. Perl: `stat`.
   *
   * @category System calls
   */
  stat(): Promise<Stat> {
    return this.#system("fstat", () => {}, statInPool).then(toStat);
  }

  /**
   * Flushes, then cuts or extends the file to `length` bytes. The position does not change. Resolves with `true`.
   *
   * @category System calls
   */
  async truncate(length: number): Promise<boolean> {
    checkInteger("length", length);
    await this.#system(
      "ftruncate",
      (stream) => stream.synchronize(),
      (file) => truncateInPool(file, length),
    );
    return true;
  }

  /**
   * Returns the file descriptor, -1 for a stream, or `undefined` once the handle is closed. Perl: `fileno`.
   *
   * @category System calls
   */
  fileno(): number | undefined {
    if (!this.opened()) return undefined;
    this.#driver.shareOffset();
    return this.#file.fileno();
  }

  /**
   * Returns the process ID of the handle's command, or `undefined` if it has none.
   *
   * @category System calls
   */
  pid(): number | undefined {
    return this.opened() ? this.#driver.child?.pid : undefined;
  }

  /**
   * Returns a Node stream of the remaining input. It gives strings for a text handle, and otherwise Buffers. The handle is
   * closed when the stream ends.
   *
   * @param range Only this part of the file, as for an HTTP `Range` header. The handle must move bytes.
   * @category Node streams
   */
  toReadable(range: ByteRange = {}): Readable {
    return this.#connection.tie(readableOver(this.#glob, this.#connection.closeNow, range));
  }

  /**
   * Returns a Node stream that writes through the layers. A text handle decodes Buffers as UTF-8. The handle is closed
   * when the stream ends.
   *
   * @category Node streams
   */
  toWritable(): Writable {
    return this.#connection.tie(writableOver(this.#glob, this.#connection.closeNow));
  }

  /**
   * What `console.log` shows.
   *
   * @internal
   */
  [Symbol.for("nodejs.util.inspect.custom")](
    depth: number,
    options: InspectOptionsStylized,
    inspect: (value: unknown, options: object) => string,
  ): string {
    if (depth < 0) return options.stylize("[AsyncFile]", "special");
    const { context, stack } = this.#driver.stream;
    const shown = { name: context.path, layers: `:${stack.layerNames().join(":")}`, state: this.#state };
    return `AsyncFile ${inspect(shown, options)}`;
  }

  get #state(): "open" | "closing" | "closed" | "aborted" {
    const { aborted, closing, stream } = this.#driver;
    if (aborted) return "aborted";
    if (stream.closed) return "closed";
    return closing ? "closing" : "open";
  }

  /** Only for a call that has checked that the handle is on a file. */
  get #channel(): FileChannel {
    return this.#driver.channel as FileChannel;
  }

  /** Written by hand: it makes one promise for a line that is buffered, where an async generator makes several. */
  #iterate(iterator: Iterator<string>): AsyncIterableIterator<string> {
    const driver = this.#driver;
    const step = (): IteratorResult<string> => iterator.next();
    const lines: AsyncIterableIterator<string> = { next: () => driver.read(step), [Symbol.asyncIterator]: () => lines };
    return lines;
  }

  /** After the earlier calls, runs `prepare` on the stream, and then `action` on its descriptor. */
  #system<Result>(
    syscall: string,
    prepare: (stream: Stream) => void,
    action: (descriptor: Descriptor, task: RunningTask) => Promise<Result>,
    options: Abortable & { output?: HeldOutput } = {},
  ): Promise<Result> {
    const prepared = (stream: Stream): Descriptor => {
      prepare(stream);
      return stream.descriptorFor(syscall);
    };
    const work = async (task: RunningTask): Promise<Result> => {
      const descriptor = await task.complete(() => this.#glob.attempt(syscall, undefined, prepared)!);
      return action(descriptor, task).catch((error) => this.#glob.fail(error, undefined as never));
    };
    return this.#driver.enqueue(work, { direction: "write", ...options });
  }
}

function signalIn(options: Abortable): AbortSignal | undefined {
  checkOptions(options, ["signal"]);
  return takeSignal(options)[0];
}
