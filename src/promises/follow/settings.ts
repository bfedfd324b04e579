import { changeFor, TEXT_OPTIONS, type TextOptions } from "../../open/textOptions";
import { isPath, nameInErrors, type Path, systemPath, type SystemPath } from "../../sys/paths";
import { checkFunction, checkLength, checkOptions, wrongType } from "../../base/arguments";
import { type Abortable, takeSignal } from "../signals";
import { type Checkpoint, type Place, placeOf } from "./checkpoints";
import type { Gap } from "./gaps";

/**
 * The options of {@link follow}. Those of {@link openText} say how the log is decoded.
 *
 * @group Following
 */
export interface FollowOptions extends TextOptions {
  /**
   * Where to start: at the `"start"` of the log (the default), at its `"end"`, `last` lines before its end, or after the
   * line of a checkpoint.
   */
  from?:
    | "start"
    | "end"
    | {
        /** How many of the log's last lines to start with. */
        last: number;
      }
    | Checkpoint
    | undefined;
  /**
   * Where to find lines that left the log before they were read: `true` for logrotate's usual names, such as `app.log.1`
   * and `app.log-20260301.gz`, or a glob. A glob without a directory is matched in the log's directory.
   */
  rotated?: boolean | string | undefined;
  /** Is called, and awaited, when lines were or may have been missed. Without it, `follow` gives a warning. */
  onGap?: ((gap: Gap) => unknown) | undefined;
  /** The most characters in a line. A longer line is cut to this length, and comes with `truncated: true`. */
  maxLength?: number | undefined;
  /** Ends the loop without an error. */
  signal?: Abortable["signal"];
}

/** The arguments of `follow`, checked and with their defaults. */
export interface Settings {
  path: SystemPath;
  from: "start" | { last: number } | Place;
  rotated: boolean | string;
  onGap: ((gap: Gap) => unknown) | undefined;
  maxLength: number;
  signal: AbortSignal | undefined;
  textOptions: TextOptions;
}

const OWN_OPTIONS = ["from", "rotated", "onGap", "maxLength", "signal"];

export function settingsOf(target: Path, options: FollowOptions): Settings {
  if (!isPath(target)) throw wrongType("path", "a path", target);
  const path = systemPath(target);
  checkOptions(options, [...OWN_OPTIONS, ...TEXT_OPTIONS]);
  const [signal, { from = "start", rotated = false, onGap, maxLength = Infinity, ...textOptions }] =
    takeSignal(options);
  if (typeof rotated !== "boolean" && (typeof rotated !== "string" || rotated === "")) {
    throw wrongType("rotated", "true, false or a glob", rotated);
  }
  if (onGap !== undefined) checkFunction("onGap", onGap);
  checkLength("maxLength", maxLength);
  // This throws for a bad text option.
  changeFor(textOptions, nameInErrors(path));
  return { path, from: startOf(from), rotated, onGap, maxLength, signal, textOptions };
}

function startOf(from: unknown): Settings["from"] {
  if (from === "start") return from;
  if (from === "end") return { last: 0 };
  const isLast = typeof from === "object" && from !== null && "last" in from && !("version" in from);
  return isLast ? { last: checkLength("from.last", from.last) } : placeOf(from);
}
