import { type Chunk, Filter, type Unit } from "./Layer";

/**
 * A layer that changes no data and holds none. Its cursor and offsets are those of the layer below, and its writes go
 * straight there. A subclass decides only how input is fetched and how much of it is shown.
 */
export abstract class Forwarding<T extends Chunk> extends Filter<T, T> {
  get unit(): Unit {
    return this.below.unit;
  }

  get cursor(): number {
    return this.below.cursor;
  }

  set cursor(index: number) {
    this.below.cursor = index;
  }

  tell(index: number): number {
    return this.below.tell(index);
  }

  unread(chunk: T): void {
    this.below.unread(chunk);
  }

  release(): void {}

  giveBack(): void {
    this.below.giveBack();
  }

  seek(offset: number, whence: number): void {
    this.below.seek(offset, whence);
  }

  write(chunk: T): void {
    this.below.write(chunk);
  }
}
