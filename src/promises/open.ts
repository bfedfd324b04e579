import { type OpenMode, parseMode } from "../open/modes";
import { changeFor, type OpenTextOptions, optionsForOldFile, type TextOptions } from "../open/textOptions";
import { Context } from "../PerlIO/Context";
import type { Change } from "../PerlIO/Stack";
import type { LineEnd } from "../detect/lines";
import { statOfPath } from "../async/channels/pool";
import { O_TRUNC } from "../sys/constants";
import { IOError } from "../base/errors";
import { isPath, type Path, systemPath } from "../sys/paths";
import { AsyncFile, connectionOf } from "./AsyncFile";
import type { CommandOptions } from "./commands";
import { connect } from "./connect";
import { checkLayers, restacking } from "./layers";
import {
  type CheckedOptions,
  checkOpenOptions,
  type OpenOptions,
  refuseCommandOptions,
  splitTextOptions,
} from "./options";
import { farEndOf, nameOf, openFarEnd, type Target } from "./targets";
import { lazily } from "../base/lazily";

const commands = lazily(() => require("./commands") as typeof import("./commands"));

/**
 * Opens a file, a command or a stream for bytes: each character that is read or printed is one byte, unless the mode
 * names a layer such as `":encoding(UTF-8)"`. For text, use {@link openText}. A failure rejects with an `IOError`. A bad
 * mode, layer or option is found before the target is touched.
 *
 * @param mode `"r"`, `"w"`, `"a"`, `"r+"` or any other mode for a file; or `"-|"` and `"|-"` for a command.
 * @param options An abort of `signal` rejects every call, closes the handle and ends its command.
 *
 * @example
 * ```ts
 * import { open } from "perlio/promises";
 *
 * await using records = await open("records.bin", "w+");
 * await records.print(Uint8Array.of(0, 0, 0, 42));
 * const record = Buffer.alloc(4);
 * await records.readAt(record, 0);
 * console.log(record.readUInt32BE()); // 42
 * ```
 * @group Files
 */
export async function open(
  target: Target,
  mode: string | number = "r",
  options: OpenOptions & CommandOptions = {},
): Promise<AsyncFile> {
  return openWithLayers(target, parseMode(mode), [], checkOpenOptions(options));
}

/**
 * Opens a file, a command or a stream for text. Like the synchronous `openText`, it finds the encoding, accepts any line
 * ends and refuses bytes that cannot be decoded. Given an open {@link AsyncFile}, it switches that handle to text and
 * returns it. A failure rejects with an `IOError`.
 *
 * @example
 * ```ts
 * import { Readable } from "node:stream";
 * import { gzipSync } from "node:zlib";
 * import { openText } from "perlio/promises";
 *
 * const request = Readable.from([gzipSync("Zürich\r\nKöln\r\n")]);
 * await using upload = await openText(request, "r:gzip(autopop)", { maxBytes: 10_000_000 });
 * for await (const city of upload.lines()) console.log(upload.input_line_number(), city);
 * // 1 Zürich
 * // 2 Köln
 * ```
 * @group Files
 */
export async function openText(
  source: Target | AsyncFile,
  mode: string | number = "r",
  options: OpenTextOptions & OpenOptions & CommandOptions = {},
): Promise<AsyncFile> {
  const [openOptions, textOptions] = splitTextOptions(options);
  const parsed = parseMode(mode);
  if (source instanceof AsyncFile) return takeOver(source, textOptions, openOptions);
  const keepsOldLineEnd = textOptions.newline === "auto" && parsed.flags & O_TRUNC && isPath(source);
  const lineEnd = keepsOldLineEnd ? await oldLineEnd(source, textOptions, parsed.layers) : undefined;
  const text = changeFor(textOptions, nameOf(source, parsed, openOptions.name), lineEnd);
  return openWithLayers(source, parsed, [text], openOptions);
}

/** Opens `target` with the layers that `mode` names, and then `topLayers`. */
async function openWithLayers(
  target: Target,
  mode: OpenMode,
  topLayers: Change[],
  options: CheckedOptions,
): Promise<AsyncFile> {
  const { name, signal, maxBytes, command } = options;
  if (mode.kind !== "command") refuseCommandOptions(command);
  const context = new Context(nameOf(target, mode, name), mode.access);
  const changes = [...checkLayers(mode.layers, context), ...topLayers];
  signal?.throwIfAborted();
  const end =
    mode.kind === "command"
      ? farEndOf(await commands().startCommand(target, mode.access.write, command ?? {}, signal))
      : await openFarEnd(target, mode, context.path, options);
  return connect(end, context, changes, signal, maxBytes);
}

/** Puts the `:text` layer on a handle that is already open. */
async function takeOver(file: AsyncFile, textOptions: TextOptions, options: CheckedOptions): Promise<AsyncFile> {
  refuseCommandOptions(options.command);
  if (options.name !== undefined || options.autoClose !== undefined) {
    throw new TypeError("name and autoClose cannot be changed on an open handle: pass them when it is opened");
  }
  const connection = connectionOf(file);
  const { driver } = connection;
  const { path } = driver.stream.context;
  const step = restacking(driver, [changeFor(textOptions, path)], options.maxBytes);
  if (!file.opened() && !driver.aborted) throw new IOError("EBADF", "open", { path });
  connection.obey(options.signal);
  await driver.call(step);
  return file;
}

/** For `newline: "auto"`: the line end of a file that is about to be overwritten, or "\n" if it cannot be read. */
export async function oldLineEnd(path: Path, options: TextOptions, layers = ""): Promise<LineEnd> {
  const forReading = optionsForOldFile(options, systemPath(path).toString());
  if (!(await statOfPath(systemPath(path)))?.isFile()) return "\n";
  try {
    const old = await openText(path, `r${layers}`, forReading);
    return (await old.textFormat().finally(() => old.close())).newline;
  } catch (error) {
    if (error instanceof IOError) return "\n";
    throw error;
  }
}
