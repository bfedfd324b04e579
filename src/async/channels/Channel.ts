/**
 * The far end of an asynchronous handle. No method waits on the main thread, or without bound in the thread pool. At most
 * one read and one write are under way at a time.
 */
export interface Channel {
  /** Whether a read or write may have to wait for another process, and not just for a disk. */
  readonly mayWait: boolean;

  /**
   * The next bytes, or none at the end. They are valid until the next read. A file gives up to `length`, from `position` or
   * from its own offset. Anything else gives what has arrived.
   */
  read(length: number, position: number | undefined): Promise<Buffer>;

  /** Resolves with a count, which may be short. `bytes` is the caller's again after that. */
  write(bytes: Buffer, position: number | undefined): Promise<number>;

  /** Writes what can be written without waiting, and returns the count, which may be 0. */
  writeAtOnce?(bytes: Buffer): number;

  /** Stops the write that is under way, and returns how much of it was done. */
  recall?(): number;

  /** Says that nobody is waiting for the read that is under way, so it must not keep the program alive. */
  loseInterest?(): void;
  regainInterest?(): void;

  /** Ends every wait for another process. With a `failure`, a sink is destroyed so that it does not look complete. */
  interrupt(failure?: { reason: unknown }): void;

  /** Present on a source that is left open and can take input back. Call it after `interrupt`, and before `close`. */
  readonly handBack?: ((unused: Buffer) => void) | undefined;

  /** Frees all that it holds, except the descriptor that it was given. */
  close(): Promise<void>;
}
