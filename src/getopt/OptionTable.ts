import type { Settings } from "./settings";
import type { Option } from "./spec";

/** What a name on the command line means. */
export interface Meaning {
  option: Option;
  /** Whether the name is one with `no` before it. */
  negated: boolean;
}

/** All the names that the options go by. */
export class OptionTable {
  readonly #meanings = new Map<string, Meaning>();

  constructor(private readonly settings: Settings) {}

  /** A name that is already taken gets the new meaning. */
  add(option: Option): void {
    const { ignoresCase, singleDash } = this.settings;
    const letterKeepsCase = ignoresCase === "names" && (singleDash === "letters" || singleDash === "nameOrLetters");
    for (const given of option.names) {
      const name = given.length === 1 && letterKeepsCase ? given : this.foldCase(given);
      if (option.kind === "negatable") {
        for (const no of ["no", "no-"]) this.#meanings.set(no + name, { option, negated: true });
      }
      this.#meanings.set(name, { option, negated: false });
    }
  }

  foldCase(name: string): string {
    return this.settings.ignoresCase === "never" ? name : name.toLowerCase();
  }

  get(name: string): Meaning | undefined {
    return this.#meanings.get(name);
  }

  /** The names that `start` may stand for, in alphabetical order. There are several only if their meanings differ. */
  completions(start: string): string[] {
    if (this.#meanings.has(start)) return [start];
    const names = [...this.#meanings.keys()].filter((name) => name.startsWith(start)).sort();
    const mainNames = new Set(names.map((name) => this.#mainName(name)));
    return names.length > 1 && mainNames.size === 1 ? [...mainNames] : names;
  }

  #mainName(name: string): string {
    const { option, negated } = this.#meanings.get(name)!;
    return this.foldCase((negated ? "no" : "") + option.names[0]);
  }
}
