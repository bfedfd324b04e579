// Measures how often `encoding: "detect"` and the advice are right. The text is that of the system's gettext catalogues
// and manual pages, which iconv saves in the legacy encodings of each language.
//
//   node scripts/measure-detection.mjs [bytes a file] [files a language and kind] [how many of them to skip]
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { gunzipSync } from "node:zlib";

const { Encode, IO, openText } = createRequire(import.meta.url)("../dist");
const [size = 3000, count = 8, skip = 0] = process.argv.slice(2).map(Number);

const ENCODINGS = {
  "de fr es it pt_BR sv da fi ca": "cp1252 iso-8859-15",
  "de fr": "cp850 macintosh",
  "pl cs hu sk sl hr": "cp1250 iso-8859-2",
  ru: "cp1251 koi8-r cp866 iso-8859-5",
  uk: "cp1251 koi8-u",
  "bg sr": "cp1251",
  el: "cp1253 iso-8859-7",
  tr: "cp1254",
  he: "cp1255",
  ar: "cp1256",
  "lt lv et": "cp1257",
  th: "cp874",
  ja: "cp932 euc-jp iso-2022-jp",
  zh_CN: "gb18030",
  zh_TW: "cp950",
  ko: "cp949",
};

function translations(path) {
  const file = readFileSync(path);
  const table = file.readUInt32LE(16);
  const strings = Array.from({ length: file.readUInt32LE(8) }, (_, index) => {
    const start = file.readUInt32LE(table + 8 * index + 4);
    return file.toString("utf8", start, start + file.readUInt32LE(table + 8 * index));
  });
  return strings.slice(1).join("\n").replaceAll("\0", "\n");
}

function textsIn(folder, read) {
  const texts = [];
  for (const name of existsSync(folder) ? readdirSync(folder).sort() : []) {
    if (texts.length === skip + count) break;
    if (name.startsWith("iso_") || !existsSync(`${folder}/${name}`)) continue;
    const text = read(`${folder}/${name}`);
    if (Buffer.byteLength(text) >= Math.max(size, 2000) && !text.includes("\ufffd")) texts.push(text);
  }
  return texts.slice(skip);
}

function read(bytes, options) {
  const file = openText(IO.File.fromBytes(bytes), "r", options);
  try {
    return file.slurp();
  } catch (error) {
    return error;
  } finally {
    file.close();
  }
}

const total = { files: 0, detected: 0, advised: 0 };
for (const [languages, encodings] of Object.entries(ENCODINGS)) {
  for (const language of languages.split(" ")) {
    const texts = [
      ...textsIn(`/usr/share/locale/${language}/LC_MESSAGES`, translations),
      ...textsIn(`/usr/share/man/${language}/man1`, (path) => gunzipSync(readFileSync(path)).toString()),
    ];
    for (const encoding of encodings.split(" ")) {
      const wrong = [];
      for (const input of texts) {
        const all = spawnSync("iconv", ["-c", "-f", "utf-8", "-t", encoding], { input, maxBuffer: 1 << 26 }).stdout;
        const bytes = all.subarray(0, all.indexOf("\n", size) + 1 || all.length);
        if (!/[\x1b\x80-\xff]/.test(bytes.toString("latin1"))) continue;
        const right = Encode.decode(encoding, bytes).replace(/\r\n?/g, "\n");
        const advice = /encoding: "(.+?)"/.exec(read(bytes).message)?.[1];
        const isDetected = read(bytes, { encoding: "detect" }) === right;
        const isAdvised = advice !== undefined && read(bytes, { encoding: advice }) === right;
        total.files++;
        total.detected += isDetected;
        total.advised += isAdvised;
        if (!isDetected || !isAdvised) wrong.push(advice ?? "no advice");
      }
      if (wrong.length > 0) console.log(`${language} in ${encoding}, of ${texts.length}: ${wrong.join(", ")}`);
    }
  }
}
const share = (part) => `${part} (${((100 * part) / total.files).toFixed(1)}%)`;
console.log(`${total.files} files: detected ${share(total.detected)}, advised ${share(total.advised)}`);
