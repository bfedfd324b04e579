// Whole files, by the same steps as the synchronous functions, run in the thread pool.
import { watchOutput } from "../handle/watchOutput";
import { WRITING } from "../open/modes";
import { changeFor, type TextOptions } from "../open/textOptions";
import { TextEditor } from "../whole/TextEditor";
import { Context } from "../PerlIO/Context";
import { textDecodingOf } from "../PerlIO/layers/text";
import { checkFunction, checkInteger, checkOptions, checkString, wrongType } from "../base/arguments";
import { openInPool, withKind } from "../async/channels/pool";
import { LOCK_EX, O_WRONLY } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { onExit } from "../process/exit";
import { hold, letGo } from "../sys/holds";
import { isPath, type Path, systemPath } from "../sys/paths";
import { type Destination, destinationOf, isStillAt } from "../files/replace/destination";
import { destinationToEdit, noteLock, takeTurn } from "../files/replace/editing";
import { Replacement } from "../files/replace/Replacement";
import { perform, runAsync } from "../sys/steps";
import { type AsyncFile, connectionOf } from "./AsyncFile";
import { connect } from "./connect";
import { oldLineEnd, open, openText } from "./open";
import { type Abortable, takeSignal } from "./signals";
import { farEndOf, type Target } from "./targets";
import { Turnstile } from "./Turnstile";

/** How much of a long text is checked and encoded between two looks at the clock. */
const SLICE = 1 << 16;

const writes = new Turnstile();
/** The lock would do, but each edit would have all who wait for it open the new file and wait again. */
const edits = new Turnstile();

type Write<Result> = (out: AsyncFile) => Result | PromiseLike<Result>;

/**
 * The whole text of a file or a stream, as {@link openText} reads it.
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
  source: Path | AsyncIterable<Uint8Array>,
  options: TextOptions & Abortable = {},
): Promise<string> {
  const file = await openText(source as Target, "r", options);
  return file.slurp().finally(() => file.close());
}

/**
 * Makes `text` the contents of a file, all at once or not at all, as {@link replaceFile} does. It is saved in the format
 * that the options give: by default UTF-8 with `"\n"`. Calls with the same name take effect in order.
 *
 * @group Whole files
 */
export async function writeText(path: Path, text: string, options: TextOptions & Abortable = {}): Promise<void> {
  const [signal, textOptions] = takeSignal(options);
  nameOf(path);
  checkString("text", text);
  await writes.pass(path, signal, () => save(path, text, textOptions, signal));
}

async function save(path: Path, text: string, options: TextOptions, signal: AbortSignal | undefined): Promise<void> {
  const lineEnd = options.newline === "auto" ? await oldLineEnd(path, options) : undefined;
  const change = changeFor(options, nameOf(path), lineEnd);
  await fill(await runAsync(destinationOf(path)), options.permissions, signal, async (out) => {
    const { driver } = connectionOf(out);
    await driver.call(() => driver.stream.restack([change]));
    // A byte order mark goes out with the first write, and an empty file is to have it too.
    await driver.call(() => textDecodingOf(driver.stream.stack).write(""));
    for (let start = 0; start < text.length; start += SLICE) await out.print(text.slice(start, start + SLICE));
  });
}

/**
 * Gives a file new contents, all at once or not at all. It calls `write` with a byte handle on a new file, which takes the
 * place of `path` if `write` resolves and is removed if it rejects, or if any of its output failed. The mode, the owner and
 * a symbolic link stay.
 *
 * @example
 * ```ts
 * import { openText, replaceFile } from "perlio/promises";
 *
 * await replaceFile("squares.txt", async (out) => {
 *   const text = await openText(out, "w", { newline: "\r\n" });
 *   for (const n of [1, 2, 3]) await text.printf("%d %d\n", n, n * n);
 * });
 * ```
 * @group Whole files
 */
export async function replaceFile<Result>(
  path: Path,
  write: (out: AsyncFile) => Result | PromiseLike<Result>,
  options: { permissions?: number } & Abortable = {},
): Promise<Result> {
  nameOf(path);
  checkFunction("write", write);
  checkOptions(options, ["permissions", "signal"]);
  const [signal, { permissions }] = takeSignal(options);
  if (permissions != null) checkInteger("permissions", permissions, 0);
  return fill(await runAsync(destinationOf(path)), permissions, signal, write);
}

/**
 * Replaces the text of a file with what `edit` makes of it, keeping its encoding, byte order mark and line ends, and
 * resolves with whether it changed. `edit` runs once, under `flock`, so tasks and processes that edit the file at once
 * lose no update. It must not wait for another edit of the same file.
 *
 * @example
 * ```ts
 * import { editText, readText, writeText } from "perlio/promises";
 *
 * await writeText("count", "0\n");
 * await Promise.all([1, 2, 3].map(() => editText("count", async (text) => `${Number(text) + 1}\n`)));
 * console.log(await readText("count")); // 3
 * ```
 * @group Whole files
 */
export async function editText(
  path: Path,
  edit: (text: string) => string | PromiseLike<string>,
  options: TextOptions & Abortable = {},
): Promise<boolean> {
  const [signal, textOptions] = takeSignal(options);
  const editor = new TextEditor(nameOf(path), textOptions);
  checkFunction("edit", edit);
  return edits.pass(path, signal, async () => {
    const endTurn = await runAsync(takeTurn(path, signal));
    return editUnderLock(path, editor, edit, signal).finally(endTurn);
  });
}

async function editUnderLock(
  path: Path,
  editor: TextEditor,
  edit: (text: string) => string | PromiseLike<string>,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const file = await lockToEdit(path, signal);
  // Nothing was written through it, and an error now would have the caller make a finished edit again.
  const unlock = async (): Promise<void> => void (await file.close().catch(() => {}));
  let forget: (() => void) | undefined;
  try {
    const destination = await runAsync(destinationToEdit(path));
    destination.closeOld = () => perform({ now: () => void unlock(), later: unlock });
    forget = noteLock(destination);
    signal?.throwIfAborted();
    const draft = editor.open(await file.slurpBytes());
    const bytes = draft.bytesFor(await edit(draft.text));
    if (!bytes) return false;
    await fill(destination, undefined, signal, async (out) => {
      for (let start = 0; start < bytes.length; start += SLICE) await out.print(bytes.subarray(start, start + SLICE));
    });
    return true;
  } finally {
    forget?.();
    await unlock();
  }
}

/** The handle has no signal of its own, which would give the lock up in the middle of the replacement. */
async function lockToEdit(path: Path, signal: AbortSignal | undefined): Promise<AsyncFile> {
  for (let isOurs = false; ;) {
    await runAsync(destinationToEdit(path));
    // NFS gives an exclusive lock only to a writer.
    const file = await open(path, "r+");
    try {
      await file.flock(LOCK_EX, { signal });
      const { fd, name } = connectionOf(file).driver.descriptor!;
      if ((isOurs = await runAsync(isStillAt(fd, systemPath(path), name)))) return file;
    } finally {
      if (!isOurs) await file.close();
    }
  }
}

function nameOf(path: Path): string {
  if (!isPath(path)) throw wrongType("path", "a path", path);
  return systemPath(path).toString();
}

async function fill<Result>(
  destination: Destination,
  permissions: number | undefined,
  signal: AbortSignal | undefined,
  write: Write<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  if (destination.kind === "in place")
    return writeThrough(await openInPool(destination.path, O_WRONLY, 0, signal), signal, write);
  if (destination.kind === "descriptor")
    return writeThrough(Descriptor.duplicate(destination.fd, destination.name), signal, write);

  const replacement = new Replacement(destination, permissions ?? undefined);
  const forget = onExit(() => replacement.abandon(), "after closing");
  try {
    const fd = await runAsync(replacement.begin());
    const descriptor = Descriptor.fresh(fd, destination.name);
    descriptor.shared = false;
    // The replacement's own hold, so that `write` may close the handle.
    hold(fd);
    const result = await writeThrough(descriptor, signal, write).finally(() => letGo(fd));
    signal?.throwIfAborted();
    await runAsync(replacement.commit());
    return result;
  } finally {
    await runAsync(replacement.discard());
    forget();
  }
}

/** Resolves only if all the output has been written. It gives up `descriptor` either way. */
async function writeThrough<Result>(
  descriptor: Descriptor,
  signal: AbortSignal | undefined,
  write: Write<Result>,
): Promise<Result> {
  const out = await connect(
    farEndOf(await withKind(descriptor)),
    new Context(descriptor.name, WRITING.access),
    [],
    signal,
  );
  const { driver } = connectionOf(out);
  const watch = watchOutput(driver.stream);
  let result: Result;
  try {
    result = await write(out);
  } finally {
    await out.close().catch(watch.fail);
    await driver.closing!.catch(watch.fail);
  }
  if (driver.aborted) throw driver.aborted.reason;
  watch.check();
  return result;
}
