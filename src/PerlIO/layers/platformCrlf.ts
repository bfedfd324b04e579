// The `:crlf` that a file gets by default on Windows. In an encoding such as UTF-16 a line end is not the bytes CR LF, so
// this layer moves above such an encoding. A `:crlf` that the program names stays where it was put, as in Perl.
import type { Codec } from "../../Encode/codec";
import type { Layer } from "../Layer";
import { asStrings, type Change, type Stack } from "../Stack";
import { Crlf } from "./crlf";
import { pushPerlio } from "./perlio";

export const pushPlatformCrlf: Change = (stack) =>
  stack.push((top) => Object.assign(new Crlf(asStrings(top)), { utf8: top.utf8, repeat: pushPlatformCrlf }));

const isDefaultCrlf = (layer: Layer): boolean => layer.repeat === pushPlatformCrlf;

/** Applies `change`, which pushes the layer for `codec`, and moves the default `:crlf` above it if need be. */
export function pushEncoding(stack: Stack, codec: Codec, change: Change): void {
  if (!isDefaultCrlf(stack.top) || codec.encode("\r\n", 0, 0).bytes.toString("latin1") === "\r\n") return change(stack);
  stack.pop();
  try {
    change(stack);
  } finally {
    pushPlatformCrlf(stack);
  }
}

/** Pops the default `:crlf`, before a layer that translates line ends itself is pushed. */
export function drop(stack: Stack): void {
  if (isDefaultCrlf(stack.top)) stack.pop();
}

/**
 * Removes the default `:crlf` before the program pushes its own, so that no line end is translated twice. If it lies under
 * an encoding, `encoding` gives the change that pushes that layer again.
 */
export function yieldToCrlf(stack: Stack, encoding: (name: string) => Change): void {
  const { name, argument, utf8 } = stack.top;
  const below = stack.named().at(-2);
  if (isDefaultCrlf(stack.top)) stack.top.repeat = undefined;
  if (name !== "encoding" || !below || !isDefaultCrlf(below)) return;
  stack.pop();
  stack.pop();
  encoding(argument!)(stack);
  stack.setUtf8(utf8);
}

/** `:pop`: removes the layer that was named last, even if the default `:crlf` has moved above it. */
export function pop(stack: Stack): void {
  const isLifted = isDefaultCrlf(stack.top) && stack.named().at(-2)?.name === "encoding";
  stack.pop();
  if (!isLifted) return;
  stack.pop();
  pushPlatformCrlf(stack);
}

/** `:raw`. The `:crlf` that it removes was also the file's buffer, so `:perlio` takes its place. */
export function makeRaw(stack: Stack): void {
  const wasBuffer = stack.named().some(({ name }) => name === "crlf");
  stack.makeRaw();
  if (wasBuffer && !stack.buffered) pushPerlio(stack);
}
