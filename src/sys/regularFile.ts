import fs from "node:fs";
import { type Path, systemPath } from "./paths";

/** Whether `path` leads to a regular file, which unlike a FIFO or a device can be opened and read to no effect. */
export function isRegularFile(path: Path): boolean {
  try {
    return fs.statSync(systemPath(path)).isFile();
  } catch {
    return false;
  }
}
