import fc from "fast-check";
import * as bytes from "../../src/Encode/bytes";
import * as Encode from "../../src/Encode/Encode";
import * as utf8 from "../../src/Encode/utf8";
import type { Ref } from "../../src/base/ref";
import { testWithPerl } from "../support/perl";
import { askPerl, seeded } from "./support";

test("a plain string is flagged when it has a character above 0xFF", () => {
  expect(["é", "é€", Uint8Array.of(0xc3, 0xa9), undefined].map(utf8.is_utf8)).toEqual([false, true, false, false]);
  expect(["é", "é€", Uint8Array.of(0xc3, 0xa9), undefined].map(bytes.length)).toEqual([1, 5, 2, undefined]);
});

test("utf8 returns new strings for strings", () => {
  expect(utf8.encode("é😀")).toBe("\xc3\xa9\xf0\x9f\x98\x80");
  expect(["\xc3\xa9", "\xe9", "€", "\xf4\x90\x80\x80"].map((text) => utf8.decode(text))).toEqual([
    "é",
    undefined,
    undefined,
    undefined,
  ]);
  expect([utf8.upgrade("é"), utf8.downgrade("é"), utf8.downgrade("€", true)]).toEqual([2, true, false]);
  expect(() => utf8.downgrade("€")).toThrow("Wide character");
  expect([utf8.native_to_unicode(65), utf8.unicode_to_native(300)]).toEqual([65, 300]);
});

test("utf8 changes a Ref", () => {
  const ref: Ref = { value: "é" };
  expect([utf8.upgrade(ref), { ...ref }, bytes.length(ref)]).toEqual([2, { value: "é", utf8: true }, 2]);
  expect([utf8.encode(ref), { ...ref }]).toEqual([undefined, { value: "\xc3\xa9", utf8: false }]);
  expect([utf8.decode(ref), { ...ref }]).toEqual([true, { value: "é", utf8: true }]);
  expect([utf8.decode(ref), { ...ref }]).toEqual([false, { value: "é", utf8: false }]);
});

test("forcing the flag keeps the bytes, even bad ones", () => {
  const good: Ref = { value: "\xc3\xa9" };
  expect([Encode._utf8_on(good), good.value, Encode._utf8_off(good), good.value]).toEqual([
    false,
    "é",
    true,
    "\xc3\xa9",
  ]);
  const bad: Ref = { value: "\xe9" };
  Encode._utf8_on(bad);
  expect([Encode.is_utf8(bad), Encode.is_utf8(bad, true), utf8.valid(bad), bytes.length(bad)]).toEqual([
    true,
    false,
    false,
    1,
  ]);
  Encode._utf8_off(bad);
  expect([bad.value, utf8.valid(bad)]).toEqual(["\xe9", true]);
  expect(() => Encode._utf8_on("a" as any)).toThrow("must be a Ref");
});

test("bytes works on the internal bytes", () => {
  expect([bytes.ord("Ɛ"), bytes.ord(""), bytes.chr(400), bytes.chr(-1)]).toEqual([198, 0, "\x90", "\xff"]);
  expect([bytes.substr("a€b", 1, 2), bytes.substr("a€b", -2), bytes.substr("a", 2)]).toEqual([
    "\xe2\x82",
    "\xacb",
    undefined,
  ]);
  expect([bytes.index("€b€b", "b", 4), bytes.rindex("€b€b", "€"), bytes.index("€é", "x")]).toEqual([7, 4, -1]);
  expect(() => bytes.substr("a", NaN)).toThrow("offset must be a number");
});

test("bytes.substr replaces within a Ref", () => {
  const ref = { value: "€b" };
  expect([bytes.substr(ref, 3, 1, "€"), ref.value]).toEqual(["b", "€€"]);
  expect(() => bytes.substr(ref, 7, 1, "")).toThrow("outside of string");
});

testWithPerl("bytes.substr, index and rindex agree with Perl at every edge", () => {
  const text = (maxLength: number): fc.Arbitrary<string> => fc.string({ unit: fc.constantFrom(..."ab€"), maxLength });
  const place = fc.integer({ min: -9, max: 9 });
  const calls = fc.sample(fc.tuple(text(4), text(1), place, place), seeded(1000));
  const ours = calls.map(([whole, part, at, count]) => [
    bytes.substr(whole, at, count) ?? null,
    bytes.index(whole, part, at),
    bytes.rindex(whole, part, at),
  ]);
  const expression = `my ($whole, $part, $at, $count) = @$_;
    [bytes::substr($whole, $at, $count), bytes::index($whole, $part, $at), bytes::rindex($whole, $part, $at)]`;
  expect(ours).toEqual(askPerl(expression, calls));
});
