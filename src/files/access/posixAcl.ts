// A POSIX access control list, as Linux stores it in an extended attribute. With such a list, the group bits of a file's
// mode are the list's mask: the most that the group and the named users and groups can get.

/** From <linux/posix_acl.h>. */
export const LINUX_ACL = {
  ACL_USER_OBJ: 0x01,
  ACL_USER: 0x02,
  ACL_GROUP_OBJ: 0x04,
  ACL_GROUP: 0x08,
  ACL_MASK: 0x10,
  ACL_OTHER: 0x20,
} as const;

/** From <linux/posix_acl_xattr.h>: the size of each structure, and the offsets of its little-endian fields. */
export const LINUX_ACL_LAYOUTS = {
  posix_acl_xattr_header: { size: 4 },
  posix_acl_xattr_entry: { size: 8, e_tag: 0, e_perm: 2 },
} as const;

const { ACL_USER_OBJ, ACL_USER, ACL_GROUP_OBJ, ACL_GROUP, ACL_MASK, ACL_OTHER } = LINUX_ACL;
const { posix_acl_xattr_header: HEADER, posix_acl_xattr_entry: ENTRY } = LINUX_ACL_LAYOUTS;

/** The permission bits of a file that has the list `acl`. */
export function permissionsWith(acl: Buffer): number {
  const group = entriesOf(acl, [ACL_MASK]).length > 0 ? ACL_MASK : ACL_GROUP_OBJ;
  return (commonRights(acl, ACL_USER_OBJ) << 6) | (commonRights(acl, group) << 3) | commonRights(acl, ACL_OTHER);
}

/** The permission bits that give nobody more than `acl` does, for a file with no list. */
export function permissionsWithout(acl: Buffer): number {
  // A named user may be in the file's group or not. A member of a named group falls among the others.
  const group = commonRights(acl, ACL_GROUP_OBJ, ACL_USER, ACL_MASK);
  const hasNames = entriesOf(acl, [ACL_USER, ACL_GROUP]).length > 0;
  const others = commonRights(acl, ACL_OTHER) & (hasNames ? commonRights(acl, ACL_USER, ACL_GROUP, ACL_MASK) : 0o7);
  return (commonRights(acl, ACL_USER_OBJ) << 6) | (group << 3) | others;
}

/** A copy of `acl` that gives nobody more on a file that has another group. */
export function forOtherGroup(acl: Buffer): Buffer {
  const copy = Buffer.from(acl);
  // A member of the new group may have been in any group or in none. A member of the old group falls among the others.
  setRights(copy, ACL_GROUP_OBJ, commonRights(acl, ACL_GROUP_OBJ, ACL_GROUP, ACL_OTHER));
  setRights(copy, ACL_OTHER, commonRights(acl, ACL_OTHER, ACL_GROUP_OBJ, ACL_MASK));
  return copy;
}

/** The entries that have one of `tags`, as views of `acl`. */
function entriesOf(acl: Buffer, tags: number[]): Buffer[] {
  const entries: Buffer[] = [];
  for (let start = HEADER.size; start + ENTRY.size <= acl.length; start += ENTRY.size) {
    const entry = acl.subarray(start, start + ENTRY.size);
    if (tags.includes(entry.readUInt16LE(ENTRY.e_tag))) entries.push(entry);
  }
  return entries;
}

/** The rights that every entry with one of `tags` has. */
function commonRights(acl: Buffer, ...tags: number[]): number {
  return entriesOf(acl, tags).reduce((rights, entry) => rights & entry.readUInt16LE(ENTRY.e_perm), 0o7);
}

function setRights(acl: Buffer, tag: number, rights: number): void {
  for (const entry of entriesOf(acl, [tag])) entry.writeUInt16LE(rights, ENTRY.e_perm);
}
