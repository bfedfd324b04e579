// Takes the options out of a list of arguments.
import { emitWarning } from "../base/warnings";
import { EXPECTED, isNumber, readNumber } from "./numbers";
import type { Meaning, OptionTable } from "./OptionTable";
import { recognize, type Word } from "./recognize";
import type { Settings } from "./settings";
import type { Flag, Option, Valued } from "./spec";
import type { Assignment } from "./store";

/** What the parser does with what it finds. Either function may throw, which counts as an error in the command line. */
export interface Receiver {
  assign(option: Option, assignment: Assignment): void;
  /** Takes the arguments that are no options. Without it, they stay in the list. */
  other: ((argument: string) => unknown) | undefined;
}

type ValuedOption = Option & Valued;

/** What became of an option: it has a value, it has been warned of, or it is to be left among the arguments. */
type Outcome = Assignment | "failed" | "skipped";

const END_OF_OPTIONS = "--";

export class Parser {
  #succeeded = true;
  #finished = false;

  /** `args` is changed as it is read, so that a handler may take arguments from it too. */
  constructor(
    private readonly args: string[],
    private readonly table: OptionTable,
    private readonly settings: Settings,
    private readonly receiver: Receiver,
  ) {}

  /** Returns whether there was no error. */
  parse(): boolean {
    const { args, settings } = this;
    const { other } = this.receiver;
    const kept: string[] = [];
    while (args.length > 0 && !this.#finished) {
      const argument = args.shift()!;
      if (argument === END_OF_OPTIONS) {
        if (settings.passesThrough) kept.push(argument);
        break;
      }
      if (this.#takeOption(argument)) continue;
      if (settings.permutes && other) this.#call(() => other(argument));
      else kept.push(argument);
      if (!settings.permutes) break;
    }
    // Spreading a long list into `unshift` would overflow the stack.
    for (const argument of [...kept, ...args.splice(0)]) args.push(argument);
    return this.#succeeded;
  }

  /** Returns false if the argument is to be treated as no option. */
  #takeOption(argument: string): boolean {
    const found = recognize(argument, this.table, this.settings);
    if (!found) return false;
    if ("problem" in found) return this.#refuse(found.problem, found) !== "skipped";

    const { option } = found;
    const outcome = option.kind === "valued" ? this.#firstValue(found, option) : this.#flag(found, option);
    if (typeof outcome === "string") return outcome !== "skipped";
    this.#call(() => this.receiver.assign(option, outcome));
    if (option.kind === "valued") this.#moreValues(option);
    return true;
  }

  #flag(word: Word & Meaning, { kind }: Flag): Outcome {
    if (word.value !== undefined) return this.#refuse(`Option ${word.name} does not take an argument`, word);
    this.#putBack(word);
    return kind === "counter" ? { value: 1, adds: true } : { value: !word.negated };
  }

  #firstValue(word: Word, option: ValuedOption): Outcome {
    const { args, settings } = this;
    const isRequired = option.min > 0;
    const joined = word.tail ?? word.value;
    if (settings.gnuValues && word.value === "") return { value: option.type === "s" ? "" : 0, key: "" };
    if (word.value === "" || (joined === undefined && args.length === 0)) {
      if (!isRequired && (option.store !== "object" || settings.gnuValues)) return omittedValue(option);
      return this.#refuse(`Option ${word.name} requires an argument`);
    }

    const text = joined ?? args.shift()!;
    let key: string | undefined;
    let value = text;
    if (option.store === "object") {
      const pair = cutPair(text);
      key = pair.key;
      if (pair.value === undefined && isRequired) {
        return this.#fail(`Option ${word.name}, key "${key}", requires a value`, word);
      }
      value = pair.value ?? (option.type === "s" ? "" : "1");
    }

    if (option.type === "s") {
      if (isRequired || key !== undefined || joined !== undefined || this.#mayBeValue(text)) return { value, key };
      args.unshift(text);
      return { value: "" };
    }

    const number = readNumber(option.type, value);
    const bundles = word.tail !== undefined;
    if (number && (number.rest === "" || bundles)) {
      this.#putBack({ ...word, tail: number.rest || undefined });
      return { value: number.value, key };
    }
    if (isRequired || word.value !== undefined) {
      const outcome = this.#refuse(
        `Value "${value}" invalid for option ${word.name} (${EXPECTED[option.type]} expected)`,
        word,
      );
      if (outcome === "skipped" && word.value === undefined) args.unshift(bundles ? word.prefix + text : value);
      return outcome;
    }
    args.unshift(bundles ? word.prefix + text : value);
    return { ...omittedValue(option), key };
  }

  /** Takes the further values of a spec with a repeat, such as `{2,4}`. */
  #moreValues(option: ValuedOption): void {
    const { args } = this;
    const [name] = option.names;
    for (let count = 1; count < option.max; count++) {
      const isRequired = count < option.min;
      if (args.length === 0) {
        if (isRequired) this.#fail(`Insufficient arguments for option ${name}`);
        return;
      }
      const { key, value } = option.store === "object" ? cutPair(args[0]) : { key: undefined, value: args[0] };
      if (key === "" || value === undefined || !this.#fits(option, value, isRequired)) {
        if (isRequired) this.#fail(`Value "${args[0]}" invalid for option ${name}`);
        return;
      }
      args.shift();
      const assignment = { key, value: option.type === "s" ? value : readNumber(option.type, value)!.value };
      this.#call(() => this.receiver.assign(option, assignment));
    }
  }

  #fits({ type }: Valued, value: string, isRequired: boolean): boolean {
    return type === "s" ? isRequired || this.#mayBeValue(value) : isNumber(type, value);
  }

  /** Whether an argument can be an optional string. Another option cannot, but a lone dash can. */
  #mayBeValue(argument: string): boolean {
    const prefix = this.settings.prefix.exec(argument)?.[0];
    return argument !== END_OF_OPTIONS && (prefix === undefined || prefix === argument);
  }

  /** Puts the rest of a bundle back among the arguments, as a bundle of its own. */
  #putBack({ prefix, tail }: Word): void {
    if (tail !== undefined) this.args.unshift(prefix + tail);
  }

  /** Fails, except with `pass_through`. */
  #refuse(problem: string, word?: Word): "failed" | "skipped" {
    return this.settings.passesThrough ? "skipped" : this.#fail(problem, word);
  }

  #fail(problem: string, word?: Word): "failed" {
    this.#succeeded = false;
    emitWarning(`${problem}\n`);
    if (word) this.#putBack(word);
    return "failed";
  }

  /** As in Perl, what a handler throws becomes a warning, and the message "!FINISH" ends the options. */
  #call(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      const message = String((error as Error | undefined)?.message ?? error);
      this.#finished ||= message.startsWith("!FINISH");
      if (message.startsWith("!")) return;
      this.#succeeded = false;
      emitWarning(message.endsWith("\n") ? message : `${message}\n`, message.length);
    }
  }
}

function omittedValue({ type, omitted }: Valued): Assignment {
  if (omitted === "increment") return { value: 1, key: "", adds: true };
  return { value: omitted ?? (type === "s" ? "" : 0), key: "" };
}

function cutPair(text: string): { key: string; value: string | undefined } {
  const equals = text.indexOf("=");
  return equals < 0 ? { key: text, value: undefined } : { key: text.slice(0, equals), value: text.slice(equals + 1) };
}
