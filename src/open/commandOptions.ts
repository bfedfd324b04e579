// Checks the options of a command, and turns them into what `process/child` takes.
import { checkOptions, describe, wrongType } from "../base/arguments";
import { IOError } from "../base/errors";
import type { Stream } from "../PerlIO/Stream";
import type { Start } from "../process/child";
import type { StandardChoice } from "../process/standard";
import { isPath, type Path, scriptPath, systemPath } from "../sys/paths";
import type { Descriptor } from "../sys/Descriptor";

/**
 * Where a command runs.
 *
 * @inline
 */
export interface ProcessOptions {
  /** The command's working directory. A relative name of the program is found from there. */
  cwd?: Path | undefined;
  /** The whole environment, in place of `process.env`. Its `PATH` is the one that is searched. */
  env?: Readonly<Record<string, string | number | undefined>> | undefined;
  /** Whether the command gets a process group of its own, which holds all that it starts. */
  group?: boolean | undefined;
}

/** The options that name the command's files, in the order of their descriptors. */
export const FILE_OPTIONS = ["stdin", "stdout", "stderr"] as const;
export const COMMAND_OPTIONS = ["cwd", "env", "group", ...FILE_OPTIONS] as const;

/** The options as the program gave them. */
export type GivenOptions = ProcessOptions & Partial<Record<(typeof FILE_OPTIONS)[number], unknown>>;

/** Gives the descriptor of the handle that is the option for `fd`, or `undefined` if the value is not a handle. */
export type FindDescriptor = (value: unknown, fd: number) => StandardChoice;

/** The strings of a command that is `asynchronous` are text, whatever `useByteNames` says. */
export function startOf(options: GivenOptions, findDescriptor: FindDescriptor, asynchronous = false): Start {
  checkOptions(options, COMMAND_OPTIONS);
  const { cwd, env, group } = options;
  if (cwd != null && !isPath(cwd)) throw wrongType("cwd", "a path", cwd);
  if (group != null && typeof group !== "boolean") throw wrongType("group", "a boolean", group);
  return {
    cwd: cwd == null ? undefined : Buffer.from(systemPath(asynchronous ? cwd : scriptPath(cwd))),
    env: env == null ? undefined : checkEnvironment(env),
    group: group ?? false,
    files: FILE_OPTIONS.map((name, fd) => choiceOf(options[name], fd, findDescriptor)),
  };
}

/** Throws if the option for `fd` is given although that descriptor is the pipe to the program. */
export function refusePipedOption(options: GivenOptions, fd: number, caller: string): void {
  if (options[FILE_OPTIONS[fd]] == null) return;
  throw new TypeError(`${FILE_OPTIONS[fd]} cannot be given here, because it is the pipe that ${caller} uses`);
}

/** Readies `stream` to be the descriptor `fd` of a command: it writes its output, and gives back what it read ahead. */
export function lendStream(stream: Stream, fd: number): Descriptor {
  const descriptor = checkLendable(stream, fd);
  stream.synchronize();
  descriptor.shared = true;
  return descriptor;
}

/** The descriptor of `stream`. Throws EBADF if that cannot be the descriptor `fd` of a command. */
export function checkLendable(stream: Stream, fd: number): Descriptor {
  const { access, path } = stream.context;
  const { descriptor } = stream.stack.device;
  const refuse = (why: string): never => {
    throw new IOError("EBADF", "spawn", { path, reason: `cannot be a command's ${FILE_OPTIONS[fd]}: ${why} (EBADF)` });
  };
  if (stream.closed || !(fd === 0 ? access.read : access.write))
    refuse(`it is not open for ${fd === 0 ? "reading" : "writing"}`);
  return descriptor ?? refuse("it has no descriptor");
}

function choiceOf(value: unknown, fd: number, findDescriptor: FindDescriptor): StandardChoice {
  if (value == null) return undefined;
  if (value === "ignore" || (value === "stdout" && fd === 2)) return value;
  const descriptor = findDescriptor(value, fd);
  if (descriptor) return descriptor;
  throw wrongType(FILE_OPTIONS[fd], fd === 2 ? 'a handle, "ignore" or "stdout"' : 'a handle or "ignore"', value);
}

function checkEnvironment(env: unknown): Record<string, string> {
  if (typeof env !== "object" || env === null || Symbol.iterator in env) throw wrongType("env", "a plain object", env);
  const entries = Object.entries(env).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    // On Windows, the names of some hidden variables start with "=".
    if (!/^=?[^=\0]+$/.test(name)) throw new TypeError(`${describe(name)} cannot be the name of a variable in env`);
    if (typeof value === "number" || (typeof value === "string" && !value.includes("\0"))) continue;
    throw wrongType(`env.${name}`, "a number, or a string with no zero byte", value);
  }
  return Object.fromEntries(entries.map(([name, value]) => [name, String(value)]));
}
