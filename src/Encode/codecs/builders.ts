// Output that grows a character at a time. Both builders fill a shared scratch area, so only one of each kind may be
// in use at a time; codecs finish with theirs before they return.

const SCRATCH_LENGTH = 8192;
const units = new Uint16Array(SCRATCH_LENGTH);
const unitPairs = new Int32Array(units.buffer);
const unitBytes = Buffer.from(units.buffer);
const scratchBytes = Buffer.alloc(SCRATCH_LENGTH);
const HOST_IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

/** The first `count` code units of the scratch area. */
function scratchText(count: number): string {
  if (HOST_IS_BIG_ENDIAN) unitBytes.subarray(0, count * 2).swap16();
  return unitBytes.toString("utf16le", 0, count * 2);
}

export class TextBuilder {
  private text = "";
  private count = 0;

  add(codePoint: number): void {
    if (this.count > SCRATCH_LENGTH - 2) this.build();
    if (codePoint <= 0xffff) {
      units[this.count++] = codePoint;
    } else {
      units[this.count++] = 0xd7c0 + (codePoint >> 10);
      units[this.count++] = 0xdc00 | (codePoint & 0x3ff);
    }
  }

  addText(text: string): void {
    for (let index = 0; index < text.length; index++) this.add(text.charCodeAt(index));
  }

  build(): string {
    this.text += scratchText(this.count);
    this.count = 0;
    return this.text;
  }
}

export class BytesBuilder {
  private readonly parts: Buffer[] = [];
  private count = 0;

  /** Adds a code of one to three bytes, the most significant first. */
  add(code: number): void {
    if (this.count > SCRATCH_LENGTH - 3) this.setAside();
    if (code > 0xffff) scratchBytes[this.count++] = code >> 16;
    if (code > 0xff) scratchBytes[this.count++] = code >> 8;
    scratchBytes[this.count++] = code;
  }

  addByteString(bytes: string): void {
    for (let index = 0; index < bytes.length; index++) this.add(bytes.charCodeAt(index));
  }

  build(): Buffer {
    this.setAside();
    return this.parts.length === 1 ? this.parts[0] : Buffer.concat(this.parts);
  }

  private setAside(): void {
    this.parts.push(Buffer.from(scratchBytes.subarray(0, this.count)));
    this.count = 0;
  }
}

/** Looks up each byte, as far as the first that `table` has no code unit for, or until the scratch area is full. */
export function translateBytes(bytes: Buffer, start: number, end: number, table: Int32Array): string {
  const limit = Math.min(end - start, SCRATCH_LENGTH);
  const source = new DataView(bytes.buffer, bytes.byteOffset + start, limit);
  let count = 0;
  // Four at a time halves the cost, most of which is checking bounds.
  for (; count + 4 <= limit && !HOST_IS_BIG_ENDIAN; count += 4) {
    const four = source.getInt32(count, true);
    const first = table[four & 0xff];
    const second = table[(four >> 8) & 0xff];
    const third = table[(four >> 16) & 0xff];
    const fourth = table[four >>> 24];
    if ((first | second | third | fourth) < 0) break;
    unitPairs[count >> 1] = first | (second << 16);
    unitPairs[(count >> 1) + 1] = third | (fourth << 16);
  }
  for (; count < limit; count++) {
    const unit = table[bytes[start + count]];
    if (unit < 0) break;
    units[count] = unit;
  }
  return scratchText(count);
}

/** Looks up each code unit, as far as the first that `table` has no byte for, or until the scratch area is full. */
export function translateText(text: string, start: number, table: Int16Array): Buffer {
  // Copying the text out natively and reading the copy is several times faster than `charCodeAt`.
  const limit = unitBytes.write(text.slice(start, start + SCRATCH_LENGTH), "utf16le") / 2;
  if (HOST_IS_BIG_ENDIAN) unitBytes.swap16();
  let count = 0;
  for (; count < limit; count++) {
    const byte = table[units[count]];
    if (byte < 0) break;
    scratchBytes[count] = byte;
  }
  return Buffer.from(scratchBytes.subarray(0, count));
}
