import type { PathSyntax } from "./PathSyntax";

/** A repeated or trailing slash, a `.`, or a `..` at the root. */
const UNTIDY = /\/\/|\/$|(?:^|\/)\.(?:\/|$)|^\/\.\./;

/** `a/..` is kept, since `a` may be a link. `/..` becomes `/`. */
function tidy(path: string): string {
  if (!UNTIDY.test(path)) return path;
  const names = path.split("/").filter((name) => name !== "" && name !== ".");
  if (!path.startsWith("/")) return names.join("/") || (path && ".");
  const first = names.findIndex((name) => name !== "..");
  return first < 0 ? "/" : `/${names.slice(first).join("/")}`;
}

function joinFolders(folders: readonly string[]): string {
  // An empty first name stands for the root.
  return folders.length === 0 ? "" : tidy(folders.join("/") || "/");
}

export const posix: PathSyntax = {
  separator: "/",
  anySeparator: /\//,
  isSeparator: (character) => character === "/",
  ignoresCase: false,
  hasVolumes: false,
  nullDevice: "/dev/null",
  globEscapes: undefined,
  volumeOf: () => "",
  driveOf: () => "",
  isAbsolute: (path) => path.startsWith("/"),
  tidy,
  joinFolders,
  joinFile(folders, file) {
    const folder = joinFolders(folders);
    return folder + (folder === "" || folder === "/" ? "" : "/") + tidy(file);
  },
  split(path) {
    const cut = /\/\.\.?$/.test(path) ? path.length : path.lastIndexOf("/") + 1;
    return ["", path.slice(0, cut), path.slice(cut)];
  },
  unsplit(_volume, folders, file) {
    const touching = folders !== "" && file !== "" && !folders.endsWith("/") && !file.startsWith("/");
    return folders + (touching ? "/" : "") + file;
  },
  searchPath: (value) => (value ? value.split(":").map((folder) => folder || ".") : []),
  temporaryFolders: ({ TMPDIR }) => [TMPDIR, "/tmp"],
};
