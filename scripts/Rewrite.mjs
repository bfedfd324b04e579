import MagicString from "magic-string";

/**
 * A replacement that the build makes in the output of another tool. If a new version of that tool writes something else,
 * the pattern stops matching, and `checkUsed` fails the build.
 */
export class Rewrite {
  #matches = 0;

  /** `pattern` is global, and `replace` gets the match and its groups. */
  constructor(name, pattern, replace) {
    Object.assign(this, { name, pattern, replace });
  }

  /** The new code and its source map, or `undefined` if nothing matches. */
  apply(code) {
    const matches = [...code.matchAll(this.pattern)];
    if (matches.length === 0) return undefined;
    this.#matches += matches.length;
    const edited = new MagicString(code);
    for (const match of matches) edited.update(match.index, match.index + match[0].length, this.replace(...match));
    return { code: edited.toString(), map: edited.generateDecodedMap({ hires: "boundary" }) };
  }

  checkUsed() {
    if (this.#matches === 0) throw new Error(`The rewrite "${this.name}" matched nothing: ${this.pattern}`);
  }
}
