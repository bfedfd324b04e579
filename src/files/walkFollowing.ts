// Visits a tree and follows symbolic links, in the order that Perl has for that. It does not recurse.
import fs from "node:fs";
import { IOError } from "../base/errors";
import { type RawName, scriptName } from "../sys/paths";
import { ifPossible, onName, readlink, realpath, stat } from "./calls";
import { entriesIn } from "./listing";
import { syntax } from "./syntax";
import { cutAtName, folderAndName, inside } from "./syntax/parts";
import { prefixOf, type Spot, topOf, tried, type Walker } from "./walk";
import { runHandlersIfSafe } from "../sys/interruptions";

/** What to do about a file that is reached twice. */
export interface RepeatRules {
  /** Whether only links are remembered. That saves memory, and is enough to end every loop. */
  linksOnly: boolean;
  /** A repeat of one of these kinds ends the walk. Any other repeat is visited, but not followed or entered. */
  fatal: readonly Kind[];
  /** Ends the walk by throwing. */
  abort(error: IOError): never;
}

type Kind = "file" | "directory" | "link";

/** A file, by its absolute name with no link in it. */
interface Target {
  realPath: RawName;
  isDirectory: boolean;
}

/** A directory that is still to be entered, or with `isDone`, to be visited after its contents. */
interface Pending {
  spot: Spot & { realPath: RawName };
  isDone: boolean;
}

/** One object serves all the roots of a search, so that it notices a file that is under two of them. */
export class FollowingWalk {
  readonly #seen = new Set<string>();

  constructor(
    private readonly walker: Walker,
    private readonly rules: RepeatRules,
  ) {}

  walk(root: RawName): void {
    const { walker } = this;
    const top = topOf(root);
    const location = tried(walker, "stat", root, () => {
      stat(root);
      return locate(top);
    });
    const target = location === undefined ? undefined : this.#follow(location);
    if (!target) return;
    const { realPath } = target;
    if (!target.isDirectory) {
      // As in Perl, a root that is no directory is reported by its absolute name.
      const [folder, name] = folderAndName(syntax, realPath);
      walker.visit({ path: realPath, folder, name, route: realPath, realPath });
      return;
    }

    const stack: Pending[] = [
      { spot: { path: top, folder: top, name: ".", route: realPath, realPath }, isDone: false },
    ];
    while (stack.length > 0) {
      runHandlersIfSafe();
      const { spot, isDone } = stack.pop()!;
      if (isDone) walker.visit(spot);
      else if (walker.bottomUp || walker.visit(spot)) this.#enter(spot, stack);
    }
  }

  /** Visits the files of a directory, and pushes its subdirectories. */
  #enter(directory: Pending["spot"], stack: Pending[]): void {
    const { walker } = this;
    if (walker.bottomUp) stack.push({ spot: directory, isDone: true });
    const prefix = prefixOf(directory.path);
    for (const { name } of tried(walker, "opendir", directory.path, () => entriesIn(directory.realPath)) ?? []) {
      const route = inside(syntax, directory.realPath, name);
      const target = this.#follow(route);
      const spot = { path: prefix + name, folder: directory.path, name, route, realPath: target?.realPath ?? route };
      if (target?.isDirectory) stack.push({ spot, isDone: false });
      else walker.visit(spot);
    }
  }

  /** Follows a chain of links. Returns `undefined` if it leads nowhere, or to something that has been seen before. */
  #follow(start: RawName): Target | undefined {
    let path: RawName | undefined = start;
    while (path !== undefined) {
      const realPath: RawName = path;
      // On Windows an inode number may be too large for a `number`.
      const stats = ifPossible(() => onName("lstat", realPath, (name) => fs.lstatSync(name, { bigint: true })));
      if (!stats || this.#isRepeat(realPath, stats)) return undefined;
      if (!stats.isSymbolicLink()) return { realPath, isDirectory: stats.isDirectory() };
      path = ifPossible(() => targetOf(realPath));
    }
    return undefined;
  }

  #isRepeat(path: RawName, stats: fs.BigIntStats): boolean {
    const kind: Kind = stats.isSymbolicLink() ? "link" : stats.isDirectory() ? "directory" : "file";
    if (kind !== "link" && this.rules.linksOnly) return false;
    // Some network file systems have no inode numbers.
    const identity = stats.ino === 0n ? path : `${stats.dev}:${stats.ino}`;
    const isRepeat = this.#seen.has(identity);
    this.#seen.add(identity);
    if (isRepeat && this.rules.fatal.includes(kind)) {
      const reason = `the ${kind} is encountered a second time; follow_skip: 2 passes over it (ELOOP)`;
      this.rules.abort(new IOError("ELOOP", "find", { path: scriptName(path), reason }));
    }
    return isRepeat;
  }
}

/** Where a link points, as by `locate`. */
function targetOf(link: RawName): RawName {
  const text = readlink(link);
  return locate(syntax.isAbsolute(text) ? text : inside(syntax, cutAtName(syntax, link)[0], text));
}

/** The absolute name of `path`, in which only the last part may be a link. */
function locate(path: RawName): RawName {
  const [folder, name] = cutAtName(syntax, path);
  return ["", ".", ".."].includes(name) ? realpath(path) : inside(syntax, realpath(folder || "."), name);
}
