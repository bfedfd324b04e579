// The flags that change how a pattern is read. They are given with the pattern, or inside it as in (?i).

export interface Modifiers {
  ignoreCase: boolean;
  multiline: boolean;
  dotAll: boolean;
  /** 1 for `x`, and 2 for `xx`. */
  extended: number;
  noCapture: boolean;
  unicode: boolean;
}

export const NO_MODIFIERS: Readonly<Modifiers> = {
  ignoreCase: false,
  multiline: false,
  dotAll: false,
  extended: 0,
  noCapture: false,
  unicode: false,
};

/** Returns `base` with the flags in `on` set, and then those in `off` cleared. Other letters are ignored. */
export function withFlags(base: Modifiers, on: string, off = ""): Modifiers {
  const isSet = (letter: string, before: boolean): boolean => !off.includes(letter) && (before || on.includes(letter));
  const xCount = on.split("x").length - 1;
  return {
    ignoreCase: isSet("i", base.ignoreCase),
    multiline: isSet("m", base.multiline),
    dotAll: isSet("s", base.dotAll),
    extended: off.includes("x") ? 0 : xCount || base.extended,
    noCapture: isSet("n", base.noCapture),
    unicode: !on.includes("a") && isSet("u", base.unicode),
  };
}
