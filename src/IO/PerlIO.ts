export { F_UTF8, get_layers } from "./getLayers";
export { defineVia } from "./via/registry";
export type { ViaClass, ViaLayer, ViaStatus } from "./via/ViaLayer";

export * from "./perlapio/opening";
export * from "./perlapio/transfers";
export * from "./perlapio/state";
export * from "./perlapio/buffer";
export * from "./perlapio/cFiles";
export * from "./perlapio/debug";
