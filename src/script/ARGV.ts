import type { Stream } from "../PerlIO/Stream";
import { errorMessage, IOError } from "../sys/errors";
import { setErrno } from "../sys/errno";
import { emitWarning } from "../sys/warnings";
import { type Glob, standardGlobs } from "../handle/Glob";
import { construct, globOf } from "../IO/Handle";
import { READING } from "../open/modes";
import { openStream } from "../open/openStream";
import { Seekable } from "../IO/Seekable";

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
}

class ArgumentFiles extends Seekable implements Argv {
  // Code run by `node -e` has no script name before its arguments.
  files = process.argv.slice(
    process.execArgv.some((option) => /^(-e|-p|-pe|--eval|--print)(=|$)/.test(option)) ? 1 : 2,
  );
  filename: string | undefined = undefined;
  /** Standard input stands in only for a list that was empty from the start. */
  #started = false;

  constructor() {
    super();
    globOf(this).advance = () => this.#advance(globOf(this));
  }

  #advance(glob: Glob): boolean {
    glob.closeBeforeOpen();
    if (!this.#started && this.files.length === 0) this.files.push("-");
    this.#started = true;
    while (this.files.length > 0) {
      const name = (this.filename = this.files.shift()!);
      try {
        if (name === "-") glob.borrow(standardGlobs[0].open("open"), standardGlobs[0], false);
        else glob.attach(openFile(name));
        return true;
      } catch (error) {
        if (glob.autodie || !(error instanceof IOError)) throw error;
        emitWarning(`Can't open ${name}: ${errorMessage(error.code)}.\n`);
        setErrno(error.code);
      }
    }
    return false;
  }
}

/** The system opens a directory, and then fails every read, which would keep the later files from being reached. */
function openFile(name: string): Stream {
  const stream = openStream({ target: name, mode: READING });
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
