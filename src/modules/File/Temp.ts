/**
 * Temporary files and folders. Their names cannot be guessed, and they are made exclusively, for their owner alone.
 * Perl: `File::Temp`.
 *
 * @module perlio/File/Temp
 * @group For ported scripts
 */
import type { Glob } from "../../handle/Glob";
import { openInto } from "../../handle/openInto";
import { File } from "../../IO/File";
import { globOf } from "../../IO/Handle";
import { parseMode } from "../../open/modes";
import { die } from "../../script";
import { checkOptions, checkString, wrongType } from "../../base/arguments";
import { O_BINARY, O_CREAT, O_EXCL, O_RDWR } from "../../sys/constants";
import { setErrno } from "../../base/errno";
import { IOError } from "../../base/errors";
import { removeLater } from "../../files/cleanup";
import { mkdir } from "../../files/calls";
import { literalName, type Path, rawBytes, type RawName, scriptName } from "../../sys/paths";
import { syntax } from "../../files/syntax";
import { lastName } from "../../files/syntax/parts";
import { createUniqueSync, fromTemplate } from "../../files/temporary";
import { temporaryFolder } from "../../files/temporaryFolder";

/**
 * Where a temporary file or folder goes, what it is called, and whether it is removed.
 *
 * @group Types
 */
export interface TempOptions {
  /** The name, ending in at least four Xs, which are replaced. Alone, it is relative to the current folder. */
  TEMPLATE?: string | undefined;
  /** The folder to make it in. With no template either, that is the system's. */
  DIR?: Path | undefined;
  /** Whether a template goes in the system's folder. */
  TMPDIR?: boolean | number | undefined;
  /** Follows the Xs in the name of a file. */
  SUFFIX?: string | undefined;
  /** Whether a file is removed: by default that of a {@link Temp} is, and that of {@link tempfile} is not. */
  UNLINK?: boolean | number | undefined;
  /** Whether a folder is removed at the end of the program, with all that is in it. By default it is not. */
  CLEANUP?: boolean | number | undefined;
}

/**
 * A new file, open for reading and writing, that is removed at the end of its `using` block or else of the program.
 * `close()` leaves it in place. A failure to make it is thrown, as by `die`.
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

  /** Makes the file, with a handle in autodie mode. */
  constructor(options?: TempOptions);
  /** The same with a template. */
  constructor(template: string, options?: TempOptions);
  constructor(first?: string | TempOptions, second?: TempOptions) {
    super();
    const options = optionsOf(first, second);
    const name = createFile(globOf(this), options);
    this.#name = scriptName(name);
    this.#remove = (options.UNLINK ?? true) ? removeLater(name, "file") : undefined;
  }

  /** Makes the file, with a handle that follows Perl's convention. */
  static override new<T extends Temp>(this: new () => T, options?: TempOptions): T;
  /** The same with a template. */
  static override new<T extends Temp>(this: new () => T, template: string, options?: TempOptions): T;
  /** A `Temp` opens no file that is there already. @hidden */
  static override new(...args: never[]): never;
  static override new(this: new (...args: unknown[]) => Temp, ...args: unknown[]): Temp {
    const file = new this(...args);
    globOf(file).autodie = false;
    return file;
  }

  /** The name of the file. */
  filename(): string {
    return this.#name;
  }

  /** The name of the file. */
  override toString(): string {
    return this.#name;
  }

  /** Closes the file, and removes it. */
  override [Symbol.dispose](): void {
    try {
      super[Symbol.dispose]();
    } finally {
      this.#remove?.();
    }
  }
}

/**
 * Makes a file, and returns a handle that reads and writes it, and its name. With `UNLINK` it is removed at the end of
 * the program. A failure is thrown, as by `die`.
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
export function tempfile(first?: string | TempOptions, second?: TempOptions): [File, string] {
  const options = optionsOf(first, second);
  const handle = File.new();
  const name = createFile(globOf(handle), options);
  if (options.UNLINK) removeLater(name, "file");
  return [handle, scriptName(name)];
}

/**
 * Makes a folder, and returns its name. With `CLEANUP` it is removed at the end of the program. A failure is thrown, as
 * by `die`.
 *
 * @group File::Temp
 */
export function tempdir(options?: TempOptions): string;
/** The same with a template. @group File::Temp */
export function tempdir(template: string | undefined, options?: TempOptions): string;
export function tempdir(first?: string | TempOptions, second?: TempOptions): string {
  const options = optionsOf(first, second);
  const name = orDie(() => createUniqueSync(fromTemplate(templateOf(options, "folder")), (path) => mkdir(path, 0o700)));
  if (options.CLEANUP) removeLater(name, "folder");
  return scriptName(name);
}

function optionsOf(first: string | TempOptions | undefined, second: TempOptions | undefined): TempOptions {
  const options = (typeof first === "string" ? second : (first ?? second)) ?? {};
  checkOptions(options, ["TEMPLATE", "DIR", "TMPDIR", "SUFFIX", "UNLINK", "CLEANUP"]);
  return typeof first === "string" ? { ...options, TEMPLATE: first } : options;
}

function templateOf({ TEMPLATE, DIR, TMPDIR }: TempOptions, kind: "file" | "folder"): RawName {
  const template = literalName(checkString("template", TEMPLATE ?? "XXXXXXXXXX"));
  if (!template.endsWith("XXXX")) throw wrongType("template", "a name that ends in at least four Xs", TEMPLATE);
  const folder = DIR ? literalName(DIR, "DIR") : TMPDIR || TEMPLATE == null ? temporaryFolder() : undefined;
  if (folder === undefined) return template;
  return syntax.joinFile([folder], kind === "folder" ? lastName(syntax, template) : template);
}

function createFile(glob: Glob, options: TempOptions): RawName {
  const mode = parseMode(O_RDWR | O_CREAT | O_EXCL | O_BINARY);
  const open = (name: RawName): void =>
    glob.throwing(() => openInto(glob, { target: rawBytes(name), mode, permissions: 0o600, layers: [] }));
  const suffix = checkString("SUFFIX", options.SUFFIX ?? "");
  return orDie(() => createUniqueSync(fromTemplate(templateOf(options, "file"), literalName(suffix)), open));
}

function orDie(make: () => RawName): RawName {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof IOError)) throw error;
    setErrno(error.code);
    // Its own ten frames are all within the library.
    Error.captureStackTrace(error, orDie);
    return die(error);
  }
}
