export { File } from "./File";
export { Handle } from "./Handle";
export { Seekable } from "./Seekable";
export { Dir } from "./Dir";
export { Pipe } from "./Pipe";
export { Select } from "./Select";
export * from "./lateClasses";
