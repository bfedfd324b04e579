import type { BigIntStats } from "node:fs";
import { hasKoffi, isMacOS, isWindows } from "../../sys/native";
import { call, EXACTLY, FORBIDDEN, type Steps, succeeding, tolerating, UNSUPPORTED } from "../../sys/steps";
import { protectionOnLinux } from "./linux";
import type { NewFile, Original, Protection } from "./Protection";
import { protectionWithoutKoffi } from "./withoutKoffi";

const SET_USER = 0o4000;
const SET_GROUP = 0o2000;
const STICKY = 0o1000;
const UNCHANGED = -1;
/** EINVAL is for an owner that a container has no number for. */
const MAY_NOT_GIVE = ["EPERM", "EACCES", "EINVAL", FORBIDDEN, ...UNSUPPORTED];

/**
 * Who may use a file: its owner, group, mode, access list and extended attributes. A new file that is given this access
 * is at no moment open to anyone who could not use the original.
 */
export class Access {
  private constructor(
    private readonly stats: BigIntStats,
    readonly protection: Protection,
  ) {}

  /** `name` is what errors call the file. */
  static *of(original: Original, name: string): Steps<Access> {
    return new Access(original.stats, yield* protectionOf(original, name));
  }

  /** The mode to create the new file with. Whoever opens a file can go on reading it, so it starts private. */
  get privateMode(): number {
    return Number(this.stats.mode) & 0o600;
  }

  /**
   * Call it after the last write. The order matters: a write or a change of owner clears the set-ID bits and
   * capabilities, and the group bits of the mode are safe only once the group and the list are right.
   *
   * @returns A warning, if the file has got fewer permissions than the original.
   */
  *giveTo(file: NewFile): Steps<string | undefined> {
    const { stats } = this;
    const created = yield* this.giveOwners(file);
    const hasSameGroup = created.gid === stats.gid;
    const limit = yield* this.protection.copyTo(file, hasSameGroup);

    const wanted = Number(stats.mode) & 0o777;
    const permissions = limit?.permissions ?? wanted;
    // A program must not come to run with the rights of whoever replaced it.
    const specialBits = STICKY | (created.uid === stats.uid ? SET_USER : 0) | (hasSameGroup ? SET_GROUP : 0);
    const mode = permissions | (Number(stats.mode) & specialBits);
    // Setting a list sets the mode too, and on some systems a needless `chmod` would then remove the list.
    const current = this.protection.mayChangeMode ? yield* call(file.name, "fstat", file.fd, EXACTLY) : created;
    // A file system without modes, such as FAT, refuses those of another with EPERM.
    const excuses = created.dev === stats.dev ? UNSUPPORTED : ["EPERM", ...UNSUPPORTED];
    if (mode !== (Number(current.mode) & 0o7777)) yield* tolerating(excuses, changeMode(file, mode));
    if (!limit || permissions === wanted) return undefined;
    const change = `from ${wanted.toString(8)} to ${permissions.toString(8)}`;
    return `${file.name}: its permissions are narrowed ${change}, because ${limit.cause}.\n`;
  }

  /** Keeps the owner and the group where the system permits that. Returns the file's state afterwards. */
  private *giveOwners(file: NewFile): Steps<BigIntStats> {
    const { uid, gid } = this.stats;
    const created = yield* call(file.name, "fstat", file.fd, EXACTLY);
    if (created.uid === uid && created.gid === gid) return created;
    // One at a time: a user who may not give a file away may still give it a group of their own.
    yield* tolerating(MAY_NOT_GIVE, changeOwner(file, UNCHANGED, Number(gid)));
    yield* tolerating(MAY_NOT_GIVE, changeOwner(file, Number(uid), UNCHANGED));
    return yield* call(file.name, "fstat", file.fd, EXACTLY);
  }
}

function* protectionOf(original: Original, name: string): Steps<Protection> {
  if (!hasKoffi()) return protectionWithoutKoffi(original);
  if (process.platform === "linux") return yield* protectionOnLinux(original, name);
  if (isMacOS) return yield* (require("./macOS") as typeof import("./macOS")).protectionOnMacOS(original, name);
  if (isWindows) return yield* (require("./windows") as typeof import("./windows")).protectionOnWindows(original, name);
  return protectionWithoutKoffi(original);
}

// Node's permission model forbids these two calls on a descriptor, and allows them on a path that may be written.

function* changeMode({ name, fd, path }: NewFile, mode: number): Steps {
  if (!(yield* succeeding([FORBIDDEN], call(name, "fchmod", fd, mode)))) yield* call(name, "chmod", path, mode);
}

function* changeOwner({ name, fd, path }: NewFile, uid: number, gid: number): Steps {
  if (!(yield* succeeding([FORBIDDEN], call(name, "fchown", fd, uid, gid))))
    yield* call(name, "lchown", path, uid, gid);
}
