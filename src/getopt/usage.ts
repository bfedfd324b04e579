// The answers to --help and --version for a program that has no such options of its own.
import type { Option } from "./spec";

const programName = (): string => process.argv[1] ?? process.argv0;

export function usageText(options: readonly Pick<Option, "names" | "kind">[]): string {
  const lines = options.map(({ names, kind }) => {
    const longPrefix = kind === "negatable" ? "--[no-]" : "--";
    const spellings = names.map((name) => (name.length > 1 ? longPrefix : "-") + name);
    return `  ${spellings.join(", ")}${kind === "valued" ? " VALUE" : ""}\n`;
  });
  return `Usage: ${programName()} [OPTION...] [ARGUMENT...]\nOptions:\n${lines.join("")}`;
}

export function versionText(): string {
  return `${programName()} (Node.js ${process.version})\n`;
}
