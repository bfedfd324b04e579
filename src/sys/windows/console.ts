// A console reads and writes UTF-16. Through node:fs its bytes would be in its code page, so this converts them to and
// from UTF-8, as on a POSIX terminal. Without koffi, the code page is used.
import { isAscii } from "node:buffer";
import { codeOf } from "../../base/errors";
import { heldOutput } from "../heldOutput";
import { hasKoffi } from "../native";
import { ConsoleText } from "./ConsoleText";
import { kindOf } from "./kinds";
import { check, failure, type Handle, handleOf, kernel, lastError } from "./win32";
import { withTimeLimit } from "./timers";
import { activeWatcher, yieldToSignals } from "../interruptions";
import { nap } from "../nap";

/** In UTF-16 units. Older consoles refuse much more. */
const LARGEST_TRANSFER = 8192;
const CONTROL_Z = "\x1a";
const ERROR_OPERATION_ABORTED = 995;
const LOOK_MILLISECONDS = 10;
const SIGNAL_DELAY_MILLISECONDS = 100;
const INPUT_RECORD = { size: 20, EventType: 0, isKeyDown: 4, character: 14 };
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

/** Writes `bytes` as text, and returns whether it did. If not, the caller writes them with node:fs. */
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

/** Reads what is typed as UTF-8, and returns the count. Returns `undefined` if the caller should use node:fs. */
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

/** Whether the console may hold the rest of a line that did not fit in one read. */
let hasRestOfLine = false;

function readTyped(fd: number): string {
  const input = handleOf(fd, "read");
  for (;;) {
    const watcher = activeWatcher();
    // The console echoes only during a read, so the wait that any signal can interrupt lasts until the first key.
    while (watcher && !hasRestOfLine && !hasKey(input, "any")) {
      yieldToSignals();
      nap(LOOK_MILLISECONDS);
    }
    const text = watcher ? withTimeLimit(watcher.untilAlarm(), () => readConsole(input)) : readConsole(input);
    if (text !== undefined) return text;
    // The signal of Ctrl-C comes from another thread, a moment later.
    if (watcher && !watcher.hasPending()) nap(SIGNAL_DELAY_MILLISECONDS);
    yieldToSignals();
  }
}

/** Returns `undefined` if Ctrl-C or an alarm has ended the read. */
function readConsole(input: Handle): string | undefined {
  const [units, count] = [Buffer.alloc(2 * LARGEST_TRANSFER), new Uint32Array(1)];
  const succeeded = c.read(input, units, LARGEST_TRANSFER, count, null);
  if (count[0] === 0 && lastError() === ERROR_OPERATION_ABORTED) return undefined;
  // Wine gives a cancelled read another error.
  const error = succeeded ? undefined : failure("read");
  if (error && activeWatcher()?.hasPending()) return undefined;
  if (error) throw error;
  const text = units.toString("utf16le", 0, 2 * count[0]);
  hasRestOfLine = count[0] === LARGEST_TRANSFER && !text.endsWith("\n");
  return text;
}

/** Whether a read would return at once: after Enter, or in raw mode after any character. */
export function hasTypedLine(input: Handle): boolean {
  if (typed.length > 0 || hasRestOfLine) return true;
  const mode = new Uint32Array(1);
  return c.getMode(input, mode) !== 0 && hasKey(input, mode[0] & ENABLE_LINE_INPUT ? "enter" : "character");
}

/** Whether such a key has been pressed and not yet read. A console that cannot be asked has "any", so that a read fails. */
function hasKey(input: Handle, kind: "enter" | "character" | "any"): boolean {
  const [records, count] = [Buffer.alloc(INPUT_RECORD.size * 2048), new Uint32Array(1)];
  if (!c.peek(input, records, records.length / INPUT_RECORD.size, count)) return kind === "any";
  for (let at = 0; at < count[0] * INPUT_RECORD.size; at += INPUT_RECORD.size) {
    if (records.readUInt16LE(at + INPUT_RECORD.EventType) !== KEY_EVENT) continue;
    if (records.readUInt32LE(at + INPUT_RECORD.isKeyDown) === 0) continue;
    const character = records.readUInt16LE(at + INPUT_RECORD.character);
    if (kind === "any" || (kind === "enter" ? character === 13 : character !== 0)) return true;
  }
  return false;
}
