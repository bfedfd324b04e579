import type { TextOptions } from "../../open/textOptions";
import { BUFFER_SIZE } from "../../PerlIO/Context";
import { NO_BYTES } from "../../PerlIO/Layer";
import type { Layout } from "../../PerlIO/layout";
import { IOError } from "../../base/errors";
import { Batch } from "./Batch";
import type { Place } from "./checkpoints";
import { type Block, GrowingFile } from "./GrowingFile";
import { LogDecoder } from "./LogDecoder";
import type { LogFile } from "./LogFile";
import { aligned, endOfData, startOfData } from "./nuls";
import { endOfEvidence, lineStartBefore } from "./offsets";
import { UnfinishedLine } from "./UnfinishedLine";

/** Where to start in a file: at the line that holds `offset`, or `linesBefore` lines earlier. */
export interface Start {
  offset: number;
  linesBefore: number;
}

/** Reads the whole lines of one file as it grows. It finds them in the bytes, and decodes many at a time. */
export class LineReader {
  readonly source: GrowingFile;
  /** The place after the last line that was read. It is undefined until the start has been found. */
  place: Place | undefined = undefined;
  private readonly unfinished: UnfinishedLine;
  private decoder: LogDecoder | undefined = undefined;
  private layout: Layout | undefined = undefined;
  /** Until a file has a whole line, it may show too little of its encoding, which is then chosen again at each read. */
  private isPastFirstLine = false;

  constructor(
    private readonly file: LogFile,
    private start: Start,
    private readonly textOptions: TextOptions,
    private readonly maxLength: number,
  ) {
    this.source = new GrowingFile(file);
    this.unfinished = new UnfinishedLine(maxLength);
  }

  /** The next lines, or undefined if there is no whole one yet. Throws Truncated. */
  async next(): Promise<Batch | undefined> {
    const { layout, source } = this;
    const isSettled = layout && (this.isPastFirstLine || source.position - layout.origin > BUFFER_SIZE);
    if (!isSettled && !(await this.begin())) return undefined;
    for (;;) {
      const block = await source.peek(this.layout!.lineEnds.width);
      if (!block) break;
      const batch = await this.take(this.withoutFiller(block));
      if (batch) return batch;
    }
    await this.decoder!.rest();
    return undefined;
  }

  /** The last line of a file that will not grow, if that line has no end. */
  async finish(): Promise<Batch | undefined> {
    if (this.unfinished.isEmpty) return undefined;
    return this.complete(this.source.behind, [0]);
  }

  /** Drops a last line that is known to be cut off. */
  dropUnfinished(): void {
    this.unfinished.clear();
  }

  async close(): Promise<void> {
    await this.decoder?.close();
  }

  /** Chooses the encoding and goes to the start. Returns false if the file has no data yet. */
  private async begin(): Promise<boolean> {
    const { file, source } = this;
    await source.checkHead();
    const firstByte = await source.findData(0);
    if (firstByte === undefined) {
      this.start = { offset: 0, linesBefore: 0 };
      return false;
    }
    const layout = await this.chooseFrom(firstByte);
    const { offset, linesBefore } = this.start;
    // The last line of a rotated file has been given even if it has no end.
    const isAtEnd = file.isRotated && offset > 0 && (await source.findData(offset)) === undefined;
    await source.moveTo(isAtEnd ? offset : await lineStartBefore(file, layout, offset, linesBefore));
    this.unfinished.clear();
    this.isPastFirstLine = source.position > layout.origin;
    this.place = source.place;
    return true;
  }

  /** After a hole, the first character may start before `firstByte`, with the zeros of UTF-16 or UTF-32. */
  private async chooseFrom(firstByte: number): Promise<Layout> {
    const sample = await this.file.read(firstByte, 64);
    const mayBeWide = firstByte < 4 || sample.subarray(0, endOfData(sample)).includes(0);
    const layout = await this.choose(mayBeWide ? aligned(firstByte, 4) : firstByte, 0);
    const origin = aligned(firstByte, layout.lineEnds.width);
    return origin === layout.origin ? layout : this.choose(origin, 0);
  }

  /** Chooses by the file's whole lines, and at least by the bytes up to `leastEnd`. */
  private async choose(origin: number, leastEnd: number): Promise<Layout> {
    this.decoder ??= await LogDecoder.over(this.file, this.textOptions);
    this.layout = await this.decoder.choose(origin, Math.max(leastEnd, await endOfEvidence(this.file, origin)));
    return this.layout;
  }

  /** Skips what comes between two lines: the LF of a CRLF whose CR has ended a line already, and NULs. */
  private withoutFiller(block: Block): Block {
    if (!this.unfinished.isEmpty) return block;
    const { lineEnds } = this.layout!;
    const { width } = lineEnds;
    const { bytes, start } = block;
    const skipsLf = start > 0 && lineEnds.splitsCrlf(bytes.toString("latin1", start - width, start + width), width);
    return { ...block, start: aligned(startOfData(bytes, skipsLf ? start + width : start), width) };
  }

  private async take(block: Block): Promise<Batch | undefined> {
    const { bytes, base, start } = block;
    const ends = this.layout!.lineEnds.all(bytes.toString("latin1", start));
    if (ends.length > 0) return this.complete(block, this.unfinished.isCut ? [ends[0]] : ends);
    this.unfinished.add(base + start, bytes.subarray(start));
    this.source.advance(block, bytes.length);
    return undefined;
  }

  /** Decodes the lines that end at `ends`, or those of them that come before a line that cannot be decoded. */
  private async complete(block: Block, ends: number[], mayChooseAgain = true): Promise<Batch> {
    const { unfinished, source } = this;
    const end = block.start + ends[ends.length - 1];
    const bytes = unfinished.followedBy(unfinished.isCut ? NO_BYTES : block.bytes.subarray(block.start, end));
    const offset = unfinished.isEmpty ? block.base + block.start : unfinished.start;
    let text: string;
    try {
      text = await this.decoder!.decode(offset, bytes, unfinished.isCut ? this.maxLength + 1 : undefined);
    } catch (error) {
      if (!(error instanceof IOError) || error.code !== "EILSEQ") throw error;
      const good = ends.filter((lineEnd) => block.base + block.start + lineEnd <= error.offset!);
      if (good.length > 0 && good.length < ends.length) return this.complete(block, good, mayChooseAgain);
      // A list or "detect" chose by what the file held then, which may have been only ASCII.
      const { codec, origin } = this.layout!;
      if (!mayChooseAgain || (await this.choose(origin, block.base + end)).codec === codec) throw error;
      return this.complete(block, ends, false);
    }
    unfinished.clear();
    source.advance(block, end);
    this.place = source.place;
    this.isPastFirstLine = true;
    return new Batch(text, block, ends, this.maxLength);
  }
}
