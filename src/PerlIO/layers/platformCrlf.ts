// The `:crlf` that a file gets on Windows without asking. It translates line ends as characters, so it goes over an
// encoding in which they are other bytes, where a `:crlf` that was asked for stays in its place, as in Perl.
import type { Codec } from "../../Encode/codec";
import type { Layer } from "../Layer";
import { asStrings, type Change, type Stack } from "../Stack";
import { Crlf } from "./crlf";
import { pushPerlio } from "./perlio";

export const pushPlatformCrlf: Change = (stack) =>
  stack.push((top) => Object.assign(new Crlf(asStrings(top)), { utf8: top.utf8, repeat: pushPlatformCrlf }));

const isUnasked = (layer: Layer): boolean => layer.repeat === pushPlatformCrlf;

/** Makes `change`, which pushes `codec`. */
export function pushEncoding(stack: Stack, codec: Codec, change: Change): void {
  if (!isUnasked(stack.top) || codec.encode("\r\n", 0, 0).bytes.toString("latin1") === "\r\n") return change(stack);
  stack.pop();
  try {
    change(stack);
  } finally {
    pushPlatformCrlf(stack);
  }
}

/** Takes it off the top, for a layer that deals with line ends itself. */
export function drop(stack: Stack): void {
  if (isUnasked(stack.top)) stack.pop();
}

/** Makes way for a `:crlf` that is asked for, so that no line end is translated twice. `encoding` makes that layer anew. */
export function yieldToCrlf(stack: Stack, encoding: (name: string) => Change): void {
  const { name, argument, utf8 } = stack.top;
  const below = stack.named().at(-2);
  if (isUnasked(stack.top)) stack.top.repeat = undefined;
  if (name !== "encoding" || !below || !isUnasked(below)) return;
  stack.pop();
  stack.pop();
  encoding(argument!)(stack);
  stack.setUtf8(utf8);
}

/** Takes off the layer that was named last. */
export function pop(stack: Stack): void {
  const isLifted = isUnasked(stack.top) && stack.named().at(-2)?.name === "encoding";
  stack.pop();
  if (!isLifted) return;
  stack.pop();
  pushPlatformCrlf(stack);
}

/** It was the file's buffer too, so `:perlio` takes its place. */
export function makeRaw(stack: Stack): void {
  const wasBuffer = stack.named().some(({ name }) => name === "crlf");
  stack.makeRaw();
  if (wasBuffer && !stack.buffered) pushPerlio(stack);
}
