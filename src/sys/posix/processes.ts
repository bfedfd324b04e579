// Starts commands and waits for them, synchronously and with real pipes, which node:child_process cannot do.
import fs from "node:fs";
import { F_SETFD } from "../constants";
import { errorCode } from "../../base/errors";
import { koffi, lastErrorCode, libc, systemCall } from "../native";
import type { ProcessCalls, StandardFiles } from "../System";
import { calls as descriptors } from "./descriptors";
import { cString, launch } from "./launch";

/** POSIX_SPAWN_SETSIGDEF and POSIX_SPAWN_SETSIGMASK. */
const SETS_SIGNALS = process.platform === "freebsd" ? 0x10 | 0x20 : 0x04 | 0x08;
const SIG_DFL = 0;
const SIG_IGN = 1;
/** SIGINT and SIGQUIT. */
const INTERRUPTS = [2, 3];
/** SIGPIPE and SIGXFSZ. A command would inherit that they are ignored. */
const IGNORED_BY_NODE = [13, 25];
/** Larger than any platform's file actions, spawn attributes, signal action and signal set. */
const OPAQUE_SIZE = 1024;

const c = {
  initActions: libc("int posix_spawn_file_actions_init(void *)"),
  addDup2: libc("int posix_spawn_file_actions_adddup2(void *, int, int)"),
  destroyActions: libc("int posix_spawn_file_actions_destroy(void *)"),
  initAttributes: libc("int posix_spawnattr_init(void *)"),
  setFlags: libc("int posix_spawnattr_setflags(void *, short)"),
  setDefaultSignals: libc("int posix_spawnattr_setsigdefault(void *, void *)"),
  setBlockedSignals: libc("int posix_spawnattr_setsigmask(void *, void *)"),
  destroyAttributes: libc("int posix_spawnattr_destroy(void *)"),
  addSignal: libc("int sigaddset(void *, int)"),
  sigaction: libc("int sigaction(int, void *, void *)"),
  signal: libc("intptr_t signal(int, intptr_t)"),
  spawn: libc("int posix_spawn(void *, const char *, void *, void *, void *, void *)"),
  execve: libc("int execve(const char *, void *, void *)"),
  waitpid: systemCall("int waitpid(int, void *, int)"),
  getpgid: libc("int getpgid(int)"),
};

export const calls: ProcessCalls = {
  spawn: (command, files) => launch(command, files, "spawn", spawnFile),

  exec: (command, files) => launch(command, files, "exec", execFile) as never,

  wait(pid, flags) {
    const word = new Int32Array(1);
    if (c.waitpid(pid, word, flags) === 0) return undefined;
    const ended = (word[0] & 0x7f) !== 0x7f;
    return { status: ended ? word[0] : 0, ended };
  },

  kill: (pid, signal) => void process.kill(pid, signal),

  groupOf: (pid) => c.getpgid(pid),

  ignoreInterrupts: () => setSignals(INTERRUPTS, SIG_IGN),
};

function spawnFile(
  path: string,
  argv: readonly string[],
  variables: readonly string[],
  files: StandardFiles,
): number | string {
  const [actions, attributes, restored, none] = [0, 1, 2, 3].map(() => Buffer.alloc(OPAQUE_SIZE));
  keepStandardOpen();
  c.initActions(actions);
  c.initAttributes(attributes);
  try {
    files.forEach((fd, number) => fd === number || c.addDup2(actions, fd, number));
    for (const signal of [...INTERRUPTS, ...IGNORED_BY_NODE]) c.addSignal(restored, signal);
    c.setDefaultSignals(attributes, restored);
    c.setBlockedSignals(attributes, none);
    c.setFlags(attributes, SETS_SIGNALS);

    const pid = new Int32Array(1);
    const failure = c.spawn(pid, cString(path), actions, attributes, cStrings(argv), cStrings(variables));
    return failure === 0 ? pid[0] : errorCode(failure);
  } finally {
    c.destroyActions(actions);
    c.destroyAttributes(attributes);
  }
}

/** Returns only after a failure, with everything as it was. */
function execFile(path: string, argv: readonly string[], variables: readonly string[], files: StandardFiles): string {
  const undo = [setSignals(IGNORED_BY_NODE, SIG_DFL)];
  try {
    keepStandardOpen();
    for (const [number, fd] of files.entries()) {
      if (fd === number) continue;
      const saved = descriptors.dup(number);
      undo.push(() => {
        descriptors.dup2(saved, number);
        fs.closeSync(saved);
      });
      descriptors.dup2(fd, number);
    }
    c.execve(cString(path), cStrings(argv), cStrings(variables));
    return lastErrorCode();
  } finally {
    for (const step of undo) step();
  }
}

/** Node marks even these close-on-exec, and a `dup2` onto itself in the child undoes that only from glibc 2.29 on. */
function keepStandardOpen(): void {
  for (const fd of [0, 1, 2]) descriptors.control("fcntl", fd, F_SETFD, 0);
}

/** Returns the function that puts back what was there. */
function setSignals(signals: readonly number[], disposition: number): () => void {
  const saved = signals.map((signal) => {
    const action = Buffer.alloc(OPAQUE_SIZE);
    c.sigaction(signal, null, action);
    c.signal(signal, disposition);
    return action;
  });
  return () => signals.forEach((signal, index) => c.sigaction(signal, saved[index], null));
}

/** A `char **`. The strings follow the pointers in the same memory, so they last as long as those do. */
function cStrings(strings: readonly string[]): Buffer {
  const Pointers = koffi().sizeof("void *") === 8 ? BigUint64Array : Uint32Array;
  let offset = (strings.length + 1) * Pointers.BYTES_PER_ELEMENT;
  const memory = Buffer.from(new ArrayBuffer(strings.reduce((size, text) => size + text.length + 1, offset)));
  const pointers = new Pointers(memory.buffer, 0, strings.length);
  const base = koffi().address(memory);
  strings.forEach((text, index) => {
    const address = base + BigInt(offset);
    pointers[index] = Pointers === Uint32Array ? Number(address) : address;
    offset += memory.write(text, offset, "latin1") + 1;
  });
  return memory;
}
