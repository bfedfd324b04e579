import { flatten, type Printable, toText } from "../../src/format/value";

describe("toText", () => {
  test.each<[Printable, string]>([
    [0.1 + 0.2, "0.3"],
    [-1 / 3, "-0.333333333333333"],
    [-0, "0"],
    [1e15, "1000000000000000"],
    [2 ** 53, "9.00719925474099e+15"],
    [1e21, "1e+21"],
    [0.0001, "0.0001"],
    [0.00001, "1e-05"],
    [0.9999999999999999, "1"],
    [5e-324, "4.94065645841247e-324"],
    [Infinity, "Inf"],
    [-Infinity, "-Inf"],
    [NaN, "NaN"],
    [10n ** 25n, "10000000000000000000000000"],
    [true, "1"],
    [false, ""],
    [null, ""],
    [undefined, ""],
    [Uint8Array.of(0, 65, 0xe9, 66).subarray(1, 3), "Aé"],
    [new RangeError("far"), "RangeError: far"],
  ])("%p prints as %p", (value, text) => {
    expect(toText(value)).toBe(text);
  });
});

describe("flatten", () => {
  test("returns the same array when nothing is nested", () => {
    const values = ["a", 1, Uint8Array.of(1), {}];
    expect(flatten(values)).toBe(values);
  });

  test("keeps the order, and repeats an array that occurs twice", () => {
    const pair = [1, 2];
    expect(flatten([0, [pair, [], [pair]], 3])).toEqual([0, 1, 2, 1, 2, 3]);
  });

  test("takes long and deep arrays", () => {
    expect(flatten([new Array(1_000_000).fill(0)]).length).toBe(1_000_000);
    let deep: Printable[] = ["core"];
    for (let depth = 0; depth < 100_000; depth++) deep = [deep];
    expect(flatten(deep)).toEqual(["core"]);
  });

  test("refuses a cycle", () => {
    const loop: Printable[] = [1];
    loop.push([loop]);
    expect(() => flatten(loop)).toThrow("contains itself");
  });
});
