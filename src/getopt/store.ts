// Where the values of options go: into the program's object, or to its functions.
import type { Option } from "./spec";

export type Value = string | number | boolean;
export type Handler = (...args: Value[]) => unknown;

/** One value from the command line. `key` is set for an option that fills an object. */
export interface Assignment {
  value: Value;
  key?: string | undefined;
  /** Whether the value is added to the number that is there. */
  adds?: boolean;
}

type Values = Record<string, unknown>;

export function store(into: Values, option: Option, { value, key, adds }: Assignment): void {
  const [name] = option.names;
  const current = valueIn(into, name);
  if (option.store === "array") {
    if (Array.isArray(current)) current.push(value);
    else setValue(into, name, [value]);
  } else if (option.store === "object") {
    if (!isObject(current)) setValue(into, name, {});
    setValue(into[name] as Values, key!, value);
  } else {
    setValue(into, name, adds ? (Number(current) || 0) + Number(value) : value);
  }
}

/** As in Perl, an option whose default value is an array or an object fills it, whatever its spec says. */
export function storeFor(into: Values, option: Option): Option["store"] {
  const current = valueIn(into, option.names[0]);
  if (Array.isArray(current)) return "array";
  return isObject(current) ? "object" : option.store;
}

/** What every object inherits, such as `constructor`, is no value. */
export function valueIn(into: Values, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(into, name) ? undefined : into[name];
}

/** An assignment to `__proto__` would change the object's prototype. */
function setValue(into: Values, name: string, value: unknown): void {
  if (name !== "__proto__") into[name] = value;
  else Object.defineProperty(into, name, { value, writable: true, enumerable: true, configurable: true });
}

function isObject(value: unknown): value is Values {
  return typeof value === "object" && value !== null;
}
