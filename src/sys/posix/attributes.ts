// Extended attributes on Linux and macOS. In each function, `name` is what errors call the file.
import { byteString } from "../../base/strings";
import { cString, systemStep } from "../foreignSteps";
import { isMacOS } from "../native";
import { rawBytes, type SystemPath } from "../paths";
import { type Steps, tolerating, UNSUPPORTED } from "../steps";

/** Enough for most lists of names and most values. */
const USUAL_SIZE = 1024;

// The functions of macOS take further arguments, a position and options, which are all 0 here.
const OPTIONS = isMacOS ? [0] : [];
const POSITION_AND_OPTIONS = isMacOS ? [0, 0] : [];
const integers = (values: number[]): string => ", int".repeat(values.length);

const c = {
  list: systemStep(`intptr_t listxattr(const void *, void *, size_t${integers(OPTIONS)})`),
  listOpen: systemStep(`intptr_t flistxattr(int, void *, size_t${integers(OPTIONS)})`),
  get: systemStep(`intptr_t getxattr(const void *, const void *, void *, size_t${integers(POSITION_AND_OPTIONS)})`),
  set: systemStep(`int fsetxattr(int, const void *, const void *, size_t${integers(OPTIONS)}, int)`),
  remove: systemStep(`int fremovexattr(int, const void *${integers(OPTIONS)})`),
};

/** The names of a file's attributes, as byte strings. A file system without attributes has none. */
export function* listAttributes(name: string, file: SystemPath | number): Steps<string[]> {
  const [list, target] = typeof file === "number" ? [c.listOpen, file] : [c.list, cString(file)];
  const names = yield* tolerating(
    UNSUPPORTED,
    readSized((room, size) => list(name, target, room, size, ...OPTIONS)),
  );
  return names ? byteString(names).split("\0").slice(0, -1) : [];
}

export function getAttribute(name: string, path: SystemPath, attribute: string): Steps<Buffer> {
  return readSized((room, size) => c.get(name, cString(path), keyOf(attribute), room, size, ...POSITION_AND_OPTIONS));
}

export function* setAttribute(name: string, fd: number, attribute: string, value: Buffer): Steps {
  yield* c.set(name, fd, keyOf(attribute), value, value.length, ...OPTIONS, 0);
}

export function* removeAttribute(name: string, fd: number, attribute: string): Steps {
  yield* c.remove(name, fd, keyOf(attribute), ...OPTIONS);
}

function keyOf(attribute: string): Buffer {
  return cString(rawBytes(attribute));
}

/** Reads a value of unknown size. Given no buffer, `read` returns the size. */
function* readSized(read: (room: Buffer | null, size: number) => Steps<number>): Steps<Buffer> {
  for (let size = USUAL_SIZE; ; size = (yield* read(null, 0)) + 1) {
    const room = Buffer.allocUnsafe(size);
    const length = yield* tolerating(["ERANGE"], read(room, size));
    // macOS cuts a resource fork off at the end of the buffer, with no error.
    if (length !== undefined && length < size) return room.subarray(0, length);
  }
}
