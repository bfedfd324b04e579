// Remembers which file a `Stat` describes, for the file tests that need more than its fields.
import type { Stat } from "../../sys/stat";

const origins = new WeakMap<Stat, unknown>();

/** `file` is the name or the handle that the program gave. Returns `stat`. */
export function withOrigin(stat: Stat, file: unknown): Stat {
  origins.set(stat, file);
  return stat;
}

export function originOf(stat: Stat): unknown {
  return origins.get(stat);
}

/** Node's own `Stats` is no `Stat`: its times are dates. */
export function isStat(value: unknown): value is Stat {
  return typeof value === "object" && value !== null && typeof (value as Partial<Stat>).mtime === "number";
}
