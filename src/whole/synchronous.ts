// The synchronous half.
import { lazily } from "../base/lazily";
import { defaultSeparators } from "../handle/settings";
import { File } from "../IO/File";
import { globOf } from "../IO/Handle";
import { parseMode } from "../open/modes";
import { streamOn } from "../open/openStream";
import { Descriptor } from "../sys/Descriptor";
import type { Half } from "./Half";

const formats = lazily(() => require("../open/textFormat") as typeof import("../open/textFormat"));
const textFiles = lazily(() => require("../IO/TextFile") as typeof import("../IO/TextFile"));

export const synchronousHalf: Half<File> = {
  open: (path, flags) => Descriptor.open(path, flags, 0),

  attach(descriptor, text) {
    const stream = streamOn(descriptor, parseMode("wb"));
    const handle = new File();
    const glob = globOf(handle);
    glob.attach(stream);
    if (text) {
      stream.restack([text]);
      glob.separators = defaultSeparators();
      textFiles().asTextFile(handle);
    }
    return {
      handle,
      stream,
      writeBytes(bytes) {
        stream.stack.device.write(bytes);
        stream.stack.device.flush();
      },
      lastFailure: () => glob.failure,
      close(fail) {
        try {
          if (!stream.closed) glob.close();
        } catch (error) {
          fail(error);
        }
      },
    };
  },

  oldLineEnd: (path, options) => formats().oldLineEnd(path, options),
  callWrite: (write, out) => refusePromise("write", write(out)),
  giveWay() {},
};

/** Returns `result`, unless it is a promise, which means that the function `name` has not finished. */
export function refusePromise<Result>(name: string, result: Result): Result {
  if (typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then !== "function") return result;
  // The rest of the function may fail on a closed handle, which must not end a program that has caught this error.
  Promise.resolve(result).catch(() => undefined);
  throw new TypeError(`${name} returned a promise, so nothing was replaced; "perlio/promises" takes async functions`);
}
