// The functions for whole files. They run the same steps as the synchronous ones, in the thread pool.
import type { OpenTextOptions } from "../open/textOptions";
import type { Path } from "../sys/paths";
import { runAsync } from "../sys/steps";
import { AsyncEditor } from "../whole/AsyncEditor";
import { editSteps } from "../whole/edit";
import type { EditOptions, WriteOptions } from "../whole/options";
import { editInTurn, writeInTurn } from "../whole/queues";
import { readSteps } from "../whole/read";
import { readShortInPool } from "../whole/readShortInPool";
import { replaceSteps, writeSteps } from "../whole/write";
import type { AsyncFile } from "./AsyncFile";
import { asynchronousHalf } from "./asynchronousHalf";
import { openText } from "./open";
import type { OpenOptions } from "./options";
import { type Abortable, takeSignal } from "./signals";

/**
 * Resolves with the whole text of a file or a stream, as {@link openText} reads it. A failure rejects with an
 * {@link IOError}.
 *
 * @example
 * ```ts
 * import { readText, writeText } from "perlio/promises";
 *
 * await writeText("settings.json", '{ "city": "Zürich" }\n', { encoding: "utf-16" });
 * console.log(JSON.parse(await readText("settings.json"))); // { city: 'Zürich' }
 * ```
 * @group Whole files
 */
export async function readText(
  source: Path | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array> | Blob,
  options: OpenTextOptions & OpenOptions = {},
): Promise<string> {
  const [signal, textOptions] = takeSignal(options);
  const slurp = async (): Promise<string> => {
    const file = await openText(source, "r", { ...textOptions, signal });
    return file.slurp().finally(() => file.close());
  };
  return runAsync(readSteps({ signal, readIfShort: readShortInPool, slurp }, source, textOptions));
}

/**
 * Makes `text` the contents of a file, all at once or not at all, as {@link replaceFile} does. The options give the
 * format: by default UTF-8 with `"\n"`. Calls with the same name take effect in order. A failure rejects with an
 * {@link IOError}.
 *
 * @group Whole files
 */
export async function writeText(path: Path, text: string, options: WriteOptions & Abortable = {}): Promise<void> {
  const [signal, writeOptions] = takeSignal(options);
  await writeInTurn(path, signal, writeSteps(asynchronousHalf(signal), path, text, writeOptions));
}

/**
 * Gives a file new contents, all at once or not at all. It calls `write` with a handle on a new file, which takes the
 * place of `path` if `write` resolves. It is removed if `write` rejects or any of its output failed. The file keeps its
 * owner, mode, access list and extended attributes, and a symbolic link stays.
 *
 * @param options With `encoding`, `newline`, `bom` or `invalid`, `out` is a text handle. Otherwise it moves bytes.
 * @returns What `write` resolved with.
 *
 * @example
 * ```ts
 * import { replaceFile } from "perlio/promises";
 *
 * await replaceFile(
 *   "squares.txt",
 *   async (out) => {
 *     for (const n of [1, 2, 3]) await out.printf("%d² = %d\n", n, n * n);
 *   },
 *   { newline: "\r\n" },
 * );
 * ```
 * @group Whole files
 */
export async function replaceFile<Result>(
  path: Path,
  write: (out: AsyncFile) => Result | PromiseLike<Result>,
  options: WriteOptions & Abortable = {},
): Promise<Result> {
  const [signal, writeOptions] = takeSignal(options);
  return runAsync(replaceSteps(asynchronousHalf(signal), path, write, writeOptions));
}

/**
 * Replaces the text of a file with what `edit` makes of it, and keeps its encoding, byte order mark and line ends.
 *
 * @param edit Runs under `flock`, so tasks and processes that edit the file at the same time lose no update. If it
 * awaits another edit of the same file, that edit rejects with `EDEADLK`.
 * @returns Whether the file changed. A failure rejects with an {@link IOError}.
 *
 * @example
 * ```ts
 * import { editText, readText } from "perlio/promises";
 *
 * const count = () => editText("count", async (text) => `${Number(text) + 1}\n`, { create: true });
 * await Promise.all([count(), count(), count()]);
 * console.log(await readText("count")); // 3
 * ```
 * @group Whole files
 */
export function editText(
  path: Path,
  edit: (text: string) => string | PromiseLike<string>,
  options: EditOptions & Abortable = {},
): Promise<boolean> {
  const editor = new AsyncEditor();
  const start = async (): Promise<boolean> => {
    const [signal, editOptions] = takeSignal(options);
    return editInTurn(path, editor, signal, editSteps(asynchronousHalf(signal), editor, path, edit, editOptions));
  };
  return editor.trace(start());
}
