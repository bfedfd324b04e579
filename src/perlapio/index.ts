export { F_UTF8, get_layers } from "./getLayers";
export { defineVia, type ViaClass, type ViaLayer, type ViaStatus } from "../via";

export * from "./handles";
export * from "./transfers";
export * from "./state";
export * from "./buffer";
export * from "./cFiles";
export * from "./debug";
