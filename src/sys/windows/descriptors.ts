import { IOError } from "../../base/errors";
import { standardUsers } from "../holds";
import { fsExt, missing } from "../native";
import type { DescriptorCalls } from "../System";
import { kindOf } from "./kinds";
import { flock } from "./locks";
import { makePipe, pipeWaits } from "./pipes";
import { addSocket, socketAt } from "./socketTable";
import { check, descriptorOf, duplicate, handleOf, kernel } from "./win32";

const setPointer = kernel("int __stdcall SetFilePointerEx(intptr_t, int64_t, void *, uint32_t)");

export const calls: DescriptorCalls = {
  lseek(fd, offset, whence) {
    // On a pipe or a device, Windows reports success and a meaningless offset.
    const kind = kindOf(fd);
    if (kind === "device") return 0;
    if (kind !== "file") throw new IOError("ESPIPE", "lseek");
    const addon = fsExt();
    if (addon) return addon.seekSync(fd, offset, whence);
    const position = new BigInt64Array(1);
    check("lseek", setPointer(handleOf(fd, "lseek"), offset, position, whence));
    return Number(position[0]);
  },

  flock,

  control: (call) => missing(call)(),

  blocking(fd, on) {
    const socket = socketAt(fd);
    if (socket) return socket.blocking(on);
    if (kindOf(fd) === "pipe") return pipeWaits(handleOf(fd, "fcntl"), on);
    if (on === false && kindOf(fd) === "console") throw new IOError("ENOSYS", "fcntl");
    return true;
  },

  dup(fd) {
    // A redirected standard handle cannot move to its number here, so the number is taken to mean the handle's file.
    const original = standardUsers[fd]?.fd ?? fd;
    const copy = descriptorOf(duplicate(handleOf(original, "dup"), false, "dup"), "dup");
    const socket = socketAt(original);
    if (socket) addSocket(copy, socket);
    return copy;
  },

  dup2: missing("dup2"),

  pipe: makePipe,

  unwatch: () => {},
};
