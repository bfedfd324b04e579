// The access control lists of macOS, from acl(3) and <sys/fcntl.h>. In each function, `name` is what errors call the file.
import { O_CREAT, O_EXCL, O_RDWR } from "../constants";
import { cString, systemStep } from "../foreignSteps";
import { libc } from "../native";
import type { SystemPath } from "../paths";
import { type Steps, tolerating, UNSUPPORTED } from "../steps";

/** From <sys/acl.h> and <sys/fcntl.h>. */
export const DARWIN_ACL = {
  ACL_TYPE_EXTENDED: 0x100,
  ACL_FLAG_NO_INHERIT: 0x20000,
  FILESEC_MODE: 4,
  FILESEC_ACL: 5,
  O_CLOEXEC: 0x1000000,
} as const;

const { ACL_TYPE_EXTENDED, ACL_FLAG_NO_INHERIT, FILESEC_MODE, FILESEC_ACL, O_CLOEXEC } = DARWIN_ACL;
const NULL = 0;

const c = {
  get: systemStep("intptr_t acl_get_file(const void *, int)", NULL),
  set: systemStep("int acl_set_fd_np(int, intptr_t, int)"),
  open: systemStep("int openx_np(const void *, int, intptr_t)"),
  newList: libc("intptr_t acl_init(int)"),
  freeList: libc("int acl_free(intptr_t)"),
  flagsOf: libc("int acl_get_flagset_np(intptr_t, void *)"),
  addFlag: libc("int acl_add_flag_np(intptr_t, int)"),
  newSecurity: libc("intptr_t filesec_init()"),
  setSecurity: libc("int filesec_set_property(intptr_t, int, const void *)"),
  freeSecurity: libc<void>("void filesec_free(intptr_t)"),
};

export function* hasAcl(name: string, path: SystemPath): Steps<boolean> {
  const list = yield* readAcl(name, path);
  if (list !== undefined) c.freeList(list);
  return list !== undefined;
}

/** Gives the open file `fd` the list of `from`, if that has one. */
export function* copyAcl(name: string, from: SystemPath, fd: number): Steps {
  const list = yield* readAcl(name, from);
  if (list !== undefined) yield* setAndFree(name, fd, list);
}

export function clearAcl(name: string, fd: number): Steps {
  return setAndFree(name, fd, c.newList(0));
}

/** Creates a file that inherits no entries from its directory, and returns a descriptor that reads and writes it. */
export function* createWithoutInheriting(name: string, path: SystemPath, mode: number): Steps<number> {
  const list = c.newList(0);
  const security = c.newSecurity();
  try {
    const flags = new BigInt64Array(1);
    c.flagsOf(list, flags);
    c.addFlag(flags[0], ACL_FLAG_NO_INHERIT);
    c.setSecurity(security, FILESEC_ACL, BigInt64Array.of(BigInt(list)));
    c.setSecurity(security, FILESEC_MODE, Uint16Array.of(mode));
    return yield* c.open(name, cString(path), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, security);
  } finally {
    c.freeSecurity(security);
    c.freeList(list);
  }
}

/** The caller frees the result. ENOENT is how the system says that a file has no list. */
function readAcl(name: string, path: SystemPath): Steps<number | undefined> {
  return tolerating(["ENOENT", ...UNSUPPORTED], c.get(name, cString(path), ACL_TYPE_EXTENDED));
}

function* setAndFree(name: string, fd: number, list: number): Steps {
  try {
    yield* c.set(name, fd, list, ACL_TYPE_EXTENDED);
  } finally {
    c.freeList(list);
  }
}
