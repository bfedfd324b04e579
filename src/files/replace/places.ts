// File names as strings of bytes, so that one that is not UTF-8 can be taken apart. Nothing here folds `..` away, since
// where that leads depends on the links before it.
import { isWindows } from "../../sys/native";
import { call, EXACTLY, type Steps, type SystemPath, tolerating } from "../../sys/steps";

/** The most bytes in one name, on every usual file system. */
const LONGEST_NAME = 255;
const SEPARATOR = isWindows ? "\\" : "/";
const FOLDER = isWindows ? /^(?:[^]*[\\/]|[a-z]:)/i : /^[^]*\//;
const ROOTED = isWindows ? /^(?:[\\/]|[a-z]:)/i : /^\//;

/** A name in a folder. Both are strings of bytes. */
export class Place {
  /** `folder` ends in its separator, or is `""` for the current one. */
  constructor(
    readonly folder: string,
    readonly entry: string,
  ) {}

  static of(path: SystemPath): Place {
    const bytes = Buffer.from(path).toString("latin1");
    const folder = FOLDER.exec(bytes)?.[0] ?? "";
    return new Place(folder, bytes.slice(folder.length));
  }

  get path(): SystemPath {
    return toSystemPath(this.folder + this.entry);
  }

  get folderPath(): SystemPath {
    return toSystemPath(this.folder || ".");
  }

  /** Where a symbolic link that is here, and holds `target`, points. */
  follow(target: Buffer): Place {
    const { folder, entry } = Place.of(target);
    return new Place(ROOTED.test(folder) ? folder : this.folder + folder, entry);
  }

  /** The same place by the real name of its folder, which outlasts a `chdir`, if the process can go that way. */
  *anchored(name: string): Steps<Place> {
    const closed = ["EACCES", "ENAMETOOLONG", "EISDIR"];
    const real = yield* tolerating(closed, call(name, "realpath", this.folderPath, "buffer"));
    if (!real || !(yield* tolerating(closed, call(name, "stat", real, EXACTLY)))) return this;
    const folder = real.toString("latin1");
    return new Place(folder.endsWith(SEPARATOR) ? folder : folder + SEPARATOR, this.entry);
  }

  /** `.NAME.RANDOM.tmp`, beside it. A NAME that is too long is cut between two characters. */
  temporary(): Place {
    const ending = `.${Math.random().toString(36).slice(2, 12).padEnd(10, "0")}.tmp`;
    let length = LONGEST_NAME - ".".length - ending.length;
    while ((this.entry.charCodeAt(length) & 0xc0) === 0x80) length--;
    return new Place(this.folder, `.${this.entry.slice(0, length)}${ending}`);
  }
}

function toSystemPath(bytes: string): SystemPath {
  const buffer = Buffer.from(bytes, "latin1");
  const text = buffer.toString();
  return text.includes("\ufffd") ? buffer : text;
}
