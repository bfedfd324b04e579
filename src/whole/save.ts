// Gives a destination new contents: bytes that are ready, or what a function prints to a handle.
import type { Destination, FileDestination } from "../files/replace/destination";
import { type Contents, contentsOfFile, overwrite } from "../files/replace/overwrite";
import { Irreplaceable, Replacement } from "../files/replace/Replacement";
import { createUnnamed } from "../files/temporary";
import { writeAll } from "../files/transfers";
import { standardGlobs } from "../handle/Glob";
import { watchOutput } from "../handle/watchOutput";
import type { Change } from "../PerlIO/Stack";
import { O_APPEND, O_WRONLY } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { hasKoffi } from "../sys/native";
import { perform, type Awaitable, release, type Steps, tolerating, wait } from "../sys/steps";
import type { Half, Output } from "./Half";
import type { Saving } from "./options";
import { holdingSignals } from "../sys/interruptions";

/** Makes `pieces` the contents of `destination`. */
export function* saveBytes(half: Half, destination: Destination, pieces: Buffer[], saving: Saving): Steps {
  if (destination.kind !== "file") {
    return yield* throughHandle(half, yield* openInPlace(half, destination), undefined, function* (output) {
      for (const piece of pieces) yield* wait(output.writeBytes(piece));
    });
  }
  const isReplaced = yield* unlessIrreplaceable(saving, withPieces(half, destination, pieces, saving, commit));
  if (!isReplaced) yield* overwrite(destination, contentsOf(Buffer.concat(pieces)), saving.sync);
}

/** Creates a missing file with `pieces` as its contents. Returns `false` if someone else has created it first. */
export function createWithBytes(
  half: Half,
  missing: FileDestination,
  pieces: Buffer[],
  saving: Saving,
): Steps<boolean> {
  return withPieces(half, missing, pieces, saving, (replacement) => replacement.commitIfMissing());
}

/** Makes what `write` prints the contents of `destination`, and returns its result. `text` is the handle's text layer. */
export function* saveOutput<Handle, Result>(
  half: Half<Handle>,
  destination: Destination,
  write: (out: Handle) => Awaitable<Result>,
  text: Change | undefined,
  saving: Saving,
): Steps<Result> {
  const writeTo = (descriptor: Descriptor): Steps<Result> =>
    throughHandle(half, descriptor, text, ({ handle }) => wait(half.callWrite(write, handle)));
  if (destination.kind !== "file") return yield* writeTo(yield* openInPlace(half, destination));

  const { name } = destination;
  const replacement = new Replacement(destination, saving);
  /** A hold on the output, for reading it back if the old file has to be overwritten. */
  let kept: Descriptor | undefined;
  try {
    const fd = yield* unlessIrreplaceable(saving, replacement.begin());
    if (fd === undefined) kept = Descriptor.fromNode((yield* createUnnamed()).fd, name);
    else if (saving.mayOverwrite) kept = new Descriptor(fd, name);
    // The handle gets a hold of its own, so that `write` may close it.
    const lent = new Descriptor(fd ?? kept!.fd, name);
    lent.shared = false;
    const result = yield* writeTo(lent);
    half.signal?.throwIfAborted();
    const isReplaced = fd !== undefined && (yield* unlessIrreplaceable(saving, commit(replacement)));
    if (!isReplaced) yield* overwrite(destination, yield* contentsOfFile(name, kept!.fd), saving.sync);
    return result;
  } finally {
    if (kept) yield* tolerating("any", release(kept));
    yield* replacement.discard();
  }
}

function* commit(replacement: Replacement): Steps<true> {
  yield* replacement.commit();
  return true;
}

/** The result of `steps`, or `undefined` if they find that the file cannot be replaced and it may be overwritten. */
function* unlessIrreplaceable<Result>(saving: Saving, steps: Steps<Result>): Steps<Result | undefined> {
  try {
    return yield* steps;
  } catch (error) {
    if (!(error instanceof Irreplaceable && saving.mayOverwrite)) throw error;
    return undefined;
  }
}

/** Writes `pieces` to a replacement, and returns the result of `finish`, which commits it. */
function* withPieces(
  half: Half,
  destination: FileDestination,
  pieces: Buffer[],
  saving: Saving,
  finish: (replacement: Replacement) => Steps<boolean>,
): Steps<boolean> {
  const replacement = new Replacement(destination, saving);
  try {
    half.signal?.throwIfAborted();
    const fd = yield* replacement.begin();
    for (const piece of pieces) {
      yield* writeAll(destination.name, fd, piece);
      half.signal?.throwIfAborted();
    }
    return yield* finish(replacement);
  } finally {
    yield* replacement.discard();
  }
}

function contentsOf(bytes: Buffer): Contents {
  return { size: bytes.length, read: (start, end) => wait(bytes.subarray(start, end)) };
}

function* openInPlace(half: Half, destination: Exclude<Destination, FileDestination>): Steps<Descriptor> {
  if (destination.kind === "in place") return yield* wait(half.open(destination.path, O_WRONLY));
  // What the program has printed to the descriptor comes first.
  const flush = (): void => standardGlobs.at(destination.fd)?.flushUnasked();
  yield* perform({ now: flush, later: () => Promise.resolve(holdingSignals(flush)) });
  if (hasKoffi()) return Descriptor.duplicate(destination.fd, destination.name);
  // Node has no `dup`.
  return yield* wait(half.open(`/dev/fd/${destination.fd}`, O_WRONLY | O_APPEND));
}

/** Runs `use` with a handle on `descriptor`, and closes both. It succeeds only if all the output has been written. */
function* throughHandle<Handle, Result>(
  half: Half<Handle>,
  descriptor: Descriptor,
  text: Change | undefined,
  use: (output: Output<Handle>) => Steps<Result>,
): Steps<Result> {
  const output = yield* wait(half.attach(descriptor, text));
  const watch = watchOutput(output.stream);
  let result: Result;
  try {
    result = yield* use(output);
    // A print after the close has no stream to report to.
    const failure = output.lastFailure();
    if (failure?.syscall === "write") watch.fail(failure);
  } finally {
    yield* wait(output.close(watch.fail));
  }
  watch.check();
  return result;
}
