import { follow } from "../../src/promises";
import { pause } from "../promises/support";

export function follower(path: string, options = {}) {
  const stop = new AbortController();
  const lines = follow(path, { ...options, signal: stop.signal });
  let waiting: Promise<any> | undefined;
  const self = {
    checkpoint: undefined as any,
    async next() {
      const { value } = await (waiting ?? lines.next());
      waiting = undefined;
      self.checkpoint = JSON.parse(JSON.stringify(value.checkpoint));
      return value.line;
    },
    /** Whether no line comes for a while. */
    isQuiet: () => Promise.race([(waiting ??= lines.next()).then(() => false), pause(150).then(() => true)]),
    async [Symbol.asyncDispose]() {
      stop.abort();
      expect((await (waiting ?? lines.next())).done).toBe(true);
    },
  };
  return self;
}
