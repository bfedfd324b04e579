// Opens a handle under the `:text` layer. It ignores the separators that are set for all handles.
import { type OpenMode, READING } from "../open/modes";
import { changeFor, changeForString, type TextOptions } from "../open/textOptions";
import { parseLayers } from "../PerlIO/layerString";
import { toUtf8 } from "../PerlIO/Writer";
import { checkString } from "../sys/arguments";
import { type Path, systemPath } from "../sys/paths";
import type { Glob } from "./Glob";
import { openInto } from "./openInto";
import { defaultSeparators } from "./settings";

export function openAsText(glob: Glob, target: Path, mode: OpenMode, options: TextOptions): void {
  const path = systemPath(target).toString();
  const then = changeFor(options, path);
  glob.separators = defaultSeparators();
  openInto(glob, { target, mode, layers: parseLayers(mode.layers, path), then });
}

export function takeOverAsText(glob: Glob, lender: Glob, options: TextOptions): void {
  const stream = lender.open("open");
  stream.restack([changeFor(options, stream.context.path)]);
  glob.separators = defaultSeparators();
  glob.borrow(stream, lender, true);
  glob.lineNumber = lender.lineNumber;
  glob.autoflush = lender.autoflush;
}

export function openString(glob: Glob, text: string): void {
  const target = { value: toUtf8(checkString("text", text)) };
  glob.separators = defaultSeparators();
  openInto(glob, { target, mode: READING, layers: [], then: changeForString });
}
