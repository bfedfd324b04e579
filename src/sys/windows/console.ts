// A console deals in UTF-16. Through `fs` its bytes would be in its code page, so here they are UTF-8, as on a terminal.
// Without koffi, the code page has to do.
import { isAscii } from "node:buffer";
import { codeOf } from "../../base/errors";
import { heldOutput } from "../heldOutput";
import { hasKoffi } from "../native";
import { ConsoleText } from "./ConsoleText";
import { kindOf } from "./kinds";
import { check, type Handle, handleOf, kernel, lastError } from "./win32";

/** In UTF-16 units. Older consoles refuse much more. */
const LARGEST_TRANSFER = 8192;
const CONTROL_Z = "\x1a";
const ERROR_OPERATION_ABORTED = 995;
const RECORD_SIZE = 20;
const KEY_EVENT = 1;
const ENABLE_LINE_INPUT = 2;

const c = {
  write: kernel("int __stdcall WriteConsoleW(intptr_t, void *, uint32_t, void *, void *)"),
  read: kernel("int __stdcall ReadConsoleW(intptr_t, void *, uint32_t, void *, void *)"),
  peek: kernel("int __stdcall PeekConsoleInputW(intptr_t, void *, uint32_t, void *)"),
  getMode: kernel("int __stdcall GetConsoleMode(intptr_t, void *)"),
};

/** A process has one console, however many descriptors lead to it. */
const output = new ConsoleText();

/** Writes `bytes` as text, and says whether it did. If not, they are for `fs`. */
export function writeAsText(fd: number, bytes: Uint8Array): boolean {
  if ((!output.isHolding && isAscii(bytes)) || kindOf(fd) !== "console" || !hasKoffi()) return false;
  show(fd, output.decode(bytes));
  if (output.isHolding && !heldOutput.show) showHeldSoon(fd);
  return true;
}

/** The rest of the character may never come, so its start is shown when the event loop turns. */
function showHeldSoon(fd: number): void {
  heldOutput.show = (): void => {
    heldOutput.show = undefined;
    clearImmediate(immediate);
    try {
      show(fd, output.end());
    } catch (error) {
      // The descriptor has been closed.
      if (codeOf(error) === undefined) throw error;
    }
  };
  const immediate = setImmediate(heldOutput.show);
}

function show(fd: number, text: string): void {
  const written = new Uint32Array(1);
  for (let at = 0; at < text.length; at += written[0]) {
    const piece = text.slice(at, at + LARGEST_TRANSFER).replace(/[\ud800-\udbff]$/, "");
    check("write", c.write(handleOf(fd, "write"), Buffer.from(piece, "utf16le"), piece.length, written, null));
  }
}

/** What has been typed and not yet read. */
let typed = Buffer.alloc(0);

/** Reads what is typed as UTF-8, and returns the count. Undefined if the read is for `fs`. */
export function readAsText(fd: number, room: Uint8Array): number | undefined {
  if (kindOf(fd) !== "console" || !hasKoffi()) return undefined;
  heldOutput.show?.();
  if (typed.length === 0) {
    let text = readTyped(fd);
    if (/[\ud800-\udbff]$/.test(text)) text += readTyped(fd);
    if (!text.startsWith(CONTROL_Z)) typed = Buffer.from(text);
  }
  const count = typed.copy(room);
  typed = typed.subarray(count);
  return count;
}

function readTyped(fd: number): string {
  const [units, count] = [Buffer.alloc(2 * LARGEST_TRANSFER), new Uint32Array(1)];
  // Ctrl-C ends the read with nothing, which is not the end of the input.
  do check("read", c.read(handleOf(fd, "read"), units, LARGEST_TRANSFER, count, null));
  while (count[0] === 0 && lastError() === ERROR_OPERATION_ABORTED);
  return units.toString("utf16le", 0, 2 * count[0]);
}

/** Whether a read would return at once: after Enter, or in raw mode after any character. */
export function hasTypedLine(input: Handle): boolean {
  if (typed.length > 0) return true;
  const [records, count, mode] = [Buffer.alloc(RECORD_SIZE * 2048), new Uint32Array(1), new Uint32Array(1)];
  if (!c.getMode(input, mode) || !c.peek(input, records, records.length / RECORD_SIZE, count)) return false;
  // In an INPUT_RECORD the type is at 0, whether the key is down at 4, and its character at 14.
  for (let at = 0; at < count[0] * RECORD_SIZE; at += RECORD_SIZE) {
    if (records.readUInt16LE(at) !== KEY_EVENT || records.readUInt32LE(at + 4) === 0) continue;
    const character = records.readUInt16LE(at + 14);
    if (mode[0] & ENABLE_LINE_INPUT ? character === 13 : character !== 0) return true;
  }
  return false;
}
