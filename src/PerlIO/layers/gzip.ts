// `:gzip`: the file holds gzip members, and the program sees what they inflate to.
import { Autopop } from "../gzip/Autopop";
import { GzipReading } from "../gzip/GzipReading";
import { GzipWriting } from "../gzip/GzipWriting";
import { asBuffers, type Stack } from "../Stack";

export function pushGzip(stack: Stack, autopop = false): void {
  // Text layers would damage compressed bytes, and a handle may have them by default.
  stack.popTextLayers();
  stack.setUtf8(false);
  if (stack.device.context.access.write) pushWriting(stack);
  else stack.push((top) => new (autopop ? Autopop : GzipReading)(asBuffers(top)));
}

function pushWriting(stack: Stack): void {
  stack.push((top) => {
    const layer = new GzipWriting(asBuffers(top));
    layer.repeat = (copy) => {
      pushGzip(copy);
      if (layer.closed || !(copy.top instanceof GzipWriting)) return;
      copy.top.share();
      layer.share();
      stack.device.flush();
    };
    return layer;
  });
}
