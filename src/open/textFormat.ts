// How a text file is saved.
import { everydayName } from "../Encode/labels";
import { textDecodingOf } from "../PerlIO/layers/text";
import { parseLayers } from "../PerlIO/layerString";
import type { Stream } from "../PerlIO/Stream";
import { IOError } from "../base/errors";
import { type Path, systemPath } from "../sys/paths";
import { isRegularFile } from "../sys/regularFile";
import { READING } from "./modes";
import { openStream } from "./openStream";
import { changeFor, optionsForOldFile, type TextOptions } from "./textOptions";

/**
 * How a text file is saved: the result of `textFormat()`. It can be passed as options, to write the same format.
 *
 * @group Types
 */
export interface TextFormat {
  /** The encoding's usual label, such as `"utf-8"` or `"windows-1252"`. */
  encoding: string;
  /** Whether the file starts with a byte order mark. */
  bom: boolean;
  /** The file's first line end, or `"\n"` if it has none. */
  newline: "\n" | "\r\n" | "\r";
}

/** Consumes nothing. After `NotYet` or `EAGAIN`, another call goes on from where this one got to. */
export function textFormatOf(stream: Stream): TextFormat {
  const decoding = textDecodingOf(stream.stack);
  if (!stream.context.isDuplex) stream.flush();
  const { codec, bom, newline } = decoding.format();
  return { encoding: everydayName(codec), bom, newline };
}

/**
 * For `newline: "auto"`: the line end of a file that is about to be written anew with these options and layers. It is
 * "\n" if there is no such file, or it cannot be read.
 */
export function oldLineEnd(target: Path, options: TextOptions, layerString = ""): TextFormat["newline"] {
  const path = systemPath(target).toString();
  const then = changeFor(optionsForOldFile(options, path), path);
  if (!isRegularFile(target)) return "\n";
  try {
    const stream = openStream({ target, mode: READING, layers: parseLayers(layerString, path), then });
    try {
      return textFormatOf(stream).newline;
    } finally {
      stream.close();
    }
  } catch (error) {
    if (error instanceof IOError) return "\n";
    throw error;
  }
}
