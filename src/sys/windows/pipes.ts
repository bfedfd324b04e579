import { closeForeign } from "../holds";
import { lazily } from "../../base/lazily";
import { POLLERR, POLLHUP, POLLIN, POLLOUT } from "../pollEvents";
import { check, closeHandle, descriptorOf, type Handle, information, kernel, lastError } from "./win32";

/** A read that is waiting counts against the room, so there is a little more than programs usually ask for. */
const PIPE_SIZE = 260 * 1024;
const PIPE_NOWAIT = 1;
const PIPE_READMODE_MESSAGE = 2;
const ERROR_ACCESS_DENIED = 5;
const FILE_PIPE_LOCAL_INFORMATION = 24;
const PIPE_INFORMATION = { size: 40, WriteQuotaAvailable: 28, NamedPipeState: 32 };
const FILE_PIPE_CONNECTED_STATE = 3;

const c = {
  create: kernel("int __stdcall CreatePipe(void *, void *, void *, uint32_t)"),
  peek: kernel("int __stdcall PeekNamedPipe(intptr_t, void *, uint32_t, void *, void *, void *)"),
  getState: kernel(
    "int __stdcall GetNamedPipeHandleStateW(intptr_t, void *, void *, void *, void *, void *, uint32_t)",
  ),
  setState: kernel("int __stdcall SetNamedPipeHandleState(intptr_t, void *, void *, void *)"),
};

function createPipe(): [Handle, Handle] {
  const [reading, writing] = [new Int32Array(2), new Int32Array(2)];
  check("pipe", c.create(reading, writing, null, PIPE_SIZE));
  return [reading[0], writing[0]];
}

export function makePipe(): [number, number] {
  const [reading, writing] = createPipe();
  let first: number | undefined;
  try {
    first = descriptorOf(reading, "pipe");
    return [first, descriptorOf(writing, "pipe")];
  } catch (error) {
    if (first === undefined) closeHandle(writing);
    else closeForeign(first);
    throw error;
  }
}

/** Returns whether calls on the pipe wait, and changes that if `on` is given. */
export function pipeWaits(pipe: Handle, on?: boolean): boolean {
  const state = new Uint32Array(1);
  check("fcntl", c.getState(pipe, state, null, null, null, null, 0));
  const waited = (state[0] & PIPE_NOWAIT) === 0;
  const wanted = Uint32Array.of((state[0] & PIPE_READMODE_MESSAGE) | (on ? 0 : PIPE_NOWAIT));
  if (on === !waited) check("fcntl", c.setState(pipe, wanted, null, null));
  return waited;
}

/** The events of `poll` for reading. A writing end has none. */
export function inputEvents(pipe: Handle): number {
  const count = new Uint32Array(1);
  if (c.peek(pipe, null, 0, null, count, null)) return count[0] > 0 ? POLLIN : 0;
  return lastError() === ERROR_ACCESS_DENIED ? 0 : POLLHUP;
}

/** The events of `poll` for writing. Where the system does not tell, the writer has to risk it. */
export function outputEvents(pipe: Handle): number {
  const state = stateOf(pipe);
  if (state && !state.isConnected) return POLLERR;
  return !state || state.room > 0 || !tellsOfRoom() ? POLLOUT : 0;
}

function stateOf(pipe: Handle): { room: number; isConnected: boolean } | undefined {
  const fields = information(pipe, FILE_PIPE_LOCAL_INFORMATION, PIPE_INFORMATION.size / 4);
  if (!fields) return undefined;
  const state = fields[PIPE_INFORMATION.NamedPipeState / 4];
  return { room: fields[PIPE_INFORMATION.WriteQuotaAvailable / 4], isConnected: state === FILE_PIPE_CONNECTED_STATE };
}

/** Wine says of every pipe that it has no room. */
const tellsOfRoom = lazily((): boolean => {
  const ends = createPipe();
  const room = stateOf(ends[1])?.room;
  for (const end of ends) closeHandle(end);
  return Boolean(room);
});
