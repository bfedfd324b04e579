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
 * Its methods have the results and the buffering of `IO.File`'s, and every failure is a rejection. Calls take effect in
 * the order in which they were made, whether or not each is awaited.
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
   * Lets the earlier calls finish, writes what is buffered, closes the file and waits for its command. A read or a lock
   * that is waiting for someone else rejects with `ECANCELED`. A source is told to end, and a sink is ended unless it is a
   * standard stream. A second call does nothing.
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
   * Whether it has been neither closed nor aborted.
   *
   * @category Opening and closing
   */
  opened(): boolean {
    return !this.#driver.closing && this.#file.opened();
  }

  /**
   * Pushes layers, such as `":encoding(UTF-16LE):crlf"`. With none it makes the handle move plain bytes.
   *
   * @category Opening and closing
   */
  async binmode(layers?: string): Promise<boolean> {
    const changes = checkLayers(checkString("layers", layers ?? ":raw"), this.#driver.stream.context);
    const step = restacking(this.#driver, changes);
    return this.#driver.call(() => this.#glob.succeeds("binmode", step));
  }

  /**
   * The next line with its `"\n"`, or `undefined` at the end. If `signal` gives it up, nothing is consumed.
   *
   * @category Reading
   */
  getline(options?: Abortable): Promise<string | undefined> {
    if (options === undefined) return this.#driver.read(this.#getline);
    return (async () => this.#driver.read(this.#getline, signalIn(options)))();
  }

  /**
   * The remaining lines, with their ends.
   *
   * @category Reading
   */
  getlines(): Promise<string[]> {
    const lines: string[] = [];
    return this.#driver.read(() => allRecords(this.#glob, "\n", true, lines));
  }

  /**
   * The remaining lines, without their ends. Leaving the loop does not close the handle. Set `maxLength` for input that
   * you do not trust to have line ends.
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
   * The remaining lines, with their ends.
   *
   * @category Reading
   */
  [Symbol.asyncIterator](): AsyncIterableIterator<string> {
    return this.#iterate(this.#file[Symbol.iterator]());
  }

  /**
   * All the rest, `""` at the end.
   *
   * @category Reading
   */
  slurp(): Promise<string> {
    const parts: string[] = [];
    return this.#driver.read(() => allRecords(this.#glob, undefined, true, parts).join(""));
  }

  /**
   * All the rest of a handle that moves bytes.
   *
   * @category Reading
   */
  slurpBytes(): Promise<Buffer> {
    const parts: Buffer[] = [];
    return this.#driver.read(() => allBytes(this.#glob, parts));
  }

  /**
   * The next `length` characters: fewer only at the end, and `""` after it.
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
   * the end. It is `EINVAL` under a layer that changes the bytes.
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
   * The next character, or `undefined` at the end.
   *
   * @category Reading
   */
  getc(): Promise<string | undefined> {
    return this.#driver.read(() => this.#file.getc());
  }

  /**
   * Makes the character with the code point `ord` the next to be read, and returns `ord`.
   *
   * @category Reading
   */
  ungetc(ord: number): number {
    checkInteger("ord", ord, 0);
    this.#driver.arrange(() => this.#file.ungetc(ord), "read");
    return ord;
  }

  /**
   * Whether the next read would find the end. It may wait for input to know.
   *
   * @category Reading
   */
  eof(): Promise<boolean> {
    return this.#driver.read(() => this.#file.eof());
  }

  /**
   * The number of the last line that has been read. Given a number, it counts on from that.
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
   * How the text is saved, in a form that can be passed back as options. It consumes nothing, and is for a handle from
   * {@link openText}.
   *
   * @category Reading
   */
  textFormat(): Promise<TextFormat> {
    return this.#driver.read(() => textFormat(this.#glob));
  }

  /**
   * Prints the items, which are copied at the call, and resolves once there is room for more. Output is buffered, so a
   * full disk may show only in {@link flush} or {@link close}.
   *
   * @category Writing
   */
  print(...items: Printable[]): Promise<boolean> {
    return output(this.#driver, this.#glob, PRINT, items);
  }

  /**
   * As {@link print}, with a newline at the end.
   *
   * @category Writing
   */
  say(...items: Printable[]): Promise<boolean> {
    return output(this.#driver, this.#glob, SAY, items);
  }

  /**
   * Prints what `sprintf` gives.
   *
   * @category Writing
   */
  printf(format: string | readonly Printable[], ...values: Printable[]): Promise<boolean> {
    return output(this.#driver, this.#glob, PRINTF, [format, values]);
  }

  /**
   * Prints `length` characters of `buffer` from `offset`. The length comes first, as in Perl.
   *
   * @category Writing
   */
  async write(buffer: string | Uint8Array | Ref, length?: number, offset?: number): Promise<boolean> {
    return output(this.#driver, this.#glob, WRITE, portion(buffer, length, offset));
  }

  /**
   * Writes all of `bytes` at the offset `position`, without moving the handle. It is `EINVAL` under a layer that changes
   * the bytes, and on a handle that appends.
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
   * Hands all buffered output to the system, or to the sink.
   *
   * @category Buffering
   */
  flush(): Promise<boolean> {
    return this.#driver.write(() => this.#file.flush());
  }

  /**
   * Whether every print is flushed. With no argument it turns that on. Returns the previous setting.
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
   * Flushes, and waits until the file is on the disk.
   *
   * @category Buffering
   */
  sync(): Promise<boolean> {
    return this.#system("fsync", (stream) => stream.flush(), syncInPool).then(() => true);
  }

  /**
   * Flushes and moves to `offset`, counted from the start, or as `whence` says. Only a file can seek.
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
   * The exact byte offset of the next character. On a stream or a pipe it is the count of bytes so far.
   *
   * @category Position
   */
  tell(): Promise<number> {
    return this.#driver.read(() => this.#file.tell());
  }

  /**
   * Flushes, then takes or gives up an advisory lock on the whole file, against other processes and other handles of this
   * one. Resolves with `false` if `LOCK_NB` finds it taken. If `signal` gives it up, nothing is locked.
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
   * What `fstat` says of the file.
   *
   * @category System calls
   */
  stat(): Promise<Stat> {
    return this.#system("fstat", () => {}, statInPool).then(toStat);
  }

  /**
   * Flushes, then cuts or extends the file to `length` bytes. The position stays.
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
   * The descriptor: -1 for a stream, and `undefined` once it is closed.
   *
   * @category System calls
   */
  fileno(): number | undefined {
    if (!this.opened()) return undefined;
    this.#driver.shareOffset();
    return this.#file.fileno();
  }

  /**
   * The process number of the handle's command, or `undefined` if it has none.
   *
   * @category System calls
   */
  pid(): number | undefined {
    return this.opened() ? this.#driver.child?.pid : undefined;
  }

  /**
   * A Node stream of what is left to read: Buffers from a handle that moves bytes, strings from one that moves text. The
   * handle is closed at its end.
   *
   * @param range Only this part of the file, as for an HTTP `Range` header. The handle must move bytes.
   * @category Node streams
   */
  toReadable(range: ByteRange = {}): Readable {
    return this.#connection.tie(readableOver(this.#glob, this.#connection.closeNow, range));
  }

  /**
   * A Node stream that writes through the layers. A handle that moves text takes Buffers as UTF-8. The handle is closed
   * at its end.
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
