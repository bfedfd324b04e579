import { openAsText, takeOverAsText } from "../handle/textHandles";
import { File } from "../IO/File";
import { globOf, Handle } from "../IO/Handle";
import { asTextFile, type TextFile } from "../IO/TextFile";
import { parseMode } from "../open/modes";
import { type OpenTextOptions, takeMaxBytes } from "../open/textOptions";
import { wrongType } from "../base/arguments";
import { isPath, type Path } from "../sys/paths";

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
export function openText(source: Path | Handle, mode: string | number = "r", options: OpenTextOptions = {}): TextFile {
  const parsed = parseMode(mode);
  if (parsed.kind !== "file") throw wrongType("mode", "one for a file (for a command, pass its handle)", mode);
  const [maxBytes, textOptions] = takeMaxBytes(options);
  const file = new File();
  if (source instanceof Handle) takeOverAsText(globOf(file), globOf(source), textOptions);
  else if (isPath(source)) openAsText(globOf(file), source, parsed, textOptions);
  else throw wrongType("source", "a path or an open handle", source);
  globOf(file).stream!.limitReading(maxBytes);
  return asTextFile(file);
}
