import { prepareLayers } from "../PerlIO/catalog";
import { type LayerSpec, parseLayers } from "../PerlIO/layerString";
import { checkOptions, checkString } from "../base/arguments";
import { localeCharset, preferred } from "../open/defaultLayers";
import { standardGlobs } from "../handle/Glob";

const DIRECTIONS = ["IN", "OUT"] as const;

/**
 * Sets the layers of files that are opened without any. Perl: `use open`, except that it holds for the whole program.
 *
 * A layer string counts for input and output, and `""` restores the default. `":std"` also puts the layers on `STDIN`,
 * `STDOUT` and `STDERR`. `":locale"` is the locale's encoding, with `":std"`. An unknown layer or encoding throws an
 * {@link IOError}, and changes nothing.
 *
 * @example
 * ```ts
 * import { say, useOpen } from "perlio";
 *
 * useOpen(":std", ":encoding(UTF-8)");
 * say("café €5");
 * ```
 * @group Scripts
 */
export function useOpen(...choices: (string | { IN?: string; OUT?: string; IO?: string })[]): void {
  const chosen: Partial<typeof preferred> = {};
  let standard = false;
  const choose = (direction: "IN" | "OUT", layers: string): void => {
    const specs = parseLayers(layers);
    standard ||= specs.some(({ name }) => name === "std" || name === "locale");
    const named = specs.filter(({ name }) => name !== "std").map(resolveLocale);
    const access = { read: direction === "IN", write: direction === "OUT", append: false };
    prepareLayers(named, { path: "useOpen", access });
    if (named.length > 0 || specs.length === 0) chosen[direction] = named;
  };
  for (const choice of choices) {
    if (typeof choice !== "string") checkOptions(choice, ["IN", "OUT", "IO"]);
    for (const direction of DIRECTIONS) {
      const layers = typeof choice === "string" ? choice : (choice[direction] ?? choice.IO);
      if (layers !== undefined) choose(direction, checkString(direction, layers));
    }
  }
  Object.assign(preferred, chosen);
  if (standard)
    standardGlobs.forEach((glob, fd) => {
      const specs = chosen[fd === 0 ? "IN" : "OUT"];
      if (!specs || !glob.isOpen()) return;
      const stream = glob.open("binmode");
      const replaces = stream.stack.top.name === "encoding" && specs.some(({ name }) => name === "encoding");
      stream.restack(prepareLayers(replaces ? [{ name: "pop" }, ...specs] : specs, stream.context));
    });
}

function resolveLocale(spec: LayerSpec): LayerSpec {
  return spec.name === "locale" ? { name: "encoding", argument: localeCharset() ?? "ascii" } : spec;
}
