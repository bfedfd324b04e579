/// <reference lib="esnext.disposable" preserve="true" />
export { IOError } from "./sys/errors";
export type { Ref } from "./sys/ref";
export { onWarn, type WarnHandler } from "./sys/warnings";
