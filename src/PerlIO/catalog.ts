// Every layer that a layer string can name. Each file is loaded when its layer is first named.
import type { Codec } from "../Encode/codec";
import { IOError, Refusal } from "../base/errors";
import { lazily } from "../base/lazily";
import { platform } from "../sys/platform";
import type { Context } from "./Context";
import { pushPerlio } from "./layers/perlio";
import type { LayerSpec } from "./layerString";
import { asBuffers, asStrings, type Change } from "./Stack";

const registry = lazily(() => require("../Encode/registry") as typeof import("../Encode/registry"));
const crlf = lazily(() => require("./layers/crlf") as typeof import("./layers/crlf"));
const encoding = lazily(() => require("./layers/encoding") as typeof import("./layers/encoding"));
const platformCrlf = lazily(() => require("./layers/platformCrlf") as typeof import("./layers/platformCrlf"));

/** The platform's own `:crlf`, by a name that no layer string can hold. */
export const PLATFORM_CRLF: LayerSpec = { name: "(crlf)" };

/** Checks the argument, and throws before any file is touched if it is no good. */
type Definition = (argument: string | undefined, context: Pick<Context, "path" | "access">) => Change;

export function requireCodec(name: string, path: string): Codec {
  const codec = registry().findCodec(name);
  if (!codec) throw new Refusal("EINVAL", "open", { path, reason: `Cannot find encoding "${name}"` });
  return codec;
}

const definitions = new Map<string, Definition>();

export function defineLayer(name: string, definition: Definition): void {
  definitions.set(name, definition);
}

export function isLayerName(name: string): boolean {
  return definitions.has(name);
}

defineLayer("unix", () => (stack) => stack.strip());
defineLayer("scalar", () => () => {});
defineLayer("perlio", () => pushPerlio);
defineLayer("utf8", () => (stack) => stack.setUtf8(true));
defineLayer("bytes", () => (stack) => stack.setUtf8(false));
defineLayer("raw", () => (stack) => (platform.usesCrlf ? platformCrlf().makeRaw(stack) : stack.makeRaw()));
defineLayer("pop", () => (stack) => (platform.usesCrlf ? platformCrlf().pop(stack) : stack.pop()));
defineLayer(PLATFORM_CRLF.name, () => platformCrlf().pushPlatformCrlf);

defineLayer("crlf", (_, { path }) => (stack) => {
  const { Crlf } = crlf();
  if (platform.usesCrlf) platformCrlf().yieldToCrlf(stack, (name) => pushingCodec(requireCodec(name, path)));
  if (stack.top.name !== "crlf") stack.push((top) => Object.assign(new Crlf(asStrings(top)), { utf8: top.utf8 }));
});

function pushingCodec(codec: Codec): Change {
  const { encodingLayer } = encoding();
  return (stack) => stack.push((top) => encodingLayer(asBuffers(top), codec));
}

defineLayer("encoding", (name = "", { path }) => {
  const codec = requireCodec(name, path);
  const push = pushingCodec(codec);
  return platform.usesCrlf ? (stack) => platformCrlf().pushEncoding(stack, codec, push) : push;
});

defineLayer("text", (argument, { path }) => {
  if (argument !== undefined)
    throw new IOError("EINVAL", "open", { path, reason: ":text takes no argument; see openText" });
  const { pushText } = require("./layers/text") as typeof import("./layers/text");
  return (stack) => {
    if (platform.usesCrlf) platformCrlf().drop(stack);
    pushText(stack, {});
  };
});

defineLayer("gzip", (argument, { path, access }) => {
  if (argument !== undefined && argument !== "autopop")
    throw new IOError("EINVAL", "open", { path, reason: ":gzip takes no argument but autopop" });
  if (access.read && access.write)
    throw new IOError("EINVAL", "open", { path, reason: ":gzip can read a file or write it, but not both" });
  const { pushGzip } = require("./layers/gzip") as typeof import("./layers/gzip");
  return (stack) => pushGzip(stack, argument !== undefined);
});

defineLayer("mmap", () => (stack) => {
  const { Mmap } = require("./layers/mmap") as typeof import("./layers/mmap");
  stack.push((top) => new Mmap(top, stack.device));
});

defineLayer("stdio", () => (require("./layers/stdio") as typeof import("./layers/stdio")).pushStdio);

export function prepareLayers(specs: readonly LayerSpec[], context: Pick<Context, "path" | "access">): Change[] {
  return specs.map(({ name, argument }) => {
    const definition = definitions.get(name);
    if (definition) return definition(argument, context);
    throw new IOError("ENOENT", "open", { path: context.path, reason: `Unknown PerlIO layer "${name}"` });
  });
}
