import { missing } from "../native";
import type { PollCalls } from "../System";

export const calls: PollCalls = { poll: missing("poll") };
