// The functions that go by the settings of all handles.
import { ACCESS, exchange, separators, type Values } from "../handle/settings";
import { chomp as chompBy, type Separator } from "../PerlIO/records";
import { checkOptions, checkString } from "../base/arguments";
import { type SignalHandlers, signalTable } from "./SIG";

/**
 * The settings that all handles share, for {@link local}.
 *
 * @group Types
 */
export interface Settings {
  /** Signal handlers, by the signal's name. Perl: `local $SIG{ALRM}`. */
  SIG?: SignalHandlers | undefined;
  /** Perl: `$/`. */
  input_record_separator?: Separator | null;
  /** Perl: `$,`. */
  output_field_separator?: string | undefined | null;
  /** Perl: `` $\ ``. */
  output_record_separator?: string | undefined | null;
  /** Perl: `$:`. */
  format_line_break_characters?: string | undefined | null;
  /** Perl: `$^L`. */
  format_formfeed?: string | undefined | null;
}

/**
 * Changes settings that all handles share until the end of the block. Perl: `local $/` and its kin. Unlike Perl's, the
 * change is also seen by whatever runs during an `await` in that block. An unknown name or a bad value throws, and
 * changes nothing.
 *
 * @example
 * ```ts
 * import { IO, local } from "perlio";
 *
 * const notes = new IO.File({ value: "one\ntwo\n\nthree\n" });
 * {
 *   using _ = local({ input_record_separator: "" });
 *   console.log(notes.getlines().length); // 2
 * }
 * ```
 * @group Scripts
 */
export function local(settings: Settings): Disposable {
  checkOptions(settings, [...Object.keys(ACCESS), "SIG"]);
  const { SIG: handlers, ...values } = settings;
  const saved: [keyof Values, unknown][] = [];
  let restoreHandlers: (() => void) | undefined;
  const restore = (): void => {
    for (const [name, value] of saved.splice(0)) ACCESS[name].set(value);
    restoreHandlers?.();
  };
  try {
    for (const name of Object.keys(values) as (keyof Values)[]) saved.push([name, exchange(name, 1, values[name])]);
    if (handlers != null) restoreHandlers = signalTable().setHandlers(handlers);
  } catch (error) {
    restore();
    throw error;
  }
  return { [Symbol.dispose]: restore };
}

/**
 * Returns `text` without the input record separator at its end. In paragraph mode it removes all the newlines there, and
 * if the separator is a size or `undefined` it removes nothing. For `undefined`, as from `getline` at the end of a file, it
 * returns `undefined`. Perl: `chomp`, which changes its argument instead.
 *
 * @example
 * ```ts
 * import { chomp } from "perlio";
 *
 * console.log(chomp("a line\n")); // a line
 * ```
 * @group Scripts
 */
export function chomp<Text extends string | undefined>(text: Text): Text extends string ? string : Text {
  const chomped = text === undefined ? undefined : chompBy(checkString("text", text), separators.input);
  return chomped as Text extends string ? string : Text;
}
