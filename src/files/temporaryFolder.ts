import { type RawName, rawOfSystem } from "../sys/paths";
import { currentFolder, ifPossible, stat } from "./calls";
import { syntax } from "./syntax";
import { toAbsolute } from "./syntax/relative";
import { permits, WRITE } from "./users";

/** The absolute name of the system's first writable temporary folder, or else of the current folder. */
export function temporaryFolder(): RawName {
  const usable = syntax
    .temporaryFolders(process.env)
    .map((folder) => rawOfSystem(folder ?? ""))
    .find((folder) => {
      const stats = ifPossible(() => stat(folder));
      return stats?.isDirectory() && permits("effective", WRITE, stats, folder);
    });
  return toAbsolute(syntax, usable ?? ".", "", currentFolder);
}
