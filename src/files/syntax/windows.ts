import type { PathSyntax } from "./PathSyntax";

const SEPARATOR = /[\\/]/;
const DRIVE = /^[a-z]:/i;
const SHARE = /^(?:\\\\|\/\/)[^\\/]+[\\/][^\\/]+/;
/** A share, or a server alone. */
const SERVER = /^(?:\\\\|\/\/)[^\\/]+(?:[\\/][^\\/]+)?/;

const driveOf = (path: string): string => DRIVE.exec(path)?.[0] ?? "";
const volumeOf = (path: string): string => driveOf(path) || (SHARE.exec(path)?.[0] ?? "");
const isSeparator = (character: string | undefined): boolean => character === "\\" || character === "/";

/** Removes `a\..`, as Windows does before it looks a path up. Only `first` can name a volume or the root. */
function joined(first: string, others: readonly string[]): string {
  const server = SERVER.exec(first)?.[0];
  const volume = server?.replaceAll("/", "\\") ?? driveOf(first).toUpperCase();
  const rooted = server !== undefined || isSeparator(first[volume.length]);
  const names: string[] = [];
  for (const name of [first.slice(volume.length), ...others].flatMap((part) => part.split(SEPARATOR))) {
    if (name === "" || name === ".") continue;
    if (name !== "..") names.push(name);
    else if (names.length > 0 && names.at(-1) !== "..") names.pop();
    else if (!rooted) names.push(name);
  }
  if (names.length === 0 && server !== undefined) return volume;
  return volume + (rooted ? "\\" : "") + names.join("\\") || ".";
}

function joinFolders([first, ...others]: readonly string[]): string {
  if (first === undefined) return "";
  return joined(first === driveOf(first) ? `${first}\\` : first, others);
}

export const windows: PathSyntax = {
  separator: "\\",
  anySeparator: SEPARATOR,
  isSeparator,
  ignoresCase: true,
  hasVolumes: true,
  nullDevice: "nul",
  globEscapes: "[]-{}~\\",
  volumeOf,
  driveOf,
  isAbsolute: (path) => isSeparator(path[driveOf(path).length]),
  tidy: (path) => path && joined(path, []),
  joinFolders,
  joinFile: (folders, file) => joinFolders([...folders, file]),
  split(path) {
    const volume = volumeOf(path);
    const rest = path.slice(volume.length);
    const cut = /[\\/]\.\.?$/.test(rest) ? rest.length : Math.max(rest.lastIndexOf("\\"), rest.lastIndexOf("/")) + 1;
    return [volume, rest.slice(0, cut), rest.slice(cut)];
  },
  unsplit(volume, folders, file) {
    const isShare = /^[\\/]{2}[^\\/]+[\\/][^\\/]+$/.test(volume);
    const start = volume + (isShare && folders !== "" && !isSeparator(folders[0]) ? volume[0] : "") + folders;
    if (start === driveOf(start) || isSeparator(start.at(-1)) || file.split(SEPARATOR).join("") === "")
      return start + file;
    return start + (SEPARATOR.exec(start)?.[0] ?? "\\") + file;
  },
  searchPath: (value = "") => [".", ...value.replaceAll('"', "").split(";").filter(Boolean)],
  temporaryFolders: ({ TMPDIR, TEMP, TMP }) => [TMPDIR, TEMP, TMP, "C:\\temp", "\\tmp", "\\"],
};
