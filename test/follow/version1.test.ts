// Checkpoints that release 0.2 wrote, exactly as a user stored them. Never make these anew: they must go on working.
import fs from "node:fs";
import { fileWith } from "../support/files";
import { follower } from "./support";

const entries = Array.from({ length: 300 }, (_, n) => `entry ${n} café\n`).join("");

const STORED = [
  {
    log: "a short log",
    contents: Buffer.from("one\ntwo\nthree\n"),
    json: '{"version":1,"inode":"2163850","offset":4,"head":"2c8b08da5ce60398"}',
    first: "one",
    next: "two",
  },
  {
    log: "a log longer than its head",
    contents: Buffer.from(entries),
    json: '{"version":1,"inode":"2163851","offset":3090,"head":"fb6ff73a2b4ab4b4"}',
    first: "entry 0 café",
    next: "entry 200 café",
  },
  {
    log: "a log in UTF-16",
    contents: Buffer.from("\ufeffZoë\r\n😀\r\nlast\r\n", "utf16le"),
    json: '{"version":1,"inode":"2163852","offset":20,"head":"a68dc664facb766f"}',
    first: "Zoë",
    next: "last",
  },
  {
    log: "a log that ended between CR and LF",
    contents: Buffer.from("one\r\ntwo\r\n"),
    json: '{"version":1,"inode":"2163853","offset":4,"head":"cf7c067349383ed7"}',
    first: "one",
    next: "two",
  },
];

/** A test cannot choose the inode of its file, so that field alone is replaced. */
const onInodeOf = (path: string, json: string) => ({
  ...JSON.parse(json),
  inode: `${fs.statSync(path, { bigint: true }).ino}`,
});

describe.each(STORED)("the checkpoint of $log", ({ contents, json, first, next }) => {
  test("resumes after its line", async () => {
    const path = fileWith(contents);
    await using log = follower(path, { from: onInodeOf(path, json) });
    expect(await log.next()).toBe(next);
  });

  test("means the start of a file with another inode", async () => {
    await using log = follower(fileWith(contents), { from: { ...JSON.parse(json), inode: "1" } });
    expect(await log.next()).toBe(first);
  });

  test("means the start of a file with other contents", async () => {
    const path = fileWith("another log\n".repeat(500));
    await using log = follower(path, { from: onInodeOf(path, json) });
    expect(await log.next()).toBe("another log");
    expect(log.checkpoint.offset).toBe(12);
  });
});

test.each(STORED.slice(0, 3))("$log still gives the same four fields", async ({ contents, json }) => {
  const path = fileWith(contents);
  const stored = onInodeOf(path, json);
  await using log = follower(path);
  do await log.next();
  while (log.checkpoint.offset < stored.offset);
  expect(log.checkpoint).toMatchObject(stored);
});
