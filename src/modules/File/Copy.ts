/**
 * Copying and moving files. Perl: `File::Copy`.
 *
 * @module perlio/File/Copy
 * @group Reference
 */
import { sinkOf, sourceOf } from "../../handle/pieces";
import { globOf, Handle } from "../../IO/Handle";
import { wrongType } from "../../base/arguments";
import { IOError } from "../../base/errors";
import { succeeds } from "../../files/attempt";
import * as system from "../../files/calls";
import { moveFile, pour, type Source, withSource, writeFrom } from "../../files/copying";
import { type Path, rawName, type RawName, scriptName } from "../../sys/paths";
import { syntax } from "../../files/syntax";
import { inside, lastName } from "../../files/syntax/parts";
import { emitWarning } from "../../base/warnings";

/**
 * Copies a file's bytes to another file, into a directory, or to a handle. A handle is used from its current position,
 * and stays open. Returns `true`, or `false` on failure and sets {@link errno}. Copying a file to itself fails with a
 * warning. Perl: `copy`.
 *
 * @param bufferSize - Must be a positive number, as in Perl, and has no effect.
 *
 * @example
 * ```ts
 * import { IO, STDOUT, die, errno } from "perlio";
 * import { copy } from "perlio/File/Copy";
 *
 * copy(IO.File.fromBytes("hello\n"), "greeting") || die(`greeting: ${errno}\n`);
 * copy("greeting", STDOUT);
 * // hello
 * ```
 * @group File::Copy
 */
export function copy(from: Path | Handle, to: Path | Handle, bufferSize?: number): boolean {
  checkCopyArguments(arguments.length, bufferSize);
  return succeeds(() => transfer(from, to, false));
}

/**
 * Like {@link copy}, but a new file gets the permissions of the original, less the umask. Returns `true`, or `false` on
 * failure and sets {@link errno}. Perl: `cp`.
 *
 * @group File::Copy
 */
export function cp(from: Path | Handle, to: Path | Handle, bufferSize?: number): boolean {
  checkCopyArguments(arguments.length, bufferSize);
  return succeeds(() => transfer(from, to, true));
}

/**
 * Renames a file, or moves it into a directory. Returns `true`, or `false` on failure and sets {@link errno}. A third
 * argument throws a `TypeError`: to move several files, call it for each. Perl: `move`.
 *
 * Between file systems, the file is copied with its permissions and times, and is removed only when the copy is
 * complete. A `Temp` stands for its name. Any other handle is copied from or to.
 *
 * @group File::Copy
 */
export function move(from: Path | Handle, to: Path | Handle): boolean {
  // A call such as move("a", "b", "dir") would overwrite b.
  if (arguments.length > 2) throw new TypeError(`move takes 2 arguments, not ${arguments.length}`);
  return succeeds(() => {
    const source = nameIfTemporary(from);
    if (source instanceof Handle) return transfer(source, to, false);
    const name = rawName(source, "from");
    if (to instanceof Handle) {
      transfer(source, to, false);
      return system.unlink(name);
    }
    moveFile(name, system.isFolder(name) ? rawName(to, "to") : destinationOf(source, to));
  });
}

export { move as mv };

/** A call such as copy("a", "b", "dir") would overwrite b. */
function checkCopyArguments(count: number, bufferSize: unknown): void {
  if (count > 3) throw new TypeError(`copy takes at most 3 arguments, not ${count}`);
  if (bufferSize === undefined || (typeof bufferSize === "number" && bufferSize > 0)) return;
  throw wrongType("the third argument of copy, the buffer size,", "a positive number", bufferSize);
}

/** Returns the name of a `Temp`, after flushing it. Anything else is returned as it is. */
function nameIfTemporary(file: Path | Handle): Path | Handle {
  if (!(file instanceof Handle && "filename" in file && typeof file.filename === "function")) return file;
  if (file.opened()) globOf(file).open("write").flush();
  return (file as { filename(): string }).filename();
}

function destinationOf(from: Path | Handle, to: Path): RawName {
  const name = rawName(to, "to");
  if (from instanceof Handle || !system.isFolder(name)) return name;
  return inside(syntax, name, lastName(syntax, rawName(from, "from")));
}

function transfer(from: Path | Handle, to: Path | Handle, keepsMode: boolean): void {
  const origin = from instanceof Handle ? from : rawName(from, "from");
  const destination = to instanceof Handle ? to : destinationOf(from, to);
  const original = refuseSame(origin, destination);
  const write = (source: Source): void => {
    if (destination instanceof Handle) pour(source, sinkOf(globOf(destination)));
    else writeFrom(destination, source, keepsMode ? original : undefined);
  };
  if (origin instanceof Handle) write(sourceOf(globOf(origin)));
  else withSource(origin, write);
}

/** Fails if both are one file, which a copy would empty or grow without end. Returns the status of `origin`, if any. */
function refuseSame(origin: RawName | Handle, destination: RawName | Handle): system.Stats | undefined {
  const [original, existing] = [statsOf(origin), statsOf(destination)];
  if (original?.isDirectory() && origin instanceof Handle) throw new IOError("EISDIR", "read");
  const isSame = original && existing && original.isFile() && system.isSameFile(original, existing);
  const isSameHandle = origin instanceof Handle && origin === destination;
  if (!isSame && !isSameHandle) return original;
  const [one, other] = [origin, destination].map((file) =>
    file instanceof Handle ? globOf(file).open("copy").context.path : scriptName(file),
  );
  emitWarning(`'${one}' and '${other}' are identical (not copied).\n`);
  throw new IOError("EINVAL", "copy", { path: one });
}

function statsOf(file: RawName | Handle): system.Stats | undefined {
  if (file instanceof Handle) return globOf(file).open("fstat").stack.device.descriptor?.stat();
  return system.ifPossible(() => system.statIfExists(file));
}
