import type { Codec, Decoded } from "../codec";
import { Charset } from "./Charset";
import { singleByte } from "./singleByte";
import type { Table } from "./table";

// A bundler needs each path to be literal, and `typeof import` makes tsc check the table and copy it into the build.
const LARGE_SETS: Readonly<Record<string, () => Table>> = {
  "big5-eten": () => require("../tables/big5-eten.json") as typeof import("../tables/big5-eten.json"),
  "big5-hkscs": () => require("../tables/big5-hkscs.json") as typeof import("../tables/big5-hkscs.json"),
  cp932: () => require("../tables/cp932.json") as typeof import("../tables/cp932.json"),
  cp936: () => require("../tables/cp936.json") as typeof import("../tables/cp936.json"),
  cp949: () => require("../tables/cp949.json") as typeof import("../tables/cp949.json"),
  cp950: () => require("../tables/cp950.json") as typeof import("../tables/cp950.json"),
  "euc-cn": () => require("../tables/euc-cn.json") as typeof import("../tables/euc-cn.json"),
  "euc-jp": () => require("../tables/euc-jp.json") as typeof import("../tables/euc-jp.json"),
  "euc-kr": () => require("../tables/euc-kr.json") as typeof import("../tables/euc-kr.json"),
  "gb12345-raw": () => require("../tables/gb12345-raw.json") as typeof import("../tables/gb12345-raw.json"),
  "gb2312-raw": () => require("../tables/gb2312-raw.json") as typeof import("../tables/gb2312-raw.json"),
  "iso-ir-165": () => require("../tables/iso-ir-165.json") as typeof import("../tables/iso-ir-165.json"),
  "jis0208-raw": () => require("../tables/jis0208-raw.json") as typeof import("../tables/jis0208-raw.json"),
  "jis0212-raw": () => require("../tables/jis0212-raw.json") as typeof import("../tables/jis0212-raw.json"),
  johab: () => require("../tables/johab.json") as typeof import("../tables/johab.json"),
  "ksc5601-raw": () => require("../tables/ksc5601-raw.json") as typeof import("../tables/ksc5601-raw.json"),
  MacChineseSimp: () => require("../tables/MacChineseSimp.json") as typeof import("../tables/MacChineseSimp.json"),
  MacChineseTrad: () => require("../tables/MacChineseTrad.json") as typeof import("../tables/MacChineseTrad.json"),
  MacJapanese: () => require("../tables/MacJapanese.json") as typeof import("../tables/MacJapanese.json"),
  MacKorean: () => require("../tables/MacKorean.json") as typeof import("../tables/MacKorean.json"),
  shiftjis: () => require("../tables/shiftjis.json") as typeof import("../tables/shiftjis.json"),
};

const ESC = 0x1b;

/** No character starts with the byte after an escape, so it is part of the bad sequence. */
class Gsm extends Charset {
  override decode(bytes: Buffer, start: number, end: number, state: number, last: boolean): Decoded {
    const decoded = super.decode(bytes, start, end, state, last);
    let next = decoded.end;
    while (decoded.malformed > 0 && bytes[next] === ESC && next + 1 < end) decoded.malformed = ++next + 1 - decoded.end;
    return decoded;
  }
}

const largeSets = new Map<string, Charset>();

/** A multi-byte set, shared by the encodings that draw on it. */
export function largeSet(name: string): Charset {
  if (!largeSets.has(name)) largeSets.set(name, new Charset(name, LARGE_SETS[name]()));
  return largeSets.get(name)!;
}

/** Makes the codec of a table-driven encoding from its canonical name. */
export function tabledCodec(name: string): Codec {
  return name in LARGE_SETS ? largeSet(name) : codecOfTable(name, smallTable(name));
}

/** The table of a set that is not one of the large multi-byte sets. */
export function smallTable(name: string): Table {
  const small: Record<string, Table> =
    require("../tables/small-sets.json") as typeof import("../tables/small-sets.json");
  return small[name];
}

export function codecOfTable(name: string, table: Table): Codec {
  const hasLongCodes = Object.keys(table.runs ?? {}).some((code) => code.length > 2);
  if (name === "gsm0338") return new Gsm(name, table);
  return hasLongCodes || table.clusters ? new Charset(name, table) : singleByte(name, table);
}
