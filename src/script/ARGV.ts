import type { Stream } from "../PerlIO/Stream";
import { errorMessage, IOError } from "../base/errors";
import { isFromHandler, setErrno } from "../base/errno";
import { emitWarning } from "../base/warnings";
import { type Glob, standardGlobs } from "../handle/Glob";
import { construct, globOf } from "../IO/Handle";
import { READING } from "../open/modes";
import { openStream } from "../open/openStream";
import { Seekable } from "../IO/Seekable";
import { checkString } from "../base/arguments";
import { lazily } from "../base/lazily";
import { runHandlersIfSafe } from "../sys/interruptions";
import { scriptPath } from "../sys/paths";
import type { InPlaceEdit } from "./files/InPlaceEdit";

const editing = lazily(() => require("./files/InPlaceEdit") as typeof import("./files/InPlaceEdit"));

/**
 * The type of {@link ARGV}.
 *
 * @group Types
 */
export interface Argv extends Seekable {
  /** The names that have not been opened yet, at first the program's arguments. Perl: `@ARGV`. */
  files: string[];
  /** The name of the file being read, `"-"` for standard input. Perl: `$ARGV`. */
  readonly filename: string | undefined;
  /**
   * Edits the files in place, from the next one on. Perl: `-i`. While a file is being read, the selected handle is its
   * replacement, which takes its place at its end, at `close()`, or at an exit with status 0. The old file is kept under
   * its name and `suffix`, if that is given; a `*` in `suffix` stands for the name.
   *
   * @example
   * ```ts
   * import { ARGV, glob, print } from "perlio";
   *
   * ARGV.files = glob("*.conf");
   * ARGV.inplace(".bak");
   * if (ARGV.files.length > 0) for (const line of ARGV) print(line.replace("http:", "https:"));
   * ```
   */
  inplace(suffix?: string): void;
  /** Whether the last file has been read to its end. It opens the next files to find out. Perl: `eof()`. */
  eofAll(): boolean;
}

class ArgumentFiles extends Seekable implements Argv {
  // Code run by `node -e` has no script name before its arguments.
  files = process.argv.slice(
    process.execArgv.some((option) => /^(-e|-p|-pe|--eval|--print)(=|$)/.test(option)) ? 1 : 2,
  );
  filename: string | undefined = undefined;
  /** Standard input stands in only for a list that was empty from the start. */
  #started = false;
  /** Set if the files are edited in place. */
  #suffix: string | undefined;
  #edit: InPlaceEdit | undefined;

  constructor() {
    super();
    globOf(this).advance = () => this.#advance(globOf(this));
  }

  inplace(suffix = ""): void {
    this.#suffix = checkString("suffix", suffix);
  }

  eofAll(): boolean {
    const glob = globOf(this);
    glob.failure = undefined;
    while (this.eof()) {
      // To move on would send the line that has just been read to the wrong file.
      if (this.#edit) return !editing().hasContents(this.files);
      if (glob.failure || this.files.length === 0 || !this.#advance(glob)) return true;
    }
    return false;
  }

  override close(): boolean {
    let closed: boolean | undefined;
    const close = (): boolean => {
      closed ??= super.close();
      return closed;
    };
    try {
      if (this.opened()) this.#edit?.close(close);
    } catch (error) {
      close();
      throw error;
    }
    return close();
  }

  #advance(glob: Glob): boolean {
    glob.closeBeforeOpen();
    const edit = this.#edit;
    this.#edit = undefined;
    edit?.end(true);
    const standsIn = !this.#started && this.files.length === 0;
    if (standsIn) this.files.push("-");
    if (standsIn && this.#suffix !== undefined) {
      emitWarning("-i used with no filenames on the command line, reading from STDIN.\n");
    }
    this.#started = true;
    while (this.files.length > 0) {
      const name = this.files.shift()!;
      this.filename = name;
      try {
        if (this.#open(glob, name, standsIn ? undefined : this.#suffix)) return true;
      } catch (error) {
        if (glob.autodie || !(error instanceof IOError) || isFromHandler(error)) throw error;
        emitWarning(`Can't open ${name}: ${errorMessage(error.code)}.\n`);
        setErrno(error.code);
      }
    }
    return false;
  }

  #open(glob: Glob, name: string, suffix: string | undefined): boolean {
    if (suffix !== undefined) {
      this.#edit = editing().InPlaceEdit.begin(name, suffix, () => openFile(name), glob.autodie);
      if (this.#edit) glob.attach(this.#edit.input);
    } else if (name === "-") glob.borrow(standardGlobs[0].open("open"), standardGlobs[0], false);
    else glob.attach(openFile(name));
    return glob.isOpen();
  }
}

/** The system opens a directory, and then fails every read, which would keep the later files from being reached. */
function openFile(name: string): Stream {
  // A signal that is still pending would fail the open of a FIFO with EINTR, and ARGV would skip that file.
  runHandlersIfSafe();
  const stream = openStream({ target: scriptPath(name), mode: READING });
  if (!stream.stack.device.descriptor?.stat().isDirectory()) return stream;
  stream.close();
  throw new IOError("EISDIR", "open", { path: name });
}

/**
 * The files named in `ARGV.files`, read one after another, or standard input if there are none. Perl: `<>`, except that
 * a name is never a mode or a command; `-` is standard input. A directory, or a file that cannot be opened, is skipped
 * with a warning, or throws in autodie mode. `eof()` is true at the end of each file. Line numbers run on unless you
 * `close()` there.
 *
 * @example
 * ```ts
 * import { ARGV, printf } from "perlio";
 *
 * for (const line of ARGV) {
 *   printf("%s:%d: %s", ARGV.filename, ARGV.input_line_number(), line);
 *   if (ARGV.eof()) ARGV.close();
 * }
 * ```
 * @group Scripts
 */
export const ARGV: Argv = construct(ArgumentFiles);
