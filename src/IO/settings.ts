// The settings that Perl keeps for all handles at once.
import { formatSettings } from "../format/settings";
import { toText } from "../format/value";
import { chomp as chompBy, type Separator } from "../PerlIO/records";
import { checkInteger, checkOptions, checkString, wrongType } from "../sys/arguments";

export interface Separators {
  input: Separator;
  /** `input` if it is a plain terminator, which is what the fast path can look for. */
  terminator: string | undefined;
  field: string | undefined;
  record: string | undefined;
}

export function defaultSeparators(): Separators {
  return { input: "\n", terminator: "\n", field: undefined, record: undefined };
}

export const separators = defaultSeparators();

/**
 * The settings that all handles share, for {@link local}.
 *
 * @group Types
 */
export interface Settings {
  /** Perl: `$/`. */
  input_record_separator?: Separator | null;
  /** Perl: `$,`. */
  output_field_separator?: string | undefined | null;
  /** Perl: `$\`. */
  output_record_separator?: string | undefined | null;
  /** Perl: `$:`. */
  format_line_break_characters?: string | undefined | null;
  /** Perl: `$^L`. */
  format_formfeed?: string | undefined | null;
}

interface Values {
  input_record_separator: Separator;
  output_field_separator: string | undefined;
  output_record_separator: string | undefined;
  format_line_break_characters: string;
  format_formfeed: string;
}

export function checkSeparator(name: string, value: unknown): Separator {
  if (typeof value === "number") return checkInteger(name, value, 1);
  if (value == null || typeof value === "string") return value ?? undefined;
  throw wrongType(name, "a string, a record size or undefined", value);
}

const optionalText = (value: unknown): string | undefined => (value == null ? undefined : toText(value));

const ACCESS: { [Name in keyof Values]: { get(): Values[Name]; set(value: unknown): void } } = {
  input_record_separator: {
    get: () => separators.input,
    set(value) {
      const input = (separators.input = checkSeparator("input_record_separator", value));
      separators.terminator = typeof input === "string" && input !== "" ? input : undefined;
    },
  },
  output_field_separator: { get: () => separators.field, set: (value) => (separators.field = optionalText(value)) },
  output_record_separator: { get: () => separators.record, set: (value) => (separators.record = optionalText(value)) },
  format_line_break_characters: {
    get: () => formatSettings.lineBreakCharacters,
    set: (value) => (formatSettings.lineBreakCharacters = toText(value)),
  },
  format_formfeed: { get: () => formatSettings.formfeed, set: (value) => (formatSettings.formfeed = toText(value)) },
};

/** Returns the setting, and changes it if a value was passed. */
export function exchange<Name extends keyof Values>(name: Name, passed: number, value: unknown): Values[Name] {
  const previous = ACCESS[name].get();
  if (passed > 0) ACCESS[name].set(value);
  return previous;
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
  checkOptions(settings, Object.keys(ACCESS));
  const saved: [keyof Values, unknown][] = [];
  const restore = (): void => {
    for (const [name, value] of saved.splice(0)) ACCESS[name].set(value);
  };
  try {
    for (const name of Object.keys(settings) as (keyof Values)[]) saved.push([name, exchange(name, 1, settings[name])]);
  } catch (error) {
    restore();
    throw error;
  }
  return { [Symbol.dispose]: restore };
}

/**
 * Returns `text` without the input record separator at its end: without all its newlines in paragraph mode, and as it
 * is if the separator is a size or `undefined`. Perl: `chomp`, which changes its argument instead.
 *
 * @example
 * ```ts
 * import { chomp } from "perlio";
 *
 * console.log(chomp("a line\n")); // a line
 * ```
 * @group Scripts
 */
export function chomp(text: string): string {
  return chompBy(checkString("text", text), separators.input);
}
