// What Windows keeps with a file beside its contents: the security descriptor, attributes and alternate data streams.
import { foreignStep } from "../foreignSteps";
import { koffi } from "../native";
import type { SystemPath } from "../paths";
import { type Steps, tolerating } from "../steps";
import { descriptorOf, INVALID_HANDLE, KERNEL, POINTER_SIZE, putPointer, SHARE_ALL } from "./win32";
import { createFile, widePath } from "./replacing";

/** From <windows.h>. */
export const WINDOWS_SECURITY = {
  OWNER_SECURITY_INFORMATION: 1,
  GROUP_SECURITY_INFORMATION: 2,
  DACL_SECURITY_INFORMATION: 4,
  SE_DACL_PROTECTED: 0x1000,
  GENERIC_READ: 0x80000000,
  GENERIC_WRITE: 0x40000000,
  CREATE_NEW: 1,
  FILE_ATTRIBUTE_HIDDEN: 0x2,
  FILE_ATTRIBUTE_SYSTEM: 0x4,
  FILE_ATTRIBUTE_NOT_CONTENT_INDEXED: 0x2000,
  FILE_ATTRIBUTE_ENCRYPTED: 0x4000,
  FindStreamInfoStandard: 0,
} as const;

/** The size of each structure, and the offsets of the fields that are used. */
export const WINDOWS_SECURITY_LAYOUTS = {
  SECURITY_ATTRIBUTES: { size: 3 * POINTER_SIZE, nLength: 0, lpSecurityDescriptor: POINTER_SIZE },
  SECURITY_DESCRIPTOR_RELATIVE: { size: 20, Control: 2 },
  WIN32_FIND_STREAM_DATA: { size: 600, cStreamName: 8 },
} as const;

const C = WINDOWS_SECURITY;
const { SECURITY_ATTRIBUTES, SECURITY_DESCRIPTOR_RELATIVE, WIN32_FIND_STREAM_DATA } = WINDOWS_SECURITY_LAYOUTS;

/** The parts of a security descriptor. */
export const ACCESS_LIST = C.DACL_SECURITY_INFORMATION;
export const OWNERS = C.OWNER_SECURITY_INFORMATION | C.GROUP_SECURITY_INFORMATION;

/** An access list has at most 64 KiB. */
const SECURITY_SIZE = 0x10100;
const NO_ATTRIBUTES = -1;
const KEPT_ATTRIBUTES =
  C.FILE_ATTRIBUTE_HIDDEN | C.FILE_ATTRIBUTE_SYSTEM | C.FILE_ATTRIBUTE_NOT_CONTENT_INDEXED | C.FILE_ATTRIBUTE_ENCRYPTED;

const c = {
  get: foreignStep("advapi32.dll", "int __stdcall GetFileSecurityW(void *, uint32_t, void *, uint32_t, void *)"),
  set: foreignStep("advapi32.dll", "int __stdcall SetFileSecurityW(void *, uint32_t, void *)"),
  attributes: foreignStep(KERNEL, "int __stdcall GetFileAttributesW(void *)"),
  firstStream: foreignStep(KERNEL, "intptr_t __stdcall FindFirstStreamW(void *, int, void *, uint32_t)"),
  nextStream: foreignStep(KERNEL, "int __stdcall FindNextStreamW(intptr_t, void *)"),
  endSearch: foreignStep(KERNEL, "int __stdcall FindClose(intptr_t)"),
};

/** A part of a file's security descriptor, or `undefined` if the file system has none or it may not be read. */
export function* getSecurity(path: SystemPath, part: number): Steps<Buffer | undefined> {
  const security = Buffer.alloc(SECURITY_SIZE);
  const result = yield* c.get(widePath(path), part, security, security.length, Buffer.alloc(4));
  return result === 0 ? undefined : security;
}

/** Returns whether the file now has `security`, which `getSecurity` gave for the same `part`. */
export function* setSecurity(path: SystemPath, part: number, security: Buffer): Steps<boolean> {
  if ((yield* getSecurity(path, part))?.equals(security)) return true;
  return (yield* c.set(widePath(path), part, security)) !== 0;
}

/**
 * Creates a file that has `accessList` from its first moment, and is hidden or encrypted if `model` is. Returns a
 * descriptor that reads and writes it, or `undefined` on failure.
 */
export function* createLike(model: SystemPath, path: SystemPath, accessList: Buffer): Steps<number | undefined> {
  // SECURITY_ATTRIBUTES, followed by the descriptor that it points to.
  const memory = Buffer.concat([Buffer.alloc(SECURITY_ATTRIBUTES.size), accessList]);
  memory.writeUInt32LE(SECURITY_ATTRIBUTES.size, SECURITY_ATTRIBUTES.nLength);
  const address = koffi().address(memory) + BigInt(SECURITY_ATTRIBUTES.size);
  putPointer(memory, SECURITY_ATTRIBUTES.lpSecurityDescriptor, address);
  // Without this flag, the system adds the directory's inheritable entries.
  const control = SECURITY_ATTRIBUTES.size + SECURITY_DESCRIPTOR_RELATIVE.Control;
  memory.writeUInt16LE(memory.readUInt16LE(control) | C.SE_DACL_PROTECTED, control);

  const attributes = yield* c.attributes(widePath(model));
  const kept = attributes === NO_ATTRIBUTES ? 0 : attributes & KEPT_ATTRIBUTES;
  const rights = C.GENERIC_READ + C.GENERIC_WRITE;
  const handle = yield* createFile(widePath(path), rights, SHARE_ALL, memory, C.CREATE_NEW, kept, null);
  return handle === INVALID_HANDLE ? undefined : descriptorOf(handle, "open");
}

/** The names of a file's alternate data streams, such as `":Zone.Identifier"`. */
export function* listStreams(path: SystemPath): Steps<string[]> {
  const data = Buffer.alloc(WIN32_FIND_STREAM_DATA.size);
  const search = yield* tolerating(["ENOSYS"], c.firstStream(widePath(path), C.FindStreamInfoStandard, data, 0));
  if (search === undefined || search === INVALID_HANDLE) return [];
  const names: string[] = [];
  do {
    // The contents of the file are the stream "::$DATA".
    const name = /^(:[^:\0]+):\$DATA\0/.exec(data.toString("utf16le", WIN32_FIND_STREAM_DATA.cStreamName));
    if (name) names.push(name[1]);
  } while ((yield* c.nextStream(search, data)) !== 0);
  yield* c.endSearch(search);
  return names;
}
