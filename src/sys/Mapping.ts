import type { Descriptor } from "./Descriptor";
import { codeOf } from "../base/errors";
import { koffi, libc, systemCall } from "./native";

const PROT_READ = 1;
const MAP_SHARED = 1;
/** A multiple of every page size, and small enough that a huge file is read in flat memory. */
const WINDOW = 1 << 22;
const IS_32_BIT = process.arch === "arm" || process.arch === "ia32";

const c = {
  mmap: libc<number | bigint>(`intptr_t ${IS_32_BIT ? "mmap64" : "mmap"}(void *, size_t, int, int, int, int64_t)`),
  munmap: libc("int munmap(intptr_t, size_t)"),
  memcpy: libc("void memcpy(void *, intptr_t, size_t)"),
  readProcess: systemCall(
    "intptr_t process_vm_readv(int, void *, unsigned long, void *, unsigned long, unsigned long)",
  ),
};

let kernelCopies = process.platform === "linux";

/**
 * A file read through a window of memory that is mapped to it.
 *
 * If the file shrinks, touching a page beyond its end kills the process with SIGBUS. So callers only get copies.
 */
export class Mapping {
  private window: { address: bigint; offset: number } | undefined = undefined;

  constructor(private readonly descriptor: Descriptor) {}

  /** Up to `most` bytes from `offset`. Undefined at the end of the file, and where it cannot be mapped. */
  read(offset: number, most: number): Buffer | undefined {
    const within = offset % WINDOW;
    const length = Math.min(most, WINDOW - within, this.sizeAfter(offset));
    const address = length > 0 ? this.map(offset - within) : undefined;
    if (address === undefined) return undefined;
    const bytes = Buffer.allocUnsafeSlow(length);
    // If the file has shrunk meanwhile, the rest of its last page has come out as zeros.
    const count = Math.min(copy(address + BigInt(within), bytes), this.sizeAfter(offset));
    return count > 0 ? bytes.subarray(0, count) : undefined;
  }

  unmap(): void {
    if (this.window) c.munmap(this.window.address, WINDOW);
    this.window = undefined;
  }

  private sizeAfter(offset: number): number {
    return this.descriptor.stat().size - offset;
  }

  /** Maps the window at `offset`, and returns its address. It may reach past the end of the file, which can grow into it. */
  private map(offset: number): bigint | undefined {
    if (this.window?.offset === offset) return this.window.address;
    this.unmap();
    try {
      const address = BigInt(c.mmap(null, WINDOW, PROT_READ, MAP_SHARED, this.descriptor.fd, offset));
      if (address !== -1n) this.window = { address, offset };
    } catch (error) {
      if (codeOf(error) !== "ENOSYS") throw error;
    }
    return this.window?.address;
  }
}

/** Fills `bytes` from `address`, and returns the count. On Linux the kernel copies, and stops safely at a missing page. */
function copy(address: bigint, bytes: Buffer): number {
  if (kernelCopies) {
    try {
      return c.readProcess(process.pid, iovec(koffi().address(bytes), bytes), 1, iovec(address, bytes), 1, 0);
    } catch (error) {
      if (codeOf(error) !== "ENOSYS" && codeOf(error) !== "EPERM") return 0;
      kernelCopies = false;
    }
  }
  c.memcpy(bytes, address, bytes.length);
  return bytes.length;
}

function iovec(base: bigint, { length }: Buffer): ArrayBufferView {
  return IS_32_BIT ? Uint32Array.of(Number(base), length) : BigUint64Array.of(base, BigInt(length));
}
