/**
 * The current directory, and absolute paths without symbolic links. Perl: `Cwd`.
 *
 * @module perlio/Cwd
 * @group Reference
 */
import { codeOf } from "../base/errors";
import { attempt } from "../files/attempt";
import * as system from "../files/calls";
import { type Path, rawName, type RawName, scriptName } from "../sys/paths";
import { syntax } from "../files/syntax";
import { cutAtName, inside } from "../files/syntax/parts";

/**
 * Returns the current directory. If it has been removed, returns `undefined` and sets {@link errno}. Perl: `getcwd`.
 *
 * @group Cwd
 */
export function getcwd(): string | undefined {
  return attempt(undefined, () => scriptName(system.currentFolder()));
}

/**
 * Returns the absolute path of a file, with no symbolic link, `.` or `..` in it. The file need not exist, but its
 * directory must. On failure it returns `undefined` and sets {@link errno}. Perl: `abs_path`.
 *
 * @example
 * ```ts
 * import { abs_path, getcwd } from "perlio/Cwd";
 *
 * console.log(abs_path("./report.txt") === `${getcwd()}/report.txt`); // true
 * ```
 * @group Cwd
 */
export function abs_path(path: Path = "."): string | undefined {
  return attempt(undefined, () => scriptName(resolve(rawName(path) || ".")));
}

export { getcwd as cwd, abs_path as realpath };

/** Like `realpath`, but the last name may be missing. The recursion ends, since a loop of links fails with ELOOP. */
function resolve(path: RawName): RawName {
  try {
    return system.realpath(path);
  } catch (error) {
    const [folder, name] = cutAtName(syntax, path);
    // Perl accepts `file/`, `file/.` and `file/..`, although `file` is no directory.
    if (codeOf(error) === "ENOTDIR" && ["", ".", ".."].includes(name)) {
      const file = resolve(folder.slice(0, -1));
      return name === ".." ? resolve(cutAtName(syntax, file)[0]) : file;
    }
    if (codeOf(error) !== "ENOENT" || name === "") throw error;
    const parent = system.realpath(folder || ".");
    const target = system.ifPossible(() => system.readlink(path));
    if (target === undefined) return syntax.joinFile([parent], name);
    return resolve(syntax.isAbsolute(target) ? target : inside(syntax, parent, target));
  }
}
