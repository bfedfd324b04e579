/** How a system writes paths. Nothing here looks at a disk, and a name may be text or raw. */
export interface PathSyntax {
  /** The separator that is written. */
  readonly separator: string;
  /** Matches one separator of any kind that is read. */
  readonly anySeparator: RegExp;
  readonly ignoresCase: boolean;
  /** Whether a path from the root may still lack a drive. */
  readonly hasVolumes: boolean;
  readonly nullDevice: string;
  /** The characters that a backslash takes the meaning from in a glob, or undefined for all. */
  readonly globEscapes: string | undefined;
  /** The drive or network share that `path` starts with, or "". */
  volumeOf(path: string): string;
  /** The part of `path` that is a drive, which the next name follows with no separator, or "". */
  driveOf(path: string): string;
  isAbsolute(path: string): boolean;
  /** Without the separators and dots that say nothing. */
  tidy(path: string): string;
  joinFolders(folders: readonly string[]): string;
  joinFile(folders: readonly string[], file: string): string;
  split(path: string): [volume: string, folders: string, file: string];
  unsplit(volume: string, folders: string, file: string): string;
  /** The folders in the value of `PATH`. */
  searchPath(value: string | undefined): string[];
  /** Where temporary files may go, best first. */
  temporaryFolders(environment: Readonly<Record<string, string | undefined>>): (string | undefined)[];
}
