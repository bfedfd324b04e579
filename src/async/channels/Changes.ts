import fs from "node:fs";
import path from "node:path";
import { clearTimeout, setTimeout } from "node:timers";
import type { SystemPath } from "../../sys/paths";

// A network file system sends no events, and the system may run out of watches, so files are also polled. The interval
// grows with their number, which keeps the total cost of polling the same.
const SHORTEST_INTERVAL = 250;
const INTERVAL_PER_FILE = 10;
const LONGEST_INTERVAL = 8000;

let watchedFiles = 0;

/** Reports when a file, or the directory entry with its name, may have changed. */
export class Changes {
  private readonly fileWatcher: fs.FSWatcher | undefined;
  private readonly stopWatchingEntry: () => void;
  private hasEvent = false;
  private isClosed = false;
  private endWait: (() => void) | undefined = undefined;

  constructor(file: SystemPath) {
    watchedFiles++;
    this.fileWatcher = watch(file, this.onEvent);
    this.stopWatchingEntry = DirectoryWatcher.listen(path.resolve(file.toString()), this.onEvent);
  }

  /**
   * Resolves with `true` after an event, at once if there was one since the last call, and with `false` when it is time
   * to poll. `soon` asks for the shortest interval.
   */
  async next(soon: boolean): Promise<boolean> {
    if (!this.hasEvent && !this.isClosed) {
      const shared = Math.min(Math.max(SHORTEST_INTERVAL, watchedFiles * INTERVAL_PER_FILE), LONGEST_INTERVAL);
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.endWait = resolve;
        timer = setTimeout(resolve, soon ? SHORTEST_INTERVAL : shared);
      });
      clearTimeout(timer);
    }
    const { hasEvent } = this;
    this.hasEvent = false;
    return hasEvent;
  }

  /** Ends the wait that is under way. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    watchedFiles--;
    this.fileWatcher?.close();
    this.stopWatchingEntry();
    this.endWait?.();
  }

  private readonly onEvent = (): void => {
    this.hasEvent = true;
    this.endWait?.();
  };
}

/** One watcher for all the files in a directory. With one for each file, every event would be passed to all of them. */
class DirectoryWatcher {
  private static readonly byDirectory = new Map<string, DirectoryWatcher>();
  private readonly listeners = new Map<string, Set<() => void>>();
  private readonly watcher: fs.FSWatcher | undefined;

  private constructor(private readonly directory: string) {
    this.watcher = watch(directory, (entry) => this.dispatch(entry));
    if (this.watcher) DirectoryWatcher.byDirectory.set(directory, this);
  }

  /** Calls `listener` for each event about the entry `file`. Returns the function that stops that. */
  static listen(file: string, listener: () => void): () => void {
    const directory = path.dirname(file);
    const shared = DirectoryWatcher.byDirectory.get(directory) ?? new DirectoryWatcher(directory);
    return shared.add(path.basename(file), listener);
  }

  private add(entry: string, listener: () => void): () => void {
    const listeners = this.listeners.get(entry) ?? new Set();
    this.listeners.set(entry, listeners.add(listener));
    return () => {
      listeners.delete(listener);
      if (listeners.size === 0) this.listeners.delete(entry);
      if (this.listeners.size > 0) return;
      this.watcher?.close();
      this.stopSharing();
    };
  }

  private dispatch(entry: string | null): void {
    // This may say that the directory itself is gone. A new one with its name then needs a new watcher.
    if (entry === path.basename(this.directory)) this.stopSharing();
    const groups = entry === null ? this.listeners.values() : [this.listeners.get(entry) ?? []];
    for (const listeners of groups) for (const listener of listeners) listener();
  }

  private stopSharing(): void {
    const { byDirectory } = DirectoryWatcher;
    if (byDirectory.get(this.directory) === this) byDirectory.delete(this.directory);
  }
}

/** Returns undefined if `target` cannot be watched. Polling then finds its changes. */
function watch(target: SystemPath, listener: (entry: string | null) => void): fs.FSWatcher | undefined {
  try {
    const watcher = fs.watch(target, { persistent: false }, (_, entry) => listener(entry));
    return watcher.on("error", () => watcher.close());
  } catch {
    return undefined;
  }
}
