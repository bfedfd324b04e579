// The settings that Perl keeps for all handles at once.
import { formatSettings } from "../format/settings";
import { toText } from "../format/value";
import { type Separator } from "../PerlIO/records";
import { checkInteger, wrongType } from "../base/arguments";
import { emitWarning } from "../base/warnings";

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

export interface Values {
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

export const ACCESS: { [Name in keyof Values]: { get(): Values[Name]; set(value: unknown): void } } = {
  input_record_separator: {
    get: () => separators.input,
    set(value) {
      const input = checkSeparator("input_record_separator", value);
      separators.input = input;
      separators.terminator = typeof input === "string" && input !== "" ? input : undefined;
    },
  },
  output_field_separator: {
    get: () => separators.field,
    set(value) {
      separators.field = optionalText(value);
    },
  },
  output_record_separator: {
    get: () => separators.record,
    set(value) {
      separators.record = optionalText(value);
    },
  },
  format_line_break_characters: {
    get: () => formatSettings.lineBreakCharacters,
    set(value) {
      formatSettings.lineBreakCharacters = toText(value);
    },
  },
  format_formfeed: {
    get: () => formatSettings.formfeed,
    set(value) {
      formatSettings.formfeed = toText(value);
    },
  },
};

/** Returns the setting, and changes it if a value was passed. */
export function exchange<Name extends keyof Values>(name: Name, passed: number, value: unknown): Values[Name] {
  const previous = ACCESS[name].get();
  if (passed > 0) ACCESS[name].set(value);
  return previous;
}

/** As `exchange`, for a call on one handle. It warns that the setting is shared, as Perl does. */
export function exchangeWithWarning<Name extends keyof Values>(
  name: Name,
  passed: number,
  value: unknown,
): Values[Name] {
  emitWarning(`${name} is not supported on a per-handle basis: it is set for all handles.\n`);
  return exchange(name, passed, value);
}
