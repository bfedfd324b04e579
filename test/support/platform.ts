// Tests that one kind of system cannot run. Each says why, and the reason stands in its title where it is skipped.
import path from "node:path";

export const isWindows = process.platform === "win32";
export const isLinux = process.platform === "linux";
/** Wine records no time of birth for a file. As on FAT, a removed file keeps its name there for as long as it is open. */
export const isWine = isWindows && "WINECONFIGDIR" in process.env;

type Block = (title: string, ...rest: any[]) => void;

export function skipping<Kind extends jest.It | jest.Describe>(kind: Kind, note: string): Kind {
  const noting =
    (block: Block): Block =>
    (title, ...rest) =>
      block(`${title} (${note})`, ...rest);
  const skip = (kind.skip ?? kind) as unknown as Block & { each(table: unknown): Block };
  return Object.assign(noting(skip), { each: (table: unknown) => noting(skip.each(table)) }) as unknown as Kind;
}

/** `posixOnly("uses a FIFO")("title", () => {})`, also with `.each`. `kind` may be `testWithPerl`, for one. */
export const posixOnly = (reason: string, kind: jest.It = test) =>
  isWindows ? skipping(kind, `POSIX only: ${reason}`) : kind;

/** As `posixOnly`, for a test that macOS cannot run either. */
export const linuxOnly = (reason: string, kind: jest.It = test) =>
  isLinux ? kind : skipping(kind, `Linux only: ${reason}`);

/** As `posixOnly`, for a test that Windows can run but Wine cannot. */
export const notUnderWine = (reason: string, kind: jest.It = test) =>
  isWine ? skipping(kind, `not under Wine: ${reason}`) : kind;

export const describeOnPosix = (reason: string) => (isWindows ? skipping(describe, `POSIX only: ${reason}`) : describe);

export const describeOnWindows = isWindows ? describe : skipping(describe, "Windows only");

/** The line end that the shell's `echo` prints. */
export const EOL = isWindows ? "\r\n" : "\n";

export const NULL_DEVICE = isWindows ? "\\\\.\\nul" : "/dev/null";

/** The `env` of a program that is to have the platform's own layers, which `setup.ts` takes away on Windows. */
export const DEFAULT_LAYERS = { PERLIO: "" };

/** A command for one of the POSIX programs that `tools/` has for Windows. A line for the shell finds them by itself. */
export const tool = (name: string, ...args: string[]) =>
  isWindows ? [process.execPath, path.join(__dirname, "tools/tools.cjs"), name, ...args] : [name, ...args];

/** A command that runs JavaScript, for a test that needs some child on every system. */
export const node = (source: string, ...args: string[]) => [process.execPath, "-e", source, "--", ...args];
