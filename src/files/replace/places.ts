// File names as strings of bytes, so that one that is not UTF-8 can be taken apart. Nothing here folds `..` away, since
// where that leads depends on the links before it.
import { isWindows } from "../../sys/native";
import { type RawName, rawOfSystem, systemName, type SystemPath } from "../../sys/paths";
import { call, EXACTLY, FORBIDDEN, type Steps, tolerating } from "../../sys/steps";
import { syntax } from "../syntax";
import { cutAtName } from "../syntax/parts";

const ROOTED = isWindows ? /^(?:[\\/]|[a-z]:)/i : /^\//;

/** A name in a folder. Both are strings of bytes. */
export class Place {
  /** `folder` ends in its separator, or is `""` for the current one. */
  constructor(
    readonly folder: RawName,
    readonly entry: RawName,
  ) {}

  static of(path: SystemPath): Place {
    return new Place(...cutAtName(syntax, rawOfSystem(path)));
  }

  get raw(): RawName {
    return this.folder + this.entry;
  }

  get path(): SystemPath {
    return systemName(this.raw);
  }

  get folderPath(): SystemPath {
    return systemName(this.folder || ".");
  }

  /** Where a symbolic link that is here, and holds `target`, points. */
  follow(target: SystemPath): Place {
    const { folder, entry } = Place.of(target);
    return new Place(ROOTED.test(folder) ? folder : this.folder + folder, entry);
  }

  /** The same place under the real name of its directory, which a `chdir` does not affect, if that name can be used. */
  *anchored(name: string): Steps<Place> {
    const unusable = ["EACCES", "ENAMETOOLONG", "EISDIR", FORBIDDEN];
    const real = yield* tolerating(unusable, call(name, "realpath", this.folderPath, "buffer"));
    if (!real) return this;
    const raw = rawOfSystem(real);
    const folder = raw.endsWith(syntax.separator) ? raw : raw + syntax.separator;
    // A process may be in a directory whose parents it may not search.
    if (folder === this.folder || !(yield* tolerating(unusable, call(name, "stat", real, EXACTLY)))) return this;
    return new Place(folder, this.entry);
  }
}
