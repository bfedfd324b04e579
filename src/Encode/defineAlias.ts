// Reads the arguments of `define_alias`.
import { types } from "node:util";
import { wrongType } from "../base/arguments";
import { type Alias, ownAliases } from "./names";

/** `definitions` has pairs of an alias and its meaning, and functions. If one is bad, none is defined. */
export function defineAliases(definitions: readonly unknown[]): void {
  const rest = [...definitions];
  const aliases: Alias[] = [];
  do {
    const alias = rest.shift();
    aliases.unshift(typeof alias === "function" ? byFunction(alias as Resolver) : byName(alias, nameOf(rest.shift())));
  } while (rest.length > 0);
  ownAliases.unshift(...aliases);
}

type Resolver = (alias: string) => unknown;

function byFunction(resolve: Resolver): Alias {
  return (spelling) => {
    const meaning = resolve(spelling);
    return meaning ? nameOf(meaning) : undefined;
  };
}

function byName(alias: unknown, name: string): Alias {
  if (typeof alias === "string") {
    const key = alias.replace(/[\t-\r ]/g, "").toLowerCase();
    return (spelling) => (spelling.toLowerCase() === key ? name : undefined);
  }
  if (!types.isRegExp(alias)) throw wrongType("alias", "a string, a RegExp or a function", alias);
  const pattern = new RegExp(alias.source, alias.flags.replace(/[gy]/g, ""));
  // Perl evaluates the name, so a ported one comes in double quotes.
  const template = name.replace(/^"(.*)"$/, "$1");
  return (spelling) => {
    const groups = pattern.exec(spelling);
    return groups ? template.replace(/\$\{?(\d)\}?/g, (_, index: string) => groups[Number(index)] ?? "") : undefined;
  };
}

function nameOf(meaning: unknown): string {
  if (typeof meaning === "string") return meaning;
  const encoding = meaning as { name?: () => string } | undefined;
  if (typeof encoding?.name === "function") return encoding.name();
  throw wrongType("name", "the name of an encoding, or what find_encoding returns", meaning);
}
