// Copies extended attributes, on Linux and macOS.
import { getAttribute, listAttributes, setAttribute } from "../../sys/posix/attributes";
import type { SystemPath } from "../../sys/paths";
import { call, EXACTLY, FORBIDDEN, type Steps, tolerating, UNSUPPORTED } from "../../sys/steps";
import type { NewFile } from "./Protection";

/** The codes for an attribute that this user may not copy, or that the file system does not take. */
export const REFUSED = ["EACCES", "EPERM", "EINVAL", "E2BIG", "ERANGE", ...UNSUPPORTED];
/** The codes for a file or an attribute that has just been removed. The last is ENOATTR on macOS. */
const GONE = ["ENOENT", "ENODATA", "E93"];
/** These hold a digest or a compressed copy of the old contents. */
const OF_THE_CONTENTS = ["security.ima", "security.evm", "com.apple.decmpfs"];
const OWNER_WRITE = 0o200;

/** The value of each attribute, or `undefined` for one that may not be read. */
export type Attributes = Map<string, Buffer | undefined>;

/** Returns `undefined` if the attributes cannot even be listed. */
export function* readAttributes(name: string, path: SystemPath): Steps<Attributes | undefined> {
  const names = yield* tolerating([...REFUSED, ...GONE], listAttributes(name, path));
  if (!names) return undefined;
  const attributes: Attributes = new Map();
  for (const attribute of names) {
    if (OF_THE_CONTENTS.includes(attribute)) continue;
    attributes.set(attribute, yield* tolerating([...REFUSED, ...GONE], getAttribute(name, path, attribute)));
  }
  return attributes;
}

/** Sets all but the access lists, which Linux keeps under "system.". */
export function* writeAttributes({ fd, name }: NewFile, attributes: Attributes): Steps {
  const ordinary = [...attributes].filter(([attribute]) => !attribute.startsWith("system."));
  if (ordinary.length === 0) return;
  // Even the owner needs write permission to set an attribute.
  const mode = Number((yield* call(name, "fstat", fd, EXACTLY)).mode) & 0o777;
  if (!(mode & OWNER_WRITE)) yield* tolerating([...REFUSED, FORBIDDEN], call(name, "fchmod", fd, mode | OWNER_WRITE));
  for (const [attribute, value] of ordinary) {
    if (value) yield* tolerating(REFUSED, setAttribute(name, fd, attribute, value));
  }
}
