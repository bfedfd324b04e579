// Runs `getaddrinfo` in Node's thread pool, because no signal can interrupt that function. This thread meanwhile waits
// in `wait.ts`, on the descriptor of a libuv loop of its own.
import { getSystemErrorMap } from "node:util";
import { lazily } from "../../base/lazily";
import { descriptorOfLoop, initLoop, loopSize, runDueCallbacks } from "../libuvLoop";
import { foreign, koffi } from "../native";
import { POLLIN } from "../pollEvents";
import { waitFor } from "../wait";
import { socketCalls } from "./SocketCalls";

const UV_GETADDRINFO = 8;

const uv = {
  requestSize: foreign<number>(null, "size_t uv_req_size(int)"),
  lookUp: foreign<number>(null, "int uv_getaddrinfo(void *, void *, void *, const char *, void *, void *)"),
  cancel: foreign<number>(null, "int uv_cancel(void *)"),
};

/** A list of `struct addrinfo`, which the caller frees, or the reason why there is none. */
export type Outcome = { list: unknown } | { reason: string };

/** The requests that somebody waits for, by their address. One that was interrupted is no longer here. */
const awaited = new Map<bigint, Outcome | undefined>();

/** The loop's memory is never freed, since a thread of the pool may still use it. Undefined if it cannot be made. */
const poolLoop = lazily(() => {
  const addon = koffi();
  const loop: unknown = addon.alloc("uint8_t", loopSize());
  if (initLoop(loop) !== 0) return undefined;
  return { loop, callback: addon.register(finish, addon.pointer(addon.proto("void", ["void *", "int", "void *"]))) };
});

/** Returns undefined if libuv cannot take the request. The caller then calls the function itself. */
export function lookUpInPool(host: string, hints: Int32Array): Outcome | undefined {
  const { loop, callback } = poolLoop() ?? {};
  if (!loop) return undefined;
  const request: unknown = koffi().alloc("uint8_t", uv.requestSize(UV_GETADDRINFO));
  if (uv.lookUp(loop, request, callback, host, null, hints) !== 0) {
    koffi().free(request);
    return undefined;
  }
  const key = koffi().address(request);
  awaited.set(key, undefined);
  try {
    for (;;) {
      runDueCallbacks(loop);
      const outcome = awaited.get(key);
      if (outcome) return outcome;
      waitFor(descriptorOfLoop(loop), POLLIN);
    }
  } finally {
    if (awaited.get(key)) koffi().free(request);
    else uv.cancel(request);
    awaited.delete(key);
  }
}

function finish(request: unknown, status: number, list: unknown): void {
  const key = koffi().address(request);
  if (awaited.has(key)) {
    awaited.set(key, status === 0 ? { list } : { reason: getSystemErrorMap().get(status)?.[1] ?? "lookup failed" });
    return;
  }
  if (status === 0) socketCalls().freeaddrinfo(list);
  koffi().free(request);
}
