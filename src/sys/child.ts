// Starts commands and waits for them, synchronously and with a real pipe, which node:child_process cannot do.
import { errorCode, IOError } from "./errors";
import { isMacOS, libc, systemCall } from "./native";

const POSIX_SPAWN_SETSIGDEF = process.platform === "freebsd" ? 0x10 : 0x04;
const WNOHANG = 1;
const SIGPIPE = 13;
const SIGXFSZ = 25;
const REAP_MILLISECONDS = 200;
/** Larger than any platform's file actions, spawn attributes and signal set. */
const OPAQUE_SIZE = 1024;

const c = {
  initActions: libc("int posix_spawn_file_actions_init(void *)"),
  addDup2: libc("int posix_spawn_file_actions_adddup2(void *, int, int)"),
  addInherit: libc("int posix_spawn_file_actions_addinherit_np(void *, int)"),
  destroyActions: libc("int posix_spawn_file_actions_destroy(void *)"),
  initAttributes: libc("int posix_spawnattr_init(void *)"),
  setFlags: libc("int posix_spawnattr_setflags(void *, short)"),
  setDefaultSignals: libc("int posix_spawnattr_setsigdefault(void *, void *)"),
  destroyAttributes: libc("int posix_spawnattr_destroy(void *)"),
  addSignal: libc("int sigaddset(void *, int)"),
  spawn: libc("int posix_spawnp(void *, const char *, void *, void *, const char **, const char **)"),
  waitpid: systemCall("int waitpid(int, void *, int)"),
};

export class Child {
  private constructor(private readonly pid: number) {}

  /** Runs `argv` with `fd` as its descriptor `as`, and with the program's other standard descriptors. */
  static spawn(argv: readonly string[], fd: number, as: number): Child {
    const [actions, attributes, signals] = [0, 1, 2].map(() => Buffer.alloc(OPAQUE_SIZE));
    c.initActions(actions);
    c.initAttributes(attributes);
    try {
      // Node marks even the standard descriptors close-on-exec.
      for (const standard of [0, 1, 2]) {
        if (standard === as) c.addDup2(actions, fd, as);
        else if (isMacOS) c.addInherit(actions, standard);
        else c.addDup2(actions, standard, standard);
      }
      // Node ignores these two, and a child would inherit that.
      for (const signal of [SIGPIPE, SIGXFSZ]) c.addSignal(signals, signal);
      c.setDefaultSignals(attributes, signals);
      c.setFlags(attributes, POSIX_SPAWN_SETSIGDEF);

      const pid = new Int32Array(1);
      const environment = Object.entries(process.env).map(([name, value]) => `${name}=${value}`);
      const failure = c.spawn(pid, argv[0], actions, attributes, [...argv, null], [...environment, null]);
      if (failure !== 0) throw new IOError(errorCode(failure), "spawn", { path: argv[0] });
      return new Child(pid[0]);
    } finally {
      c.destroyActions(actions);
      c.destroyAttributes(attributes);
    }
  }

  /** Waits for the end, and returns the status as `waitpid` gives it. */
  wait(): number {
    const status = new Int32Array(1);
    c.waitpid(this.pid, status, 0);
    return status[0];
  }

  /** Collects the status whenever the child ends, without holding the program up. */
  abandon(): void {
    try {
      if (c.waitpid(this.pid, null, WNOHANG) === 0) setTimeout(() => this.abandon(), REAP_MILLISECONDS).unref();
    } catch {
      // Something else has collected it.
    }
  }
}
