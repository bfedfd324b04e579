// The heuristic of -T and -B.
import type { Glob } from "../../handle/Glob";
import { reading } from "../../handle/reading";
import type { Reader } from "../../PerlIO/Reader";
import { O_RDONLY } from "../../sys/constants";
import { stat } from "../../files/calls";
import { withFile } from "../../files/copying";
import type { RawName } from "../../sys/paths";

const SAMPLE_SIZE = 512;
/** Neither printable ASCII nor backspace, tab, line feed, form feed, carriage return or escape. */
const UNUSUAL = /[^ -~\x08\t\n\f\r\x1b]/g;

/** A directory is binary, and an empty file is both. A handle is judged by its next bytes, and keeps its position. */
export function looksLike(kind: "text" | "binary", file: RawName | Glob): boolean {
  const opened = typeof file === "string" ? file : file.open("read").stack.device.descriptor;
  if (opened !== undefined && stat(opened).isDirectory()) return kind === "binary";
  const sample = typeof file === "string" ? startOf(file) : nextBytesOf(file);
  return sample.length === 0 || isText(sample) === (kind === "text");
}

function startOf(name: RawName): Buffer {
  const sample = Buffer.alloc(SAMPLE_SIZE);
  const length = withFile(name, O_RDONLY, 0, (file) => file.read(sample, 0, SAMPLE_SIZE));
  return sample.subarray(0, length);
}

function nextBytesOf(glob: Glob): Buffer {
  const { context, stack } = glob.open("read");
  if (!context.access.read) return Buffer.alloc(0);
  const peek = (reader: Reader): string => {
    const text = stack.device.descriptor?.seekable ? reader.read(SAMPLE_SIZE) : reader.readAvailable(SAMPLE_SIZE);
    reader.putBack(text);
    return text;
  };
  return Buffer.from(reading(glob, "", peek, true), stack.top.utf8 ? "utf8" : "latin1");
}

function isText(sample: Buffer): boolean {
  if (sample.some((byte) => byte > 0x7f) && startsUtf8(sample)) return true;
  return !sample.includes(0) && (sample.toString("latin1").match(UNUSUAL)?.length ?? 0) * 3 <= sample.length;
}

/** Whether the sample is valid UTF-8, allowing for a character that is cut off at its end. */
function startsUtf8(sample: Buffer): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(sample, { stream: true });
    return true;
  } catch {
    return false;
  }
}
