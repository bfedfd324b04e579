/** What a call of {@link Codec.decode} got through, and why it stopped. */
export interface Decoded {
  /** Whole characters only: never half a surrogate pair. */
  text: string;
  /** The index of the first byte that was not taken. */
  end: number;
  /** The state to go on with at `end`, and after the malformed bytes if there are any. */
  state: number;
  /** The length of the bad sequence at `end`; 0 if decoding stopped for lack of input. */
  malformed: number;
}

/** What a call of {@link Codec.encode} got through. */
export interface Encoded {
  /** The caller's to keep. */
  bytes: Buffer;
  /** The index of the first character that the encoding lacks, or the length of the text. */
  end: number;
  state: number;
}

/**
 * One character encoding. A codec does no I/O, substitutes nothing and remembers nothing: a shift state is a number
 * that the caller hands back, 0 at the start. It takes time in proportion to what it gets through, so that calling it
 * again after every bad sequence stays linear.
 */
export interface Codec {
  /** Perl's canonical name. */
  readonly name: string;

  /**
   * Set for plain UTF-16 and UTF-32: the codecs that a byte order mark chooses between, the default first. The caller
   * reads and writes the mark; `decode` and `encode` are those of the default.
   */
  readonly byteOrders?: readonly Codec[];

  /** Set if the codec maps every Unicode character, U+FEFF included, so that only a lone surrogate can fail. */
  readonly unicode?: boolean;

  /** Set if each call of `decode` is so costly, for text that is not ASCII, that it pays to give it this many bytes. */
  readonly batch?: number | undefined;

  /** The bytes that stand in for a character the encoding lacks, where those are not its `?` or its U+FFFD. */
  readonly substitute?: Buffer;

  /** Set if the codec knows more characters than may be written under its name: the codec that output is held to. */
  readonly writesAs?: Codec;

  /**
   * Decodes `bytes` from `start` up to `end` or the first bad sequence. A character cut off by `end` is left untaken,
   * unless `last` says that no more input follows: then it is malformed.
   */
  decode(bytes: Buffer, start: number, end: number, state: number, last: boolean): Decoded;

  /** Encodes `text` from `start` up to the first character that the encoding lacks. */
  encode(text: string, start: number, state: number): Encoded;

  /** The bytes that take a stateful encoding back to state 0. */
  finish?(state: number): Buffer;

  /** How many bytes `decode` took for this text, where the text alone tells. */
  byteLength?(text: string): number;
}
