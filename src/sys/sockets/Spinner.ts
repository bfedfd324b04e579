/** About what it costs to put a thread to sleep and to wake it again on a virtual machine, with a quick peer's work. */
const SPIN_MILLISECONDS = 0.1;
const MOST_SKIPS = 1024;

/**
 * Waits briefly for an answer without sleeping. A peer on the same machine often answers sooner than a sleeping thread
 * can be woken. After each miss twice as many waits go without a try, so a slow peer or a busy machine costs little.
 */
export class Spinner {
  /** How many of the next waits go without a try. */
  private skipsLeft = 0;
  private skipsAfterMiss = 1;

  /** Calls `attempt` until it has a result. Returns undefined if the caller is to sleep after all. */
  spin<Result>(attempt: () => Result | undefined): Result | undefined {
    if (this.skipsLeft > 0) {
      this.skipsLeft--;
      return undefined;
    }
    const deadline = performance.now() + SPIN_MILLISECONDS;
    do {
      const result = attempt();
      if (result !== undefined) {
        this.skipsAfterMiss = Math.max(1, this.skipsAfterMiss >> 1);
        return result;
      }
    } while (performance.now() < deadline);
    this.skipsLeft = this.skipsAfterMiss;
    this.skipsAfterMiss = Math.min(2 * this.skipsAfterMiss, MOST_SKIPS);
    return undefined;
  }
}
