// Replacing a file keeps its access list and its extended attributes, and at no moment gives anyone more access.
import fc from "fast-check";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { forOtherGroup, LINUX_ACL, permissionsWithout } from "../../src/files/access/posixAcl";
import { move } from "../../src/modules/File/Copy";
import { bytesOf, fileWith, inFolder } from "../support/files";
import { skipping } from "../support/platform";
import { cleanly, run, shell, without } from "../support/processes";
import { BECOME_USER, HALVES, isRoot, modeOf } from "./support";

const sh = (line: string) => execFileSync("sh", ["-c", line], { cwd: inFolder("."), encoding: "utf8" });
const aclOf = (path: string) => sh(`getfacl -cpnE '${path}'`).trim().split("\n").join(" ");
const attributesOf = (path: string) => sh(`getfattr --absolute-names -d -e hex '${path}' | tail -n +2`).trim();

function hasAccessLists(folder: string) {
  const probe = 'f=$(mktemp -p "$0") && setfacl -m u:1:r $f && setfattr -n user.a $f; s=$?; rm -f $f; exit $s';
  return process.platform === "linux" && spawnSync("sh", ["-c", probe, folder]).status === 0;
}

const hasLists = hasAccessLists(os.tmpdir());
const describeWithLists = hasLists ? describe : skipping(describe, "needs Linux, setfacl and setfattr");
const hasOtherDisk =
  hasLists && hasAccessLists("/dev/shm") && fs.statSync("/dev/shm").dev !== fs.statSync(os.tmpdir()).dev;

const LISTED = "user::rw- user:12345:rw- group::--- mask::rw- other::---";
const UNLISTED = "user::rw- group::r-- other::---";
const OPEN_DEFAULT = "setfacl -d -m u:23456:rwx,g::rwx,o::rwx";

/** Makes a file with a list and attributes, one with neither, and then a default list that gives everything away. */
function makeFiles() {
  sh(`echo old >listed; chmod 600 listed; setfacl -m u:12345:rw listed; echo old >unlisted; chmod 640 unlisted
    setfattr -n user.empty listed; setfattr -n user.long -v 0x${"00ff".repeat(700)} listed; ${OPEN_DEFAULT} .`);
  return attributesOf("listed");
}

describeWithLists("access lists", () => {
  describe.each(HALVES)("in the $half half", ({ writeText, editText, replaceFile, injectFaults, program }) => {
    test.each<[string, (path: string) => Promise<unknown>]>([
      ["writeText", (path) => writeText(path, "new")],
      ["editText", (path) => editText(path, () => "new")],
      ["replaceFile", (path) => replaceFile(path, (out) => out.print("new"))],
    ])("%s keeps them and the attributes, and takes nothing from the directory", async (_, replace) => {
      const attributes = makeFiles();
      await replace(inFolder("listed"));
      await replace(inFolder("unlisted"));
      expect([aclOf("listed"), aclOf("unlisted"), bytesOf(inFolder("listed"))]).toEqual([LISTED, UNLISTED, "new"]);
      expect([attributesOf("listed"), attributes.length > 2800]).toEqual([attributes, true]);
    });

    test("the new file has the right list before its mode lets anyone in", async () => {
      makeFiles();
      const seen = new Set<string>();
      const look = () => {
        const name = fs.readdirSync(inFolder(".")).find((name) => name.endsWith(".tmp"));
        if (name) seen.add(modeOf(inFolder(name)) & 0o077 ? aclOf(name) : "private");
        return undefined;
      };
      for (const name of ["write", "fstat", "fchmod", "fsync"]) injectFaults(name, look);
      for (const name of ["listed", "unlisted"]) await writeText(inFolder(name), "new");
      expect([...seen]).toEqual(["private", LISTED, UNLISTED]);
    });

    test("a new file inherits, as any other does", async () => {
      makeFiles();
      await writeText(inFolder("made"), "new");
      expect(aclOf("made")).toBe(aclOf(fileWith("")));
    });

    test("without koffi, a file that has or inherits one becomes private, and any other keeps its mode", () => {
      sh(
        "mkdir plain; echo old >plain/f; chmod 664 plain/f; echo old >denied; chmod 644 denied; setfacl -m u:1:- denied",
      );
      makeFiles();
      const names = ["listed", "denied", "unlisted", "plain/f"];
      const body = `for (const name of ${JSON.stringify(names)}) await writeText(name, "new");`;
      const { status, stderr } = run(without("koffi") + program(body));
      expect([status, names.map((name) => modeOf(inFolder(name)))]).toEqual([0, [0o600, 0o600, 0o600, 0o664]]);
      expect(stderr).toMatch(/^listed: .*from 660 to 600.*koffi.\ndenied: .*\nunlisted: .*\n$/);
    });

    (isRoot ? test : test.skip)("a group that cannot be kept does not pass its rights on", () => {
      const files = `chmod 777 .; echo old >f; chmod 460 f; setfacl -m u:65534:rw f; setfattr -n user.tag -v a f`;
      const { status } = shell(`${files}; "$NODE" "$0"`, program(`${BECOME_USER} await writeText("f", "new");`));
      expect([status, aclOf("f")]).toEqual([0, "user::r-- user:65534:rw- group::--- mask::rw- other::---"]);
      expect(attributesOf("f")).toBe("user.tag=0x61");
    });
  });

  test("are kept by an edit in place, and by its backup", () => {
    const attributes = makeFiles();
    const body = 'ARGV.inplace("~"); for (const line of ARGV) print("new");';
    expect(run(body, { args: ["listed", "unlisted"] })).toEqual(cleanly(""));
    expect(["listed", "listed~", "unlisted", "unlisted~"].map(aclOf)).toEqual([LISTED, LISTED, UNLISTED, UNLISTED]);
    expect(attributesOf("listed")).toBe(attributes);
  });

  (hasOtherDisk ? test : test.skip)("are kept by a backup on another file system, and by a move there", () => {
    const far = fs.mkdtempSync("/dev/shm/perlio-test-");
    try {
      const attributes = makeFiles();
      sh(`${OPEN_DEFAULT} ${far}`);
      const body = `ARGV.inplace("${far}/*~"); for (const line of ARGV) print("new");`;
      expect(run(body, { args: ["listed", "unlisted"] })).toEqual(cleanly(""));
      expect([move(inFolder("listed"), far), move(inFolder("unlisted"), far)]).toEqual([true, true]);
      const paths = ["listed", "listed~", "unlisted", "unlisted~"].map((name) => `${far}/${name}`);
      expect([paths.map(aclOf), paths.map(attributesOf), paths.map(bytesOf)]).toEqual([
        [LISTED, LISTED, UNLISTED, UNLISTED],
        [attributes, attributes, "", ""],
        ["new", "old\n", "new", "old\n"],
      ]);
    } finally {
      fs.rmSync(far, { recursive: true });
    }
  });
});

test("a list that is dropped, or moved to another group, gives no user a right that it did not", () => {
  const { ACL_USER_OBJ, ACL_USER, ACL_GROUP_OBJ, ACL_GROUP, ACL_MASK, ACL_OTHER } = LINUX_ACL;
  const TAGS = [ACL_USER_OBJ, ACL_USER, ACL_GROUP_OBJ, ACL_GROUP, ACL_MASK, ACL_OTHER];
  const encode = (rights: number[]) =>
    Buffer.from([2, 0, 0, 0, ...TAGS.flatMap((tag, at) => [tag, 0, rights[at], 0, 1, 0, 0, 0])]);
  const decode = (acl: Buffer) => TAGS.map((_, at) => acl[6 + 8 * at]);
  /** The check of acl(5), for a user who is not the owner. */
  const rightsOf = (
    [, user, group, namedGroup, mask, other]: number[],
    isNamed: boolean,
    inGroup: boolean,
    inNamed: boolean,
  ) => {
    if (isNamed) return user & mask;
    return inGroup || inNamed ? ((inGroup ? group : 0) | (inNamed ? namedGroup : 0)) & mask : other;
  };
  const lists = fc.array(fc.nat(7), { minLength: 6, maxLength: 6 });
  const flag = fc.boolean();
  const property = fc.property(lists, flag, flag, flag, flag, (list, isNamed, inOldGroup, inNewGroup, inNamed) => {
    const before = rightsOf(list, isNamed, inOldGroup, inNamed);
    const moved = forOtherGroup(encode(list));
    const after = [
      (permissionsWithout(encode(list)) >> (inOldGroup ? 3 : 0)) & 7,
      rightsOf(decode(moved), isNamed, inNewGroup, inNamed),
      (permissionsWithout(moved) >> (inNewGroup ? 3 : 0)) & 7,
    ];
    return after.every((rights) => (rights & ~before) === 0);
  });
  fc.assert(property, { seed: 23, numRuns: 3000 });
});
