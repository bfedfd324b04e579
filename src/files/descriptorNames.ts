// On Linux, an open descriptor has a name in /proc that leads to its file, wherever that has been moved.
import { hasPermissionModel } from "../base/runtime";
import type { Descriptor } from "../sys/Descriptor";
import type { RawName } from "../sys/paths";
import { isFolder } from "./calls";

const DESCRIPTORS = "/proc/self/fd";

export function canNameDescriptors(): boolean {
  // Node's permission model judges a path by its spelling, so it must see the real one.
  return process.platform === "linux" && !hasPermissionModel && isFolder(DESCRIPTORS);
}

export function nameOfDescriptor({ fd }: Descriptor): RawName {
  return `${DESCRIPTORS}/${fd}`;
}
