const MAX_ENTRIES = 512;
const MAX_SOURCE_LENGTH = 4096;

/** Remembers what `parse` returned, in bounded memory however many sources a program makes up. */
export function cached<Parsed extends object>(parse: (source: string) => Parsed): (source: string) => Parsed {
  const known = new Map<string, Parsed>();
  return (source) => {
    let parsed = known.get(source);
    if (parsed !== undefined) return parsed;
    parsed = parse(source);
    if (known.size === MAX_ENTRIES) known.clear();
    if (source.length <= MAX_SOURCE_LENGTH) known.set(source, parsed);
    return parsed;
  };
}
