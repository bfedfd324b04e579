/** How a system writes paths. Nothing here makes a system call, and a name may be text or raw. */
export interface PathSyntax {
  /** The separator that is written. */
  readonly separator: string;
  /** Matches one separator of any kind that is read. */
  readonly anySeparator: RegExp;
  /** Whether `character` is such a separator. */
  isSeparator(character: string | undefined): boolean;
  readonly ignoresCase: boolean;
  /** Whether a path from the root may still lack a drive. */
  readonly hasVolumes: boolean;
  readonly nullDevice: string;
  /** The characters that a backslash escapes in a glob pattern, or `undefined` for all. */
  readonly globEscapes: string | undefined;
  /** The drive or network share that `path` starts with, or "". */
  volumeOf(path: string): string;
  /** The drive that `path` starts with, such as `C:`, or "". A name may follow it with no separator. */
  driveOf(path: string): string;
  isAbsolute(path: string): boolean;
  /** Removes redundant separators and `.` names. Perl: `canonpath`. */
  tidy(path: string): string;
  joinFolders(folders: readonly string[]): string;
  joinFile(folders: readonly string[], file: string): string;
  split(path: string): [volume: string, folders: string, file: string];
  unsplit(volume: string, folders: string, file: string): string;
  /** The directories in the value of `PATH`. */
  searchPath(value: string | undefined): string[];
  /** Where temporary files may go, best first. */
  temporaryFolders(environment: Readonly<Record<string, string | undefined>>): (string | undefined)[];
}
