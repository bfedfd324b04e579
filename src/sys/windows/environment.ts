// The environment of a command. Windows ignores case in the names of variables, but in a worker `process.env` does not.
import { wide } from "./win32";

type Environment = NodeJS.ProcessEnv | undefined;

/** Many programs cannot start without these, so node:child_process adds them too. */
const REQUIRED = ["SYSTEMROOT", "SYSTEMDRIVE", "WINDIR", "TEMP", "PATH"];

/** The variables of `env`, or of this thread, by their names in upper case. Of two with one name, the later wins. */
function entries(env: Environment): Map<string, [name: string, value: string]> {
  const required = env ? [...entries(undefined)].filter(([key]) => REQUIRED.includes(key)) : [];
  const all = new Map(required);
  for (const [name, value] of Object.entries(env ?? process.env)) {
    if (value !== undefined) all.set(name.toUpperCase(), [name, value]);
  }
  return all;
}

export function variable(name: string, env?: Environment): string | undefined {
  return entries(env).get(name.toUpperCase())?.[1];
}

/** In the form and the order that `CreateProcessW` wants. */
export function environmentBlock(env: Environment): Buffer {
  const sorted = [...entries(env)].sort(([one], [other]) => (one < other ? -1 : 1));
  return wide(`${sorted.map(([, entry]) => entry.join("=")).join("\0")}\0`);
}
