// A typedoc plugin that replaces typedoc's search index. That index drops punctuation, so it cannot find `$/` or `IO::File`.
//
// An entry has a `title`, a `detail` line and a `url`. It is found by `names`, each with the score of an exact match, and
// by the words of `text`. ranking.js does the searching.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ReflectionKind, Renderer } from "typedoc";

/** What an exact match is worth, by where the name comes from. */
const SCORE = { perlName: 100, apiName: 90, idiom: 85, heading: 75, idiomWord: 70, rowName: 60, tableCode: 50 };

/** Where one name has several entries, the first of these places wins. */
const PLACES = [
  /^perlio\.(IO(\.\w+)?|\w+)$/,
  /^perlio\.IO\.(Handle|Seekable|File)\./,
  /^perlio\/(?!promises)[^.]*(\.\w+)?$/,
  /^perlio\/promises(\.\w+)?$/,
  /^perlio\.(IO|Encode)\./,
  /^perlio\/promises\.AsyncFile\./,
  /^perlio\.(utf8|bytes|TextFile|Argv)\./,
  /^perlio\.PerlIO\./,
];

/** Words that people search for, and the Perl name that each stands for. */
const NICKNAMES = { backticks: "qx", backquotes: "qx", diamond: "<>" };

const textOf = (parts = []) => parts.map(({ text }) => text).join("");
const codeSpansIn = (text) =>
  [...text.matchAll(/(`+) ?(.+?) ?\1(?!`)/g)].map((match) => match[2].replaceAll("\\|", "|"));
const cellsOf = (row) => [...row.matchAll(/\|((?:\\\||[^|])*)(?=\|)/g)].map((match) => match[1].trim());
const withScore = (score, names) => names.map((name) => [name, score]);

/** Text without its Markdown. */
const plain = (text) =>
  text
    .replace(/\]\([^)]*\)|\\(?=\|)|`+/g, "")
    .replace(/\s+/g, " ")
    .trim();

/** The different words of a text, which keeps the index small. */
const wordsOf = (text) =>
  [
    ...new Set(
      plain(text)
        .toLowerCase()
        .match(/[\w$%@:-]{2,}/g),
    ),
  ].join(" ");

/** The names after "Perl:" in a doc comment, and the keys of its table of file tests. */
function perlNamesIn(summary) {
  const [, sentence = ""] = /Perl:\s((?:``.*?``|`[^`]*`|[^`.;])*)/.exec(summary) ?? [];
  const tableKeys = [...summary.matchAll(/^\|([^|]*)/gm)].flatMap((row) => codeSpansIn(row[1]));
  return [...codeSpansIn(sentence), ...tableKeys.filter((key) => /^-\w$/.test(key))];
}

/** `perlio.IO.File.new` is also found as `IO.File.new`, `File.new` and `new`. */
function tailsOf(fullName) {
  const steps = fullName.split(/[./]/);
  return steps.map((_, index) => steps.slice(index).join("."));
}

function apiEntry(reflection, url) {
  const fullName = reflection.getFriendlyFullName();
  const comments = [reflection, ...(reflection.signatures ?? [])].map(({ comment }) => textOf(comment?.summary));
  const summary = comments.filter(Boolean).join("\n\n");
  const place = PLACES.findIndex((pattern) => pattern.test(fullName));
  const penalty = (place < 0 ? PLACES.length : place) / 10 + (reflection.flags.isStatic ? 0 : 0.01);
  // Of several overloads, the one that ports something of Perl's says best what the entry is for.
  const description = comments.find((comment) => /Perl:\s/.test(comment)) ?? summary;
  const entry = {
    title: fullName.replace(/^perlio\./, ""),
    detail: plain(description).split(/(?<=\.) /)[0],
    url,
  };
  // An inherited member is found only together with its class. By itself, its name leads to where it is declared.
  if (reflection.inheritedFrom) {
    return { ...entry, names: withScore(SCORE.apiName - penalty, tailsOf(fullName).slice(0, -1)), text: "" };
  }
  // A Perl name leads to the function or class that ports it, before an option or a field of that name.
  const isField = reflection.kindOf(ReflectionKind.Property | ReflectionKind.TypeAlias);
  const names = [
    ...withScore((isField ? SCORE.idiom + 1 : SCORE.perlName) - penalty, perlNamesIn(summary)),
    ...withScore((isField ? SCORE.idiomWord - 1 : SCORE.apiName) - penalty, tailsOf(fullName)),
  ];
  return { ...entry, names, text: wordsOf(summary) };
}

/** An export that is another name for an entry, such as `mv`, or the same entry in a second module. */
function aliasEntry(alias, router) {
  const target = alias.getTargetReflectionDeep();
  const title = alias.getFriendlyFullName();
  const names = withScore(SCORE.apiName - 1, tailsOf(title));
  return {
    title,
    detail: `The same as ${target.getFriendlyFullName()}.`,
    url: router.getFullUrl(target),
    names,
    text: "",
  };
}

function* apiEntries(project, router) {
  for (const reflection of project.getReflectionsByKind(ReflectionKind.All)) {
    if (reflection.isReference()) yield aliasEntry(reflection, router);
    if (reflection.isReference() || !reflection.isDeclaration() || !router.hasUrl(reflection)) continue;
    if (reflection.kindOf(ReflectionKind.Constructor | ReflectionKind.TypeLiteral)) continue;
    if (reflection.getFullName().includes("__type")) continue;
    yield apiEntry(reflection, router.getFullUrl(reflection));
  }
}

function tablesIn(markdown) {
  return [...markdown.matchAll(/^(\|.*)\n\|.*\n((?:\|.*\n?)+)/gm)].map(([, head, body]) => ({
    head: cellsOf(head),
    rows: body.trimEnd().split("\n").map(cellsOf),
  }));
}

/** The names that a row is about, if its first cell has only code. `:via(NAME)` is also found as `:via`. */
function rowNames([first]) {
  const isCode = /^[\s,;]*$/.test(first.replace(/`[^`]*`/g, ""));
  return isCode ? codeSpansIn(first).flatMap((name) => [name, name.replace(/(?<=\w)\(.*/, "")]) : [];
}

/** A row of a table whose first column is headed "Perl". */
function idiomEntry([perl, port], url) {
  const spellings = codeSpansIn(perl);
  const words = spellings.flatMap((spelling) => spelling.split(/[\s(),;]+|->/)).filter(Boolean);
  const packages = words.map((word) => word.replace(/::[a-z]\w*$/, ""));
  const names = [
    ...withScore(SCORE.idiom, spellings),
    ...withScore(SCORE.idiomWord, [...new Set([...words, ...packages])]),
  ];
  return { title: plain(perl), detail: plain(port), url, names, text: wordsOf(`${perl} ${port}`) };
}

function* guideEntries(guide, html, guideUrl) {
  const anchors = [...html.matchAll(/<h[2-6] id="([^"]+)" class="tsd-anchor-link"/g)].map((match) => match[1]);
  const prose = textOf(guide.content).replace(/^ *```.*?^ *```/gms, "");
  for (const [index, section] of prose.split(/^#{2,6} /m).entries()) {
    const heading = index === 0 ? guide.name : plain(section.split("\n")[0]);
    const url = index === 0 ? guideUrl : `${guideUrl}#${anchors[index - 1]}`;
    const tables = tablesIn(section);
    const rows = tables.flatMap((table) => table.rows);
    const names = [
      [heading, SCORE.heading],
      ...withScore(SCORE.rowName, rows.flatMap(rowNames)),
      ...withScore(SCORE.tableCode, [...new Set(rows.flat().flatMap(codeSpansIn))]),
    ];
    yield {
      title: heading,
      detail: index === 0 ? "Guide" : `In the guide ${guide.name}`,
      url,
      names,
      text: wordsOf(section),
    };
    for (const table of tables.filter(({ head }) => head[0] === "Perl")) {
      yield* table.rows.map((row) => idiomEntry(row, url));
    }
  }
}

function addNicknames(entries) {
  for (const [nickname, perlName] of Object.entries(NICKNAMES)) {
    const entry = entries.find(({ names }) => names.some(([name]) => name === perlName));
    entry.names.push([nickname, SCORE.perlName]);
  }
}

export function load(app) {
  const write = ({ project, outputDirectory }) => {
    const { router } = app.renderer;
    const read = (file) => readFileSync(join(outputDirectory, file), "utf8");
    const guides = project.getReflectionsByKind(ReflectionKind.Document).flatMap((guide) => {
      const url = router.getFullUrl(guide);
      return [...guideEntries(guide, read(url), url)];
    });
    const entries = [...apiEntries(project, router), ...guides];
    addNicknames(entries);
    const ranking = readFileSync(new URL("ranking.js", import.meta.url), "utf8");
    const script = `${ranking}\nglobalThis.searchDocs = makeSearch(${JSON.stringify(entries)});\n`;
    writeFileSync(join(outputDirectory, "assets/search.js"), script);
  };
  // The low priority puts it after typedoc has written its own files.
  app.renderer.on(Renderer.EVENT_END, write, -100);
}
