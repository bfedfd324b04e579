import { latin1 } from "../Encode/codecs/latin1";
import { IOError } from "../base/errors";
import { lazily } from "../base/lazily";
import { Decoding } from "./Decoding";
import { type Device, Filter, isCustom, type Layer } from "./Layer";

export const MOST_LAYERS = 64;
const TEXT_LAYERS = ["crlf", "encoding", "text"];

/** What naming a layer does to a stack. */
export type Change = (stack: Stack) => void;

export const laxUtf8 = lazily(
  () => (require("../Encode/codecs/utf8") as typeof import("../Encode/codecs/utf8")).laxUtf8,
);
const adapter = lazily(() => require("./AsBuffers") as typeof import("./AsBuffers"));

/** `layer`, or an adapter that shows it as Buffers. */
export function asBuffers(layer: Layer): Layer<Buffer> {
  if (layer.unit === "buffer") return layer as Layer<Buffer>;
  return new (adapter().AsBuffers)(layer as Layer<string>);
}

/** `layer`, or an adapter that shows it as strings. */
export function asStrings(layer: Layer): Layer<string> {
  return layer.unit === "buffer"
    ? new Decoding(layer as Layer<Buffer>, latin1, "byte string")
    : (layer as Layer<string>);
}

/** The layer whose strings are what the program should see, by the UTF8 flag of `top`. */
function frontFor(top: Layer): Layer<string> {
  if (top.unit === (top.utf8 ? "text" : "byte string")) return top as Layer<string>;
  return top.utf8 ? new Decoding(asBuffers(top), laxUtf8(), "text") : asStrings(asBuffers(top));
}

/** The layers of one stream: a chain from `front`, through the named layer `top`, down to `bottom`. */
export class Stack {
  top: Layer;
  private adapted: Layer<string> | undefined = undefined;

  /** `bottom` is the device, except in the stream that a custom layer is given over the layers below it. */
  constructor(
    public device: Device,
    public bottom: Layer = device,
  ) {
    this.top = bottom;
  }

  get front(): Layer<string> {
    this.adapted ??= frontFor(this.top);
    return this.adapted;
  }

  /** Whether `front` has been made. It has not while the layers are being changed. */
  get fronted(): boolean {
    return this.adapted !== undefined;
  }

  /** Whether any layer buffers. */
  get buffered(): boolean {
    return this.top.name !== "unix" && this.top.name !== "scalar";
  }

  /** Every layer, from the front down. */
  layers(): Layer[] {
    let layer: Layer = this.adapted ?? this.top;
    const layers = [layer];
    while (layer !== this.bottom) {
      layer = (layer as Filter).below;
      layers.push(layer);
    }
    return layers;
  }

  /** The layers that a layer string would name, from the bottom up. */
  named(): Layer[] {
    return this.layers()
      .filter((layer) => layer.name !== undefined)
      .reverse();
  }

  /** The layers as Perl's `get_layers` lists them, from the bottom up. */
  layerNames(): string[] {
    return this.named().flatMap(({ name, argument, utf8 }) => {
      const label = argument === undefined ? name! : `${name}(${argument})`;
      return utf8 ? [label, "utf8"] : [label];
    });
  }

  /** The descriptor's number as the layers give it, or -1. */
  fileno(): number {
    for (const layer of this.layers()) {
      const fd = isCustom(layer) ? layer.fileno() : undefined;
      if (fd !== undefined) return fd;
    }
    return this.device.descriptor?.fd ?? -1;
  }

  /** Whether a layer knows of a failure that it has not thrown. */
  failed(): boolean {
    return this.layers().some((layer) => isCustom(layer) && layer.failed());
  }

  /** Puts on a layer that was made over `top`. */
  push(create: (top: Layer) => Layer): void {
    this.dropAdapters();
    if (this.top !== this.bottom && this.named().length >= MOST_LAYERS)
      throw this.refusal(`more than ${MOST_LAYERS} layers`);
    this.top = create(this.top);
  }

  pop(): void {
    if (this.top === this.bottom) throw this.refusal("the last layer cannot be popped");
    this.dropAdapters();
    do {
      const layer = this.top as Filter;
      this.top = layer.below;
      detach(layer);
    } while (this.top.name === undefined && this.top !== this.bottom);
  }

  /** Pops the layers on top that deal with line ends and encodings, and returns them. */
  popTextLayers(): Layer[] {
    const popped: Layer[] = [];
    for (; this.top !== this.bottom && TEXT_LAYERS.includes(this.top.name!); this.pop()) popped.push(this.top);
    return popped;
  }

  setUtf8(on: boolean): void {
    this.dropAdapters();
    this.top.utf8 = on;
  }

  /** Takes out every layer that would alter binary data. */
  makeRaw(): void {
    this.dropAdapters();
    let above: Filter | undefined;
    for (const layer of this.layers()) {
      layer.utf8 = false;
      if (layer === this.bottom || !(layer instanceof Filter)) break;
      const filter = layer as Filter;
      if (filter.name !== undefined && filter.survivesRaw()) {
        if (above) above.below = filter;
        else this.top = filter;
        above = filter;
      } else {
        detach(filter);
        if (above) above.below = filter.below;
        else this.top = filter.below;
      }
    }
    // Only a file in memory holds strings, and the layers left on it may need Buffers.
    for (const layer of this.named().slice(1) as Filter[]) {
      if (layer.unit === "buffer") layer.below = asBuffers(layer.below);
    }
  }

  /** Pops every layer but the lowest. If `device` is given, it replaces that one. */
  strip(device?: Device): void {
    this.dropAdapters();
    while (this.top !== this.bottom) this.pop();
    if (!device) return;
    this.device = device;
    this.bottom = device;
    this.top = device;
  }

  /** Removes the adapters above `top`. The cursor of `top` is then the position of the next read. */
  dropAdapters(): void {
    for (let layer: Layer | undefined = this.adapted; layer && layer !== this.top; layer = (layer as Filter).below) {
      detach(layer as Filter);
    }
    this.adapted = undefined;
  }

  private refusal(reason: string): IOError {
    return new IOError("EINVAL", "binmode", { path: this.device.context.path, reason });
  }
}

function detach(layer: Filter): void {
  try {
    layer.flush();
    layer.finish();
  } finally {
    try {
      layer.release();
    } finally {
      layer.close();
    }
  }
}
