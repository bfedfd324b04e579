// The encoded words of RFC 2047, such as =?UTF-8?Q?caf=C3=A9?=.

import { type Check, type Converted, type Failure, stopsAt } from "./check";
import { strictUtf8 } from "./codecs/utf8";
import { decodeAll, encodeAll } from "./convert";
import { fromMimeName } from "./mimeNames";
import { findCodec } from "./registry";

/** Base64 or the header form of quoted-printable. */
export type Method = "B" | "Q";

/** What fits between the delimiters of a word of 75 characters. */
const ROOM = 75 - "=?UTF-8?B??=".length;

const WORD = /=\?([\w!"#$%&'+\\^`{|}~-]+)(?:\*[a-z]{1,8}(?:-[a-z\d]{1,8})*)?\?([bq])\?([^?]*)\?=/gi;
const FIELD_END = /(?:\r\n|\r(?!\n)|\n)(?![ \t])/;
const BLANK = /^[\t-\r ]*$/;

interface Word {
  start: number;
  end: number;
  /** All that comes before the payload. */
  opening: string;
  charset: string;
  method: Method;
  payload: string;
}

/**
 * The words of a header. Neighbours with the same opening count as one, since some mailers split a character
 * between two.
 */
function wordsOf(header: string): Word[] {
  const words: Word[] = [];
  for (const { 0: whole, 1: charset, 2: method, 3: payload, index: start } of header.matchAll(WORD)) {
    if (FIELD_END.test(payload)) continue;
    const opening = whole.slice(0, -payload.length - 2);
    const end = start + whole.length;
    const previous = words.at(-1);
    if (previous?.opening === opening && onlySeparates(header.slice(previous.end, start))) {
      previous.payload += payload;
      previous.end = end;
    } else {
      words.push({ start, end, opening, charset, method: method.toUpperCase() as Method, payload });
    }
  }
  return words;
}

/** Whether the text between two words is no part of the content. */
function onlySeparates(gap: string): boolean {
  return BLANK.test(gap) && !FIELD_END.test(gap);
}

function unfold(text: string): string {
  return text.replace(/(?:\r\n|[\r\n])(?=[ \t])/g, "");
}

function payloadBytes({ method, payload }: Word): Buffer {
  if (method === "B") {
    const paddedParts = payload.replace(/[^A-Za-z\d+/=]/g, "").split("=");
    return Buffer.concat(paddedParts.map((part) => Buffer.from(part, "base64")));
  }
  const spaced = unfold(payload).replaceAll("_", " ");
  return Buffer.from(
    spaced.replace(/=([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    "latin1",
  );
}

/** Unfolds a header and decodes the words that use one of `methods`. Others stay as they are, set off by a space. */
export function decodeHeader(header: string, methods: readonly Method[], check: Check): Converted {
  let result = "";
  let index = 0;
  let needsSpace = false;
  const add = (text: string): void => {
    result += text;
    if (text !== "") needsSpace = !/[ \t]\n?$/.test(text.slice(-2));
  };

  let afterDecodedWord = false;
  for (const word of wordsOf(header)) {
    const gap = header.slice(index, word.start);
    if (!afterDecodedWord || !onlySeparates(gap)) add(unfold(gap));
    // Mail is held to strict UTF-8 however it spells the name.
    const codec = /^utf8$/i.test(word.charset) ? strictUtf8 : findCodec(fromMimeName(word.charset) ?? word.charset);
    afterDecodedWord = codec !== undefined && methods.includes(word.method);
    if (codec && afterDecodedWord) {
      const bytes = payloadBytes(word);
      const decoded = decodeAll(codec, bytes, check);
      if (decoded.end < bytes.length) return { result, end: word.start };
      add(decoded.result);
    } else {
      const reason = codec ? `MIME "${word.method}" unsupported` : `Unknown charset "${word.charset}"`;
      const describe = (): Failure => ({
        operation: "decode",
        reason,
        offset: word.start,
        before: header.slice(0, word.start),
      });
      if (stopsAt(check, describe)) return { result, end: word.start };
      add((needsSpace ? " " : "") + word.opening + word.payload + "?=");
    }
    index = word.end;
  }
  return { result: result + unfold(header.slice(index)), end: header.length };
}

function encodePayload(bytes: string, method: Method): string {
  if (method === "B") return Buffer.from(bytes, "latin1").toString("base64");
  const quote = (byte: string): string => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return bytes.replace(/[^A-Za-z\d !*+/-]/g, quote).replaceAll(" ", "_");
}

/** Encodes all of the text as UTF-8 words, one to a line. No character is split between two. */
export function encodeHeader(text: string, method: Method, check: Check): Converted {
  const { result: utf8, end } = encodeAll(strictUtf8, text, check);
  const parts: string[] = [];
  for (const [character] of utf8.matchAll(/.[\x80-\xbf]{0,3}/gs)) {
    const fits = parts.length > 0 && encodePayload(parts.at(-1) + character, method).length <= ROOM;
    if (fits) parts[parts.length - 1] += character;
    else parts.push(character);
  }
  return { result: parts.map((part) => `=?UTF-8?${method}?${encodePayload(part, method)}?=`).join("\r\n "), end };
}
