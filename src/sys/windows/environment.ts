// This thread's environment. In a worker, `process.env` is a copy that tells capitals from small letters.
import { wide } from "./win32";

/** The entries by their names in capitals. Of two that differ only in that way, the later wins. */
function entries(): Map<string, [name: string, value: string]> {
  return new Map(
    Object.entries(process.env).flatMap(([name, value]) =>
      value === undefined ? [] : [[name.toUpperCase(), [name, value]]],
    ),
  );
}

export function variable(name: string): string | undefined {
  return entries().get(name.toUpperCase())?.[1];
}

/** In the form and the order that `CreateProcessW` wants. */
export function environmentBlock(): Buffer {
  const sorted = [...entries()].sort(([one], [other]) => (one < other ? -1 : 1));
  return wide(`${sorted.map(([, entry]) => entry.join("=")).join("\0")}\0`);
}
