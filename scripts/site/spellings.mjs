// A typedoc plugin that lists Perl's spellings for search.js, since the usual index drops punctuation.
//
// They come from doc comments ("Perl: `$/`.") and from the guides' tables whose first column is headed "Perl".
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ReflectionKind, Renderer } from "typedoc";

/** Words that people search for, and that no code spells. */
const NICKNAMES = { backticks: "qx", backquotes: "qx", diamond: "<>" };

const textOf = (parts) => parts.map(({ text }) => text).join("");
const codeSpansIn = (text) => [...text.matchAll(/(`+) ?(.+?) ?\1/g)].map((match) => match[2].replaceAll("\\|", "|"));

function spellingsInComment(comment) {
  const text = textOf(comment.summary);
  const [, sentence = ""] = /Perl: ((?:`[^`]*`|[^`.;])*)/.exec(text) ?? [];
  const tableKeys = /^Perl's file tests/.test(text) ? [...text.matchAll(/^\|([^|]*)/gm)].map((row) => row[1]) : [];
  return [sentence, ...tableKeys].flatMap(codeSpansIn);
}

function* fromReference(project, router) {
  for (const reflection of project.getReflectionsByKind(ReflectionKind.All)) {
    if (!reflection.comment || reflection.inheritedFrom || reflection.kindOf(ReflectionKind.TypeAlias)) continue;
    const target = reflection.isSignature() ? reflection.parent : reflection;
    if (!router.hasUrl(target)) continue;
    const title = target.getFriendlyFullName().replace(/^perlio\./, "");
    for (const spelling of spellingsInComment(reflection.comment)) yield [spelling, title, router.getFullUrl(target)];
  }
}

function* fromGuide(guide, html, url) {
  const anchors = [...html.matchAll(/<h[2-6] id="([^"]+)" class="tsd-anchor-link"/g)].map((match) => match[1]);
  const prose = textOf(guide.content).replace(/^```.*?^```/gms, "");
  for (const [index, section] of prose.split(/^#{2,6} /m).entries()) {
    const title = index ? `${guide.name}: ${section.split("\n")[0].replaceAll("`", "")}` : guide.name;
    for (const [, rows] of section.matchAll(/^\| Perl +\|.*\n.*\n((?:\|.*\n?)+)/gm)) {
      for (const [, cell] of rows.matchAll(/^\|((?:\\.|[^|])*)/gm)) {
        for (const spelling of codeSpansIn(cell)) yield [spelling, title, index ? `${url}#${anchors[index - 1]}` : url];
      }
    }
  }
}

export function load(app) {
  app.renderer.on(
    Renderer.EVENT_END,
    ({ project, outputDirectory }) => {
      const { router } = app.renderer;
      const guides = project.getReflectionsByKind(ReflectionKind.Document).flatMap((guide) => {
        const url = router.getFullUrl(guide);
        return [...fromGuide(guide, readFileSync(join(outputDirectory, url), "utf8"), url)];
      });
      const spellings = [...fromReference(project, router), ...guides];
      for (const [nickname, spelling] of Object.entries(NICKNAMES)) {
        spellings.unshift([nickname, ...spellings.find(([known]) => known === spelling).slice(1)]);
      }
      const script = join(outputDirectory, "assets/custom.js");
      writeFileSync(script, `const SPELLINGS = ${JSON.stringify(spellings)};\n${readFileSync(script, "utf8")}`);
    },
    -100,
  );
}
