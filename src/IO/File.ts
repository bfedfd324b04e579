import { wrongType } from "../base/arguments";
import { isPath, type Path } from "../sys/paths";
import { isRef, type Ref } from "../base/ref";
import { byteString, isBytes } from "../base/strings";
import { construct, globOf, type Handle, unwrap } from "./Handle";
import { parseMode, READING } from "../open/modes";
import type { TextFile } from "./TextFile";
import { openByMode, openBySpec, openInto } from "../handle/openInto";
import { Seekable } from "./Seekable";
import { lazily } from "../base/lazily";

const textHandles = lazily(() => require("../handle/textHandles") as typeof import("../handle/textHandles"));

/**
 * What a mode opens: a path or a `Ref` (a file in memory); with `+>`, `undefined` (a temporary file); with a dup mode,
 * a handle or a descriptor; with `-|` and `|-`, a command, as a string for the shell or an array run without one.
 *
 * @group Types
 */
export type OpenTarget = Path | Ref | Handle | number | readonly (string | number | Uint8Array)[] | undefined | null;

/**
 * A file that is opened by name. Perl: `IO::File`.
 *
 * `IO.File.new(…)` gives a handle that reports a failure as Perl does: the call returns a failure value, such as `false`,
 * and sets {@link errno}. `new IO.File(…)` gives one in autodie mode, where a failure throws an {@link IOError}.
 *
 * | Mode | Meaning |
 * | --- | --- |
 * | `<` `>` `>>` `+<` `+>` `+>>` | read, write, append, update, empty and update, read and append |
 * | `r` `w` `a` `r+` `w+` `a+` | the same, also with `b` and `x` |
 * | `O_WRONLY \| O_CREAT` … | the flags of `sysopen` |
 * | `<&` `>&` `<&=` `>&=` … | a copy of a descriptor, or the same one |
 * | `-\|` `\|-` | the output or the input of a command |
 *
 * Layers may follow a string mode: `"<:encoding(UTF-16LE):crlf"`. A bad mode, layer or encoding is found before the
 * file is created or emptied.
 *
 * @example A ported script
 * ```ts
 * import { IO, die, errno } from "perlio";
 *
 * using out = IO.File.new("squares.txt", ">") ?? die(`squares.txt: ${errno}\n`);
 * for (const n of [1, 2, 3]) out.printf("%d %3d\n", n, n * n);
 * ```
 * @example An application, where failures throw
 * ```ts
 * import { IO } from "perlio";
 *
 * using file = new IO.File("notes.txt", "w+:encoding(UTF-8)");
 * file.say("naïve");
 * file.seek(0);
 * for (const line of file.lines()) console.log(line);
 * ```
 */
export class File extends Seekable {
  /**
   * Opens `target` in autodie mode, or throws an {@link IOError}. A string is always a name, never a mode and a name.
   * With no arguments the handle is not open.
   */
  constructor(target?: OpenTarget, mode?: string | number, permissions?: number) {
    super();
    if (target !== undefined || mode !== undefined) openByMode(globOf(this), unwrap(target), mode ?? "r", permissions);
  }

  /**
   * Returns a handle that is not open and not in autodie mode, of the class that it is called on.
   *
   * @category Opening and closing
   */
  static override new<T extends Handle>(this: new () => T): T;
  /**
   * Opens a file by Perl's old form, in which `spec` holds both mode and name: see {@link open}. Returns a handle that is
   * not in autodie mode. If the open fails it returns `undefined` and sets {@link errno}.
   */
  static override new<T extends File>(this: new () => T, spec: Path | Ref): T | undefined;
  /**
   * Opens `target` with `mode`, and returns a handle that is not in autodie mode. If the open fails it returns
   * `undefined` and sets {@link errno}. A bad mode throws a `TypeError`. Perl: `open`, `sysopen`.
   */
  static override new<T extends File>(
    this: new () => T,
    target: OpenTarget,
    mode: string | number,
    permissions?: number,
  ): T | undefined;
  static override new<T extends File>(this: new () => T, ...args: unknown[]): T | undefined {
    const file = construct(this);
    return args.length === 0 || file.open(...(args as [OpenTarget, string])) ? file : undefined;
  }

  /**
   * Opens a new temporary file for reading and writing. It has no name, so it is gone once it is closed. Returns a handle
   * that is not in autodie mode. If the open fails it returns `undefined` and sets {@link errno}.
   *
   * @category Opening and closing
   */
  static new_tmpfile<T extends File>(this: new () => T): T | undefined {
    const file = construct(this);
    return openInto(globOf(file), { target: undefined, mode: parseMode("w+b") }) ? file : undefined;
  }

  /**
   * Returns a handle in autodie mode that reads `text`, as {@link openText} would read it from a UTF-8 file.
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   *
   * console.log([...IO.File.fromString("€1\r\n€2").lines()]); // [ '€1', '€2' ]
   * ```
   * @category Opening and closing
   */
  static fromString(text: string): TextFile {
    const file = new this();
    textHandles().openString(globOf(file), text);
    return (require("./TextFile") as typeof import("./TextFile")).asTextFile(file);
  }

  /**
   * Returns a handle in autodie mode that reads a copy of `bytes`. A string must have no character above 0xFF.
   *
   * @category Opening and closing
   */
  static fromBytes<T extends File>(this: new () => T, bytes: Uint8Array | string): T {
    if (typeof bytes !== "string" && !isBytes(bytes)) throw wrongType("bytes", "a Uint8Array or a string", bytes);
    const file = new this();
    const target = { value: typeof bytes === "string" ? bytes : byteString(bytes) };
    openInto(globOf(file), { target, mode: READING, layers: [] });
    return file;
  }

  /**
   * Perl's one-argument form: `"< file"`, `">>log"`, `"file"`, `"-"`, `">-"`, `">&STDERR"` or `"<&=3"`. It never runs a
   * command: `"cmd |"` throws. A URL, bytes or a `Ref` is opened for reading. Returns `true`, or `false` on failure.
   *
   * @category Opening and closing
   */
  open(spec: Path | Ref): boolean;
  /**
   * Closes what was open, keeping the line number, and opens `target`, which is a name whatever it contains.
   * `permissions` are those of a new file, `0o666` less the umask by default, and cannot go with layers. A standard
   * handle keeps its descriptor, so commands and `console.log` follow it. Returns `true`, or `false` on failure.
   */
  open(target: OpenTarget, mode: string | number, permissions?: number): boolean;
  open(target: OpenTarget, mode?: string | number, permissions?: number): boolean {
    if (arguments.length > 1) return openByMode(globOf(this), unwrap(target), mode, permissions);
    if (typeof target === "string") return openBySpec(globOf(this), target);
    if (!isPath(target) && !isRef(target)) throw wrongType("spec", "a string, a path or a Ref", target);
    return openByMode(globOf(this), target, "<", undefined);
  }
}
