/**
 * Temporary files and directories. Their names cannot be guessed, they are created exclusively, and by default only their
 * owner has access.
 * Perl: `File::Temp`.
 *
 * @module perlio/File/Temp
 * @group Reference
 */
import type { Glob } from "../../handle/Glob";
import { openInto } from "../../handle/openInto";
import { File } from "../../IO/File";
import { globOf } from "../../IO/Handle";
import { parseMode } from "../../open/modes";
import { die } from "../../script";
import { checkInteger, checkOptions, checkString, wrongType } from "../../base/arguments";
import { O_BINARY, O_CREAT, O_EXCL, O_RDWR } from "../../sys/constants";
import { isWindows } from "../../sys/native";
import { IOError } from "../../base/errors";
import { removeLater } from "../../files/cleanup";
import * as system from "../../files/calls";
import { asFatal } from "../../files/fatal";
import { literalName, type Path, rawBytes, type RawName, scriptName } from "../../sys/paths";
import { syntax } from "../../files/syntax";
import { lastName, parentOf } from "../../files/syntax/parts";
import { createUniqueSync, fromTemplate } from "../../files/temporary";
import { temporaryFolder } from "../../files/temporaryFolder";

/**
 * Where a temporary file or directory is created, what it is called, and whether it is removed. The keys may be in upper
 * or lower case.
 *
 * @group Types
 */
export interface TempOptions {
  /** The name. It ends in at least four Xs, which are replaced. Without `DIR` it is relative to the current directory. */
  TEMPLATE?: string | undefined;
  /** The directory to create it in. Without `DIR` and a template, that is the system's temporary directory. */
  DIR?: Path | undefined;
  /** Whether a template is relative to the system's temporary directory. */
  TMPDIR?: boolean | number | undefined;
  /** The text after the Xs in the name of a file. */
  SUFFIX?: string | undefined;
  /** Whether the file is removed. The default is true for a {@link Temp}, and false for {@link tempfile}. */
  UNLINK?: boolean | number | undefined;
  /** Whether the directory is removed with its contents. The default is true for `newdir`, and false for {@link tempdir}. */
  CLEANUP?: boolean | number | undefined;
  /** If it is false, {@link tempfile} only chooses a name, and creates and removes nothing. */
  OPEN?: boolean | number | undefined;
  /** The permissions of the file, less the umask. Without it they are 0o600, whatever the umask. */
  PERMS?: number | undefined;
  /** The same as `TEMPLATE`. */
  template?: TempOptions["TEMPLATE"];
  /** The same as `DIR`. */
  dir?: TempOptions["DIR"];
  /** The same as `TMPDIR`. */
  tmpdir?: TempOptions["TMPDIR"];
  /** The same as `SUFFIX`. */
  suffix?: TempOptions["SUFFIX"];
  /** The same as `UNLINK`. */
  unlink?: TempOptions["UNLINK"];
  /** The same as `CLEANUP`. */
  cleanup?: TempOptions["CLEANUP"];
  /** The same as `OPEN`. */
  open?: TempOptions["OPEN"];
  /** The same as `PERMS`. */
  perms?: TempOptions["PERMS"];
}

/**
 * A temporary directory from {@link Temp.newdir}.
 *
 * @group Types
 */
export interface TempDir {
  /** Returns the name of the directory. Perl: `dirname`. */
  dirname(): string;
  /** Returns the name of the directory. */
  toString(): string;
  /** Removes the directory with its contents, unless `CLEANUP` was false. What cannot be removed gets a warning. */
  [Symbol.dispose](): void;
}

/** @inline */
type NameOnly = TempOptions & ({ OPEN: false | 0 } | { open: false | 0 });

const OPTION_NAMES = ["TEMPLATE", "DIR", "TMPDIR", "SUFFIX", "UNLINK", "CLEANUP", "OPEN", "PERMS"];

/**
 * A new file that is open for reading and writing. It is removed at the end of its `using` block, or else of the program.
 * `close()` leaves it in place. If it cannot be created, an {@link IOError} is thrown as by {@link die}. Perl: `File::Temp`.
 *
 * @example
 * ```ts
 * import { Temp } from "perlio/File/Temp";
 *
 * using list = Temp.new({ SUFFIX: ".txt" });
 * list.say("one");
 * list.close();
 * console.log(list.filename().endsWith(".txt")); // true
 * ```
 * @group File::Temp
 */
export class Temp extends File {
  readonly #name: string;
  readonly #remove: (() => void) | undefined;

  /** Creates the file. The handle is in autodie mode. */
  constructor(options?: TempOptions);
  /** The same with a template. */
  constructor(template: string, options?: TempOptions);
  constructor(first?: string | TempOptions, second?: TempOptions) {
    super();
    const options = optionsOf(first, second);
    const name = orDie(new.target, () => createFile(globOf(this), options));
    this.#name = scriptName(name);
    this.#remove = (options.UNLINK ?? true) ? removeLater(name, "file") : undefined;
  }

  /** Creates the file, and returns a handle that is not in autodie mode. A failure to create it throws. */
  static override new<T extends Temp>(this: new () => T, options?: TempOptions): T;
  /** The same with a template. */
  static override new<T extends Temp>(this: new () => T, template: string, options?: TempOptions): T;
  /** Hides the forms of `IO.File.new` that open an existing file. @hidden */
  static override new(...args: never[]): never;
  static override new(this: new (...args: unknown[]) => Temp, ...args: unknown[]): Temp {
    const file = new this(...args);
    globOf(file).autodie = false;
    return file;
  }

  /**
   * Creates a directory, and returns an object with its name. The directory is removed with its contents at the end of the
   * object's `using` block, or else of the program. A failure throws an {@link IOError}, as by {@link die}.
   * Perl: `File::Temp->newdir`.
   *
   * @example
   * ```ts
   * import { writeText } from "perlio";
   * import { Temp } from "perlio/File/Temp";
   *
   * using work = Temp.newdir();
   * writeText(`${work.dirname()}/notes.txt`, "scratch\n");
   * ```
   */
  static newdir(this: void, options?: TempOptions): TempDir;
  /** The same with a template. */
  static newdir(this: void, template: string | undefined, options?: TempOptions): TempDir;
  static newdir(this: void, first?: string | TempOptions, second?: TempOptions): TempDir {
    const options = optionsOf(first, second);
    const path = orDie(Temp.newdir, () => createDirectory(options));
    const remove = (options.CLEANUP ?? true) ? removeLater(path, "folder") : undefined;
    const name = scriptName(path);
    return { dirname: () => name, toString: () => name, [Symbol.dispose]: () => remove?.() };
  }

  /** Returns the name of the file. Perl: `filename`. */
  filename(): string {
    return this.#name;
  }

  /** Returns the name of the file. */
  override toString(): string {
    return this.#name;
  }

  /** Closes the file, and removes it unless `UNLINK` was false. A failure to close it throws. */
  override [Symbol.dispose](): void {
    try {
      super[Symbol.dispose]();
    } finally {
      this.#remove?.();
    }
  }
}

/**
 * With `OPEN: 0`, returns `undefined` and a name that is free now. Another program may take that name before you use it.
 *
 * @group File::Temp
 */
export function tempfile(options: NameOnly): [handle: undefined, name: string];
/** The same with a template. @group File::Temp */
export function tempfile(template: string | undefined, options: NameOnly): [handle: undefined, name: string];
/**
 * Creates a file, and returns a handle that reads and writes it, and its name. With `UNLINK` it is removed at the end of
 * the program. A failure throws an {@link IOError}, as by {@link die}. Perl: `tempfile`.
 *
 * @example
 * ```ts
 * import { tempdir, tempfile } from "perlio/File/Temp";
 *
 * const [out, name] = tempfile("partXXXXXX", { DIR: tempdir({ CLEANUP: true }) });
 * out.say("this is ", name);
 * ```
 * @group File::Temp
 */
export function tempfile(options?: TempOptions): [handle: File, name: string];
/** The same with a template. @group File::Temp */
export function tempfile(template: string | undefined, options?: TempOptions): [handle: File, name: string];
export function tempfile(first?: string | TempOptions, second?: TempOptions): [File | undefined, string] {
  const options = optionsOf(first, second);
  if (!(options.OPEN ?? true)) return [undefined, scriptName(orDie(tempfile, () => withFreeName(options, checkFree)))];
  const handle = File.new();
  const name = orDie(tempfile, () => createFile(globOf(handle), options));
  if (options.UNLINK) removeLater(name, "file");
  return [handle, scriptName(name)];
}

/**
 * Creates a directory, and returns its name. With `CLEANUP` it is removed at the end of the program. A failure throws an
 * {@link IOError}, as by {@link die}. Perl: `tempdir`.
 *
 * @group File::Temp
 */
export function tempdir(options?: TempOptions): string;
/** The same with a template. @group File::Temp */
export function tempdir(template: string | undefined, options?: TempOptions): string;
export function tempdir(first?: string | TempOptions, second?: TempOptions): string {
  const options = optionsOf(first, second);
  const name = orDie(tempdir, () => createDirectory(options));
  if (options.CLEANUP) removeLater(name, "folder");
  return scriptName(name);
}

/** Returns the options with their keys in upper case, and with the template among them. */
function optionsOf(first: string | TempOptions | undefined, second: TempOptions | undefined): TempOptions {
  const given = (typeof first === "string" ? second : (first ?? second)) ?? {};
  if (typeof given !== "object") throw wrongType("options", "an object", given);
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) options[key.toUpperCase()] ??= value;
  checkOptions(options, OPTION_NAMES);
  return typeof first === "string" ? { ...options, TEMPLATE: first } : options;
}

function templateOf({ TEMPLATE, DIR, TMPDIR }: TempOptions, kind: "file" | "folder"): RawName {
  const template = literalName(checkString("template", TEMPLATE ?? "XXXXXXXXXX"));
  if (!template.endsWith("XXXX")) throw wrongType("template", "a name that ends in at least four Xs", TEMPLATE);
  const folder = DIR ? literalName(DIR, "DIR") : TMPDIR || TEMPLATE == null ? temporaryFolder() : undefined;
  if (folder === undefined) return template;
  return syntax.joinFile([folder], kind === "folder" ? lastName(syntax, template) : template);
}

/** Calls `claim` with new names for a file until it does not fail with EEXIST, and returns that name. */
function withFreeName(options: TempOptions, claim: (name: RawName) => void): RawName {
  const suffix = literalName(checkString("SUFFIX", options.SUFFIX ?? ""));
  return createUniqueSync(fromTemplate(templateOf(options, "file"), suffix), claim);
}

/** Fails if the name is taken, or if its directory is missing. */
function checkFree(name: RawName): void {
  system.stat(`${parentOf(syntax, name)}/`);
  if (system.lstatIfExists(name)) throw new IOError("EEXIST", "lstat", { path: scriptName(name) });
}

function createFile(glob: Glob, options: TempOptions): RawName {
  const mode = parseMode(O_RDWR | O_CREAT | O_EXCL | O_BINARY);
  const permissions = checkInteger("PERMS", options.PERMS ?? 0o600, 0);
  const name = withFreeName(options, (candidate) =>
    glob.throwing(() => openInto(glob, { target: rawBytes(candidate), mode, permissions, layers: [] })),
  );
  if (options.PERMS === undefined) restoreOwnerAccess(glob.open("fchmod").descriptorFor("fchmod"), permissions);
  return name;
}

function createDirectory(options: TempOptions): RawName {
  const name = createUniqueSync(fromTemplate(templateOf(options, "folder")), (path) => system.mkdir(path, 0o700));
  restoreOwnerAccess(name, 0o700);
  return name;
}

/** Gives back the permissions that a strict umask has taken from the owner. Windows has no umask. */
function restoreOwnerAccess(file: system.NameOrOpen, permissions: number): void {
  if (isWindows) return;
  system.ifPossible(() => {
    const { mode } = system.stat(file);
    if ((mode & permissions) !== permissions) system.chmod(file, (mode | permissions) & 0o7777);
  });
}

function orDie(caller: object, create: () => RawName): RawName {
  try {
    return create();
  } catch (error) {
    return die(asFatal(error, caller));
  }
}
