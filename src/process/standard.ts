// The numbers 0, 1 and 2, which all threads, Node's own streams and commands share.
import fs from "node:fs";
import { codeOf } from "../base/errors";
import { closeForeign, closeReader, holdings, standardUsers } from "../sys/holds";
import { lazily } from "../base/lazily";
import { mayAccess } from "../base/runtime";
import { isMainThread } from "../sys/native";
import { detachNode, divertNode, keepBlocking } from "./nodeStandard";
import { descriptorCalls, platform } from "../sys/platform";
import type { Descriptor } from "../sys/Descriptor";

/** Throws if a redirection of `fd` would fail, as it does without koffi. It changes nothing. */
export function checkReplaceable(fd: number): void {
  if (isMainThread() && platform.movesStandardFiles) descriptorCalls().dup2(fd, fd);
}

/**
 * Makes the number `fd` refer to the file of its standard handle, or to the null device if nothing holds it. This is
 * put off until Node has written what it has queued for the old file, and is never done in a worker or on Windows. In
 * the meantime the handle's file keeps its own number.
 */
export function updateStandardFile(fd: number): void {
  const user = standardUsers[fd];
  if (!isMainThread() || (user ? user.fd === fd : holdings[fd])) return;
  if (!platform.movesStandardFiles) return redirectNodeStream(fd);
  const retry = (): void => updateStandardFile(fd);
  if (!detachNode(fd, retry, (bytes) => divert(fd, bytes))) return;
  if (!user) return replaceWithNullDevice(fd);
  descriptorCalls().dup2(user.fd, fd);
  if (holdings[fd]) closeReader(holdings[fd]);
  user.renumber(fd);
}

/** On Windows: the standard numbers that still refer to their first file, although their handle does not. */
const bypassed = new Set<number>();
const nullFile = lazily(() => fs.openSync(platform.nullDevice, "r+"));

/** From now on, Node's output goes to the handle's file, or nowhere if nothing holds `fd`. */
function redirectNodeStream(fd: number): void {
  const isBypassed = (): boolean => (standardUsers[fd] ? standardUsers[fd].fd !== fd : !holdings[fd]);
  bypassed.add(fd);
  if (fd > 0) divertNode(fd, isBypassed, (bytes) => divert(fd, bytes));
}

function divert(fd: number, bytes: Uint8Array): void {
  const user = standardUsers[fd];
  for (let at = 0; user && at < bytes.length;) at += user.write(bytes, at, bytes.length - at);
}

/** The number is never left free, or `console.log` would write into the next file that any thread opens. */
function replaceWithNullDevice(fd: number): void {
  // If the permission model forbids the null device, the number keeps its old file.
  if (!mayAccess("read", platform.nullDevice) || !mayAccess("write", platform.nullDevice)) return;
  let copy: number;
  try {
    copy = descriptorCalls().dup(fd);
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return closeAndRefill(fd);
  }
  try {
    // A delayed write error shows only at a close, and `dup2` would not report it.
    fs.closeSync(copy);
  } finally {
    const filler = fs.openSync(platform.nullDevice, "r+");
    descriptorCalls().dup2(filler, fd);
    fs.closeSync(filler);
  }
}

/** Without an addon or a spare descriptor, `fd` is free for a moment, until the null device is opened on it. */
function closeAndRefill(fd: number): void {
  try {
    closeForeign(fd);
  } finally {
    const filler = fs.openSync(platform.nullDevice, "r+");
    if (filler !== fd) fs.closeSync(filler);
  }
}

/** Makes `console.log` and `console.error` write at once, as the handles do, so that they stay in order. */
export function keepOutputBlocking(): void {
  // Standard output and standard error are often one pipe, and then share O_NONBLOCK.
  for (const fd of [1, 2]) keepBlocking(fd, () => standardUsers[fd]?.nonBlocking ?? false);
}

/** How many commands are using standard input, and whether to make it non-blocking again for Node when they have ended. */
const input = { borrowers: 0, wasNonBlocking: false };

/** A command's file: a descriptor, the null device, for standard error its standard output, or else the program's own. */
export type StandardChoice = Descriptor | "ignore" | "stdout" | undefined;
export type StandardChoices = readonly StandardChoice[];

/**
 * Readies the files for a command. Most commands fail on `O_NONBLOCK`, so it is cleared unless the program asked for it.
 * Call `takeBack` once, when the command has ended.
 */
export function lendStandard(choices: StandardChoices): { files: number[]; takeBack: () => void } {
  const descriptors = [0, 1, 2].map((fd) => choices[fd] ?? standardUsers[fd]);
  const files = descriptors.map(fileOf);
  if (choices[2] === "stdout") files[2] = files[1];
  const isStandard = (fd: number): boolean =>
    choices[fd] === undefined || standardUsers.includes(choices[fd] as Descriptor);
  const lent = [0, 1, 2].filter((fd) => isStandard(fd) && !(descriptors[fd] as Descriptor | undefined)?.nonBlocking);
  // This comes first because on Bun it makes Node's streams, which sets O_NONBLOCK.
  if (lent.some((fd) => fd > 0)) keepOutputBlocking();
  for (const fd of lent) if (!setBlocking(files[fd], true) && files[fd] === 0) input.wasNonBlocking = true;
  if (!lent.includes(0)) return { files, takeBack: () => {} };
  input.borrowers++;
  return { files, takeBack: takeInputBack };
}

function fileOf(choice: StandardChoice, fd: number): number {
  if (typeof choice === "object") return choice.fd;
  const isClosed = bypassed.has(fd) && !holdings[fd];
  return choice === "ignore" || isClosed ? nullFile() : fd;
}

function takeInputBack(): void {
  if (--input.borrowers > 0 || !input.wasNonBlocking) return;
  input.wasNonBlocking = false;
  setBlocking(0, false);
}

/** Returns whether `fd` was blocking. */
function setBlocking(fd: number, on: boolean): boolean {
  return !platform.hasPipeEvents || descriptorCalls().blocking(fd, on);
}
