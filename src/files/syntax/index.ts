import { isWindows } from "../../sys/native";
import type { PathSyntax } from "./PathSyntax";
import { posix } from "./posix";
import { windows } from "./windows";

export type { PathSyntax };

/** That of this system. */
export const syntax: PathSyntax = isWindows ? windows : posix;
