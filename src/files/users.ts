// Users and groups, and what they are permitted to do.
import fs from "node:fs";
import { mayAccess } from "../base/runtime";
import { ifPossible, onName } from "./calls";
import { type RawName, rawOfSystem } from "../sys/paths";

export type Identity = "effective" | "real";

/** The fields of a file's status that its permissions depend on. */
type Ownership = Readonly<Record<"mode" | "uid" | "gid", number>>;

export const READ = 4;
export const WRITE = 2;
export const EXECUTE = 1;

const PROGRAM_SUFFIX = /\.(exe|com|bat|cmd)$/i;

/** The process's user and group IDs. Both are `undefined` on Windows. */
function idsOf(identity: Identity): { uid: number | undefined; gid: number | undefined } {
  if (identity === "real") return { uid: process.getuid?.(), gid: process.getgid?.() };
  return { uid: process.geteuid?.(), gid: process.getegid?.() };
}

export function owns(identity: Identity, stats: Ownership): boolean {
  return (idsOf(identity).uid ?? stats.uid) === stats.uid;
}

/**
 * Whether the mode bits allow `access`. As in Perl, access lists and read-only mounts are ignored.
 * Windows needs `name` for EXECUTE.
 */
export function permits(identity: Identity, access: number, stats: Ownership, name = ""): boolean {
  const { uid, gid } = idsOf(identity);
  const isDirectory = (stats.mode & fs.constants.S_IFMT) === fs.constants.S_IFDIR;
  if (uid === undefined) {
    return isDirectory || (access === EXECUTE ? PROGRAM_SUFFIX.test(name) : (stats.mode & (access << 6)) !== 0);
  }
  if (uid === 0) return access !== EXECUTE || isDirectory || (stats.mode & 0o111) !== 0;
  const shift = uid === stats.uid ? 6 : gid === stats.gid || process.getgroups?.().includes(stats.gid) ? 3 : 0;
  return (stats.mode & (access << shift)) !== 0;
}

/** The fields of the line for `name` in /etc/passwd or /etc/group. */
function fieldsFor(name: RawName, table: string): string[] | undefined {
  if (!mayAccess("read", table)) return undefined;
  const text = ifPossible(() => onName("open", table, (path) => fs.readFileSync(path, "latin1"))) ?? "";
  return text
    .split("\n")
    .map((line) => line.split(":"))
    .find((fields) => fields[0] === name);
}

/** The process's own user, who may be missing from /etc/passwd, as under LDAP or on macOS. */
function ownUser(): { name: RawName; uid: number; home: RawName } | undefined {
  try {
    const { username, uid, homedir } = (require("node:os") as typeof import("node:os")).userInfo();
    return { name: rawOfSystem(username), uid, home: rawOfSystem(homedir) };
  } catch {
    return undefined;
  }
}

export function userNamed(name: RawName): { uid: number; home: RawName } | undefined {
  const own = ownUser();
  if (own?.name === name) return own;
  const fields = fieldsFor(name, "/etc/passwd");
  return fields && { uid: Number(fields[2]), home: fields[5] };
}

export function groupNamed(name: RawName): number | undefined {
  const fields = fieldsFor(name, "/etc/group");
  return fields && Number(fields[2]);
}

export function ownHome(): RawName | undefined {
  return process.env.HOME === undefined ? ownUser()?.home : rawOfSystem(process.env.HOME);
}
