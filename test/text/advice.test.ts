import { gzipSync } from "node:zlib";
import { openText } from "../../src";
import { fileWith } from "../support/files";
import { bytes, errorOf, expectText, JAPANESE, outcomes, RUSSIAN, saved } from "./support";

const DETECT = { encoding: "detect" };

describe.each([
  ["cp1252", "Le café est déjà prêt, à côté de l’église.\n"],
  ["cp1252", "price: 5 €\n"],
  ["cp1250", "Zażółć gęślą jaźń, powiedział młody człowiek w Łodzi.\n"],
  ["cp1251", RUSSIAN],
  ["koi8-r", RUSSIAN],
  ["cp1253", "Η παραγγελία παραδόθηκε χθες το βράδυ.\n"],
  ["cp932", `①${JAPANESE}`],
  ["euc-jp", JAPANESE],
  ["cp936", "订单昨天晚上已经送到了，客户对此非常满意。\n"],
  ["cp950", "訂單昨天晚上已經送到了，客戶對此非常滿意。\n"],
  ["cp949", "주문은 어제 저녁에 도착했습니다. 고객은 만족합니다.\n"],
])("text in %s", (encoding, line) => {
  const text = `id,note\n${line.repeat(3)}`;

  test("gets advice that reads it", () => {
    const { message } = errorOf(saved(text, encoding));
    expect(message).toContain("a guess");
    expectText(saved(text, encoding), { encoding: /encoding: "(.+?)"/.exec(message)![1] }, text);
  });

  test("is detected", () => expectText(saved(text, encoding), DETECT, text));
});

test("the part that is not ASCII counts however late it comes", () => {
  const text = `${"plain line\n".repeat(40000)}${RUSSIAN}`;
  for (const { error } of outcomes(saved(text, "cp1251"), {}, 0)) expect(error!.message).toContain("windows-1251");
  for (const outcome of outcomes(saved(text, "cp1251"), DETECT, 0)) expect(outcome).toEqual({ text });
});

test("detect reads Unicode as the default does, and Chinese UTF-16 with no zeros too", () => {
  for (const encoding of ["utf-8", "utf-16be", "utf-32le"]) expectText(saved(RUSSIAN, encoding), DETECT, RUSSIAN);
  const chinese = "订单昨天晚间已经送到了，客户对此非常满意。";
  expect(outcomes(saved(chinese, "utf-16le"), DETECT)[0]).toEqual({ text: chinese });
  expectText(bytes(""), DETECT, "");
});

test.each([
  ["cp1252", "name\n“café”\n", 1],
  ["cp1252", "José,Müller\nRenée,Zoë\n", 1],
  ["cp1252", "Le café est déjà prêt, à côté de l’église.\n", 600],
  ["cp1253", "Η παραγγελία παραδόθηκε χθες το βράδυ.\n", 3],
])("a byte that %s leaves unassigned does not throw detect off, after %j", (encoding, line, times) => {
  const text = line.repeat(times);
  for (const outcome of outcomes(Buffer.concat([saved(text, encoding), bytes("\x9d\n")]), DETECT, 0))
    expect(outcome).toEqual({ text: `${text}\x9d\n` });
});

test("appending under detect keeps the encoding", () => {
  const path = fileWith(saved(RUSSIAN.repeat(2), "cp1251"));
  {
    using file = openText(path, "a", DETECT);
    file.print(RUSSIAN);
  }
  using file = openText(path, "r", { encoding: "cp1251" });
  expect(file.slurp()).toBe(RUSSIAN.repeat(3));
});

const NOISE = Buffer.from(Array.from({ length: 3000 }, (_, n) => (n * n * 2654435761) >>> 13));

test.each([
  [gzipSync("a\n"), 'gzip file: open it with the mode "r:gzip"'],
  [bytes("PK\x03\x04\x14\0\0\0\x08\0a\0b\0\xa7\xf3"), "zip archive"],
  [bytes("%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"), "PDF"],
  [NOISE, "binary data"],
  [Buffer.from("größe€").subarray(0, -1), "cut off"],
  [bytes("\xff\xfea\0b"), "cut off"],
  [bytes("gr\xc3\xb6\xc3\x9fe\nb\xffc\n"), "stray byte"],
  [bytes("b\x92c\ngr\xc3\xb6\xc3\x9fe\n"), "stray byte"],
])("case %# is said to be what it is, under detect too", (contents, words) => {
  for (const options of [{}, DETECT]) {
    const { message } = errorOf(contents, options);
    expect([message, /1252/.test(message)]).toEqual([expect.stringContaining(words), false]);
  }
});

test("a file in two encodings is not advised to be read in one", () => {
  const { message } = errorOf(Buffer.concat([Buffer.from("größe\n".repeat(3)), saved(RUSSIAN, "cp1251")]));
  expect(message).toMatch(/UTF-8 turns into .*windows-1251.* no one encoding/);
});

test("a wrong name gets advice too", () => {
  expect(errorOf(Buffer.from("größe\n"), { encoding: "ascii" }).message).toContain('encoding: "utf-8"');
  expect(errorOf(saved(RUSSIAN, "cp1251"), { encoding: "utf-8" }).message).toContain('encoding: "windows-1251"');
});

test("jschardet is loaded only for a guess", () => {
  jest.isolateModules(() => {
    jest.doMock("jschardet", () => {
      throw new Error("jschardet was loaded");
    });
    const read = (contents: Buffer, options = {}) => {
      using file = require("../../src").openText(fileWith(contents), "r", options);
      return file.slurp();
    };
    expect([read(Buffer.from("é")), read(Buffer.from("é"), DETECT)]).toEqual(["é", "é"]);
    expect(() => read(gzipSync("a"))).toThrow("gzip");
    expect(() => read(bytes("caf\xe9\n"))).toThrow("was loaded");
    jest.dontMock("jschardet");
  });
});
