import fs from "node:fs";
import { IOError } from "../errors";
import { standardUsers } from "../holds";
import { fsExt, koffi, missing } from "../native";
import { isPipe } from "../stat";
import type { DescriptorCalls } from "../System";
import { isConsole } from "./console";
import { flock } from "./locks";
import { makePipe, pipeWaits } from "./pipes";
import { check, descriptorOf, duplicate, handleOf, kernel } from "./win32";

const setPointer = kernel("int __stdcall SetFilePointerEx(intptr_t, int64_t, void *, uint32_t)");

export const calls: DescriptorCalls = {
  lseek(fd, offset, whence) {
    // The system lets it pass on a pipe or a device, and gives some number.
    const stats = fs.fstatSync(fd);
    if (isPipe(stats) || (stats.isCharacterDevice() && isConsole(fd))) throw new IOError("ESPIPE", "lseek");
    if (stats.isCharacterDevice()) return 0;
    const addon = fsExt();
    if (addon) return addon.seekSync(fd, offset, whence);
    const position = new BigInt64Array(1);
    check("lseek", setPointer(handleOf(fd, "lseek"), offset, position, whence));
    return Number(position[0]);
  },

  flock,

  control: (call) => missing(call)(),

  blocking(fd, on) {
    if (isPipe(fs.fstatSync(fd))) return pipeWaits(handleOf(fd, "fcntl"), on);
    if (on === false && isConsole(fd)) throw new IOError("ENOSYS", "fcntl");
    return true;
  },

  // A standard number stands for the file of its handle, as it does where that can be moved there.
  dup: (fd) => descriptorOf(duplicate(handleOf(standardUsers[fd]?.fd ?? fd, "dup"), false, "dup"), "dup"),

  // A redirection needs no addon here, but the copy that could undo it does.
  dup2: (from, to) => (from === to ? void koffi("dup2") : missing("dup2")()),

  pipe: makePipe,

  unwatch: () => {},
};
