import { defineLayer } from "../PerlIO/catalog";
import { checkString, wrongType } from "../base/arguments";
import { IOError } from "../base/errors";
import type { ViaClass } from "./ViaLayer";

const PREFIX = "PerlIO::via::";
const classes = new Map<string, ViaClass>();

/**
 * Makes `:via(name)` stand for `layerClass`, in place of any earlier class of that name. Each push makes one instance.
 * Perl: a package under `PerlIO::via::`. A layer string never loads code, so an unknown name fails with `ENOSYS`.
 *
 * @example
 * ```ts
 * import { type IO, PerlIO, STDOUT } from "perlio";
 *
 * class Shout implements PerlIO.ViaLayer {
 *   WRITE(buffer: string, fh: IO.File): number {
 *     return fh.write(buffer.replace(/[a-z]/g, (letter) => letter.toUpperCase())) ? buffer.length : -1;
 *   }
 * }
 * PerlIO.defineVia("Shout", Shout);
 * STDOUT.binmode(":via(Shout)");
 * STDOUT.say("hello"); // HELLO
 * ```
 */
export function defineVia(name: string, layerClass: ViaClass): void {
  if (!/^[^\s()\\]+$/.test(checkString("name", name))) throw wrongType("name", 'a word, such as "Base64"', name);
  if (typeof layerClass !== "function" && typeof layerClass?.PUSHED !== "function")
    throw wrongType("layerClass", "a class", layerClass);
  classes.set(shortName(name), layerClass);
}

function shortName(name: string): string {
  return name.startsWith(PREFIX) ? name.slice(PREFIX.length) : name;
}

function builtIn(name: string): ViaClass | undefined {
  return name === "QuotedPrint" ? (require("./QuotedPrint") as typeof import("./QuotedPrint")).QuotedPrint : undefined;
}

defineLayer("via", (name = "", { path }) => {
  const layerClass = classes.get(shortName(name)) ?? builtIn(shortName(name));
  if (!layerClass)
    throw new IOError("ENOSYS", "open", { path, reason: `no class for :via(${name}); see PerlIO.defineVia` });
  const { viaOpener } = require("./instances") as typeof import("./instances");
  return viaOpener(classes.has(shortName(name)) ? name : PREFIX + shortName(name), layerClass);
});
