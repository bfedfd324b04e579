// Opens a handle under the `:text` layer. It ignores the separators that are set for all handles.
import { type OpenMode, READING } from "../open/modes";
import type { TextFormat } from "../open/textFormat";
import { changeFor, changeForString, type TextOptions } from "../open/textOptions";
import { parseLayers } from "../PerlIO/layerString";
import { toUtf8 } from "../PerlIO/Writer";
import { checkString } from "../base/arguments";
import { O_TRUNC } from "../sys/constants";
import { lazily } from "../base/lazily";
import { type Path, systemPath } from "../sys/paths";
import type { Glob } from "./Glob";
import { openInto } from "./openInto";
import { defaultSeparators } from "./settings";

const formats = lazily(() => require("../open/textFormat") as typeof import("../open/textFormat"));

export function openAsText(glob: Glob, target: Path, mode: OpenMode, options: TextOptions): void {
  const path = systemPath(target).toString();
  const isAnew = (mode.flags & O_TRUNC) !== 0 && options?.newline === "auto";
  const then = changeFor(options, path, isAnew ? formats().oldLineEnd(target, options, mode.layers) : undefined);
  glob.separators = defaultSeparators();
  openInto(glob, {
    target,
    mode,
    layers: mode.layers === "" ? [] : parseLayers(mode.layers, path),
    then,
    permissions: options.permissions ?? undefined,
  });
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

/** There is no value to fail with, so it always throws. */
export function textFormat(glob: Glob): TextFormat {
  try {
    return formats().textFormatOf(glob.open("textFormat"));
  } catch (error) {
    glob.fail(error, undefined, true);
    throw error;
  }
}
