// The classes of `IO` that most programs do not need. The build makes each load its file when it is first read.
export { Dir } from "./Dir";
export { Pipe } from "./Pipe";
export { Select } from "./Select";
export { Poll } from "./Poll";
export { Socket } from "./Socket";
