// The layers that a file gets without asking: from the platform, the environment and useOpen.
import { PLATFORM_CRLF, prepareLayers } from "../PerlIO/catalog";
import type { Context } from "../PerlIO/Context";
import { type LayerSpec, parseLayers } from "../PerlIO/layerString";
import type { Change } from "../PerlIO/Stack";
import { O_BINARY, O_TRUNC } from "../sys/constants";
import { platform } from "../sys/platform";
import type { OpenMode } from "./modes";

const UNIX = { name: "unix" };
const PERLIO = { name: "perlio" };
const UTF8 = [{ name: "utf8" }];
/** As in Perl, the variable may name only layers that need no module. */
const ALLOWED_IN_PERLIO = ["unix", "perlio", "stdio", "crlf", "utf8", "bytes", "raw", "pop"];
const UNICODE_LETTERS: Readonly<Record<string, number | undefined>> = {
  I: 1,
  O: 2,
  E: 4,
  S: 7,
  i: 8,
  o: 16,
  D: 24,
  L: 64,
};

function fromPerlioVariable(): LayerSpec[] | undefined {
  const value = process.env.PERLIO;
  if (!value) return undefined;
  try {
    const specs = parseLayers(value).filter(({ name }) => ALLOWED_IN_PERLIO.includes(name));
    return specs.length > 0 ? [UNIX, ...specs] : undefined;
  } catch {
    return undefined;
  }
}

/** The character set of the locale, by the variables that `setlocale` reads. */
export function localeCharset(): string | undefined {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  return /\.([^@]+)/.exec(LC_ALL || LC_CTYPE || LANG || "")?.[1];
}

function fromUnicodeVariable(): number {
  const value = process.env.PERL_UNICODE;
  if (value === undefined) return 0;
  const letters = [...(value || "SDL")].reduce((bits, letter) => bits | (UNICODE_LETTERS[letter] ?? 0), 0);
  const bits = /^\d+$/.test(value) ? Number(value) : letters;
  return bits & UNICODE_LETTERS.L! && !/^utf-?8$/i.test(localeCharset() ?? "") ? 0 : bits;
}

const base: readonly LayerSpec[] = fromPerlioVariable() ?? [UNIX, platform.usesCrlf ? PLATFORM_CRLF : PERLIO];
const unicode = fromUnicodeVariable();

/** The layers for a mode that names none. */
export const preferred: { IN: readonly LayerSpec[]; OUT: readonly LayerSpec[] } = {
  IN: unicode & UNICODE_LETTERS.i! ? UTF8 : [],
  OUT: unicode & UNICODE_LETTERS.o! ? UTF8 : [],
};

/** The layers that `mode` names, or else the preferred ones. */
export function layersOf(mode: OpenMode, path: string): readonly LayerSpec[] {
  if (mode.layers !== "") return parseLayers(mode.layers, path);
  if (mode.binary) return [];
  return mode.access.read && !mode.access.append && !(mode.flags & O_TRUNC) ? preferred.IN : preferred.OUT;
}

export function layersOfStandard(fd: number): readonly LayerSpec[] {
  return unicode & (1 << fd) ? UTF8 : [];
}

let plainChanges: readonly Change[] | undefined;

/** What to push on a bare descriptor: the defaults and then `specs`, from the last layer that can open a file. */
export function overDescriptor(specs: readonly LayerSpec[], flags: number, context: Context): readonly Change[] {
  const isPlain = specs.length === 0 && !(flags & O_BINARY);
  if (isPlain && plainChanges) return plainChanges;
  const all = [...(flags & O_BINARY ? [UNIX, PERLIO] : base), ...specs];
  const lowest = all.findLastIndex(({ name }) => name === "unix" || name === "stdio");
  const changes = prepareLayers(all.slice(all[lowest].name === "unix" ? lowest + 1 : lowest), context);
  if (isPlain) plainChanges = changes;
  return changes;
}
