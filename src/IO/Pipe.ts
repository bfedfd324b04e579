import { wrongType } from "../base/arguments";
import { Descriptor } from "../sys/Descriptor";
import { construct, globOf, Handle } from "./Handle";
import { parseMode, READING, WRITING } from "../open/modes";
import { streamOn } from "../open/openStream";
import { openInto } from "../handle/openInto";

/**
 * A pipe, which becomes one of its own ends. Perl: `IO::Pipe`.
 *
 * @example The output of a command
 * ```ts
 * import { IO } from "perlio";
 *
 * using pipe = new IO.Pipe().reader("echo", "hello");
 * console.log(pipe?.getline());
 * ```
 * @example Both ends
 * ```ts
 * import { IO } from "perlio";
 *
 * const [reader, writer] = new IO.Pipe().handles();
 * writer.say("ping");
 * writer.close();
 * console.log(reader.getlines()); // [ 'ping\n' ]
 * reader.close();
 * ```
 */
export class Pipe extends Handle {
  #ends: [Handle, Handle] | undefined;

  /**
   * Makes a pipe in autodie mode, or throws an {@link IOError}. If two handles are given, they are opened on its reading
   * and its writing end.
   */
  constructor(reader?: Handle, writer?: Handle) {
    super();
    if (globOf(this).autodie) this.#create(reader, writer);
  }

  /** Returns a pipe that is not in autodie mode. Perl: `pipe`. */
  static override new<T extends Handle>(this: new () => T): T;
  /** Opens the two handles on a new pipe, and returns it. If that fails it returns `undefined` and sets {@link errno}. */
  static override new<T extends Pipe>(this: new () => T, reader: Handle, writer: Handle): T | undefined;
  static override new<T extends Pipe>(this: new () => T, reader?: Handle, writer?: Handle): T | undefined {
    const pipe = construct(this);
    return pipe.#create(reader, writer) ? pipe : undefined;
  }

  /** Returns the reading and the writing end. A subclass may override it to supply handles of its own, not yet open. */
  handles(): [Handle, Handle] {
    const end = (): Handle => (globOf(this).autodie ? new Handle() : Handle.new());
    this.#ends ??= [end(), end()];
    return this.#ends;
  }

  /**
   * Makes this the reading end and closes the other. Given a command, as one string for the shell or as its words, it
   * reads that command's output. Returns the handle, or `undefined` on failure.
   */
  reader(...command: (string | number)[]): this | undefined {
    return this.#become(0, command);
  }

  /**
   * Makes this the writing end and closes the other. Given a command, it writes to that command's input. Returns the
   * handle, or `undefined` on failure.
   */
  writer(...command: (string | number)[]): this | undefined {
    return this.#become(1, command);
  }

  /** Closes the end that this has become, or both if it has become neither. Returns `true`, or `false` on failure. */
  override close(): boolean {
    const open = this.opened() ? [] : (this.#ends?.filter((end) => end.opened()) ?? []);
    return open.length === 0 ? super.close() : open.reverse().filter((end) => !end.close()).length === 0;
  }

  /** Closes whatever is still open. */
  override [Symbol.dispose](): void {
    super[Symbol.dispose]();
    for (const end of this.#ends?.toReversed() ?? []) end[Symbol.dispose]();
  }

  #create(reader: Handle | undefined, writer: Handle | undefined): boolean {
    const ends = reader === undefined && writer === undefined ? this.handles() : [reader, writer];
    for (const end of ends) if (!(end instanceof Handle)) throw wrongType("each end", "an IO.Handle", end);
    this.#ends = ends as [Handle, Handle];
    try {
      for (const end of this.#ends) globOf(end).closeBeforeOpen();
      Descriptor.pipe("pipe").forEach((descriptor, index) => {
        globOf(this.#ends![index]).attach(streamOn(descriptor, index === 0 ? READING : WRITING));
      });
      return true;
    } catch (error) {
      return globOf(this).fail(error, false);
    }
  }

  #become(index: 0 | 1, command: (string | number)[]): this | undefined {
    const glob = globOf(this);
    try {
      const [kept, other] = [globOf(this.#ends![index]), globOf(this.#ends![1 - index])];
      const stream = kept.open(index === 0 ? "read" : "write");
      other.closeBeforeOpen();
      if (command.length === 0) {
        glob.borrow(stream, kept, true);
        return this;
      }
      kept.closeBeforeOpen();
    } catch (error) {
      return glob.fail(error, undefined);
    }
    const target = command.length === 1 ? command[0] : command;
    return openInto(glob, { target, mode: parseMode(index === 0 ? "-|" : "|-") }) ? this : undefined;
  }
}
