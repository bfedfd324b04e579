import { checkInteger, wrongType } from "../base/arguments";
import { failWith } from "../base/errno";
import { lazily } from "../base/lazily";
import type { Watch } from "../sys/poll";
import { globOf, Handle } from "./Handle";
import { failingOnSignal } from "../sys/interruptions";

const poll = lazily(() => require("../sys/poll") as typeof import("../sys/poll"));

/**
 * What an {@link IO.Select} watches: a handle, a descriptor, or an array that starts with one and carries your own data.
 *
 * @group Types
 */
export type Selectable = Handle | number | readonly [Handle | number, ...unknown[]];

/**
 * Waits for any of several handles. Perl: `IO::Select`. Unlike Perl's, it counts a handle with buffered input as
 * readable, so it can be mixed with `getline`.
 *
 * A timeout is in seconds. Without one, a call waits until something is ready. If the time runs out, the result is an
 * empty array. A failure also gives an empty array, and sets {@link errno}. A set that was made with the `new` operator
 * is in autodie mode, and throws an {@link IOError} instead.
 *
 * @example
 * ```ts
 * import { IO } from "perlio";
 *
 * const commands = new IO.Select(new IO.File("sleep 0.1; echo slow", "-|"), new IO.File("echo quick", "-|"));
 * while (commands.count() > 0) {
 *   for (const command of commands.can_read()) {
 *     const line = command.getline();
 *     if (line !== undefined) console.log(line.trim());
 *     else if (commands.remove(command)) command.close();
 *   }
 * }
 * ```
 */
export class Select<Item extends Selectable = Handle> {
  #autodie = true;
  readonly #items = new Map<number, Item>();

  /** Makes a set in autodie mode. */
  constructor(...items: Item[]) {
    this.add(...items);
  }

  /** Returns a set that is not in autodie mode, of the class that it is called on. */
  static new<Item extends Selectable = Handle>(...items: Item[]): Select<Item> {
    const set = new this<Item>(...items);
    set.#autodie = false;
    return set;
  }

  /**
   * Waits on three sets at once: for reading, for writing and for exceptions. Returns what is ready in each, or `[]` if
   * the time runs out or on failure.
   */
  static select<Item extends Selectable>(
    read: Select<Item> | undefined,
    write?: Select<Item>,
    exception?: Select<Item>,
    timeout?: number,
  ): [Item[], Item[], Item[]] | [] {
    const sets = [read, write, exception];
    return (read ?? write ?? exception ?? this.new<Item>()).#wait(sets, timeout);
  }

  /** Adds items, each in the place of any with the same descriptor. Returns how many had a descriptor. */
  add(...items: Item[]): number {
    const open = items.filter((item) => descriptorOf(item) !== undefined);
    for (const item of open) this.#items.set(descriptorOf(item)!, item);
    return open.length;
  }

  /** Removes items, even ones that have been closed. Returns how many were there. */
  remove(...items: Selectable[]): number {
    return items.filter((item) => {
      const fd = descriptorOf(item) ?? this.#entries().find(([, held]) => firstOf(held) === firstOf(item))?.[0];
      return fd !== undefined && this.#items.delete(fd);
    }).length;
  }

  /** Returns the item that has the same descriptor, or `undefined`. */
  exists(item: Selectable): Item | undefined {
    return this.#items.get(descriptorOf(item) ?? -1);
  }

  /** Returns the items, in the order of their descriptors. */
  handles(): Item[] {
    return this.#entries().map(([, item]) => item);
  }

  /** Returns the number of items. */
  count(): number {
    return this.#items.size;
  }

  /** Returns a byte string with a bit set for each descriptor, as Perl's `vec` makes it, or `undefined` if there are none. */
  bits(): string | undefined {
    const descriptors = this.#entries().map(([fd]) => fd);
    if (descriptors.length === 0) return undefined;
    const bytes = Buffer.alloc((descriptors.at(-1)! >> 3) + 1);
    for (const fd of descriptors) bytes[fd >> 3] |= 1 << (fd & 7);
    return bytes.toString("latin1");
  }

  /** Returns the items that can be read without waiting, or are at their end. Returns `[]` after the timeout or on failure. */
  can_read(timeout?: number): Item[] {
    return this.#ready(0, timeout);
  }

  /** Returns the items that can be written without waiting. Returns `[]` after the timeout or on failure. */
  can_write(timeout?: number): Item[] {
    return this.#ready(1, timeout);
  }

  /** Returns the items with an exceptional condition, such as urgent data. Returns `[]` after the timeout or on failure. */
  has_exception(timeout?: number): Item[] {
    return this.#ready(2, timeout);
  }

  /** An older name for {@link has_exception}. */
  has_error(timeout?: number): Item[] {
    return this.has_exception(timeout);
  }

  #ready(interest: number, timeout: number | undefined): Item[] {
    if (this.#items.size === 0) return [];
    const sets = [0, 1, 2].map((index) => (index === interest ? this : undefined));
    return this.#wait(sets, timeout)[interest] ?? [];
  }

  /** `sets` are those for reading, for writing and for exceptions. */
  #wait(sets: (Select<Item> | undefined)[], timeout: number | undefined): [Item[], Item[], Item[]] | [] {
    const milliseconds = toMilliseconds(timeout);
    try {
      const ready = failingOnSignal("poll", undefined, () => {
        const watched = sets.flatMap((set, interest) =>
          (set ? set.#entries() : []).map(([fd, item]) => watch(fd, item, interest)),
        );
        return poll().whichAreReady(watched, milliseconds);
      });
      const readyFor = (interest: number): Item[] =>
        ready.filter((one) => one.interest === interest).map(({ item }) => item);
      return ready.length > 0 ? [readyFor(0), readyFor(1), readyFor(2)] : [];
    } catch (error) {
      return failWith(
        error,
        [],
        sets.some((set) => set && set.#autodie),
      );
    }
  }

  #entries(): [number, Item][] {
    return [...this.#items].sort(([a], [b]) => a - b);
  }
}

function firstOf(item: Selectable): unknown {
  return Array.isArray(item) ? item[0] : item;
}

function descriptorOf(item: Selectable): number | undefined {
  const first = firstOf(item);
  if (typeof first === "number") return checkInteger("descriptor", first, 0);
  if (!(first instanceof Handle)) throw wrongType("each item", "a handle or a descriptor", first);
  const fd = first.fileno();
  return fd === -1 ? undefined : fd;
}

function watch<Item extends Selectable>(fd: number, item: Item, interest: number): Watch & { item: Item } {
  const first = firstOf(item);
  const stream = first instanceof Handle ? globOf(first).open("poll") : undefined;
  return { fd, item, interest, isKnownReady: interest === 0 && !!stream?.reader.hasInput() };
}

function toMilliseconds(timeout: number | undefined): number {
  if (timeout == null) return Infinity;
  if (typeof timeout !== "number" || Number.isNaN(timeout)) throw wrongType("timeout", "a number of seconds", timeout);
  return timeout * 1000;
}
