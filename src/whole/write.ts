// writeText and replaceFile, for both halves. Each checks its arguments at once, and returns the steps to run.
import { checkFunction, checkString } from "../base/arguments";
import { destinationOf } from "../files/replace/destination";
import { changeFor } from "../open/textOptions";
import type { LineEnd } from "../detect/lines";
import type { Path } from "../sys/paths";
import { type Awaitable, type Steps, wait } from "../sys/steps";
import { encodeInPieces } from "./encodeText";
import type { Half } from "./Half";
import { checkPath, type Saving, savingOf, type WriteOptions } from "./options";
import { saveBytes, saveOutput } from "./save";

export function writeSteps(half: Half, path: Path, text: string, options: WriteOptions): Steps {
  const name = checkPath(path);
  checkString("text", text);
  return encodeAndSave(half, path, text, savingOf(options, name));
}

export function replaceSteps<Handle, Result>(
  half: Half<Handle>,
  path: Path,
  write: (out: Handle) => Awaitable<Result>,
  options: WriteOptions,
): Steps<Result> {
  const name = checkPath(path);
  checkFunction("write", write);
  return replace(half, path, write, savingOf(options, name));
}

function* encodeAndSave(half: Half, path: Path, text: string, saving: Saving): Steps {
  half.signal?.throwIfAborted();
  const destination = yield* destinationOf(path);
  const lineEnd = yield* automaticLineEnd(half, path, saving);
  // All of the text is encoded first, so that a device gets nothing of a text that cannot be encoded.
  const pieces = yield* encodeInPieces(half, text, saving.format, destination.name, lineEnd);
  yield* saveBytes(half, destination, pieces, saving);
}

function* replace<Handle, Result>(
  half: Half<Handle>,
  path: Path,
  write: (out: Handle) => Awaitable<Result>,
  saving: Saving,
): Steps<Result> {
  half.signal?.throwIfAborted();
  const destination = yield* destinationOf(path);
  const lineEnd = yield* automaticLineEnd(half, path, saving);
  const text = saving.format && changeFor(saving.format, destination.name, lineEnd);
  return yield* saveOutput(half, destination, write, text, saving);
}

function* automaticLineEnd(half: Half, path: Path, { format }: Saving): Steps<LineEnd | undefined> {
  return format?.newline === "auto" ? yield* wait(half.oldLineEnd(path, format)) : undefined;
}
