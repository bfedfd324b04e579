import { type OpenMode, parseMode } from "../open/modes";
import { changeFor, optionsForOldFile, type TextOptions } from "../open/textOptions";
import { Context } from "../PerlIO/Context";
import type { Change } from "../PerlIO/Stack";
import type { LineEnd } from "../PerlIO/text/lines";
import { checkInteger, checkOptions } from "../base/arguments";
import { statOfPath } from "../async/channels/pool";
import { O_TRUNC } from "../sys/constants";
import { IOError } from "../base/errors";
import { isPath, type Path, systemPath } from "../sys/paths";
import { AsyncFile, connectionOf } from "./AsyncFile";
import { connect } from "./connect";
import { checkLayers, restacking } from "./layers";
import { type Abortable, takeSignal } from "./signals";
import { nameOf, reach, type Target } from "./targets";

/**
 * Opens a handle that moves bytes, one to a character, until the mode names layers such as `":encoding(UTF-8)"`. For
 * text, see {@link openText}. A bad mode or layer is found before the target is touched.
 *
 * @param mode `"r"`, `"w"`, `"a"`, `"r+"` or any other mode for a file; or `"-|"` and `"|-"` for a command.
 * @param options `permissions` are those of a new file. `signal` rejects every call, closes the handle and ends its command.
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
  options: { permissions?: number } & Abortable = {},
): Promise<AsyncFile> {
  checkOptions(options, ["permissions", "signal"]);
  const [signal, { permissions }] = takeSignal(options);
  if (permissions != null) checkInteger("permissions", permissions, 0);
  return openUnder(target, parseMode(mode), [], permissions, signal);
}

/**
 * Opens text as people really save it, as the synchronous `openText` does: in the encoding that it shows, with any line
 * ends, and refusing what cannot be decoded. It also takes over an {@link AsyncFile}, which it returns.
 *
 * @example
 * ```ts
 * import { Readable } from "node:stream";
 * import { gzipSync } from "node:zlib";
 * import { openText } from "perlio/promises";
 *
 * const request = Readable.from([gzipSync("Zürich\r\nKöln\r\n")]);
 * await using upload = await openText(request, "r:gzip(autopop)");
 * for await (const city of upload.lines()) console.log(upload.input_line_number(), city);
 * // 1 Zürich
 * // 2 Köln
 * ```
 * @group Files
 */
export async function openText(
  source: Target | AsyncFile,
  mode: string | number = "r",
  options: TextOptions & Abortable = {},
): Promise<AsyncFile> {
  const [signal, textOptions] = takeSignal(options);
  const parsed = parseMode(mode);
  if (source instanceof AsyncFile) return takeOver(source, textOptions, signal);
  const isAnew = textOptions.newline === "auto" && parsed.flags & O_TRUNC && isPath(source);
  const lineEnd = isAnew ? await oldLineEnd(source, textOptions, parsed.layers) : undefined;
  const text = changeFor(textOptions, nameOf(source, parsed), lineEnd);
  return openUnder(source, parsed, [text], textOptions.permissions, signal);
}

async function openUnder(
  target: Target,
  mode: OpenMode,
  last: Change[],
  permissions: number | undefined,
  signal: AbortSignal | undefined,
): Promise<AsyncFile> {
  const context = new Context(nameOf(target, mode), mode.access);
  const changes = [...checkLayers(mode.layers, context), ...last];
  signal?.throwIfAborted();
  return connect(await reach(target, mode, context.path, permissions ?? undefined, signal), context, changes, signal);
}

async function takeOver(file: AsyncFile, options: TextOptions, signal: AbortSignal | undefined): Promise<AsyncFile> {
  const connection = connectionOf(file);
  const { driver } = connection;
  const { path } = driver.stream.context;
  const step = restacking(driver, [changeFor(options, path)]);
  if (!file.opened() && !driver.aborted) throw new IOError("EBADF", "open", { path });
  connection.obey(signal);
  await driver.call(step);
  return file;
}

/** For `newline: "auto"`: the line end of a file that is about to be written anew, or "\n" if it cannot be read. */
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
