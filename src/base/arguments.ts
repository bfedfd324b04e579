// Checks of what callers pass. Each error names the argument.

export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "an array" : "an object";
  return String(value);
}

export function wrongType(name: string, wanted: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${wanted}, not ${describe(value)}`);
}

export function checkInteger(name: string, value: unknown, least = Number.MIN_SAFE_INTEGER): number {
  if (typeof value !== "number") throw wrongType(name, "a number", value);
  if (!Number.isSafeInteger(value)) throw new RangeError(`${name} must be a safe integer, not ${value}`);
  if (value < least) throw new RangeError(`${name} must be at least ${least}, not ${value}`);
  return value;
}

/** Accepts any length from 0 to `Infinity`. A huge one is harmless, since a call moves only the data that exists. */
export function checkLength(name: string, value: unknown): number {
  return typeof value === "number" && value > Number.MAX_SAFE_INTEGER ? value : checkInteger(name, value, 0);
}

/** A time, which may be a fraction, negative or infinite. */
export function checkSeconds(name: string, value: unknown): number {
  if (typeof value !== "number" || Number.isNaN(value)) throw wrongType(name, "a number of seconds", value);
  return value;
}

export function checkString(name: string, value: unknown): string {
  if (typeof value !== "string") throw wrongType(name, "a string", value);
  return value;
}

export function checkChoice<Choice>(name: string, value: Choice, choices: readonly Choice[]): Choice {
  if (!choices.includes(value)) throw wrongType(name, `one of ${choices.map(describe).join(", ")}`, value);
  return value;
}

/** Throws for an unknown option, so that a misspelt one is not silently ignored. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) throw wrongType("options", "an object", options);
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) throw new TypeError(`unknown option "${key}"; the options are ${known.join(", ")}`);
  }
}

/** `values.flat(depth)`, which is slow enough to be worth skipping when there is no array to flatten. */
export function flattened(values: readonly unknown[], depth = 1): readonly unknown[] {
  return values.some(Array.isArray) ? values.flat(depth) : values;
}

export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== "function") throw wrongType(name, "a function", value);
}
