// Two passes over text by WebAssembly, each several times as fast as the engine's own means.
import { isWide } from "../strings";
import type { Simd } from ".";

/** The most bytes of input. The memory has room for as much output. */
const ROOM = 65536;
const PADDING = new Uint8Array(16);
const OUTPUT = ROOM + PADDING.length;
const CR = 13;

interface Exports {
  memory: { buffer: ArrayBuffer };
  hasUnit(end: number, mask: number, wanted: number): number;
  joinLineEnds(end: number, width: number, to: number, lone: number): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

/** Throws where there is no WebAssembly, or no SIMD in it, or no address space for its memory. */
export function instantiate(): Simd {
  const { base64 } = require("./units.json") as typeof import("./units.json");
  const { exports: wasm } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, "base64")));
  const memory = Buffer.from(wasm.memory.buffer);
  const padded = (end: number): number => {
    memory.set(PADDING, end);
    return end;
  };

  return {
    hasSurrogate(bytes, bigEndian) {
      memory.set(bytes);
      const end = padded(bytes.length);
      return (bigEndian ? wasm.hasUnit(end, 0xf8, 0xd8) : wasm.hasUnit(end, 0xf800, 0xd800)) !== 0;
    },

    joinLineEnds(text, start, end, lone) {
      const width = isWide(text) ? 2 : 1;
      const encoding = width === 2 ? "utf16le" : "latin1";
      let joined = "";
      for (let stop; start < end; start = stop) {
        stop = Math.min(start + ROOM / 2, end);
        if (stop < end && text.charCodeAt(stop - 1) === CR) stop--;
        const length = padded(memory.write(text.slice(start, stop), 0, encoding));
        joined += memory.toString(encoding, OUTPUT, wasm.joinLineEnds(length, width, OUTPUT, lone.charCodeAt(0)));
      }
      return joined;
    },
  };
}
