// Starts commands and waits for them, synchronously and with real pipes, which node:child_process cannot do.
import fs from "node:fs";
import { constants } from "node:os";
import { errorCode } from "../../base/errors";
import { byteString } from "../../base/strings";
import { F_SETFD, O_RDONLY } from "../constants";
import { closeForeign, LAST_STANDARD } from "../holds";
import { hasKoffi, koffi, lastErrorCode, libc, systemCall } from "../native";
import type { ProcessCalls, StandardFiles } from "../System";
import { calls as descriptors } from "./descriptors";
import { type Attempt, cString, launch } from "./launch";
import { OPAQUE_SIZE, overrideActions } from "./signals";

export const SPAWN_FLAGS =
  process.platform === "freebsd"
    ? { POSIX_SPAWN_SETPGROUP: 0x02, POSIX_SPAWN_SETSIGDEF: 0x10, POSIX_SPAWN_SETSIGMASK: 0x20 }
    : { POSIX_SPAWN_SETPGROUP: 0x02, POSIX_SPAWN_SETSIGDEF: 0x04, POSIX_SPAWN_SETSIGMASK: 0x08 };

const { POSIX_SPAWN_SETPGROUP, POSIX_SPAWN_SETSIGDEF, POSIX_SPAWN_SETSIGMASK } = SPAWN_FLAGS;
const { SIGCHLD, SIGINT, SIGPIPE, SIGQUIT, SIGXFSZ } = constants.signals;
const INTERRUPTS = [SIGINT, SIGQUIT];
/** A command would inherit that these are ignored. */
const IGNORED_BY_NODE = [SIGPIPE, SIGXFSZ];

const c = {
  initActions: libc("int posix_spawn_file_actions_init(void *)"),
  addDup2: libc("int posix_spawn_file_actions_adddup2(void *, int, int)"),
  addChdir: libc("int posix_spawn_file_actions_addchdir_np(void *, const char *)"),
  destroyActions: libc("int posix_spawn_file_actions_destroy(void *)"),
  initAttributes: libc("int posix_spawnattr_init(void *)"),
  setFlags: libc("int posix_spawnattr_setflags(void *, short)"),
  setDefaultSignals: libc("int posix_spawnattr_setsigdefault(void *, void *)"),
  setBlockedSignals: libc("int posix_spawnattr_setsigmask(void *, void *)"),
  destroyAttributes: libc("int posix_spawnattr_destroy(void *)"),
  addSignal: libc("int sigaddset(void *, int)"),
  spawn: libc("int posix_spawn(void *, const char *, void *, void *, void *, void *)"),
  execve: libc("int execve(const char *, void *, void *)"),
  waitpid: systemCall("int waitpid(int, void *, int)"),
  kill: systemCall("int kill(int, int)"),
  chdir: systemCall("int chdir(const char *)"),
  fchdir: libc("int fchdir(int)"),
  setpgid: libc("int setpgid(int, int)"),
  getpgid: libc("int getpgid(int)"),
};

export const calls: ProcessCalls = {
  spawn: (command, setup) => launch(command, setup, "spawn", spawnFile),

  exec: (command, setup) => launch(command, setup, "exec", execFile) as never,

  wait(pid, flags) {
    const word = new Int32Array(1);
    if (c.waitpid(pid, word, flags) === 0) return undefined;
    const ended = (word[0] & 0x7f) !== 0x7f;
    return { status: ended ? word[0] : 0, ended };
  },

  kill: (pid, signal) => void (hasKoffi() ? c.kill(pid, signal) : process.kill(pid, signal)),

  groupOf: (pid) => c.getpgid(pid),

  ignoreInterrupts: () => overrideActions(INTERRUPTS, "ignore"),
};

function spawnFile({ path, argv, variables, files, cwd, group, ignored }: Attempt): number | string {
  const [actions, attributes, defaults, none] = [0, 1, 2, 3].map(() => Buffer.alloc(OPAQUE_SIZE));
  keepStandardOpen();
  c.initActions(actions);
  c.initAttributes(attributes);
  const undo = [() => c.destroyActions(actions), () => c.destroyAttributes(attributes)] as (() => unknown)[];
  try {
    for (const [number, fd] of withoutOverlap(files, undo).entries()) if (fd !== number) c.addDup2(actions, fd, number);
    if (cwd) c.addChdir(actions, cString(byteString(cwd)));
    for (const signal of [...INTERRUPTS, ...IGNORED_BY_NODE])
      if (!ignored.includes(signal)) c.addSignal(defaults, signal);
    c.setDefaultSignals(attributes, defaults);
    c.setBlockedSignals(attributes, none);
    c.setFlags(attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK | (group ? POSIX_SPAWN_SETPGROUP : 0));
    // A command can only inherit an ignored signal. SIGCHLD is left out: to ignore it even for a moment could discard
    // the status of one of Node's own child processes.
    const inherited = ignored.filter((signal) => signal !== SIGCHLD);
    undo.push(overrideActions(inherited, "ignore"));

    const pid = new Int32Array(1);
    const failure = c.spawn(pid, cString(path), actions, attributes, cStrings(argv), cStrings(variables));
    return failure === 0 ? pid[0] : errorCode(failure);
  } finally {
    for (const step of undo.reverse()) step();
  }
}

/** Returns only after a failure, with everything as it was. */
function execFile({ path, argv, variables, files, cwd, group, ignored }: Attempt): string {
  const undo: (() => unknown)[] = [overrideActions(IGNORED_BY_NODE, "default"), overrideActions(ignored, "ignore")];
  try {
    keepStandardOpen();
    for (const [number, fd] of withoutOverlap(files, undo).entries()) {
      if (fd === number) continue;
      const saved = temporaryCopy(number, undo);
      undo.push(() => descriptors.dup2(saved, number));
      descriptors.dup2(fd, number);
    }
    if (cwd) enterDirectory(cwd, undo);
    if (group) leaveGroup(undo);
    c.execve(cString(path), cStrings(argv), cStrings(variables));
    return lastErrorCode();
  } finally {
    for (const step of undo.reverse()) step();
  }
}

/** Replaces each standard descriptor that is to get another number by a copy, which no `dup2` can overwrite first. */
function withoutOverlap(files: StandardFiles, undo: (() => unknown)[]): number[] {
  return files.map((fd, number) => (fd <= LAST_STANDARD && fd !== number ? temporaryCopy(fd, undo) : fd));
}

function temporaryCopy(fd: number, undo: (() => unknown)[]): number {
  const copy = descriptors.dup(fd);
  undo.push(() => closeForeign(copy));
  return copy;
}

function enterDirectory(directory: Buffer, undo: (() => unknown)[]): void {
  try {
    const previous = fs.openSync(".", O_RDONLY);
    undo.push(
      () => fs.closeSync(previous),
      () => c.fchdir(previous),
    );
  } catch {
    // A directory that may not be read can still be entered by name.
    const previous = process.cwd();
    undo.push(() => process.chdir(previous));
  }
  c.chdir(cString(byteString(directory)));
}

/** It fails only for the leader of a session, which has a group of its own already. */
function leaveGroup(undo: (() => unknown)[]): void {
  const previous = c.getpgid(0);
  if (c.setpgid(0, 0) === 0) undo.push(() => c.setpgid(0, previous));
}

/** Clears close-on-exec, which Node sets even on 0, 1 and 2. Before glibc 2.29, `posix_spawn` cannot do that. */
function keepStandardOpen(): void {
  for (const fd of [0, 1, 2]) descriptors.control("fcntl", fd, F_SETFD, 0);
}

/** A `char **`. The strings are stored after the pointers in the same Buffer, so they live as long as it does. */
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
