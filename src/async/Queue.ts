/** The place of an item in a `Queue`. */
export interface Entry<Item> {
  readonly item: Item;
  previous: Entry<Item> | undefined;
  next: Entry<Item> | undefined;
}

/** A linked list. Taking the first item of a long array or `Set` costs time in proportion to its length. */
export class Queue<Item> {
  private head: Entry<Item> | undefined = undefined;
  private tail: Entry<Item> | undefined = undefined;
  private count = 0;

  get size(): number {
    return this.count;
  }

  get first(): Item | undefined {
    return this.head?.item;
  }

  push(item: Item): Entry<Item> {
    return this.link({ item, previous: this.tail, next: undefined });
  }

  unshift(item: Item): Entry<Item> {
    return this.link({ item, previous: undefined, next: this.head });
  }

  shift(): Item | undefined {
    const { head } = this;
    if (head) this.remove(head);
    return head?.item;
  }

  /** `entry` must be in this queue. */
  remove({ previous, next }: Entry<Item>): void {
    if (previous) previous.next = next;
    else this.head = next;
    if (next) next.previous = previous;
    else this.tail = previous;
    this.count--;
  }

  *[Symbol.iterator](): Generator<Item> {
    for (let entry = this.head; entry; entry = entry.next) yield entry.item;
  }

  private link(entry: Entry<Item>): Entry<Item> {
    if (entry.previous) entry.previous.next = entry;
    else this.head = entry;
    if (entry.next) entry.next.previous = entry;
    else this.tail = entry;
    this.count++;
    return entry;
  }
}
