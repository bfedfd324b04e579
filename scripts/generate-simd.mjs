// Rewrites src/base/simd/units.json from units.wat. It needs wat2wasm, of the WebAssembly Binary Toolkit (Debian: wabt).
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const fileOf = (extension) => fileURLToPath(new URL(`../src/base/simd/units.${extension}`, import.meta.url));
const binary = execFileSync("wat2wasm", [fileOf("wat"), "--output=-"]);
writeFileSync(fileOf("json"), `${JSON.stringify({ base64: binary.toString("base64") }, undefined, 2)}\n`);
