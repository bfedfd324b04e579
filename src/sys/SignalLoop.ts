// Receives signals while JavaScript is running, when Node's own event loop cannot.
//
// It is a second libuv loop, made with Node's copy of libuv. libuv has one handler for each signal, which tells every
// loop that watches it, so `process.on` and `node:child_process` are not disturbed.
import { errorCode, IOError } from "../base/errors";
import { isBun, isDeno } from "../base/runtime";
import { descriptorOfLoop, initLoop, loopSize, runDueCallbacks } from "./libuvLoop";
import { foreign, isWindows, koffi } from "./native";

/** Bun and Deno have no libuv. On Bun, calling one of its functions ends the process. */
export const hasSignalLoop = !isBun && !isDeno;

const UV_SIGNAL = 16;

const uv = {
  handleSize: foreign<number>(null, "size_t uv_handle_size(int)"),
  initSignal: foreign<number>(null, "int uv_signal_init(void *, void *)"),
  startSignal: foreign<number>(null, "int uv_signal_start(void *, void *, int)"),
  stopSignal: foreign<number>(null, "int uv_signal_stop(void *)"),
};

export class SignalLoop {
  private readonly loop = allocate(loopSize());
  private readonly callback: unknown;
  /** For each signal, its `uv_signal_t` and how many callers watch it. */
  private readonly watches = new Map<number, { handle: unknown; count: number }>();
  private watchCount = 0;

  /** `onSignal` is called during `receive`. It must not throw. */
  constructor(onSignal: (signal: number) => void) {
    check("uv_loop_init", initLoop(this.loop));
    const addon = koffi();
    // The type has no name, since another copy of the package may use the same koffi.
    const type = addon.pointer(addon.proto("void", ["void *", "int"]));
    this.callback = addon.register((_handle: unknown, signal: number) => onSignal(signal), type);
  }

  /** A descriptor that is readable while `receive` has something to report. Windows has none. */
  get fd(): number | undefined {
    return isWindows || this.watchCount === 0 ? undefined : descriptorOfLoop(this.loop);
  }

  /** Catches `signal` until the function that it returns is called. */
  watch(signal: number): () => void {
    const watch = this.watches.get(signal) ?? { handle: this.newHandle(), count: 0 };
    this.watches.set(signal, watch);
    if (watch.count === 0) check("uv_signal_start", uv.startSignal(watch.handle, this.callback, signal));
    watch.count++;
    this.watchCount++;
    // The loop's descriptor reports nothing until the loop has run once.
    this.receive();
    return () => {
      this.receive();
      watch.count--;
      this.watchCount--;
      if (watch.count === 0) uv.stopSignal(watch.handle);
    };
  }

  /** Reports the signals that have arrived, without waiting. */
  receive(): void {
    if (this.watchCount > 0) runDueCallbacks(this.loop);
  }

  private newHandle(): unknown {
    const handle = allocate(uv.handleSize(UV_SIGNAL));
    check("uv_signal_init", uv.initSignal(this.loop, handle));
    return handle;
  }
}

/** The memory is never freed: libuv's signal handler may use it until the process is gone. */
function allocate(size: number): unknown {
  return koffi("a signal handler").alloc("uint8_t", size);
}

function check(syscall: string, result: number): void {
  if (result < 0) throw new IOError(isWindows ? "EINVAL" : errorCode(-result), syscall);
}
