import { parseLayers } from "../PerlIO/layerString";
import { toUtf8 } from "../PerlIO/Writer";
import { checkString, wrongType } from "../sys/arguments";
import { lazily } from "../sys/lazily";
import { isPath, type Path, systemPath } from "../sys/paths";
import type { Ref } from "../sys/ref";
import { File } from "./File";
import { globOf, Handle } from "./Handle";
import { parseMode, READING } from "./modes";
import { reopen } from "./reopen";
import type { Position } from "./Seekable";
import { defaultSeparators } from "./settings";
import type { Stat } from "./stat";

const textLayer = lazily(() => require("./textLayer") as typeof import("./textLayer"));

/**
 * The options of {@link openText}.
 *
 * @group Types
 */
export interface TextOptions {
  /**
   * The encoding, which wins over any guess, or a list from which the first that decodes the whole file is taken. By
   * default a byte order mark decides, then zero bytes (UTF-16), and otherwise it is UTF-8.
   */
  encoding?: string | readonly string[];
  /**
   * What `"\n"` is written as; `"\n"` by default. CRLF and CR are read as `"\n"` either way. `"keep"` changes nothing in
   * either direction.
   */
  newline?: "keep" | "\n" | "\r\n";
  /** Whether a new file starts with a byte order mark. By default only plain UTF-16 and UTF-32 do. Reading drops one. */
  bom?: boolean;
  /** What bad bytes and characters that the encoding lacks do: throw (the default), or become U+FFFD and `?`. */
  invalid?: "throw" | "replace";
}

/**
 * What {@link openText} returns: an {@link IO.File} in autodie mode under the `:text` layer. It ignores the separators
 * that are set for all handles, and its types leave out the failure values.
 *
 * @group Files
 */
export interface TextFile extends File {
  /** The next `length` characters: fewer only at the end, and `""` after it. @category Reading */
  read(length: number): string;
  /** Reads into `buffer` at `offset`, and returns the count. @category Reading */
  read(buffer: Ref | Uint8Array, length: number, offset?: number): number;
  /** The position, for `setpos`. @category Position */
  getpos(): Position;
  /** The `lseek` system call. Returns the new offset. @category Position */
  sysseek(offset: number, whence?: number): number;
  /** What `fstat` says of the file. @category System calls */
  stat(): Stat;
  /** The `fcntl` system call. @category System calls */
  fcntl(operation: number, argument?: number | Uint8Array): number;
  /** The `ioctl` system call. @category System calls */
  ioctl(request: number, argument?: number | Uint8Array): number;
  /** Whether calls wait. @category System calls */
  blocking(on?: boolean | number): boolean;
}

/**
 * Opens a text file as people really save them: UTF-8, UTF-16 or UTF-32, with or without a byte order mark, with any line
 * ends. Every failure throws an {@link IOError}; one for bytes that cannot be decoded names their line and offset.
 * Appending to a file or updating it keeps its encoding. Perl has no equivalent.
 *
 * @param source A path, or an open handle such as `STDIN`, a command or a `:gzip` file, which it takes over and closes.
 * @param mode A mode for a file, such as `"r"`, `"w"`, `"a"` or `"r+"`. A handle keeps the mode it has.
 *
 * @example
 * ```ts
 * import { openText } from "perlio";
 *
 * {
 *   using out = openText("export.csv", "w", { encoding: "utf-16le", bom: true, newline: "\r\n" });
 *   out.say("città,prezzo");
 *   out.say("Zürich,€5");
 * }
 * using csv = openText("export.csv");
 * for (const row of csv.lines()) console.log(row.split(","));
 * ```
 * @group Files
 */
export function openText(source: Path | Handle, mode: string | number = "r", options: TextOptions = {}): TextFile {
  const parsed = parseMode(mode);
  if (parsed.kind !== "file") throw wrongType("mode", "one for a file (for a command, pass its handle)", mode);
  const file = textFile(new File());
  if (source instanceof Handle) {
    const lender = globOf(source);
    const stream = lender.open("open");
    stream.restack([textLayer().changeFor(options, stream.context.path)]);
    globOf(file).borrow(stream, lender, true);
    globOf(file).lineNumber = lender.lineNumber;
    globOf(file).autoflush = lender.autoflush;
  } else {
    if (!isPath(source)) throw wrongType("source", "a path or an open handle", source);
    const path = systemPath(source).toString();
    const then = textLayer().changeFor(options, path);
    reopen(globOf(file), { target: source, mode: parsed, layers: parseLayers(parsed.layers, path), then });
  }
  return file;
}

/** @internal */
export function readString(file: File, text: string): TextFile {
  const target = { value: toUtf8(checkString("text", text)) };
  const then = textLayer().changeForString;
  reopen(globOf(file), { target, mode: READING, layers: [], then });
  return textFile(file);
}

function textFile(file: File): TextFile {
  globOf(file).separators = defaultSeparators();
  return file as TextFile;
}
