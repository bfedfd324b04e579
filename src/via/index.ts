export { defineVia } from "./registry";
export type { Via } from "./Via";
export type { ViaClass, ViaLayer, ViaStatus } from "./ViaLayer";
