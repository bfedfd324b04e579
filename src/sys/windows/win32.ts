// What the other files share: calls of the system, their failures, and the handle behind a descriptor.
import { getSystemErrorName } from "node:util";
import { IOError } from "../../base/errors";
import { foreign, POINTER_SIZE } from "../native";

export { POINTER_SIZE };

/** A `HANDLE`. Its value fits in 32 bits. */
export type Handle = number;

export const KERNEL = "kernel32.dll";
export const INVALID_HANDLE = -1;
export const SHARE_ALL = 7;

const THIS_PROCESS = -1;
const DUPLICATE_SAME_ACCESS = 2;
const FILE_ACCESS_INFORMATION = 8;
/** Where libuv's name for an error is not the one that POSIX has for the same cause. */
const CODES: Readonly<Record<number, string | undefined>> = {
  5: "EACCES",
  33: "EAGAIN",
  131: "EINVAL",
  132: "ESPIPE",
  193: "ENOEXEC",
  216: "ENOEXEC",
};

export const kernel = <Result = number>(prototype: string): ((...args: unknown[]) => Result) =>
  foreign<Result>(KERNEL, prototype);

// Node's descriptors belong to its own copy of the C library, which can be reached only through libuv.
const c = {
  handleOf: foreign<Handle>(null, "intptr_t uv_get_osfhandle(int)"),
  descriptorOf: foreign<number>(null, "int uv_open_osfhandle(intptr_t)"),
  translate: foreign<number>(null, "int uv_translate_sys_error(int)"),
  query: foreign<number>("ntdll.dll", "int __stdcall NtQueryInformationFile(intptr_t, void *, void *, uint32_t, int)"),
  duplicate: kernel("int __stdcall DuplicateHandle(intptr_t, intptr_t, intptr_t, void *, uint32_t, int, uint32_t)"),
};

/** koffi keeps it from one of its calls to the next, whatever Node does in between. */
export const lastError = kernel("uint32_t __stdcall GetLastError()");
export const closeHandle = kernel("int __stdcall CloseHandle(intptr_t)");

/** The error of the call that has just failed. */
export function failure(syscall: string, path?: string): IOError {
  const number = lastError();
  const code = CODES[number] ?? getSystemErrorName(c.translate(number));
  return new IOError(code, syscall, path === undefined ? {} : { path });
}

/** Throws if a call has returned `FALSE`. */
export function check(syscall: string, result: number): void {
  if (result === 0) throw failure(syscall);
}

/** Undefined if `fd` is not open. A standard descriptor of a program with no console has the handle -2. */
export function findHandle(fd: number): Handle | undefined {
  const handle = c.handleOf(fd);
  return handle > 0 ? handle : undefined;
}

export function handleOf(fd: number, syscall: string): Handle {
  const handle = findHandle(fd);
  if (handle === undefined) throw new IOError("EBADF", syscall);
  return handle;
}

/** A descriptor that owns `handle`, which is closed if there can be none. */
export function descriptorOf(handle: Handle, syscall: string): number {
  const fd = c.descriptorOf(handle);
  if (fd >= 0) return fd;
  closeHandle(handle);
  throw new IOError("EMFILE", syscall);
}

export function duplicate(handle: Handle, isInheritable: boolean, syscall: string): Handle {
  const copy = new Int32Array(2);
  check(syscall, c.duplicate(THIS_PROCESS, handle, THIS_PROCESS, copy, 0, +isInheritable, DUPLICATE_SAME_ACCESS));
  return copy[0];
}

/** A structure of `length` 32-bit fields that `NtQueryInformationFile` has filled, or undefined if it would not. */
export function information(handle: Handle, kind: number, length: number): Uint32Array | undefined {
  const fields = new Uint32Array(length);
  return c.query(handle, Buffer.alloc(2 * POINTER_SIZE), fields, fields.byteLength, kind) === 0 ? fields : undefined;
}

/** The access mask that the handle was opened with. */
export function rightsOf(handle: Handle): number {
  return information(handle, FILE_ACCESS_INFORMATION, 1)?.[0] ?? ~0;
}

export const FILE_READ_DATA = 1;
export const FILE_WRITE_DATA = 2;
export const FILE_APPEND_DATA = 4;

/** An `LPWSTR`. */
export function wide(text: string): Buffer {
  return Buffer.from(`${text}\0`, "utf16le");
}

/** Stores a pointer, a handle or a size. */
export function putPointer(memory: Buffer, offset: number, value: number | bigint): void {
  if (POINTER_SIZE === 8) memory.writeBigUInt64LE(BigInt(value), offset);
  else memory.writeUInt32LE(Number(value), offset);
}
