// Without koffi, and on the BSDs, an access list can be neither read nor set. The system's own programs tell whether a
// file has one, and the new file is then made private enough that the loss of the list gives nobody access.
import { emitWarning } from "../../base/warnings";
import { isMacOS, isWindows } from "../../sys/native";
import type { SystemPath } from "../../sys/paths";
import { perform, type Steps } from "../../sys/steps";
import { leastOfGroupAndOthers, LIST_NOT_COPIED, OTHER_GROUP, ownerOnly } from "./limits";
import type { NewFile, Original, Protection } from "./Protection";

const NEEDS_KOFFI = `${LIST_NOT_COPIED} without the package koffi`;
const CANNOT_TELL = "it may have an access control list, which cannot be read without the package koffi";
/** The security identifier that stands for a file's owner, with full control. */
const OWNER_RIGHTS = "*S-1-3-4:F";
const ICACLS = `${process.env.SystemRoot ?? "C:\\Windows"}\\System32\\icacls.exe`;

export function protectionWithoutKoffi(original: Original): Protection {
  const mode = Number(original.stats.mode);
  return {
    *prepare(file) {
      if (isWindows) yield* restrictOnWindows(original, file);
      if (isMacOS) yield* outputOf("/bin/chmod", ["-N", "--"], file.path);
    },

    *copyTo(file, hasSameGroup) {
      if (isWindows || (mode & 0o077) === 0) return undefined;
      const hasList = yield* showsAccessList(original.path);
      if (hasList) return ownerOnly(mode, NEEDS_KOFFI);
      const limit = leastOfGroupAndOthers(mode, hasSameGroup ? CANNOT_TELL : OTHER_GROUP);
      if (hasList === undefined || !hasSameGroup || limit.permissions === (mode & 0o777)) return limit;
      // The group bits would switch on the entries that the new file has inherited from its directory.
      return (yield* showsAccessList(file.path)) === false ? undefined : limit;
    },
  };
}

/** Returns `undefined` if `ls` cannot tell. */
function* showsAccessList(path: SystemPath): Steps<boolean | undefined> {
  // BusyBox's ls does not show lists. It refuses this option of GNU's, and so gives no wrong answer.
  const options = process.platform === "linux" ? ["-ldn", "--quoting-style=escape"] : [isMacOS ? "-ldnbe" : "-ldnb"];
  const listing = yield* outputOf("/bin/ls", [...options, "--"], path);
  // A "+" follows the mode. macOS may show "@" there, but it also prints the entries on further lines.
  return listing === undefined ? undefined : /^.{10}\+|\n./.test(listing);
}

/** The new file inherits what the original did. Entries of the original's own are lost, and they may keep someone out. */
function* restrictOnWindows(original: Original, file: NewFile): Steps {
  const entries = (yield* outputOf(ICACLS, [], original.path))?.split("\n").filter((line) => line.includes(":("));
  if (!entries || entries.every((entry) => entry.includes(":(I)"))) return;
  yield* outputOf(ICACLS, [], file.path, ["/inheritance:r", "/grant:r", OWNER_RIGHTS]);
  emitWarning(`${file.name}: only its owner may use it now, because ${NEEDS_KOFFI}.\n`);
}

/** Runs a program on a file, with no shell. Returns its output, or `undefined` if it fails or may not be run. */
function* outputOf(
  program: string,
  before: string[],
  path: SystemPath,
  after: string[] = [],
): Steps<string | undefined> {
  // Node cannot pass a name that is not UTF-8.
  if (typeof path !== "string") return undefined;
  const { execFile, execFileSync } = require("node:child_process") as typeof import("node:child_process");
  const { promisify } = require("node:util") as typeof import("node:util");
  const args = [...before, path, ...after];
  const options = { encoding: "latin1", windowsHide: true } as const;
  try {
    return yield* perform({
      now: () => execFileSync(program, args, { ...options, stdio: ["ignore", "pipe", "ignore"] }),
      later: async () => (await promisify(execFile)(program, args, options)).stdout,
    });
  } catch {
    return undefined;
  }
}
