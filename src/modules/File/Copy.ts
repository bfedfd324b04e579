/**
 * Copying and moving files. Perl: `File::Copy`.
 *
 * @module perlio/File/Copy
 * @group For ported scripts
 */
import { sinkOf, sourceOf } from "../../handle/pieces";
import { globOf, Handle } from "../../IO/Handle";
import { IOError } from "../../base/errors";
import { succeeds } from "../../files/attempt";
import * as system from "../../files/calls";
import { moveFile, pour, type Source, withSource, writeFrom } from "../../files/copying";
import { type Path, rawName, type RawName, scriptName } from "../../sys/paths";
import { syntax } from "../../files/syntax";
import { inside, lastName } from "../../files/syntax/parts";
import { emitWarning } from "../../base/warnings";

/**
 * Copies a file's bytes to another file, into a folder, or to a handle. A handle is used from where it is, and stays
 * open. Returns `false` on failure, and with a warning if both are the same file.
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
export function copy(from: Path | Handle, to: Path | Handle): boolean {
  return succeeds(() => transfer(from, to, false));
}

/**
 * As {@link copy}, but a new file gets the permissions of the original, less the umask.
 *
 * @group File::Copy
 */
export function cp(from: Path | Handle, to: Path | Handle): boolean {
  return succeeds(() => transfer(from, to, true));
}

/**
 * Renames a file, or moves it into a folder. To another file system it is copied, with its permissions and times, and
 * removed only when the copy is whole. A `Temp` stands for its name; any other handle is copied from or to. Returns
 * `false` on failure.
 *
 * @group File::Copy
 */
export function move(from: Path | Handle, to: Path | Handle): boolean {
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

/** A file that is copied to itself would be emptied, or grow without end. Returns what is known of `origin`. */
function refuseSame(origin: RawName | Handle, destination: RawName | Handle): system.Stats | undefined {
  const [original, existing] = [statsOf(origin), statsOf(destination)];
  if (original?.isDirectory() && origin instanceof Handle) throw new IOError("EISDIR", "read");
  const isSame = original && existing && original.isFile() && system.isSameFile(original, existing);
  if (!isSame && (origin !== destination || typeof origin === "string")) return original;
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
