// A model of how macOS's kernel answers `poll` and `select`, on top of Linux's real descriptors. It follows
// `poll_nocancel` and `poll_callback` in xnu's bsd/kern/sys_generic.c, where each entry becomes kqueue filters.
import fs from "node:fs";

const [POLLIN, POLLPRI, POLLOUT, POLLERR, POLLHUP, POLLNVAL] = [0x1, 0x2, 0x4, 0x8, 0x10, 0x20];
const POLLRDHUP = 0x2000;
const FD_SETSIZE = 1024;
const EINVAL = 22;

export function isNamedFifo(fd: number) {
  return fs.fstatSync(fd).isFIFO() && !fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith("pipe:");
}

export function modelOfXnu(koffi: any) {
  const linux = koffi.load(null);
  const linuxPoll = linux.func("int poll(void *, unsigned long, int)");
  const linuxSelect = linux.func("int select(int, void *, void *, void *, void *)");

  function stateOf(fd: number) {
    const entry = Int32Array.of(fd, POLLIN | POLLPRI | POLLOUT | POLLRDHUP);
    linuxPoll(entry, 1, 0);
    return entry[1] >>> 16;
  }

  function look(entries: { fd: number; events: number }[]) {
    const answers = entries.map(() => 0);
    // A kqueue has one filter for each descriptor and direction, so a later entry replaces an earlier one.
    const [readers, writers] = [new Map<number, number>(), new Map<number, number>()];
    entries.forEach(({ fd, events }, index) => {
      if (stateOf(fd) & POLLNVAL || fs.fstatSync(fd).isCharacterDevice()) return void (answers[index] = POLLNVAL);
      if (events & (POLLIN | POLLPRI | POLLHUP)) readers.set(fd, index);
      if (events & POLLOUT) writers.set(fd, index);
    });
    for (const [fd, index] of readers) {
      const state = stateOf(fd);
      const hasEnded = state & (POLLHUP | POLLRDHUP) && !isNamedFifo(fd);
      if (hasEnded) answers[index] |= POLLHUP | (entries[index].events & (POLLIN | POLLPRI));
      else answers[index] |= entries[index].events & state & (POLLIN | POLLPRI);
    }
    for (const [fd, index] of writers) {
      const state = stateOf(fd);
      if (state & (POLLERR | POLLHUP) && !isNamedFifo(fd)) answers[index] |= POLLHUP;
      else if (!(answers[index] & POLLHUP)) answers[index] |= state & POLLOUT;
    }
    return answers;
  }

  function poll(memory: Int32Array, count: number, milliseconds: number) {
    const shorts = new Int16Array(memory.buffer);
    const entries = Array.from({ length: count }, (_, n) => ({ fd: memory[2 * n], events: shorts[4 * n + 2] }));
    // A wait for ever would hang the tests, so it fails them.
    const deadline = performance.now() + Math.min(milliseconds, 5000);
    for (;;) {
      const answers = look(entries);
      answers.forEach((events, n) => (shorts[4 * n + 3] = events));
      if (answers.some(Boolean)) return answers.filter(Boolean).length;
      if (performance.now() < deadline) linuxPoll(null, 0, 1);
      else if (milliseconds > 5000) throw new Error("on macOS this poll would never end");
      else return 0;
    }
  }

  function limitedSelect(count: number, ...rest: unknown[]) {
    if (count <= FD_SETSIZE) return linuxSelect(count, ...rest);
    koffi.errno(EINVAL);
    return -1;
  }

  return { poll, select: limitedSelect, select$DARWIN_EXTSN: linuxSelect } as Record<
    string,
    (...args: any[]) => number
  >;
}
