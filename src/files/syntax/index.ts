import { isWindows } from "../../sys/native";
import type { PathSyntax } from "./PathSyntax";
import { posix } from "./posix";
import { windows } from "./windows";

export type { PathSyntax };

/** The syntax of the system that the program runs on. */
export const syntax: PathSyntax = isWindows ? windows : posix;
