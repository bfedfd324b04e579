export { STDERR, STDIN, STDOUT } from "./standard";
export { ARGV, type Argv } from "./ARGV";
export { print, printf, say, select } from "./selected";
export { chomp, local, type Settings } from "./local";
export { childStatus } from "../open/childStatus";
export { die, warn } from "./die";
export { SIG, type SignalHandlers } from "./SIG";
export type { SignalHandler } from "../process/signals/settings";
