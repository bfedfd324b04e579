const MAX_ENTRIES = 512;
const MAX_SOURCE_LENGTH = 4096;

type Parser<Parsed> = (source: string, path?: string) => Parsed;

/**
 * Remembers what `parse` returned, in bounded memory however many sources a program makes up. `path` is only for its
 * errors, and must not change the result.
 */
export function cached<Parsed extends object>(parse: Parser<Parsed>): Parser<Parsed> {
  const known = new Map<string, Parsed>();
  return (source, path) => {
    let parsed = known.get(source);
    if (parsed !== undefined) return parsed;
    parsed = parse(source, path);
    if (known.size === MAX_ENTRIES) known.clear();
    if (source.length <= MAX_SOURCE_LENGTH) known.set(source, parsed);
    return parsed;
  };
}
