export type { Command } from "../../open/commands";
export { exec, qx, system, waitpid } from "./commands";
