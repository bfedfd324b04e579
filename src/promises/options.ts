// The options of `open` and `openText`, and their checks.
import { type OpenTextOptions, TEXT_OPTIONS, type TextOptions } from "../open/textOptions";
import { checkChoice, checkInteger, checkLength, checkOptions, checkString } from "../base/arguments";
import { type Abortable, takeSignal } from "./signals";
import type { CommandOptions } from "./commands";
import { COMMAND_OPTIONS } from "../open/commandOptions";

/**
 * The options of {@link open}.
 *
 * @group Types
 */
export interface OpenOptions extends Abortable {
  /** The permissions of a file that is created, less the umask; `0o666` by default. */
  permissions?: number | undefined;
  /**
   * The most bytes that may be read, counted after decompression. What comes before the limit is delivered, and reading
   * past it fails with `EFBIG`. There is no limit by default.
   */
  maxBytes?: number | undefined;
  /** What errors call a stream, in place of a name such as `input stream`. A file or a command keeps its own name. */
  name?: string | undefined;
  /**
   * With `false`, closing the handle leaves a stream open. A Node stream also gets back what was read ahead and not
   * used, unless it was decompressed. A file or a command is always closed.
   */
  autoClose?: boolean | undefined;
}

export interface CheckedOptions extends OpenOptions {
  /** The options for a command, if any is given. They are checked when the command starts. */
  command: CommandOptions | undefined;
}

const OPEN_OPTIONS = ["permissions", "signal", "maxBytes", "name", "autoClose", ...COMMAND_OPTIONS];
const OPEN_TEXT_OPTIONS = [...new Set([...TEXT_OPTIONS, ...OPEN_OPTIONS])];

/** Throws for a bad option of `open`. In the result, `null` has become `undefined`. */
export function checkOpenOptions(options: OpenOptions & CommandOptions, known = OPEN_OPTIONS): CheckedOptions {
  checkOptions(options, known);
  const [signal, { permissions, maxBytes, name, autoClose }] = takeSignal(options);
  const given = COMMAND_OPTIONS.filter((option) => options[option] != null);
  return {
    command: given.length === 0 ? undefined : Object.fromEntries(given.map((option) => [option, options[option]])),
    signal,
    permissions: permissions == null ? undefined : checkInteger("permissions", permissions, 0),
    maxBytes: maxBytes == null ? undefined : checkLength("maxBytes", maxBytes),
    name: name == null ? undefined : checkString("name", name),
    autoClose: autoClose == null ? undefined : checkChoice("autoClose", autoClose, [true, false]),
  };
}

/** Splits the options of `openText` into those for the open, which it checks, and those for the `:text` layer. */
export function splitTextOptions(options: OpenTextOptions & OpenOptions): [CheckedOptions, TextOptions] {
  const openOptions = checkOpenOptions(options, OPEN_TEXT_OPTIONS);
  const { encoding, newline, bom, invalid } = options;
  return [openOptions, { encoding, newline, bom, invalid }];
}

export function refuseCommandOptions(options: CommandOptions | undefined): void {
  if (options) throw new TypeError(`${Object.keys(options)[0]} is only for a command, with the mode "-|" or "|-"`);
}
