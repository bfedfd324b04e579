// On Linux, access lists are extended attributes. A new file inherits the default list of its directory, but those
// entries have no effect while the file's group bits are 0.
import { listAttributes, removeAttribute, setAttribute } from "../../sys/posix/attributes";
import { type Steps, succeeding, tolerating } from "../../sys/steps";
import { readAttributes, REFUSED, writeAttributes } from "./attributes";
import { leastOfGroupAndOthers, LIST_NOT_COPIED, OTHER_GROUP, ownerOnly } from "./limits";
import { forOtherGroup, permissionsWith, permissionsWithout } from "./posixAcl";
import type { Limit, NewFile, Original, Protection } from "./Protection";

const POSIX_ACL = "system.posix_acl_access";
const NFS4_ACL = "system.nfs4_acl";

export function* protectionOnLinux({ path, stats }: Original, name: string): Steps<Protection> {
  const attributes = yield* readAttributes(name, path);
  const mode = Number(stats.mode);
  return {
    mayChangeMode: Boolean(attributes?.size),

    *copyTo(file, hasSameGroup) {
      if (!attributes) return leastOfGroupAndOthers(mode, "its access control list could not be read");
      yield* writeAttributes(file, attributes);
      if (attributes.has(NFS4_ACL)) return yield* copyNfs4Acl(file, attributes.get(NFS4_ACL), mode, hasSameGroup);
      if (attributes.has(POSIX_ACL)) return yield* copyPosixAcl(file, attributes.get(POSIX_ACL), mode, hasSameGroup);
      if (!(yield* removeInheritedAcl(file))) return leastOfGroupAndOthers(mode, "it inherits an access control list");
      return hasSameGroup ? undefined : leastOfGroupAndOthers(mode, OTHER_GROUP);
    },
  };
}

function* copyPosixAcl(file: NewFile, original: Buffer | undefined, mode: number, hasSameGroup: boolean): Steps<Limit> {
  if (!original) return ownerOnly(mode, LIST_NOT_COPIED);
  const acl = hasSameGroup ? original : forOtherGroup(original);
  if (yield* succeeding(REFUSED, setAttribute(file.name, file.fd, POSIX_ACL, acl))) {
    return { permissions: hasSameGroup ? mode & 0o777 : permissionsWith(acl), cause: OTHER_GROUP };
  }
  if (!(yield* removeInheritedAcl(file))) return ownerOnly(mode, LIST_NOT_COPIED);
  return { permissions: permissionsWithout(acl), cause: LIST_NOT_COPIED };
}

/** The list is not parsed, so it is copied only to a file with the same group. */
function* copyNfs4Acl(
  { name, fd }: NewFile,
  acl: Buffer | undefined,
  mode: number,
  hasSameGroup: boolean,
): Steps<Limit | undefined> {
  if (!hasSameGroup) return ownerOnly(mode, OTHER_GROUP);
  if (acl && (yield* succeeding(REFUSED, setAttribute(name, fd, NFS4_ACL, acl)))) return undefined;
  return ownerOnly(mode, LIST_NOT_COPIED);
}

/** Returns whether the file is now without a list. */
function* removeInheritedAcl({ name, fd }: NewFile): Steps<boolean> {
  const names = yield* tolerating(REFUSED, listAttributes(name, fd));
  if (names && !names.includes(POSIX_ACL)) return true;
  return yield* succeeding(REFUSED, removeAttribute(name, fd, POSIX_ACL));
}
