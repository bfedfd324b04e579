// The sizes of C's socket structures and the offsets of their fields, in bytes. Fields have their names in C.
import { POINTER_SIZE } from "../native";
import { bySystem } from "./bySystem";

/** What every address starts with. On macOS the family has one byte, after one for the length. Elsewhere it has two. */
export const SOCKADDR = { sa_family: bySystem(0, 1, 0) };
/** Has room for an address of any family. */
export const SOCKADDR_STORAGE = { size: 128 };
export const SOCKADDR_IN = { size: 16, sin_port: 2, sin_addr: 4 };
export const SOCKADDR_IN6 = { size: 28, sin6_port: SOCKADDR_IN.sin_port };
export const SOCKADDR_UN = { size: bySystem(110, 106, 110), sun_path: 2 };

/** Only Linux has `ai_addr` before `ai_canonname`. */
export const ADDRINFO = {
  size: 16 + 4 * POINTER_SIZE,
  ai_flags: 0,
  ai_family: 4,
  ai_socktype: 8,
  ai_addrlen: 16,
  ai_addr: 16 + bySystem(1, 2, 2) * POINTER_SIZE,
  ai_next: 16 + 3 * POINTER_SIZE,
};
