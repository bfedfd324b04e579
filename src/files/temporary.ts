// Makes temporary names and files.
import { codeOf } from "../base/errors";
import { lazily } from "../base/lazily";
import { O_CREAT, O_EXCL, O_RDWR } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { nameInErrors, type RawName, rawOfSystem, systemName } from "../sys/paths";
import { atOnce, call, run, type Steps } from "../sys/steps";
import { syntax } from "./syntax";
import { cutAtName } from "./syntax/parts";

const crypto = lazily(() => require("node:crypto") as typeof import("node:crypto"));

const CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";
const MOST_TRIES = 1000;
/** The longest name, in bytes, that the usual file systems allow. */
const LONGEST_NAME = 255;

/** Describes a name: `prefix`, then `length` random characters, then `suffix`. */
export interface NamePattern {
  prefix: RawName;
  length: number;
  suffix: RawName;
  /** Returns a random integer below `limit`. */
  random: (limit: number) => number;
}

/** A name that cannot be guessed: `template` with random characters for the Xs at its end, and then `suffix`. */
export function fromTemplate(template: RawName, suffix: RawName = ""): NamePattern {
  const prefix = template.replace(/X+$/, "");
  return { prefix, length: template.length - prefix.length, suffix, random: crypto().randomInt };
}

/** `.NAME.RANDOM.tmp` in the directory of `path`, for a file that will be renamed to `path`. */
export function beside(path: RawName): NamePattern {
  const [folder, name] = cutAtName(syntax, path);
  const length = 10;
  let end = LONGEST_NAME - "...tmp".length - length;
  // Cut a long name between two UTF-8 characters.
  while ((name.charCodeAt(end) & 0xc0) === 0x80) end--;
  // This name is no secret, and loading node:crypto takes longer than writing a small file.
  const random = (limit: number): number => Math.floor(Math.random() * limit);
  return { prefix: `${folder}.${name.slice(0, end)}.`, length, suffix: ".tmp", random };
}

/**
 * Calls `create` with new names until one is free, and returns its result. It must fail with EEXIST on a taken name.
 */
export function* createUnique<Result>(pattern: NamePattern, create: (name: RawName) => Steps<Result>): Steps<Result> {
  for (let tries = 1; ; tries++) {
    let name = pattern.prefix;
    for (let count = 0; count < pattern.length; count++) name += CHARACTERS[pattern.random(CHARACTERS.length)];
    try {
      return yield* create(name + pattern.suffix);
    } catch (error) {
      if (codeOf(error) !== "EEXIST" || tries === MOST_TRIES) throw error;
    }
  }
}

/** `createUnique` for a synchronous `create`. Returns the name. */
export function createUniqueSync(pattern: NamePattern, create: (name: RawName) => void): RawName {
  let made = "";
  run(
    createUnique(pattern, (name) => {
      made = name;
      return atOnce(() => create(name));
    }),
  );
  return made;
}

/**
 * Opens a new, private file for reading and writing, and returns its number and what errors call it. The file has no name, so it is gone
 * once it is closed.
 */
export function* createUnnamed(extraFlags = 0): Steps<{ fd: number; name: string }> {
  const directory = rawOfSystem((require("node:os") as typeof import("node:os")).tmpdir());
  return yield* createUnique(fromTemplate(`${directory}/perlio-XXXXXXXXXX`), function* (candidate) {
    const path = systemName(candidate);
    const name = nameInErrors(path);
    const fd = yield* call(name, "open", path, O_RDWR | O_CREAT | O_EXCL | extraFlags, 0o600);
    try {
      yield* call(name, "unlink", path);
    } catch (error) {
      yield* call(name, "close", fd);
      throw error;
    }
    return { fd, name };
  });
}

/** `createUnnamed`, at once and as a `Descriptor`. */
export function openUnnamed(extraFlags = 0): Descriptor {
  const { fd, name } = run(createUnnamed(extraFlags));
  return Descriptor.fromNode(fd, name);
}
