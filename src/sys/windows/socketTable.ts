// Which descriptors are sockets. Windows reports a socket as a pipe, and needs Winsock's calls for it. This file loads
// none of them, so that the code for files and pipes can ask it cheaply.
import { closers } from "../holds";
import type { Winsock } from "./Winsock";

const sockets = new Map<number, Winsock>();

export function socketAt(fd: number): Winsock | undefined {
  return sockets.get(fd);
}

/** Notes that `fd` stands for `socket` until it is closed. The socket is closed with its last descriptor. */
export function addSocket(fd: number, socket: Winsock): void {
  sockets.set(fd, socket);
  socket.descriptors++;
  closers.set(fd, () => {
    sockets.delete(fd);
    socket.descriptors--;
    if (socket.descriptors === 0) socket.close();
  });
}
