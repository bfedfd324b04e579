// On Windows the mode protects nothing, so a new file has the original's access list from the start.
import { isBun, isDeno } from "../../base/runtime";
import { O_CREAT, O_RDONLY, O_WRONLY } from "../../sys/constants";
import { type Steps, tolerating } from "../../sys/steps";
import { ACCESS_LIST, createLike, getSecurity, listStreams, OWNERS, setSecurity } from "../../sys/windows/security";
import { copyToEnd, withOpenFile } from "../transfers";
import { warnOfInheritedList } from "./limits";
import type { NewFile, Original, Protection } from "./Protection";

export function* protectionOnWindows(original: Original, name: string): Steps<Protection> {
  const accessList = yield* getSecurity(original.path, ACCESS_LIST);
  const owners = yield* getSecurity(original.path, OWNERS);
  return {
    *create(path) {
      // Only Node can make a descriptor of a handle.
      if (!accessList || isBun || isDeno) return undefined;
      return yield* createLike(original.path, path, accessList);
    },

    *prepare({ path }) {
      if (accessList && !(yield* setSecurity(path, ACCESS_LIST, accessList))) warnOfInheritedList(name);
    },

    *copyTo(file) {
      for (const stream of yield* listStreams(original.path)) {
        yield* tolerating(["ENOENT", "EINVAL", "EPERM", "EBUSY"], copyStream(original, file, stream));
      }
      // Only an administrator may give a file away.
      if (owners) yield* setSecurity(file.path, OWNERS, owners);
      return undefined;
    },
  };
}

function copyStream(original: Original, { path, name }: NewFile, stream: string): Steps {
  return withOpenFile(name, original.path.toString() + stream, O_RDONLY, (from) =>
    withOpenFile(name, path.toString() + stream, O_WRONLY | O_CREAT, (to) => copyToEnd(name, from, to)),
  );
}
