// How a command line is read, and the words of `Configure` that change it.
import { checkString } from "../base/arguments";
import { re } from "../patterns/re";

export interface Settings {
  /** Whether a name may be shortened while it stays unique. */
  abbreviates: boolean;
  /** What follows a single dash: a name, several letters, a name if there is one and else letters, or a letter and its value. */
  singleDash: "name" | "letters" | "nameOrLetters" | "letterAndValue";
  /** The case of single letters in a bundle is ignored only with "always". */
  ignoresCase: "never" | "names" | "always";
  /** Whether options may follow other arguments. */
  permutes: boolean;
  /** Whether what is not understood stays among the arguments, with no warning. */
  passesThrough: boolean;
  /** Whether `-name=value` works as `--name=value` does. */
  equalsAfterAnyPrefix: boolean;
  /** Whether `--name=` gives an empty value, and is not a missing one. */
  gnuValues: boolean;
  autoHelp: boolean;
  autoVersion: boolean;
  /** Matches what starts an option. */
  prefix: RegExp;
  /** Matches the prefixes of long options. */
  longPrefix: RegExp;
}

const DASHES = /^(?:--|-)/;
const DASHES_OR_PLUS = /^(?:--|-|\+)/;

export function defaultSettings(isPosix = process.env.POSIXLY_CORRECT !== undefined): Settings {
  return {
    abbreviates: !isPosix,
    singleDash: "name",
    ignoresCase: "names",
    permutes: !isPosix,
    passesThrough: false,
    equalsAfterAnyPrefix: !isPosix,
    gnuValues: false,
    autoHelp: false,
    autoVersion: false,
    prefix: isPosix ? DASHES : DASHES_OR_PLUS,
    longPrefix: /^--$/,
  };
}

/** What each word changes. `on` is false after `no_`. The keys have no underscores, which are optional in some words. */
const SWITCHES: Readonly<Record<string, (on: boolean) => Partial<Settings> | undefined>> = {
  default: (on) => (on ? defaultSettings() : undefined),
  defaults: (on) => SWITCHES.default(on),
  posixdefault: (on) => defaultSettings(on),
  posixdefaults: (on) => defaultSettings(on),
  autoabbrev: (on) => ({ abbreviates: on }),
  getoptcompat: (on) => ({ equalsAfterAnyPrefix: on, prefix: on ? DASHES_OR_PLUS : DASHES }),
  gnucompat: (on) => ({ gnuValues: on, singleDash: "letterAndValue" }),
  gnugetopt: (on) =>
    on ? { ...SWITCHES.getoptcompat(false), gnuValues: true, singleDash: "letters", permutes: true } : {},
  requireorder: (on) => ({ permutes: !on }),
  permute: (on) => ({ permutes: on }),
  bundling: (on) => ({ singleDash: on ? "letters" : "name" }),
  bundlingoverride: (on) => ({ singleDash: on ? "nameOrLetters" : "name" }),
  bundlingvalues: (on) => ({ singleDash: on ? "letterAndValue" : "name" }),
  ignorecase: (on) => ({ ignoresCase: on ? "names" : "never" }),
  ignorecasealways: (on) => ({ ignoresCase: on ? "always" : "never" }),
  passthrough: (on) => ({ passesThrough: on }),
  autohelp: (on) => ({ autoHelp: on }),
  help: (on) => ({ autoHelp: on }),
  autoversion: (on) => ({ autoVersion: on }),
  version: (on) => ({ autoVersion: on }),
  debug: () => ({}),
};

/** Returns the changes that one word of `Configure` asks for. */
export function changesFor(word: string): Partial<Settings> {
  const [, key, value] = /^([^=]*)(?:=(.+))?/s.exec(checkString("setting", word))!;
  const name = key.toLowerCase().replaceAll("_", "");
  const changes = value === undefined ? switchChanges(name) : prefixChanges(name, value);
  if (!changes) throw new TypeError(`Getopt::Long has no setting "${word}"`);
  return changes;
}

function switchChanges(name: string): Partial<Settings> | undefined {
  const positive = name.replace(/^no/, "");
  return Object.hasOwn(SWITCHES, positive) ? SWITCHES[positive](positive === name) : undefined;
}

function prefixChanges(name: string, value: string): Partial<Settings> | undefined {
  if (name === "prefix") return { prefix: re(`^\\Q${value}\\E`) };
  if (name === "prefixpattern") return { prefix: re(`^(?:${value})`) };
  if (name === "longprefixpattern") return { longPrefix: re(`^(?:${value})$`) };
  return undefined;
}
