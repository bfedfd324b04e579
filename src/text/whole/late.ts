export { editText } from "./editText";
export { readText } from "./readText";
export { replaceFile } from "./replaceFile";
export { writeText } from "./writeText";
