export { File } from "./File";
export { Handle } from "./Handle";
export { Seekable } from "./Seekable";
export * from "./lateClasses";
