// Runs the waiting code of macOS on Linux, against the model in xnu.ts.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import { isNamedFifo, modelOfXnu } from "./xnu";

const isLinux = process.platform === "linux";

if (isLinux) {
  const native = jest.requireActual("../../src/sys/native");
  const model = modelOfXnu(native.koffi());
  const libSystem = { func: (symbol: string) => model[symbol] };
  const pretended = {
    ...native,
    isMacOS: true,
    libc: (prototype: string) => model[/(\w+)\(/.exec(prototype)![1]] ?? native.libc(prototype),
    koffi: () => ({ ...native.koffi(), load: () => libSystem }),
  };
  jest.doMock("../../src/sys/native", () => pretended);
  // Only the choice of the waiting code is made as on macOS. Everything else has to work with the real kernel.
  require("../../src/sys/platform").pollCalls();
  pretended.isMacOS = false;
}

const { F_DUPFD, IO, O_NONBLOCK, O_RDONLY } = require("../../src") as typeof import("../../src");
const { AF_UNIX, SOCK_STREAM } = require("../../src/modules/Socket");
const { open } = require("../../src/promises");
const { pollCalls } = require("../../src/sys/platform");
const { inFolder } = require("../support/files");
const { skipping } = require("../support/platform");
require("../support/sameHandles");
const { POLLHUP, POLLIN, POLLNVAL, POLLOUT, POLLPRI } = IO.Poll;

/** A FIFO's reading end, which is non-blocking as Node leaves standard input, and its writing end. */
function openFifo() {
  const path = inFolder();
  execFileSync("mkfifo", [path]);
  const reading = fs.openSync(path, O_RDONLY | O_NONBLOCK);
  return { path, reader: IO.Handle.new_from_fd(reading, "r")!, writer: new IO.File(path, "w") };
}

(isLinux ? describe : skipping(describe, "the model is built on Linux"))("on a model of macOS", () => {
  test("the system's poll has the faults that its source shows", () => {
    const { poll } = require("../../src/sys/posix/poll").calls;
    const fifo = openFifo();
    fifo.writer.close();
    const [reader, writer] = new IO.Pipe().handles();
    writer.printflush("x");
    const ask = (handle, events: number) => ({ fd: handle.fileno(), events });
    expect(poll([ask(fifo.reader, POLLIN)], 0)).toEqual([0]);
    expect(poll([ask(reader, POLLIN), ask(reader, POLLPRI)], 0)).toEqual([0, 0]);
    reader.close();
    expect(poll([ask(writer, POLLOUT)], 0)).toEqual([POLLHUP]);
    expect(poll([ask(new IO.File("/dev/null"), POLLIN)], 0)).toEqual([POLLNVAL]);
  });

  test("a read that waits on a FIFO sees its end", () => {
    const { reader, writer } = openFifo();
    writer.print("last\n");
    writer.close();
    expect(reader.getline()).toBe("last\n");
    // The writer is taken to close just after this read has found nothing.
    jest.spyOn(fs, "readSync").mockImplementationOnce(() => {
      throw Object.assign(new Error("EAGAIN"), { code: "EAGAIN" });
    });
    expect([reader.getline(), reader.close()]).toEqual([undefined, true]);
  });

  test("an asynchronous read of a FIFO sees its end", async () => {
    // The event loop has the same kqueue, so a Socket on a FIFO never ends.
    const { push } = net.Socket.prototype;
    jest.spyOn(net.Socket.prototype, "push").mockImplementation(function (this: any, chunk) {
      return chunk === null && isNamedFifo(this._handle.fd) ? false : push.call(this, chunk);
    });
    const { path, reader, writer } = openFifo();
    const file = await open(path, "r", { signal: AbortSignal.timeout(20_000) });
    reader.close();
    writer.printflush("last\n");
    expect(await file.getline()).toBe("last\n");
    const end = file.getline();
    writer.close();
    expect(await end).toBeUndefined();
    await file.close();
  });

  test("IO.Select finds the end of a FIFO", () => {
    const { reader, writer } = openFifo();
    const select = new IO.Select(reader);
    expect(select.can_read(0.005)).toEqual([]);
    writer.close();
    expect(select.can_read()).toEqual([reader]);
  });

  test("IO.Select finds input on a handle that is also watched for exceptions", () => {
    const [near, far] = IO.Socket.socketpair(AF_UNIX, SOCK_STREAM, 0) as any[];
    const select = new IO.Select(near);
    far.print("x");
    expect(IO.Select.select(select, select, select)).toEqual([[near], [near], []]);
    far.close();
    expect(select.has_exception(0)).toEqual([]);
  });

  test("IO.Select finds a pipe whose reader has gone", () => {
    const [reader, writer] = new IO.Pipe().handles();
    reader.close();
    expect(new IO.Select(writer).can_write()).toEqual([writer]);
  });

  test("IO.Select takes a device, and a descriptor above 1023 beside it", () => {
    using device = new IO.File("/dev/null");
    const [reader, writer] = new IO.Pipe().handles();
    using higher = IO.Handle.new_from_fd(reader.fcntl(F_DUPFD, 1024)!, "r")!;
    const select = new IO.Select<any>(device.fileno(), higher);
    expect(select.can_read()).toEqual([device.fileno()]);
    writer.printflush("x");
    expect(select.can_read()).toEqual([device.fileno(), higher]);
  });

  test("IO.Poll still learns of a hang-up", () => {
    const [reader, writer] = new IO.Pipe().handles();
    const poll = new IO.Poll();
    poll.mask(reader, POLLIN);
    writer.close();
    expect([poll.poll(), poll.events(reader)]).toEqual([1, POLLIN | POLLHUP]);
  });

  test("the stand-in gives poll's answers, also for a closed descriptor", () => {
    using pipe = new IO.Pipe();
    const [reader, writer] = pipe.handles();
    const requests = [
      { fd: reader.fileno()!, events: POLLIN },
      { fd: writer.fileno()!, events: POLLOUT },
    ];
    const { poll } = pollCalls();
    expect([poll(requests, Infinity), poll(requests.slice(0, 1), 5)]).toEqual([[0, POLLOUT], [0]]);
    writer.printflush("x");
    expect(poll(requests, 0)).toEqual([POLLIN, POLLOUT]);
    const closed = fs.openSync("/dev/null", "r");
    fs.closeSync(closed);
    expect(poll([{ fd: closed, events: POLLIN }, ...requests], Infinity)).toEqual([POLLNVAL, POLLIN, POLLOUT]);
  });
});

test("the requests for locks of an open file have the numbers of macOS there", () => {
  const platform = Object.getOwnPropertyDescriptor(process, "platform")!;
  Object.defineProperty(process, "platform", { value: "darwin" });
  try {
    jest.isolateModules(() => expect(require("../../src/sys/recordLocks").LOCKING_REQUESTS).toEqual([8, 9, 90, 91]));
  } finally {
    Object.defineProperty(process, "platform", platform);
  }
});
