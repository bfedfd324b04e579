// Turns the options of openText into the layer that serves them.
import type { Codec } from "../Encode/codec";
import { laxUtf8, strictUtf8 } from "../Encode/codecs/utf8";
import { requireCodec } from "../PerlIO/catalog";
import { pushText, type TextSettings } from "../PerlIO/layers/text";
import type { Change, Stack } from "../PerlIO/Stack";
import { checkChoice, checkInteger, checkLength, checkOptions, checkString } from "../base/arguments";
import { lazily } from "../base/lazily";

const registry = lazily(() => require("../Encode/registry") as typeof import("../Encode/registry"));
const labels = lazily(() => require("../Encode/labels") as typeof import("../Encode/labels"));

/**
 * How text is decoded and encoded, for {@link openText} and the functions for whole files.
 *
 * @group Types
 */
export interface TextOptions {
  /**
   * The encoding, which wins over any guess, or a list from which the first that decodes the whole file is taken. By
   * default a byte order mark decides, then the signs of UTF-16 and UTF-32, and otherwise it is UTF-8. `"detect"` is
   * the same, but reads a file that is not Unicode in its likeliest legacy encoding, which on a few words is often wrong.
   */
  encoding?: string | readonly string[] | undefined;
  /**
   * What `"\n"` is written as; `"\n"` by default. `"auto"` is the line end that the file already uses, or with `"w"`
   * used. CRLF and CR are read as `"\n"` in any case, except under `"keep"`, which changes nothing in either direction.
   */
  newline?: "keep" | "auto" | "\n" | "\r\n" | "\r" | undefined;
  /** Whether a new file starts with a byte order mark. By default only plain UTF-16 and UTF-32 do. Reading drops one. */
  bom?: boolean | undefined;
  /** What bad bytes and characters that the encoding lacks do: throw (the default), or become U+FFFD and `?`. */
  invalid?: "throw" | "replace" | undefined;
  /** Those of a file that is created, less the umask; `0o666` by default. */
  permissions?: number | undefined;
}

/**
 * The options of {@link openText} and {@link readText}.
 *
 * @group Types
 */
export interface OpenTextOptions extends TextOptions {
  /**
   * The most bytes that may be read, counted after decompression. The lines before the limit are delivered, and reading
   * past it fails with `EFBIG`. There is no limit by default.
   */
  maxBytes?: number | undefined;
}

export const TEXT_OPTIONS = ["encoding", "newline", "bom", "invalid", "permissions"];
const OPEN_TEXT_OPTIONS = [...TEXT_OPTIONS, "maxBytes"];

/** The limit, checked, and the other options. */
export function takeMaxBytes(options: OpenTextOptions): [number | undefined, TextOptions] {
  checkOptions(options, OPEN_TEXT_OPTIONS);
  if (!("maxBytes" in options)) return [undefined, options];
  const { maxBytes, ...others } = options;
  return [maxBytes == null ? undefined : checkLength("maxBytes", maxBytes), others];
}

/**
 * Throws for a bad option. `permissions` is only checked, since it is for whoever opens the file. `fallback` is what
 * `newline: "auto"` writes in a file that has no line end.
 */
export function changeFor(options: TextOptions, path: string, fallback?: TextSettings["fallback"]): Change {
  const settings = settingsOf(options, path);
  settings.fallback = fallback;
  return (stack) => replaceTextLayers(stack, settings);
}

/** For a JavaScript string, which may hold lone surrogates. */
export const changeForString: Change = (stack) => pushText(stack, { codecs: [laxUtf8] });

/** How to read a file that is about to be written anew with `options`, to find the line end that it used. */
export function optionsForOldFile(options: TextOptions, path: string): TextOptions {
  const { codecs } = settingsOf(options, path);
  // The old encoding may be another, and shows by itself unless it is EBCDIC or the like.
  const first = typeof codecs === "object" ? codecs[0] : strictUtf8;
  const showsItself = first.encode("\n", 0, 0).bytes.includes(10);
  return { invalid: "replace", ...(!showsItself && { encoding: options.encoding! }) };
}

/** Puts `:text` in the place of the layers that did its job, keeping an encoding that one of them named. */
function replaceTextLayers(stack: Stack, settings: TextSettings): void {
  // UTF-8 is what useOpen puts on every handle, so it says nothing about this one.
  const named = stack.popTextLayers().find(({ name, argument }) => name === "encoding" && !argument!.startsWith("utf"));
  const inherits = named !== undefined && settings.codecs === undefined;
  pushText(stack, inherits ? { ...settings, codecs: [requireCodec(named.argument!, named.context.path)] } : settings);
}

function settingsOf(options: TextOptions, path: string): TextSettings {
  checkOptions(options, TEXT_OPTIONS);
  const { encoding, newline = "\n", bom, invalid = "throw", permissions } = options;
  const codecs = encoding == null ? undefined : encoding === "detect" ? encoding : codecsOf(encoding, path);
  if (permissions != null) checkInteger("permissions", permissions, 0);
  if (bom != null) checkChoice("bom", bom, [true, false]);
  if (bom && typeof codecs === "object" && codecs[0].encode("\ufeff", 0, 0).end === 0) {
    throw new TypeError(`bom cannot be true for ${codecs[0].name}, which has no byte order mark`);
  }
  const impliesMark = encoding != null && /^utf.?8.?sig$/i.test(typeof encoding === "string" ? encoding : encoding[0]);
  return {
    codecs,
    bom: bom ?? (impliesMark || undefined),
    newline: checkChoice("newline", newline, ["keep", "auto", "\n", "\r\n", "\r"]),
    replaces: checkChoice("invalid", invalid, ["throw", "replace"]) === "replace",
  };
}

function codecsOf(encoding: string | readonly string[], path: string): Codec[] {
  if (!Array.isArray(encoding)) {
    const label = checkString("encoding", encoding);
    const codec = codecOf(label, path);
    return [codec.unicode ? codec : labels().everydayCodec(label, codec)];
  }
  if (encoding.length === 0) throw new TypeError("encoding must name at least one encoding");
  if (encoding.includes("detect")) throw new TypeError('encoding "detect" cannot be part of a list');
  return encoding.map((label) => codecOf(checkString("encoding", label), path));
}

function codecOf(label: string, path: string): Codec {
  const codec = registry().findCodec(label) ?? labels().codecOfLabel(label) ?? requireCodec(label, path);
  // "utf8" is how Node spells UTF-8, and must not bring Perl's leniency with it.
  if (codec === laxUtf8) return strictUtf8;
  return codec.unicode ? codec : labels().withMacAscii(codec);
}
