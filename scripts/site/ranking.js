// Runs in the browser. searchIndex.mjs puts it in front of the entries that it searches.

/** Returns a function that gives the entries for a query, the best first. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- the generated part of the script calls it
function makeSearch(entries) {
  /** `File::Spec->catfile()`, `File/Spec/catfile` and `File.Spec.catfile` are one name. */
  const normalize = (name) => name.replace(/(?<=\w)(::|->|\/)(?=\w)/g, ".").replace(/(?<=\w)\(\)?$/, "");

  const prepared = entries.map((entry) => ({
    entry,
    title: entry.title.toLowerCase(),
    names: entry.names.map(([name, score]) => ({
      exact: normalize(name),
      folded: normalize(name).toLowerCase(),
      score,
    })),
  }));

  /** A whole name keeps its score, and most of it in another case. A part of a name gets less, the shorter the part is. */
  function scoreOfName({ exact, folded, score }, query, foldedQuery) {
    if (exact === query) return score;
    if (folded === foldedQuery) return score * 0.7;
    if (!folded.includes(foldedQuery)) return 0;
    const share = foldedQuery.length / folded.length;
    return score * (folded.startsWith(foldedQuery) ? 0.2 + 0.1 * share : 0.1 + 0.1 * share);
  }

  /** Every word must be there. Words in the title count for more. */
  function scoreOfText({ entry, title }, words) {
    if (!words.every((word) => title.includes(word) || entry.text.includes(word))) return 0;
    return 1 + (10 * words.filter((word) => title.includes(word)).length) / words.length;
  }

  return (typed) => {
    const query = normalize(typed.trim().replace(/^use\s+(?=[A-Z])|(?<=\w);$/g, ""));
    if (query === "") return [];
    const foldedQuery = query.toLowerCase();
    const words = typed.trim().toLowerCase().split(/\s+/);
    const scored = prepared.map((one) => ({
      entry: one.entry,
      score: Math.max(scoreOfText(one, words), ...one.names.map((name) => scoreOfName(name, query, foldedQuery))),
    }));
    return scored
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score)
      .map(({ entry }) => entry);
  };
}
