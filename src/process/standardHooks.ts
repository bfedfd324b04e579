// Connects `sys` to the code for the standard descriptors, which is loaded only when one of them changes.
import { lazily } from "../base/lazily";
import { heldOutput } from "../sys/heldOutput";
import { standardUse } from "../sys/holds";
import { onWatchedExit } from "./exit";

export const standard = lazily(() => require("./standard") as typeof import("./standard"));

standardUse.onChange = (fd) => standard().updateStandardFile(fd);
onWatchedExit(() => heldOutput.show?.(), "after closing");
