// The classes of `IO` that most programs do not need. The build makes each load its file when it is first read.
export { Poll } from "./Poll";
export { Socket } from "./Socket";
