export { F_UTF8, get_layers } from "./getLayers";
