// node:fs, with the calls on descriptors changed to behave as under POSIX. Only the overloads that `sys` uses are covered.
import fs from "node:fs";
import { O_ACCMODE, O_APPEND, O_EXCL, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } from "../constants";
import { codeOf, IOError } from "../../base/errors";
import { closeForeign } from "../holds";
import { foreignInPool, hasKoffi } from "../native";
import { POLLHUP } from "../pollEvents";
import type { FileCalls } from "../System";
import { readAsText, writeAsText } from "./console";
import { kindOf } from "./kinds";
import { inputEvents } from "./pipes";
import { socketAt } from "./socketTable";
import { descriptorOf, FILE_APPEND_DATA, FILE_WRITE_DATA, type Handle, handleOf, INVALID_HANDLE } from "./win32";
import { findHandle, KERNEL, kernel, rightsOf, SHARE_ALL } from "./win32";

const GENERIC_WRITE = 0x40000000;
const WRITING = FILE_WRITE_DATA | FILE_APPEND_DATA;
const REOPEN = "intptr_t __stdcall ReOpenFile(intptr_t, uint32_t, uint32_t, uint32_t)";
const c = { reopen: kernel(REOPEN), reopenInPool: foreignInPool<Handle>(KERNEL, REOPEN) };

type Done<Result = void> = (error: unknown, result?: Result) => void;

/** A handle with only the right to append cannot lock the file, so opening it for reading too is tried first. */
function flagsToTry(flags: number): number[] {
  const onlyAppends = flags & O_APPEND && (flags & O_ACCMODE) === O_WRONLY;
  return onlyAppends ? [(flags & ~O_ACCMODE) | O_RDWR, flags] : [flags];
}

/** Whether Windows would open a directory with these flags, although POSIX fails with EISDIR. */
function opensDirectory(flags: number): boolean {
  return (flags & O_ACCMODE) !== O_RDONLY && !(flags & (O_TRUNC | O_EXCL));
}

function openSync(path: fs.PathLike, flags: number, permissions: number): number {
  const [first, second] = flagsToTry(flags);
  let fd: number;
  try {
    fd = fs.openSync(path, first, permissions);
  } catch (error) {
    if (second === undefined || codeOf(error) === "EINTR") throw error;
    fd = fs.openSync(path, second, permissions);
  }
  if (!opensDirectory(flags) || !fs.fstatSync(fd).isDirectory()) return fd;
  fs.closeSync(fd);
  throw new IOError("EISDIR", "open");
}

function open(path: fs.PathLike, flags: number, permissions: number, done: Done<number>): void {
  const attempt = ([first, ...others]: number[]): void =>
    fs.open(path, first, permissions, (error, fd) => {
      if (error) return others.length > 0 ? attempt(others) : done(error);
      if (!opensDirectory(flags)) return done(null, fd);
      fs.fstat(fd, (_, stats?: fs.Stats) =>
        stats?.isDirectory() ? fs.close(fd, () => done(new IOError("EISDIR", "open"))) : done(null, fd),
      );
    });
  attempt(flagsToTry(flags));
}

function readSync(fd: number, room: Uint8Array, offset: number, length: number, position: number | null): number {
  const socket = socketAt(fd);
  if (socket) return socket.move("read", room.subarray(offset, offset + length));
  try {
    for (;;) {
      const count =
        readAsText(fd, room.subarray(offset, offset + length)) ?? fs.readSync(fd, room, offset, length, position);
      // A write of no bytes to a pipe ends a read with none, though the pipe is still open.
      if (count > 0 || length === 0 || kindOf(fd) !== "pipe" || !hasKoffi()) return count;
      if (inputEvents(handleOf(fd, "read")) === POLLHUP) return 0;
    }
  } catch (error) {
    // libuv reports the end of a pipe as EOF, and an empty non-blocking pipe as EPIPE.
    if (codeOf(error) === "EOF") return 0;
    throw codeOf(error) === "EPIPE" ? new IOError("EAGAIN", "read") : error;
  }
}

function writeSync(fd: number, bytes: Uint8Array, offset: number, length: number): number {
  const socket = socketAt(fd);
  if (socket) return socket.move("write", bytes.subarray(offset, offset + length));
  if (length === 0 || writeAsText(fd, bytes.subarray(offset, offset + length))) return length;
  try {
    // A non-blocking pipe may take nothing of a write that does not fit whole, so smaller writes are tried.
    for (let size = length; ; size >>= 1) {
      const count = fs.writeSync(fd, bytes, offset, size);
      if (count > 0 || kindOf(fd) !== "pipe") return count;
      if (size === 1) break;
    }
  } catch (error) {
    throw codeOf(error) === "EOF" ? new IOError("EPIPE", "write") : error;
  }
  throw new IOError("EAGAIN", "write");
}

/** If a truncation failed with `error` because the handle may only append, returns that handle. Otherwise it throws. */
function appenderAfter(error: unknown, fd: number): Handle {
  if (codeOf(error) !== "EPERM") throw error;
  const handle = handleOf(fd, "ftruncate");
  const rights = rightsOf(handle);
  if (rights & FILE_WRITE_DATA) throw error;
  if (!(rights & FILE_APPEND_DATA)) throw new IOError("EINVAL", "ftruncate");
  return handle;
}

function writerFrom(reopened: Handle, error: unknown): number {
  if (reopened === INVALID_HANDLE) throw error;
  return descriptorOf(reopened, "ftruncate");
}

function ftruncateSync(fd: number, length: number): void {
  try {
    fs.ftruncateSync(fd, length);
  } catch (error) {
    const writer = writerFrom(c.reopen(appenderAfter(error, fd), GENERIC_WRITE, SHARE_ALL, 0), error);
    try {
      fs.ftruncateSync(writer, length);
    } finally {
      closeForeign(writer);
    }
  }
}

function ftruncate(fd: number, length: number, done: Done): void {
  const again = async (error: unknown): Promise<void> => {
    const writer = writerFrom(await c.reopenInPool(appenderAfter(error, fd), GENERIC_WRITE, SHARE_ALL, 0), error);
    const failure = await new Promise((resolve) => fs.ftruncate(writer, length, resolve));
    closeForeign(writer);
    done(failure);
  };
  fs.ftruncate(fd, length, (error) => (error ? void again(error).catch(done) : done(null)));
}

/** Whether `fsync` failed only because the handle may not write, in which case there is nothing to sync. */
function isReadOnly(fd: number, error: unknown): boolean {
  return codeOf(error) === "EPERM" && hasKoffi() && !(rightsOf(findHandle(fd) ?? INVALID_HANDLE) & WRITING);
}

function fsyncSync(fd: number): void {
  try {
    fs.fsyncSync(fd);
  } catch (error) {
    if (!isReadOnly(fd, error)) throw error;
  }
}

function fsync(fd: number, done: Done): void {
  fs.fsync(fd, (error) => done(isReadOnly(fd, error) ? null : error));
}

const replacements = { open, openSync, readSync, writeSync, ftruncate, ftruncateSync, fsync, fsyncSync };

export const calls = Object.setPrototypeOf(replacements, fs) as FileCalls;
