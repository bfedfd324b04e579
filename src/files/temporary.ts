// Where temporary files go, and their names.
import { codeOf } from "../base/errors";
import { currentFolder, ifPossible, stat } from "./calls";
import { type RawName, rawOfText } from "./raw";
import { syntax } from "./syntax";
import { toAbsolute } from "./syntax/relative";
import { permits, WRITE } from "./users";

const CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";
const MOST_TRIES = 1000;

/** The first of the system's places that is a folder and may be written, or else the current folder. It is absolute. */
export function temporaryFolder(): RawName {
  const usable = syntax
    .temporaryFolders(process.env)
    .map((folder) => rawOfText(folder ?? ""))
    .find((folder) => {
      const stats = ifPossible(() => stat(folder));
      return stats?.isDirectory() && permits("effective", WRITE, stats, folder);
    });
  return toAbsolute(syntax, usable ?? ".", "", currentFolder);
}

/** Calls `create`, which fails with EEXIST on a name that is taken, with chance in place of the Xs that end `template`. */
export function createUnique(template: RawName, suffix: RawName, create: (name: RawName) => void): RawName {
  const { randomInt } = require("node:crypto") as typeof import("node:crypto");
  for (let tries = 1; ; tries++) {
    const name = template.replace(/X(?=X*$)/g, () => CHARACTERS[randomInt(CHARACTERS.length)]) + suffix;
    try {
      create(name);
      return name;
    } catch (error) {
      if (codeOf(error) !== "EEXIST" || tries === MOST_TRIES) throw error;
    }
  }
}
