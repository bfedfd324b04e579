import { isMacOS, isWindows } from "../native";

/** Picks the value for this system. */
export function bySystem<Value>(linux: Value, macOS: Value, windows: Value): Value {
  if (isWindows) return windows;
  return isMacOS ? macOS : linux;
}
