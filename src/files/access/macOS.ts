// On macOS, the entries that a new file inherits from its directory apply whatever the file's mode is.
import { isDeno } from "../../base/runtime";
import { clearAcl, copyAcl, createWithoutInheriting, hasAcl } from "../../sys/posix/darwinAcl";
import type { SystemPath } from "../../sys/paths";
import { type Steps, succeeding, tolerating } from "../../sys/steps";
import { Place } from "../replace/places";
import { readAttributes, REFUSED, writeAttributes } from "./attributes";
import { leastOfGroupAndOthers, LIST_NOT_COPIED, OTHER_GROUP, ownerOnly, warnOfInheritedList } from "./limits";
import type { Original, Protection } from "./Protection";

export function* protectionOnMacOS(original: Original, name: string): Steps<Protection> {
  const attributes = yield* readAttributes(name, original.path);
  const mode = Number(original.stats.mode);
  return {
    mayChangeMode: Boolean(attributes?.size),

    *create(path, privateMode) {
      // Deno's node:fs takes no descriptor that C has opened.
      if (isDeno || !(yield* tolerating(REFUSED, hasAcl(name, Place.of(path).folderPath)))) return undefined;
      return yield* tolerating(REFUSED, createWithoutInheriting(name, path, privateMode));
    },

    *prepare({ path, fd }) {
      if (!(yield* tolerating(REFUSED, hasAcl(name, path)))) return;
      if (!(yield* succeeding(REFUSED, replaceAcl(name, original.path, fd)))) warnOfInheritedList(name);
    },

    *copyTo(file, hasSameGroup) {
      if (attributes) yield* writeAttributes(file, attributes);
      if (!(yield* succeeding(REFUSED, copyAcl(name, original.path, file.fd)))) return ownerOnly(mode, LIST_NOT_COPIED);
      return hasSameGroup ? undefined : leastOfGroupAndOthers(mode, OTHER_GROUP);
    },
  };
}

/** It clears the list only if the original has none: on a Windows share, an empty list locks out even the owner. */
function* replaceAcl(name: string, original: SystemPath, fd: number): Steps {
  if (yield* hasAcl(name, original)) yield* copyAcl(name, original, fd);
  else yield* clearAcl(name, fd);
}
