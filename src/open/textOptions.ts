// Turns the options of openText into the layer that serves them.
import type { Codec } from "../Encode/codec";
import { laxUtf8, strictUtf8 } from "../Encode/codecs/utf8";
import { requireCodec } from "../PerlIO/catalog";
import { pushText, type TextSettings } from "../PerlIO/layers/text";
import type { Change, Stack } from "../PerlIO/Stack";
import { checkChoice, checkOptions, checkString } from "../sys/arguments";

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

/** Throws for a bad option. */
export function changeFor(options: TextOptions, path: string): Change {
  const settings = settingsOf(options, path);
  return (stack) => replaceTextLayers(stack, settings);
}

/** For a JavaScript string, which may hold lone surrogates. */
export const changeForString: Change = (stack) => pushText(stack, { codecs: [laxUtf8] });

/** Puts `:text` in the place of the layers that did its job, keeping an encoding that one of them named. */
function replaceTextLayers(stack: Stack, settings: TextSettings): void {
  // UTF-8 is what useOpen puts on every handle, so it says nothing about this one.
  const named = stack.popTextLayers().find(({ name, argument }) => name === "encoding" && !argument!.startsWith("utf"));
  const codecs = settings.codecs ?? (named && [requireCodec(named.argument!, named.context.path)]);
  pushText(stack, { ...settings, codecs });
}

function settingsOf(options: TextOptions, path: string): TextSettings {
  checkOptions(options, ["encoding", "newline", "bom", "invalid"]);
  const { encoding, newline = "\n", bom, invalid = "throw" } = options;
  const codecs = encoding == null ? undefined : codecsOf(encoding, path);
  if (bom != null) checkChoice("bom", bom, [true, false]);
  if (bom && codecs && codecs[0].encode("\ufeff", 0, 0).end === 0) {
    throw new TypeError(`bom cannot be true for ${codecs[0].name}, which has no byte order mark`);
  }
  return {
    codecs,
    bom,
    newline: checkChoice("newline", newline, ["keep", "\n", "\r\n"]),
    replaces: checkChoice("invalid", invalid, ["throw", "replace"]) === "replace",
  };
}

function codecsOf(encoding: string | readonly string[], path: string): Codec[] {
  const names: readonly unknown[] = Array.isArray(encoding) ? encoding : [encoding];
  if (names.length === 0) throw new TypeError("encoding must name at least one encoding");
  return names.map((name) => {
    const codec = requireCodec(checkString("encoding", name), path);
    // "utf8" is how Node spells UTF-8, and must not bring Perl's leniency with it.
    return codec === laxUtf8 ? strictUtf8 : codec;
  });
}
