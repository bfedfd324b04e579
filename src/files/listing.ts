// What is in a folder, in the system's order.
import fs from "node:fs";
import { type Path, rawName, type RawName, scriptName } from "../sys/paths";
import { isBun } from "../base/runtime";
import { byteString } from "../base/strings";
import { onName } from "./calls";

export interface Entry {
  name: RawName;
  /** False of a link to a folder. */
  isFolder: boolean;
}

/** Node takes "buffer", though its types do not say so. With it Bun gives bare names, without their kinds. */
const encoding = (isBun ? "latin1" : "buffer") as BufferEncoding;

/** Without `.` and `..`. */
export function entriesIn(folder: RawName): Entry[] {
  return onName("opendir", folder, (path) => {
    const entries: Entry[] = [];
    const directory = fs.opendirSync(path, { encoding, bufferSize: 128 });
    try {
      for (let entry; (entry = directory.readSync());) {
        const name = entry.name as string | Buffer;
        entries.push({
          name: byteString(typeof name === "string" ? Buffer.from(name, isBun ? "latin1" : "utf8") : name),
          isFolder: entry.isDirectory(),
        });
      }
    } finally {
      directory.closeSync();
    }
    return entries;
  });
}

/** The names as a script gets them, after `.` and `..`. */
export function namesIn(folder: Buffer): string[] {
  return [".", "..", ...entriesIn(byteString(folder)).map(({ name }) => scriptName(name))];
}

/** A name for the same folder that outlasts a `chdir`. */
export function absolutePath(folder: Path): Buffer {
  return Buffer.from(onName("opendir", rawName(folder), (path) => fs.realpathSync.native(path, "buffer")));
}
