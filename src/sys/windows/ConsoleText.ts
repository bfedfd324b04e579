import { asBuffer } from "../../base/strings";

const CHARACTERS =
  /(?:[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}){1,1024}/g;
const CUT_CHARACTER = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

/** Decodes bytes for a console: as UTF-8 where they are valid, else as Latin-1, which a handle with no layer writes. */
export class ConsoleText {
  private held = "";

  /** Whether the last bytes may be the start of a character, and have been kept for the next call. */
  get isHolding(): boolean {
    return this.held !== "";
  }

  decode(bytes: Uint8Array): string {
    const all = this.held + asBuffer(bytes).toString("latin1");
    this.held = CUT_CHARACTER.exec(all.slice(-3))?.[0] ?? "";
    const whole = all.slice(0, all.length - this.held.length);
    return whole.replace(CHARACTERS, (run) => Buffer.from(run, "latin1").toString());
  }

  /** Returns the bytes that were kept, as Latin-1, and forgets them. */
  end(): string {
    const { held } = this;
    this.held = "";
    return held;
  }
}
