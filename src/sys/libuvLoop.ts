// The calls on a libuv loop other than Node's own. Such a loop can be run while JavaScript is in a blocking call.
import { foreign } from "./native";

const UV_RUN_NOWAIT = 2;

const run = foreign<number>(null, "int uv_run(void *, int)");

/** How many bytes a loop needs. */
export const loopSize = foreign<number>(null, "size_t uv_loop_size()");

/** Makes a loop in the given memory. Returns 0, or a negative error number. */
export const initLoop = foreign<number>(null, "int uv_loop_init(void *)");

/** The descriptor that is readable while the loop has callbacks to run. */
export const descriptorOfLoop = foreign<number>(null, "int uv_backend_fd(void *)");

/** Runs the callbacks that are due, without waiting for more. */
export function runDueCallbacks(loop: unknown): void {
  run(loop, UV_RUN_NOWAIT);
}
