import fs from "node:fs";
import path from "node:path";
import { Pauses } from "./waiting";

/** A network file system has no events, and the system may have run out of watches. */
const LONGEST_PAUSE_MILLISECONDS = 250;

/** Hears when a file, or what its name leads to, may have changed. */
export class Changes {
  private readonly watchers: fs.FSWatcher[] = [];
  private readonly pauses = new Pauses(LONGEST_PAUSE_MILLISECONDS);
  private heard = false;

  constructor(file: string | Buffer) {
    const entry = path.basename(file.toString());
    this.watch(file, () => true);
    this.watch(path.dirname(file.toString()), (name) => name === null || name === entry);
  }

  /** Resolves at once if there has been a change since the last call. */
  async next(): Promise<void> {
    if (!this.heard) await this.pauses.next();
    this.heard = false;
  }

  readonly close = (): void => {
    for (const watcher of this.watchers.splice(0)) watcher.close();
    this.hear();
  };

  private hear(): void {
    this.heard = true;
    this.pauses.wake();
  }

  private watch(target: string | Buffer, matters: (name: string | null) => boolean): void {
    try {
      const watcher = fs.watch(target, { persistent: false }, (_, name) => matters(name) && this.hear());
      this.watchers.push(watcher.on("error", () => watcher.close()));
    } catch {
      // The timer has to do.
    }
  }
}
