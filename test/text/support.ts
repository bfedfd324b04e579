import iconv from "iconv-lite";
import { _IOFBF, Encode, openText, type TextOptions } from "../../src";
import { fileWith, pipeFrom } from "../support/files";

export const RUSSIAN = "Заказ доставлен вчера вечером, покупатель всем доволен.\n";
export const JAPANESE = "注文は昨日の夕方に届きました。お客様は満足しています。\n";

export const saved = (text: string, encoding: string) =>
  /^utf/.test(encoding) ? iconv.encode(text, encoding, { addBOM: false }) : bytes(Encode.encode(encoding, text));

export const bytes = (byteString: string) => Buffer.from(byteString, "latin1");

/** What reading gave: the whole lines, and the error that stopped it. */
export interface Outcome {
  text: string;
  error?: { code: string; line: number; offset: number; message: string };
}

/** Reads the bytes from a file and from a pipe, each with the usual buffer and with one of `small` bytes. */
export function outcomes(
  contents: Buffer,
  options: TextOptions = {},
  small = contents.length > 1000 ? 61 : 1,
): Outcome[] {
  const path = fileWith(contents);
  return [...new Set([0, small])].flatMap((size) =>
    [path, pipeFrom(path)].map((source) => {
      const file = openText(source, "r", options);
      file.setvbuf(undefined, _IOFBF, size);
      let text = "";
      try {
        for (const line of file) text += line;
        return { text };
      } catch (error: any) {
        return { text, error: { ...error, message: error.message } };
      } finally {
        file.close();
      }
    }),
  );
}

export function expectText(contents: Buffer, options: TextOptions, text: string) {
  for (const outcome of outcomes(contents, options)) expect(outcome).toEqual({ text });
}

/** The error of reading a file. */
export const errorOf = (contents: Buffer, options: TextOptions = {}) => outcomes(contents, options, 0)[0].error!;
