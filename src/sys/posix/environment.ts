import fs from "node:fs";
import { lazily } from "../../base/lazily";
import { libc } from "../native";
import { isDeno } from "../../base/runtime";

const REPLACEMENT = "\ufffd";

const c = {
  getenv: libc<bigint | null>("void *getenv(const char *)"),
  strlen: libc("size_t strlen(void *)"),
  memcpy: libc("void memcpy(void *, void *, size_t)"),
};

/** The entries that the program started with and that are not UTF-8, which `process.env` shows with U+FFFD. */
const undecodable = lazily(() =>
  firstEntries().filter((entry) => !Buffer.from(bytesOf(entry).toString()).equals(bytesOf(entry))),
);

/**
 * The variables of `env`, or of this thread, as byte strings of the form `NAME=value`. A variable that the program has
 * not changed keeps its own bytes.
 */
export function environment(env: NodeJS.ProcessEnv | undefined): string[] {
  const originals = new Map(undecodable().map((entry) => [bytesOf(entry).toString(), entry]));
  const entries = Object.entries(env ?? process.env).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${value}`,
  );
  // Node cannot show, change or delete a variable whose very name is not UTF-8. Deno hides one whose value is not.
  const isHidden = (name: string): boolean =>
    name.includes(REPLACEMENT) || (isDeno && !entries.some((entry) => entry.startsWith(`${name}=`)));
  const hidden = env ? [] : [...originals.keys()].filter((text) => isHidden(text.split("=")[0]));
  return [...new Set([...entries, ...hidden])].map(
    (text) => originals.get(text) ?? Buffer.from(text).toString("latin1"),
  );
}

function bytesOf(entry: string): Buffer {
  return Buffer.from(entry, "latin1");
}

/** The environment that the process started with, as byte strings. */
function firstEntries(): string[] {
  try {
    return fs.readFileSync("/proc/self/environ", "latin1").split("\0");
  } catch {
    return Object.keys(process.env).flatMap((name) => (process.env[name]?.includes(REPLACEMENT) ? entryInC(name) : []));
  }
}

function entryInC(name: string): string[] {
  const pointer = c.getenv(name);
  if (!pointer) return [];
  const value = Buffer.alloc(c.strlen(pointer));
  c.memcpy(value, pointer, value.length);
  return [Buffer.concat([Buffer.from(`${name}=`), value]).toString("latin1")];
}
