import type { Context } from "../PerlIO/Context";
import type { LayerSpec } from "../PerlIO/layerString";
import type { Change } from "../PerlIO/Stack";
import type { Stream } from "../PerlIO/Stream";
import type { Descriptor } from "../sys/Descriptor";
import type { OpenMode } from "./modes";

export interface OpenRequest {
  /** What the caller gave, except that a dup mode has a Stream or a number. */
  target: unknown;
  mode: OpenMode;
  permissions?: number | undefined;
  /** For a command: starts it, and returns the program's end of the pipe. The caller then waits for the command. */
  startCommand?: () => Descriptor;
  /** In place of the layers that the mode names or the program prefers. */
  layers?: readonly LayerSpec[];
  /** Pushed last. */
  then?: Change;
  /** In place of the default layers, unless the mode names some. */
  inherited?: readonly Change[] | undefined;
  /** Is shown the descriptor before any layer is. */
  place?: (descriptor: Descriptor) => void;
}

/** A layer with a say in the opening. It calls `openBelow`, or assembles `changes`, itself first, on its own device. */
export interface Opener extends Change {
  open(request: OpenRequest, context: Context, changes: readonly Change[], openBelow: () => Stream): Stream;
}
