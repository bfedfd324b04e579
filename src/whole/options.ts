// The options of the functions that write a whole file.
import { checkChoice, checkOptions, wrongType } from "../base/arguments";
import { changeFor, TEXT_OPTIONS, type TextOptions } from "../open/textOptions";
import { isPath, nameInErrors, type Path, systemPath } from "../sys/paths";

/**
 * The options of {@link writeText} and {@link replaceFile}.
 *
 * @group Types
 */
export interface WriteOptions extends TextOptions {
  /**
   * With `false`, the call does not wait for the disk. Readers still see the old contents or the new, but a power cut
   * may leave the file empty. The default is `true`.
   */
  sync?: boolean | undefined;
  /**
   * With `"inPlace"`, a file that cannot be replaced, such as a mount point or a file in a read-only directory, is
   * overwritten once the new contents are complete. Readers may see it half written.
   */
  fallback?: "inPlace" | undefined;
}

/**
 * The options of {@link editText}.
 *
 * @group Types
 */
export interface EditOptions extends WriteOptions {
  /** With `true`, a missing file is edited as `""`, and created if `edit` returns any text. */
  create?: boolean | undefined;
}

/** How a file is to be saved. */
export interface Saving {
  /** The options for the text layer. It is `undefined` if none was given. */
  format: TextOptions | undefined;
  permissions: number | undefined;
  sync: boolean;
  mayOverwrite: boolean;
}

const WRITE_OPTIONS = [...TEXT_OPTIONS, "sync", "fallback"];

/** Throws unless `path` is a path. Returns what errors call it. */
export function checkPath(path: Path): string {
  if (!isPath(path)) throw wrongType("path", "a path", path);
  return nameInErrors(systemPath(path));
}

/** Throws for a bad option. `further` are the names of options that the caller checks. */
export function savingOf(options: WriteOptions, name: string, further: readonly string[] = []): Saving {
  checkOptions(options, [...WRITE_OPTIONS, ...further]);
  const { encoding, newline, bom, invalid, permissions, sync, fallback } = options;
  const format = { encoding, newline, bom, invalid };
  const hasFormat = Object.values(format).some((value) => value !== undefined);
  if (hasFormat || permissions !== undefined) changeFor({ ...format, permissions }, name);
  return {
    format: hasFormat ? format : undefined,
    permissions: permissions ?? undefined,
    sync: checkChoice("sync", sync ?? true, [true, false]),
    mayOverwrite: fallback != null && checkChoice("fallback", fallback, ["inPlace"]) === "inPlace",
  };
}
