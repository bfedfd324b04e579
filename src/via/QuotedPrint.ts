import type { File } from "../IO/File";
import type { ViaLayer } from "./ViaLayer";

const LONGEST_LINE = 76;
const UNSAFE = /[^\t\n -<>-~]/g;
/** An escape, or the end of a line with the blanks and the `=` of a soft break before it. */
const MARKUP = /=([\da-f]{2})|(=?)(?<![ \t])[ \t]*\r?\n/gi;

/** `:via(QuotedPrint)`: the Quoted-Printable encoding of MIME. A write that does not end a line ends in a soft break. */
export class QuotedPrint implements ViaLayer {
  FILL(fh: File): string | undefined {
    return fh.getline()?.replace(MARKUP, unescape);
  }

  WRITE(buffer: string, fh: File): number {
    const lines = buffer.replace(UNSAFE, escape).split("\n").map(escapeFinalBlanks);
    const rest = lines.pop()!;
    const whole = lines.map((line) => `${fold(line, LONGEST_LINE)}\n`).join("");
    return fh.write(rest === "" ? whole : `${whole}${fold(rest, LONGEST_LINE - 1)}=\n`) ? buffer.length : -1;
  }
}

function escape(character: string): string {
  return `=${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}

function unescape(_markup: string, hex: string | undefined, softBreak: string | undefined): string {
  if (hex) return String.fromCharCode(parseInt(hex, 16));
  return softBreak ? "" : "\n";
}

function escapeFinalBlanks(line: string): string {
  let end = line.length;
  while (line[end - 1] === " " || line[end - 1] === "\t") end--;
  return line.slice(0, end) + line.slice(end).replace(/./g, escape);
}

/** Puts in soft breaks, never within an escape, until no more than `room` characters are left. */
function fold(line: string, room: number): string {
  let folded = "";
  let start = 0;
  while (line.length - start > room) {
    let end = start + LONGEST_LINE - 1;
    if (line[end - 1] === "=") end -= 1;
    else if (line[end - 2] === "=") end -= 2;
    folded += `${line.slice(start, end)}=\n`;
    start = end;
  }
  return folded + line.slice(start);
}
