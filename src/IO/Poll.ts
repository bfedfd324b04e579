import { checkInteger, checkSeconds, wrongType } from "../base/arguments";
import { failWith } from "../base/errno";
import { failingOnSignal } from "../sys/interruptions";
import * as events from "../sys/pollEvents";
import { wait } from "../sys/wait";
import { globOf, Handle } from "./Handle";

/** The events that are reported whether or not they were asked for. */
const ALWAYS = events.POLLERR | events.POLLHUP | events.POLLNVAL;
const READABLE = events.POLLIN | events.POLLRDNORM;
const WRITABLE = events.POLLOUT | events.POLLWRNORM;
const LARGEST_MASK = 0xffff;

/**
 * Waits for events on several handles. Perl: `IO::Poll`. Unlike Perl's, it reports `POLLIN` for a handle that has
 * buffered input, so it can be mixed with `getline`. See the [guide to sockets](../../docs/sockets.md).
 *
 * @example
 * ```ts
 * import { IO } from "perlio";
 *
 * const [reader, writer] = new IO.Pipe().handles();
 * const poll = new IO.Poll();
 * poll.mask(reader, IO.Poll.POLLIN);
 * writer.printflush("ping\n");
 * if (poll.poll(5) > 0) for (const ready of poll.handles(IO.Poll.POLLIN)) console.log(ready.getline());
 * ```
 */
export class Poll<Item extends Handle = Handle> {
  /** A read would not wait. @category Constants */
  static readonly POLLIN: number = events.POLLIN;
  /** There is urgent data to read. @category Constants */
  static readonly POLLPRI: number = events.POLLPRI;
  /** A write would not wait. @category Constants */
  static readonly POLLOUT: number = events.POLLOUT;
  /** The handle has an error. It is always reported. @category Constants */
  static readonly POLLERR: number = events.POLLERR;
  /** The other end has been closed. It is always reported. @category Constants */
  static readonly POLLHUP: number = events.POLLHUP;
  /** The handle is not open. It is always reported. @category Constants */
  static readonly POLLNVAL: number = events.POLLNVAL;
  /** Means the same as `POLLIN`. @category Constants */
  static readonly POLLRDNORM: number = events.POLLRDNORM;
  /** Means the same as `POLLOUT`. @category Constants */
  static readonly POLLWRNORM: number = events.POLLWRNORM;
  /** There is priority data to read. @category Constants */
  static readonly POLLRDBAND: number = events.POLLRDBAND;
  /** Priority data can be written. @category Constants */
  static readonly POLLWRBAND: number = events.POLLWRBAND;

  #autodie = true;
  /** What is asked of each handle, and what the last `poll` found. */
  readonly #watched = new Map<Item, { mask: number; found: number }>();

  /** Makes an empty set whose `poll` returns -1 on failure. With the `new` operator, `poll` throws instead. */
  static new<Item extends Handle = Handle>(): Poll<Item> {
    const poll = new this<Item>();
    poll.#autodie = false;
    return poll;
  }

  /**
   * Sets the events to wait for on `handle`, if `mask` is given; 0 removes the handle. Returns the handle's mask as it
   * then is, or `undefined` if it has none. A handle with no descriptor, such as a closed one, is not added.
   */
  mask(handle: Item, mask?: number): number | undefined {
    checkHandle(handle);
    if (arguments.length > 1) {
      const wanted = checkMask(mask ?? 0);
      if (wanted === 0) this.#watched.delete(handle);
      else if (descriptorOf(handle) !== undefined) this.#watched.set(handle, { mask: wanted, found: 0 });
    }
    return this.#watched.get(handle)?.mask;
  }

  /**
   * Waits until a handle has an event, for at most `timeout` seconds. Without a timeout, or with a negative one, there
   * is no limit. Returns how many descriptors have events: 0 if the time is up, and -1 on failure. A signal whose
   * handler returns ends it with `EINTR`.
   */
  poll(timeout?: number): number {
    const seconds = checkSeconds("timeout", timeout ?? -1);
    for (const entry of this.#watched.values()) entry.found = 0;
    try {
      return failingOnSignal("poll", undefined, () => this.#wait(seconds < 0 ? Infinity : seconds * 1000));
    } catch (error) {
      return failWith(error, -1, this.#autodie);
    }
  }

  /** The events that the last `poll` found on `handle`, or 0. */
  events(handle: Item): number {
    return this.#watched.get(checkHandle(handle))?.found ?? 0;
  }

  /** Removes `handle`, even if it has been closed. */
  remove(handle: Item): void {
    this.mask(handle, 0);
  }

  /** The handles on which the last `poll` found any event in `mask`, or with no argument all, in the order of adding. */
  handles(mask?: number): Item[] {
    const all = [...this.#watched.keys()];
    if (mask === undefined) return all;
    checkMask(mask);
    return all.filter((handle) => this.events(handle) & mask);
  }

  #wait(milliseconds: number): number {
    const watches = [...this.#watched].map(([handle, entry]) => {
      const fd = descriptorOf(handle);
      return { fd, entry, known: fd === undefined ? events.POLLNVAL : bufferedEvents(handle, entry.mask) };
    });
    const open = watches.filter(({ fd }) => fd !== undefined);
    const requests = open.map(({ fd, entry }) => ({ fd: fd!, events: withSynonyms(entry.mask) }));
    const answers = wait(requests, watches.some(({ known }) => known !== 0) ? 0 : performance.now() + milliseconds);

    for (const { entry, known } of watches) entry.found = known;
    for (const [index, { entry }] of open.entries())
      entry.found |= withSynonyms(answers[index]) & (entry.mask | ALWAYS);
    return new Set(watches.filter(({ entry }) => entry.found !== 0).map(({ fd, entry }) => fd ?? entry)).size;
  }
}

function checkHandle<Item>(handle: Item): Item {
  if (!(handle instanceof Handle)) throw wrongType("handle", "an IO.Handle", handle);
  return handle;
}

function checkMask(mask: unknown): number {
  const bits = checkInteger("mask", mask, 0);
  if (bits > LARGEST_MASK) throw new RangeError(`mask must be made of POLLIN and its kin, not ${bits}`);
  return bits;
}

/** Undefined for a handle that is closed, or is on a file in memory. */
function descriptorOf(handle: Handle): number | undefined {
  const fd = handle.fileno();
  return fd === -1 ? undefined : fd;
}

function bufferedEvents(handle: Handle, mask: number): number {
  return mask & READABLE && globOf(handle).open("poll").reader.hasInput() ? mask & READABLE : 0;
}

/** Not every system knows both names for reading and for writing, so each stands for the other too. */
function withSynonyms(mask: number): number {
  return mask | (mask & READABLE ? READABLE : 0) | (mask & WRITABLE ? WRITABLE : 0);
}
