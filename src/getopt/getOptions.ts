// Turns the specs that a program gives into a table of options, and runs the parser with it.
import { wrongType } from "../base/arguments";
import { OptionTable } from "./OptionTable";
import { Parser } from "./Parser";
import type { Settings } from "./settings";
import { badSpec, type Option, parseSpec } from "./spec";
import { type Assignment, type Handler, store, storeFor, valueIn } from "./store";

/** The spec whose handler takes the arguments that are no options. */
const OTHER_ARGUMENTS = "<>";

/** Handlers for options such as `help`, by name. One is used only if the program has no option of that name. */
export type Fallbacks = Readonly<Record<string, (declared: readonly Option[]) => void>>;

/** Every spec is checked before an argument is taken. */
export function getOptions(
  args: string[],
  into: Record<string, unknown>,
  specs: readonly unknown[],
  settings: Settings,
  fallbacks: Fallbacks,
): boolean {
  const table = new OptionTable(settings);
  const declared: Option[] = [];
  const handlers = new Map<string, Handler>();

  for (const [spec, handler] of withHandlers(specs)) {
    const option = spec === OTHER_ARGUMENTS ? undefined : parseSpec(spec, settings.prefix);
    const name = option?.names[0] ?? spec;
    // As in Perl, the object may hold the handler too.
    const target = handler ?? valueIn(into, name);
    if (typeof target === "function") handlers.set(name, target as Handler);
    else if (!option) throw badSpec(spec, "a function must follow it");
    if (!option) continue;
    if (!handler) option.store = storeFor(into, option);
    checkRepeat(spec, option, settings);
    table.add(option);
    declared.push(option);
  }

  for (const [spec, handler] of Object.entries(fallbacks)) {
    const names = spec.split("|");
    if (names.some((name) => table.get(name))) continue;
    table.add({ names, kind: "flag", store: "scalar" });
    handlers.set(names[0], () => handler(declared));
  }

  function assign(option: Option, assignment: Assignment): void {
    const [name] = option.names;
    const handler = handlers.get(name);
    if (!handler) store(into, option, assignment);
    else if (option.store === "object") handler(name, assignment.key!, assignment.value);
    else handler(name, assignment.value);
  }

  return new Parser(args, table, settings, { assign, other: handlers.get(OTHER_ARGUMENTS) }).parse();
}

/** Pairs each spec with the function that follows it, if one does. */
function* withHandlers(specs: readonly unknown[]): Generator<[string, Handler | undefined]> {
  for (let index = 0; index < specs.length; index++) {
    const spec = specs[index];
    if (typeof spec !== "string") throw wrongType("an option spec", "a string", spec);
    const handler = typeof specs[index + 1] === "function" ? (specs[index + 1] as Handler) : undefined;
    if (handler) index++;
    yield [spec, handler];
  }
}

function checkRepeat(spec: string, option: Option, { singleDash }: Settings): void {
  const bundles = singleDash === "letters" || singleDash === "nameOrLetters";
  if (bundles && option.kind === "valued" && option.max > 1)
    throw badSpec(spec, "a repeat cannot be used with bundling");
}
