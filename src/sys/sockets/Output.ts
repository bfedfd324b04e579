import { SOCKADDR_STORAGE } from "./layouts";

/** Memory in which the system stores an address or an option, and then its length. */
export class Output {
  readonly memory: Buffer;
  readonly length: Int32Array;

  constructor(size = SOCKADDR_STORAGE.size) {
    this.memory = Buffer.alloc(size);
    this.length = Int32Array.of(size);
  }

  /** What the system has stored. */
  get bytes(): Buffer {
    return this.memory.subarray(0, this.length[0]);
  }
}
