/** Calls `load` at the first use and keeps its result, since even a repeated `require` is too slow for a hot path. */
export function lazily<Loaded>(load: () => Loaded): () => Loaded {
  let loaded: Loaded | undefined;
  return () => {
    loaded ??= load();
    return loaded;
  };
}
