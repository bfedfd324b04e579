import fs from "node:fs";
import { destinationOf, type FileDestination, isStillAt } from "../../src/files/replace/destination";
import { Replacement } from "../../src/files/replace/Replacement";
import { run, runAsync, type Steps } from "../../src/sys/steps";
import { bytesOf, fileWith, inFolder, testOnLinux } from "../support/files";
import { posixOnly } from "../support/platform";

const listing = () => fs.readdirSync(inFolder(".")).sort();

function* replace(path: string, text: string, backup?: string): Steps {
  const replacement = new Replacement((yield* destinationOf(path)) as FileDestination);
  try {
    fs.writeSync(yield* replacement.begin(), text);
    yield* replacement.commit(backup);
  } finally {
    yield* replacement.discard();
  }
}

/** Makes each call for which `faultOf` gives a code fail with it. A close that fails has still closed. */
function* withFaults(steps: Steps, faultOf: (syscall: string) => string | undefined): Steps {
  for (let step = steps.next(); !step.done;) {
    const syscall = Array.isArray(step.value) ? step.value[0] : undefined;
    const code = syscall && faultOf(syscall);
    let resume: () => typeof step;
    try {
      const result = code === undefined || syscall === "close" ? yield step.value : undefined;
      if (code !== undefined) throw Object.assign(new Error(code), { code });
      resume = () => steps.next(result);
    } catch (error) {
      resume = () => steps.throw(error);
    }
    step = resume();
  }
}

describe.each([
  ["run", async <Result>(steps: Steps<Result>) => run(steps)],
  ["runAsync", runAsync],
])("a replacement under %s", (_, perform) => {
  posixOnly("uses a symbolic link")(
    "keeps the mode and a link, and leaves a backup in place of an earlier one",
    async () => {
      fs.chmodSync(fileWith("old", "f"), 0o751);
      fs.symlinkSync("f", inFolder("link"));
      await perform(replace(inFolder("link"), "new", fileWith("older", "f.bak")));
      expect(
        listing().map((name) => [name, bytesOf(inFolder(name)), fs.statSync(inFolder(name)).mode & 0o777]),
      ).toEqual([
        ["f", "new", 0o751],
        ["f.bak", "old", 0o751],
        ["link", "new", 0o751],
      ]);
    },
  );

  test("copies a backup that cannot be a link", async () => {
    const steps = replace(fileWith("old", "f"), "new", inFolder("f.bak"));
    await perform(withFaults(steps, (syscall) => (syscall === "link" ? "EXDEV" : undefined)));
    expect(listing().map((name) => bytesOf(inFolder(name)))).toEqual(["new", "old"]);
  });

  test("takes the file's own name for no backup", async () => {
    await perform(replace(fileWith("old", "f"), "new", inFolder("f")));
    expect(listing().map((name) => bytesOf(inFolder(name)))).toEqual(["new"]);
  });

  test("stops if the backup cannot be made", async () => {
    const backup = inFolder("missing/f");
    await expect(perform(replace(fileWith("old", "f"), "new", backup))).rejects.toMatchObject({ path: backup });
    expect(listing().map((name) => bytesOf(inFolder(name)))).toEqual(["old"]);
  });

  test.each(["EIO", "EINTR"])("is old or new, as it says, after %s at any call", async (code) => {
    for (let at = 0, calls = Infinity; calls > at - 1; at++) {
      const path = fileWith("old", "f");
      calls = 0;
      const steps = withFaults(replace(path, "new"), () => (calls++ === at ? code : undefined));
      const error = await perform(steps).catch((error) => error);
      if (error)
        expect(error).toMatchObject({ name: "IOError", code, path, ...(code === "EINTR" && { syscall: "close" }) });
      expect([bytesOf(path), listing()]).toEqual([!error || /was replaced/.test(error.message) ? "new" : "old", ["f"]]);
    }
  });

  posixOnly("Windows syncs no folder")("syncs the file before the rename, and the folder after it", async () => {
    const calls: string[] = [];
    await perform(withFaults(replace(fileWith("old"), "new"), (syscall) => void calls.push(syscall)));
    expect(calls.join(" ")).toMatch(/fsync close rename open fsync close$/);
  });

  posixOnly("a file is no mount point on Windows")("says how to write a mount point", async () => {
    const steps = withFaults(replace(fileWith("old"), "new"), (syscall) =>
      syscall === "rename" ? "EBUSY" : undefined,
    );
    await expect(perform(steps)).rejects.toThrow(/mount point.*in place.*openText\(path, "w"\)/);
  });

  testOnLinux("is not for devices or descriptors", async () => {
    expect(await perform(destinationOf("/dev/null"))).toMatchObject({ kind: "in place", path: "/dev/null" });
    for (const path of ["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2", "/proc/thread-self/fd/2"]) {
      expect(await perform(destinationOf(path))).toMatchObject({ kind: "descriptor", fd: 2 });
    }
  });

  posixOnly("not every Windows file system renames over an open file")(
    "shows to one who has the old file open",
    async () => {
      const path = fileWith("old");
      const fd = fs.openSync(path, "r");
      expect(await perform(isStillAt(fd, path, path))).toBe(true);
      await perform(replace(path, "new"));
      expect(await perform(isStillAt(fd, path, path))).toBe(false);
      fs.closeSync(fd);
    },
  );
});
