// A typedoc plugin that adds to the API's entries what would be tiresome to repeat in each doc comment: a link to the
// guide, and what a failure does in each of a handle's two modes.
import { Comment, CommentTag, Converter, ReflectionKind } from "typedoc";

/** The guide of each module, namespace and class, by its name, and of each function of `perlio`, by its group. */
const GUIDES = [
  [/^perlio$/, "text", "porting"],
  [/^perlio\.(openText|TextFile)$/, "text"],
  [/^perlio\.IO\.(Socket|Poll)|^perlio\/Socket$/, "sockets"],
  [/^perlio\.IO\.(Pipe|Select)$|^perlio\/IPC\/|^group (Commands|Signals)/, "commands"],
  [/^perlio\.IO(\.(Handle|File|Seekable))?$/, "files", "idioms"],
  [/^perlio\.IO\.Dir$|^perlio\/(File\/|Cwd)|^group File operations$/, "files"],
  [/^perlio\.(Encode|utf8|bytes)\b/, "encodings"],
  [/^perlio\.PerlIO$/, "layers"],
  [/^perlio\.IOError$/, "guarantees"],
  [/^perlio\/(Getopt\/|POSIX$)|^perlio\.(split|re|quotemeta)$/, "options"],
  [/^perlio\/promises\.follow$/, "logs"],
  [/^group Whole files$/, "whole-files"],
  [/^perlio\/promises(\.(AsyncFile|open|openText))?$/, "servers"],
  [/^group Formatting$/, "formats"],
  [/^group Scripts$/, "porting"],
];

const NEEDS_A_GUIDE = ReflectionKind.Module | ReflectionKind.Namespace | ReflectionKind.Class;

const text = (words) => ({ kind: "text", text: words });
const link = (target, words = target.name) => ({ kind: "inline-tag", tag: "@link", text: words, target });

function guidesFor(reflection) {
  const group = reflection.parent.groups?.find(({ children }) => children.includes(reflection));
  const keys = [reflection.getFriendlyFullName(), `group ${group?.title}`];
  return GUIDES.find(([pattern]) => keys.some((key) => pattern.test(key)))?.slice(1) ?? [];
}

function linkGuides(project, guidesByFile, logger) {
  const kinds = NEEDS_A_GUIDE | ReflectionKind.Function | ReflectionKind.Variable | ReflectionKind.Interface;
  for (const reflection of project.getReflectionsByKind(kinds)) {
    const name = reflection.getFriendlyFullName();
    const files = guidesFor(reflection);
    if (files.length === 0 && reflection.kindOf(NEEDS_A_GUIDE)) logger.warn(`${name} has no guide in entries.mjs`);
    const isMember = !reflection.kindOf(NEEDS_A_GUIDE) && reflection.parent.kindOf(ReflectionKind.Namespace);
    if (files.length === 0 || isMember) continue;
    const links = files.flatMap((file, index) => {
      if (!guidesByFile.has(file)) logger.warn(`${name}: there is no guide ${file}.md`);
      return guidesByFile.has(file) ? [text(index === 0 ? "\n\nGuide: " : ", "), link(guidesByFile.get(file))] : [];
    });
    const holder = reflection.comment ? reflection : (reflection.signatures?.[0] ?? reflection);
    holder.comment ??= new Comment();
    holder.comment.summary.push(...links, text("."));
  }
}

/** A method whose comment has the words "on failure" gives a failure value there. This adds the other half of the rule. */
function explainFailures(project) {
  const find = (...path) => project.getChildByName(["perlio", ...path]);
  const [errno, error, mode] = [link(find("errno")), link(find("IOError")), link(find("IO", "Handle"), "autodie mode")];
  const inEitherMode = [
    text("Returns the failure value above and sets "),
    errno,
    text(", if the object is a standard handle or comes from a static method such as `IO.File.new`. In "),
    mode,
    text(", as after the `new` operator, it throws an "),
    error,
    text(" instead."),
  ];
  const alwaysThrown = [
    text("Throws an "),
    error,
    text(". A `TextFile` is in "),
    mode,
    text(", so it never returns the failure value above."),
  ];

  for (const method of project.getReflectionsByKind(ReflectionKind.Method)) {
    const owner = method.parent;
    const hasModes = owner.getChildByName(["autodie"]) || /^perlio\.IO\./.test(owner.getFriendlyFullName());
    if (!hasModes || method.flags.isStatic) continue;
    for (const { comment } of method.signatures) {
      if (!/on\sfailure/.test(Comment.combineDisplayParts(comment?.summary))) continue;
      comment.removeTags("@failure");
      comment.blockTags.unshift(new CommentTag("@failure", owner.name === "TextFile" ? alwaysThrown : inEitherMode));
    }
  }
}

export function load(app) {
  const add = ({ project }) => {
    const fileOf = (guide) => /([\w-]+)\.md$/.exec(project.files.getReflectionPath(guide))[1];
    linkGuides(project, new Map(project.documents.map((guide) => [fileOf(guide), guide])), app.logger);
    explainFailures(project);
  };
  // The low priority puts it after typedoc has made the groups.
  app.converter.on(Converter.EVENT_RESOLVE_END, add, -1000);
}
