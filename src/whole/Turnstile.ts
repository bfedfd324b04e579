import { type Path, rawOfSystem, systemPath } from "../sys/paths";

/** A task's place in the line for its name. */
export interface Ticket<Task> {
  /** Resolves when all earlier tasks have left. It is `undefined` if there are none. */
  readonly turn: Promise<void> | undefined;
  /** The task whose turn it is. */
  current: () => Task;
  /** Ends the task's turn, or gives up its place. */
  leave(): void;
}

interface Entry<Task> {
  task: Task;
  start?: () => void;
}

/** Lets the tasks for each name through one at a time, in the order in which they came. */
export class Turnstile<Task = void> {
  private readonly lines = new Map<string, Set<Entry<Task>>>();

  join(path: Path, task: Task): Ticket<Task> {
    const name = rawOfSystem(systemPath(path));
    const line = this.lines.get(name) ?? new Set();
    const entry: Entry<Task> = { task };
    this.lines.set(name, line.add(entry));
    const first = (): Entry<Task> => line.values().next().value!;
    const waitForTurn = (): Promise<void> =>
      new Promise((resolve) => {
        entry.start = resolve;
      });
    return {
      turn: line.size > 1 ? waitForTurn() : undefined,
      current: () => first().task,
      leave: () => {
        line.delete(entry);
        if (line.size > 0) first().start?.();
        else this.lines.delete(name);
      },
    };
  }
}
