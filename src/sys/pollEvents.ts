// The bits of `poll`. Windows has no such call for descriptors, and the library's stand-in uses those of Linux.
import { isMacOS } from "./native";

export const POLLIN = 0x1;
export const POLLPRI = 0x2;
export const POLLOUT = 0x4;
export const POLLERR = 0x8;
export const POLLHUP = 0x10;
export const POLLNVAL = 0x20;
export const POLLRDNORM = 0x40;
export const POLLRDBAND = 0x80;
export const POLLWRNORM = isMacOS ? POLLOUT : 0x100;
export const POLLWRBAND = isMacOS ? 0x100 : 0x200;
