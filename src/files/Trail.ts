// The way from the top of a tree down to the folder that a walk is in. It keeps the names that the system is given
// short, however deep that is, and never changes the current folder.
import { O_DIRECTORY, O_NOFOLLOW, O_RDONLY } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { IOError } from "../base/errors";
import { isWindows } from "../sys/native";
import * as system from "./calls";
import { rawBytes, type RawName, scriptName } from "../sys/paths";
import { syntax } from "./syntax";
import { inside } from "./syntax/parts";
import { toAbsolute } from "./syntax/relative";
import { createUniqueSync, fromTemplate } from "./temporary";
import { temporaryFolder } from "./temporaryFolder";

export interface Trail {
  /** What system calls take for `name` in the folder that the walk is in. Before the first `enter`, `name` itself. */
  reach(name: RawName): RawName;
  /** Goes into a folder, or throws and stays. A link to a folder is refused. */
  enter(name: RawName): void;
  /** Goes back. If it throws, the walk cannot go on. */
  leave(): void;
  /** Gives up what it holds. */
  close(): void;
}

const DESCRIPTORS = "/proc/self/fd";

export function startTrail(): Trail {
  return process.platform === "linux" && system.isFolder(DESCRIPTORS) ? new TrailOfDescriptors() : new TrailOfNames();
}

const MOST_HELD = 16;

/** Linux looks a name up from an open folder, so a folder that is swapped for a link cannot lead the walk astray. */
class TrailOfDescriptors implements Trail {
  /** Only the last few are open. The others are opened again by `..`, and known by their `Stats`. */
  private readonly folders: (Descriptor | system.Stats)[] = [];

  reach(name: RawName): RawName {
    const folder = this.folders.at(-1) as Descriptor | undefined;
    return folder ? `${DESCRIPTORS}/${folder.fd}/${name}` : name;
  }

  enter(name: RawName): void {
    const index = this.folders.length - MOST_HELD;
    const far = this.folders[index];
    if (far instanceof Descriptor) {
      this.folders[index] = far.stat();
      far.release();
    }
    this.folders.push(this.open(name));
  }

  leave(): void {
    const parent = this.folders.at(-2);
    if (parent && !(parent instanceof Descriptor)) {
      const found = (this.folders[this.folders.length - 2] = this.open(".."));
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
    return Descriptor.open(rawBytes(this.reach(name)), O_RDONLY | O_DIRECTORY | O_NOFOLLOW, 0);
  }
}

/** With one more name it stays under the least PATH_MAX, 1,024. On Windows, Node itself gets round the limit. */
const LONGEST_PATH = isWindows ? Infinity : 500;

/** Goes by paths. One that has grown long is replaced by a link to it, in a private folder. */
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
