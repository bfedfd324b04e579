import { readFileSync, statSync } from "node:fs";
import { isWindows } from "./native";

/**
 * Returns the system's data for the time zone `name`, or for the local zone without a name. Returns `undefined` if there
 * is none that may be read. It looks where the C library does.
 */
export function readZoneFile(name = "/etc/localtime"): Buffer | undefined {
  if (isWindows) return undefined;
  try {
    const path = name.startsWith("/") ? name : `${process.env.TZDIR || "/usr/share/zoneinfo"}/${name}`;
    return statSync(path).isFile() ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}
