// Tests that one kind of system cannot run. Each says why, and the reason stands in its title where it is skipped.

export const isWindows = process.platform === "win32";

type Block = (title: string, ...rest: any[]) => void;

function skipping<Kind extends jest.It | jest.Describe>(kind: Kind, note: string): Kind {
  const noting =
    (block: Block): Block =>
    (title, ...rest) =>
      block(`${title} (${note})`, ...rest);
  const skip = kind.skip as unknown as Block & { each(table: unknown): Block };
  return Object.assign(noting(skip), { each: (table: unknown) => noting(skip.each(table)) }) as unknown as Kind;
}

/** `posixOnly("uses a FIFO")("title", () => {})`, also with `.each`. `kind` may be `testWithPerl`, for one. */
export const posixOnly = (reason: string, kind: jest.It = test) =>
  isWindows ? skipping(kind, `POSIX only: ${reason}`) : kind;

export const describeOnPosix = (reason: string) => (isWindows ? skipping(describe, `POSIX only: ${reason}`) : describe);

/** A command that runs JavaScript, for a test that needs some child on every system. */
export const node = (source: string, ...args: string[]) => [process.execPath, "-e", source, "--", ...args];
