// Remembers which file a `Stat` describes, for the file tests that need more than its fields.
import type { Stat } from "../../sys/stat";

/** Makes `new` return the given object, so that a subclass adds its private fields to that object. */
class Existing {
  constructor(object: object) {
    return object;
  }
}

/** A private field is as invisible to the program as an entry in a WeakMap, which would slow `stat` by a quarter. */
class WithOrigin extends Existing {
  readonly #file: unknown;

  constructor(stat: Stat, file: unknown) {
    super(stat);
    this.#file = file;
  }

  static fileOf(stat: Stat): unknown {
    return #file in stat ? stat.#file : undefined;
  }
}

/** `file` is the name or the handle that the program gave. Returns `stat`. */
export function withOrigin(stat: Stat, file: unknown): Stat {
  new WithOrigin(stat, file);
  return stat;
}

export function originOf(stat: Stat): unknown {
  return WithOrigin.fileOf(stat);
}

/** Node's own `Stats` is no `Stat`: its times are dates. */
export function isStat(value: unknown): value is Stat {
  return typeof value === "object" && value !== null && typeof (value as Partial<Stat>).mtime === "number";
}
