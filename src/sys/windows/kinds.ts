import fs from "node:fs";
import { type Holding, holdings } from "../holds";
import { isPipe } from "../stat";
import { socketAt } from "./socketTable";

/** A "device" is one that is not a console, such as NUL. */
type Kind = "file" | "pipe" | "socket" | "console" | "device";

const known = new WeakMap<Holding, Kind>();

/** What `fd` is open on. The system is asked once for each hold, and no addon is needed. */
export function kindOf(fd: number): Kind {
  if (socketAt(fd)) return "socket";
  const holding = holdings[fd];
  const kind = (holding && known.get(holding)) ?? ask(fd);
  if (holding) known.set(holding, kind);
  return kind;
}

function ask(fd: number): Kind {
  const stats = fs.fstatSync(fd);
  if (!stats.isCharacterDevice()) return isPipe(stats) ? "pipe" : "file";
  // Loading node:tty is slow.
  return (require("node:tty") as typeof import("node:tty")).isatty(fd) ? "console" : "device";
}
