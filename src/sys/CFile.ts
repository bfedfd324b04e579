import { awaitInput, writeWhatFits } from "./blocking";
import { _IONBF, F_GETFL, O_ACCMODE, O_RDONLY } from "./constants";
import { Descriptor } from "./Descriptor";
import { codeOf, IOError } from "../base/errors";
import { closeForeign } from "./holds";
import { activeWatcher } from "./interruptions";
import { lastErrorCode, libc } from "./native";
import { descriptorCalls } from "./platform";
import { FIONREAD } from "./posix/ioctls";

const RESCUE_SIZE = 65536;

const c = {
  fdopen: libc<bigint | null>("void *fdopen(int, const char *)"),
  fileno: libc("int fileno(void *)"),
  setvbuf: libc("int setvbuf(void *, void *, int, size_t)"),
  fread: libc("size_t fread(void *, size_t, size_t, void *)"),
  fwrite: libc("size_t fwrite(void *, size_t, size_t, void *)"),
  fflush: libc("int fflush(void *)"),
  ferror: libc("int ferror(void *)"),
  clearerr: libc<void>("void clearerr(void *)"),
  fclose: libc("int fclose(void *)"),
};

/**
 * A `FILE *` of the C library, on the same open file as `descriptor`.
 *
 * It has a number of its own, since `fclose` closes that whoever else holds it. It has no buffer, so its position is
 * the descriptor's, and the count from a failed write is exact.
 */
export class CFile {
  private constructor(
    readonly pointer: bigint,
    readonly descriptor: Descriptor,
  ) {
    c.setvbuf(pointer, null, _IONBF, 0);
  }

  static over(descriptor: Descriptor, { read, write }: { read: boolean; write: boolean }): CFile {
    const fd = descriptorCalls().dup(descriptor.fd);
    // Appending is a flag of the open file, and this "w" truncates nothing.
    const pointer = c.fdopen(fd, read && write ? "r+" : write ? "w" : "r");
    if (pointer) return new CFile(pointer, descriptor);
    const code = lastErrorCode();
    closeForeign(fd);
    throw new IOError(code === "EINVAL" ? "EBADF" : code, "fdopen", { path: descriptor.name });
  }

  /** Takes over a `FILE *` that C opened. `unread` is what its buffer held of a pipe. */
  static adopt(pointer: bigint, name: string): { file: CFile; unread: Buffer } {
    const descriptor = Descriptor.duplicate(c.fileno(pointer), name);
    try {
      const readOnly = (descriptor.control("fcntl", F_GETFL, 0) & O_ACCMODE) === O_RDONLY;
      const readsPipe = readOnly && descriptor.stat().isFIFO();
      if (!readsPipe && c.fflush(pointer) !== 0) throw new IOError(lastErrorCode(), "fflush", { path: name });
      const unread = readsPipe ? emptyBuffer(pointer, descriptor) : Buffer.alloc(0);
      return { file: new CFile(pointer, descriptor), unread };
    } catch (error) {
      descriptor.release();
      throw error;
    }
  }

  /** As `Descriptor.read`. `fread` waits until it has all it was asked for, so it is asked for what has arrived. */
  read(buffer: Buffer, offset: number, length: number): number {
    const arrived = this.descriptor.seekable ? length : this.arrived();
    if (arrived === undefined) return this.descriptor.read(buffer, offset, length);
    this.descriptor.beforeRead?.();
    if (activeWatcher()) awaitInput(this.descriptor);
    return this.transfer("read", buffer.subarray(offset, offset + Math.min(length, Math.max(arrived, 1))));
  }

  /** As `Descriptor.write`. */
  write(bytes: Buffer, offset: number, length: number): number {
    const write = (count: number): number => this.transfer("write", bytes.subarray(offset, offset + count));
    return activeWatcher() ? writeWhatFits(this.descriptor, length, write) : write(length);
  }

  /** Flushes the `FILE *`, which has a buffer only if C code has given it one. */
  flush(): void {
    if (c.fflush(this.pointer) !== 0) throw new IOError(lastErrorCode(), "fflush", { path: this.descriptor.name });
  }

  /** Call it once. Returns the failure, if any. */
  close(): IOError | undefined {
    if (c.fclose(this.pointer) === 0) return undefined;
    return new IOError(lastErrorCode(), "close", { path: this.descriptor.name });
  }

  /** How many bytes can be read without waiting, or `undefined` for a device that does not tell. */
  private arrived(): number | undefined {
    const count = new Int32Array(1);
    try {
      this.descriptor.control("ioctl", FIONREAD, new Uint8Array(count.buffer));
      return count[0];
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      return undefined;
    }
  }

  private transfer(syscall: "read" | "write", bytes: Buffer): number {
    const { pointer, descriptor } = this;
    for (;;) {
      const count = (syscall === "read" ? c.fread : c.fwrite)(bytes, 1, bytes.length, pointer);
      if (count === bytes.length) return count;
      const code = lastErrorCode();
      const failed = c.ferror(pointer) !== 0;
      c.clearerr(pointer);
      if (count > 0 || !failed) return count;
      descriptor.recover(new IOError(code, syscall), syscall);
    }
  }
}

/** Reads, without waiting, until `fread` comes up short: only then is the buffer sure to be empty. */
function emptyBuffer(pointer: bigint, descriptor: Descriptor): Buffer {
  const chunks: Buffer[] = [];
  const wasBlocking = descriptor.blocking(false);
  do {
    const chunk = Buffer.allocUnsafe(RESCUE_SIZE);
    chunks.push(chunk.subarray(0, c.fread(chunk, 1, RESCUE_SIZE, pointer)));
  } while (chunks.at(-1)!.length === RESCUE_SIZE);
  c.clearerr(pointer);
  descriptor.blocking(wasBlocking);
  return Buffer.concat(chunks);
}
