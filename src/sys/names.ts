// Whether the names that a script gives and gets are text, as in Node, or bytes, as in Perl.
import { byteString, isWide } from "../base/strings";

let namesAreBytes = false;

export function setByteNames(): void {
  namesAreBytes = true;
}

export function usesByteNames(): boolean {
  return namesAreBytes;
}

/** The bytes of a file name or a word of a command that a script has given. */
export function bytesOfName(name: string): Buffer {
  return Buffer.from(name, namesAreBytes && !isWide(name) ? "latin1" : "utf8");
}

/** The string that a script gets for a name. */
export function nameOfBytes(bytes: Buffer): string {
  return namesAreBytes ? byteString(bytes) : bytes.toString();
}
