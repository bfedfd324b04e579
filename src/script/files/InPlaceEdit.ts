// One file of `ARGV.inplace`: its replacement, which is the selected handle while the file is read.
import { File } from "../../IO/File";
import { globOf, type Handle } from "../../IO/Handle";
import { preferred } from "../../open/defaultLayers";
import { WRITING } from "../../open/modes";
import { streamOn } from "../../open/openStream";
import type { Stream } from "../../PerlIO/Stream";
import { Descriptor } from "../../sys/Descriptor";
import { setErrno } from "../../base/errno";
import { errorMessage, IOError } from "../../base/errors";
import { onExit } from "../../process/exit";
import { ifPossible, stat } from "../../files/calls";
import { literalName, rawName, scriptPath, systemName, type SystemPath } from "../../sys/paths";
import { destinationOf, type FileDestination } from "../../files/replace/destination";
import { Place } from "../../files/replace/places";
import { Replacement } from "../../files/replace/Replacement";
import { atOnce, run } from "../../sys/steps";
import { emitWarning } from "../../base/warnings";
import { die } from "../die";
import { select } from "../selected";

export class InPlaceEdit {
  private readonly replacement: Replacement;
  private readonly out = File.new();
  private readonly output: Stream;
  private readonly previous: Handle;
  private readonly forget: () => void;
  private isDecided = false;
  private closeInput = (): unknown => this.input.closed || this.input.close();

  /** Opens `name` with `open`, and starts on its replacement. A file that cannot be replaced gets a warning. */
  static begin(name: string, suffix: string, open: () => Stream, throws: boolean): InPlaceEdit | undefined {
    // The open of a FIFO would wait for a writer.
    const isOther = ifPossible(() => !stat(rawName(name)).isFile());
    const input = isOther ? undefined : open();
    try {
      const destination = input && run(destinationOf(scriptPath(name)));
      if (input && destination?.kind === "file") return new InPlaceEdit(input, destination, backupOf(name, suffix));
      throw new IOError("EINVAL", "inplace", { reason: `Can't do inplace edit: ${name} is not a regular file` });
    } catch (error) {
      input?.close();
      if (throws || !(error instanceof IOError)) throw error;
      const { syscall, message, code } = error;
      emitWarning(`${syscall === "inplace" ? message : `Can't do inplace edit on ${name}: ${errorMessage(code)}`}.\n`);
      return undefined;
    }
  }

  private constructor(
    readonly input: Stream,
    destination: FileDestination,
    private readonly backup: SystemPath | undefined,
  ) {
    this.replacement = new Replacement({ ...destination, closeOld: () => atOnce(() => this.closeInput()) });
    try {
      const descriptor = new Descriptor(run(this.replacement.begin()), input.context.path);
      descriptor.shared = false;
      this.output = streamOn(descriptor, WRITING, preferred.OUT);
    } catch (error) {
      run(this.replacement.discard());
      throw error;
    }
    globOf(this.out).attach(this.output);
    this.previous = select(this.out);
    this.forget = onExit((status) => this.end(status === 0), "before closing");
  }

  /** Gives the selection back and, if `wanted`, replaces the file. Dies if output was lost. */
  end(wanted: boolean): void {
    this.forget();
    select(this.previous);
    this.commitOrDiscard(wanted, () => this.output.closed || globOf(this.out).close());
  }

  /**
   * `ARGV.close()`. At the end of the file the handle stays selected until the next read, since scripts close there,
   * to restart the line numbers, before they print the last line. `closeInput` is for a system that cannot replace an
   * open file.
   */
  close(closeInput: () => unknown): void {
    this.closeInput = closeInput;
    const isAllRead = this.input.error === undefined && ifPossible(() => this.input.reader.atEnd());
    if (isAllRead) this.commitOrDiscard(true, () => this.output.closed || this.output.flush());
    else this.end(true);
  }

  /** Writes the output and, the first time, replaces the file. Not after a failed read: the output is then incomplete. */
  private commitOrDiscard(wanted: boolean, writeOut: () => unknown): void {
    const replaces = wanted && !this.isDecided && this.input.error === undefined;
    this.isDecided = true;
    try {
      if (wanted) writeOut();
      else ifPossible(writeOut);
      if (replaces && this.output.error !== undefined) throw this.output.error as Error;
      if (replaces) run(this.replacement.commit(this.backup));
    } catch (error) {
      // It dies, because a return value could be taken for the end of the input.
      if (!(error instanceof IOError)) throw error;
      setErrno(error.code);
      die(`Cannot complete in-place edit of ${this.input.context.path}: ${errorMessage(error.code)}.\n`);
    } finally {
      run(this.replacement.discard());
    }
  }
}

/** Each `*` in `suffix` is the file's name, and with none it is added to the name. A later `chdir` does not affect the result. */
function backupOf(name: string, suffix: string): SystemPath | undefined {
  if (suffix === "" || suffix === "*") return undefined;
  const pieces = literalName(suffix.includes("*") ? suffix : `*${suffix}`).split("*");
  return run(Place.of(systemName(pieces.join(rawName(name)))).anchored(name)).path;
}

/** Whether any of the files would give a line. */
export function hasContents(names: readonly string[]): boolean {
  return names.some((name) => {
    const stats = ifPossible(() => stat(rawName(name)));
    return stats?.isFile() && stats.size > 0;
  });
}
