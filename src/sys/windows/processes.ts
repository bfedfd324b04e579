import { missing } from "../native";
import type { ProcessCalls } from "../System";

export const calls: ProcessCalls = {
  spawn: missing("spawn"),
  exec: missing("exec"),
  wait: missing("waitpid"),
  groupOf: () => 0,
  ignoreInterrupts: () => () => {},
};
