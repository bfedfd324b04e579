// A trail is the chain of directories from the top of a tree to the one that a walk is in. It gives system calls a
// short name at any depth, and never changes the current directory.
import { O_DIRECTORY, O_NOFOLLOW, O_RDONLY } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { IOError } from "../base/errors";
import { isWindows } from "../sys/native";
import * as system from "./calls";
import { canNameDescriptors, nameOfDescriptor } from "./descriptorNames";
import { systemName, type RawName, scriptName } from "../sys/paths";
import { syntax } from "./syntax";
import { inside } from "./syntax/parts";
import { toAbsolute } from "./syntax/relative";
import { createUniqueSync, fromTemplate } from "./temporary";
import { temporaryFolder } from "./temporaryFolder";

export interface Trail {
  /** The name for system calls of the entry `name` in the innermost directory. Before any `enter`, `name` itself. */
  reach(name: RawName): RawName;
  /** Enters a directory, but not a symbolic link to one. If it throws, the trail is unchanged. */
  enter(name: RawName): void;
  /** Returns to the parent. If it throws, the walk cannot continue. */
  leave(): void;
  /** Closes its descriptors and removes its temporary files. */
  close(): void;
}

export function startTrail(): Trail {
  return canNameDescriptors() ? new TrailOfDescriptors() : new TrailOfNames();
}

const MOST_OPEN = 16;

/**
 * Looks names up through open descriptors, so replacing a directory with a link cannot lead the walk out of the tree.
 */
class TrailOfDescriptors implements Trail {
  /** Only the innermost are open. The others are reopened through `..`, and checked against their `Stats`. */
  private readonly folders: (Descriptor | system.Stats)[] = [];

  reach(name: RawName): RawName {
    const folder = this.folders.at(-1) as Descriptor | undefined;
    return folder ? `${nameOfDescriptor(folder)}/${name}` : name;
  }

  enter(name: RawName): void {
    const index = this.folders.length - MOST_OPEN;
    const outermost = this.folders[index];
    if (outermost instanceof Descriptor) {
      this.folders[index] = outermost.stat();
      outermost.release();
    }
    this.folders.push(this.open(name));
  }

  leave(): void {
    const parent = this.folders.at(-2);
    if (parent && !(parent instanceof Descriptor)) {
      const found = this.open("..");
      this.folders[this.folders.length - 2] = found;
      const { dev, ino } = found.stat();
      if (dev !== parent.dev || ino !== parent.ino) {
        throw new IOError("ESTALE", "open", { reason: "a folder was moved while the walk was inside it (ESTALE)" });
      }
    }
    (this.folders.pop() as Descriptor).release();
  }

  close(): void {
    for (const folder of this.folders.splice(0)) if (folder instanceof Descriptor) folder.release();
  }

  private open(name: RawName): Descriptor {
    return Descriptor.open(systemName(this.reach(name)), O_RDONLY | O_DIRECTORY | O_NOFOLLOW, 0);
  }
}

/** Leaves room for more names within PATH_MAX: 4,096 on Linux and 1,024 elsewhere. On Windows, Node has no limit. */
const LONGEST_PATH = isWindows ? Infinity : process.platform === "linux" ? 3500 : 500;

/** Uses full paths. A long path is replaced with a symbolic link to it, made in a private temporary directory. */
export class TrailOfNames implements Trail {
  private readonly paths: RawName[] = [];
  private readonly shortcuts: RawName[] = [];
  private shortcutFolder: RawName | undefined;

  reach(name: RawName): RawName {
    return inside(syntax, this.paths.at(-1) ?? "", name);
  }

  enter(name: RawName): void {
    let path = this.reach(name);
    if (!system.lstat(path).isDirectory()) throw new IOError("ENOTDIR", "opendir", { path: scriptName(path) });
    if (this.paths.length === 0) {
      path = isWindows ? toAbsolute(syntax, path, "", system.currentFolder) : system.realpath(path);
    }
    this.paths.push(path.length > LONGEST_PATH ? this.shortcutTo(path) : path);
  }

  leave(): void {
    if (this.paths.pop() === this.shortcuts.at(-1)) system.unlink(this.shortcuts.pop()!);
  }

  close(): void {
    const { shortcutFolder } = this;
    for (const shortcut of this.shortcuts.splice(0)) system.ifPossible(() => system.unlink(shortcut));
    if (shortcutFolder !== undefined) system.ifPossible(() => system.rmdir(shortcutFolder));
  }

  private shortcutTo(path: RawName): RawName {
    this.shortcutFolder ??= createUniqueSync(fromTemplate(`${temporaryFolder()}/XXXXXXXXXX`), (name) =>
      system.mkdir(name, 0o700),
    );
    const shortcut = `${this.shortcutFolder}/${this.shortcuts.length}`;
    system.symlink(path, shortcut);
    this.shortcuts.push(shortcut);
    return shortcut;
  }
}
