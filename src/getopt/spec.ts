// Reads an option's spec, such as "verbose|v+" or "tag=s@".

export type ValueType = "s" | "i" | "o" | "f";

export interface Flag {
  kind: "flag" | "negatable" | "counter";
}

export interface Valued {
  kind: "valued";
  type: ValueType;
  /** How many values one use of the option takes. With a `min` of 0 the value is optional. */
  min: number;
  max: number;
  /** What an omitted value stands for, if the spec says: a number, or one more than before. */
  omitted: number | "increment" | undefined;
}

export type Option = (Flag | Valued) & {
  /** The first is the key under which the value is stored. */
  names: string[];
  store: "scalar" | "array" | "object";
};

const NAMES = /^(?:\w[-\w]*(?:\|[^|!+=:]*)*)?/;
const TYPED = /^([=:])([sinof])([@%]?)(?:\{(\d*)(,?)(\d*)\})?$/;
const WITH_DEFAULT = /^:(-?\d+|\+)([@%]?)$/;
const FLAGS: Readonly<Record<string, Flag["kind"]>> = { "": "flag", "!": "negatable", "+": "counter" };
const STORES: Readonly<Record<string, Option["store"]>> = { "": "scalar", "@": "array", "%": "object" };

/** A `prefix`, such as `--`, may stand before the names. */
export function parseSpec(spec: string, prefix: RegExp): Option {
  let text = spec;
  while (prefix.exec(text)?.[0]) text = text.replace(prefix, "");
  const [list] = NAMES.exec(text)!;
  const names = list.replace(/\|+$/, "").split("|");
  const ending = text.slice(list.length);
  if (Object.hasOwn(FLAGS, ending)) return { names, store: "scalar", kind: FLAGS[ending] };

  const withDefault = WITH_DEFAULT.exec(ending);
  if (withDefault) {
    const omitted = withDefault[1] === "+" ? "increment" : Number(withDefault[1]);
    return { names, store: STORES[withDefault[2]], kind: "valued", type: "i", min: 0, max: 1, omitted };
  }

  const typed = TYPED.exec(ending);
  if (!typed) throw badSpec(spec, `"${ending}" is not a type such as "=s", ":i", "!" or "+"`);
  const [, sign, letter, store, least, comma, most] = typed;
  const min = least ? Number(least) : Number(sign === "=");
  const max = most ? Number(most) : comma ? Infinity : Number(least || 1);
  if (max < Math.max(min, 1)) throw badSpec(spec, "the most values must be at least 1, and at least the fewest");
  const type = letter === "n" ? "i" : (letter as ValueType);
  return { names, store: STORES[store], kind: "valued", type, min, max, omitted: undefined };
}

export function badSpec(spec: string, reason: string): TypeError {
  return new TypeError(`invalid option spec "${spec}": ${reason}`);
}
