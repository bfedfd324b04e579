import { mayAccess } from "../base/runtime";
import { type RawName, rawOfSystem } from "../sys/paths";
import { currentFolder, ifPossible, statIfExists } from "./calls";
import { syntax } from "./syntax";
import { toAbsolute } from "./syntax/relative";
import { permits, WRITE } from "./users";

/** The absolute name of the system's first writable temporary directory, or else of the current directory. */
export function temporaryFolder(): RawName {
  const usable = syntax
    .temporaryFolders(process.env)
    .flatMap((folder) => (folder && mayAccess("read", folder) && mayAccess("write", folder) ? rawOfSystem(folder) : []))
    .find((folder) => {
      const stats = ifPossible(() => statIfExists(folder));
      return stats?.isDirectory() && permits("effective", WRITE, stats);
    });
  return toAbsolute(syntax, usable ?? ".", "", currentFolder);
}
