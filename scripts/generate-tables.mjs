// Rewrites src/Encode/tables/ from the installed Perl and iconv-lite. src/Encode/codecs/table.ts describes the format.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import iconv from "iconv-lite";
import iconvEncodings from "iconv-lite/encodings/index.js";

/** The multi-byte sets, each with the nearest iconv-lite encoding and what to add to a code to get its code there. */
const MULTI_BYTE = {
  "big5-eten": ["cp950"],
  "big5-hkscs": ["big5hkscs"],
  cp932: ["shiftjis"],
  cp936: ["cp936"],
  cp949: ["cp949"],
  cp950: ["cp950"],
  "euc-cn": ["cp936"],
  "euc-jp": ["eucjp"],
  "euc-kr": ["cp949"],
  "gb12345-raw": ["cp936", 0x8080],
  "gb2312-raw": ["cp936", 0x8080],
  "iso-ir-165": ["cp936", 0x8080],
  "jis0208-raw": ["eucjp", 0x8080],
  "jis0212-raw": ["eucjp", 0x8f8080],
  johab: [],
  "ksc5601-raw": ["cp949", 0x8080],
  MacChineseSimp: ["cp936"],
  MacChineseTrad: ["cp950"],
  MacJapanese: ["shiftjis"],
  MacKorean: ["cp949"],
  shiftjis: ["shiftjis"],
};

/** Single-byte sets that only iconv-lite has. */
const ICONV_SINGLE_BYTE = `armscii-8 cp720 cp808 cp922 cp1046 cp1124 cp1125 cp1129 cp1133 cp1161 cp1162 cp1163
  georgian-academy georgian-ps iso646-cn iso646-jp koi8-ru koi8-t MacUkraine mik pt154 rk1048 tcvn`.split(/\s+/);

/** Our names for the iconv-lite encodings that neither Perl nor the list above has a name for. */
const RENAMED = {
  cesu8: "CESU-8",
  gb18030: "gb18030",
  hproman8: "hp-roman8",
  maccenteuro: "MacCentralEurRoman",
  maciceland: "MacIcelandic",
  macromania: "MacRomanian",
  ucs2: "UTF-16LE",
  utf7imap: "UTF-7-IMAP",
  utf8: "utf-8-strict",
};

const hex = (code) => code.toString(16);
const bytesOf = (code) => Buffer.from(hex(code).padStart(Math.ceil(hex(code).length / 2) * 2, "0"), "hex");
const isOneCharacter = (text) => [...text].length === 1;
const iconvText = (base, code) => iconv.decode(bytesOf(code), base, { stripBOM: false });

/** Splits codes into ascending runs of consecutive ones. */
function runsOf(codes) {
  const runs = [];
  for (const code of codes.toSorted((a, b) => a - b)) {
    if (runs.at(-1)?.at(-1) === code - 1) runs.at(-1).push(code);
    else runs.push([code]);
  }
  return runs;
}

function listOf(codes) {
  const ranges = runsOf(codes).map((run) => (run.length > 1 ? `${hex(run[0])}-${hex(run.at(-1))}` : hex(run[0])));
  return ranges.join(" ") || undefined;
}

const recordOf = (entries) => (entries.length > 0 ? Object.fromEntries(entries) : undefined);

function tableOf({ decodings, encodings, substitute }, base, baseOffset) {
  const texts = new Map(decodings.map(([code, text]) => [parseInt(code, 16), text]));
  const codes = new Map(encodings.map(([code, text]) => [text, parseInt(code, 16)]));
  const plain = [...texts.keys()].filter((code) => isOneCharacter(texts.get(code)));
  const inherited = new Set(
    plain.filter((code) => base && iconvText(base, code + (baseOffset ?? 0)) === texts.get(code)),
  );
  const runs = runsOf(plain.filter((code) => !inherited.has(code)));
  return {
    base,
    baseOffset,
    inherited: listOf([...inherited]),
    runs: recordOf(runs.map((run) => [hex(run[0]), run.map((code) => texts.get(code)).join("")])),
    clusters: recordOf([...texts].filter(([, text]) => !isOneCharacter(text)).map(([code, text]) => [hex(code), text])),
    decodeOnly: listOf(plain.filter((code) => codes.get(texts.get(code)) !== code)),
    encodeOnly: recordOf(
      [...codes].filter(([text, code]) => texts.get(code) !== text).map(([text, code]) => [text, hex(code)]),
    ),
    substitute: substitute === undefined || codes.get("?") === parseInt(substitute, 16) ? undefined : substitute,
  };
}

function iconvSet(name) {
  const all = Array.from({ length: 256 }, (_, code) => [hex(code), iconvText(name, code)]);
  const decodings = all.filter(([, text]) => text !== "\ufffd");
  return { decodings, encodings: decodings.map(([, text]) => [iconv.encode(text, name).toString("hex"), text]) };
}

/** Follows iconv-lite's aliases to the name that holds the definition. */
function iconvRoot(name) {
  const target = iconvEncodings[name].type ?? iconvEncodings[name];
  return typeof target === "string" && !target.startsWith("_") ? iconvRoot(target) : name;
}

/** Our name for each of iconv-lite's. Its non-encodings, such as base64, have none and drop out. */
function aliasesOf(perlNames) {
  const ours = [...Object.keys(perlNames.sets), ...ICONV_SINGLE_BYTE];
  const plainName = (name) => name.toLowerCase().replace(/[^0-9a-z]/g, "");
  const ownName = (name) => ours.find((our) => plainName(our) === name) ?? perlNames.aliases[name];
  const names = Object.keys(iconvEncodings).sort();
  return recordOf(
    names.map((name) => [name, ownName(name) ?? RENAMED[iconvRoot(name)] ?? ownName(iconvRoot(name)) ?? undefined]),
  );
}

/** One line for each member, so that a change shows where it is. */
function write(name, record) {
  const members = Object.entries(record).filter(([, value]) => value !== undefined);
  const lines = members.map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`);
  writeFileSync(new URL(`../src/Encode/tables/${name}.json`, import.meta.url), `{\n${lines.join(",\n")}\n}\n`);
}

const dumper = fileURLToPath(new URL("generate-tables.pl", import.meta.url));
const perl = JSON.parse(execFileSync("perl", [dumper, ...Object.keys(iconvEncodings)], { maxBuffer: 1 << 28 }));

const small = {};
for (const name of Object.keys(perl.sets).sort()) {
  if (name in MULTI_BYTE) write(name, tableOf(perl.sets[name], ...MULTI_BYTE[name]));
  else if (name === "ascii" || name === "iso-8859-1") continue;
  else small[name] = tableOf(perl.sets[name], iconv.encodingExists(name) ? name : undefined);
}
for (const name of ICONV_SINGLE_BYTE) small[name] = tableOf(iconvSet(name), name);
write("small-sets", small);
write("iconv-aliases", aliasesOf(perl));
