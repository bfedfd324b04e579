import fc from "fast-check";
import fs from "node:fs";
import { _IOFBF, IO, SEEK_CUR, SEEK_END } from "../../src";
import { fileWith } from "../support/files";
import { type Stack, STACKS } from "../support/stacks";

/** The plain model: a file is a list of characters, each with its bytes, and the position is an index into it. */
class Model {
  at = 0;
  cells: { character: string; bytes: Buffer }[] = [];

  constructor(private stack: Stack) {}

  append(character: string, stored = character) {
    this.cells.push({ character, bytes: this.stack.encode(stored) });
  }

  offset = (index = this.at) => this.cells.slice(0, index).reduce((sum, { bytes }) => sum + bytes.length, 0);
  contents = () => Buffer.concat(this.cells.map(({ bytes }) => bytes));

  take(isDone: (text: string, count: number) => boolean) {
    let text = "";
    for (let count = 0; this.at < this.cells.length && !isDone(text, count); count++)
      text += this.cells[this.at++].character;
    return text;
  }
}

const OPERATIONS: Record<string, (file: IO.File, model: Model, n: number, stack: Stack) => void> = {
  getline(file, model, n) {
    const separator = ["\n", "\n", "a", "ab", "\n\n", "-a-"][n % 6];
    IO.Handle.input_record_separator(separator);
    expect(file.getline()).toBe(model.take((text) => text.endsWith(separator)) || undefined);
  },
  getc: (file, model) => expect(file.getc()).toBe(model.take((_, count) => count === 1) || undefined),
  read: (file, model, n) => expect(file.read(n % 9)).toBe(model.take((_, count) => count === n % 9)),
  eof: (file, model) => expect(file.eof()).toBe(model.at === model.cells.length),
  tell: (file, model) => expect(file.tell()).toBe(model.offset()),
  seek(file, model, n) {
    model.at = n % (model.cells.length + 1);
    file.seek(model.offset());
  },
  seekRelative(file, model, n) {
    const from = model.offset();
    model.at = n % (model.cells.length + 1);
    file.seek(model.offset() - from, SEEK_CUR);
  },
  flush: (file) => file.flush(),
  peek(file, model, n) {
    const character = file.getc();
    expect(character).toBe(model.cells[model.at]?.character);
    if (character === undefined) return;
    if (n % 2) file.eof();
    file.ungetc(character.codePointAt(0)!);
  },
  pushBack(file, model) {
    for (const character of "xyz") file.ungetc(character.charCodeAt(0));
    expect(file.read(3)).toBe("zyx");
    expect(file.tell()).toBe(model.offset());
  },
  append(file, model, n, { letters, newlines }) {
    const letter = letters[n % letters.length];
    file.seek(0, SEEK_END);
    file.say(letter);
    model.append(letter);
    model.append("\n", newlines[0]);
    model.at = model.cells.length;
  },
  /** Turns from reading to writing with no seek between. */
  overwrite(file, model, _, { encode }) {
    if (!/^[ab-]$/.test(model.cells[model.at]?.character ?? "")) return;
    file.print("b");
    model.cells[model.at++] = { character: "b", bytes: encode("b") };
  },
};

test.each(STACKS)("any walk under '$layers' agrees with the model", (stack) => {
  const cell = fc.oneof(
    fc.constantFrom(...stack.letters).map((letter) => [letter, letter]),
    fc.constantFrom(...stack.newlines).map((newline) => ["\n", newline]),
  );
  const step = fc.tuple(fc.constantFrom(...Object.keys(OPERATIONS)), fc.nat(1000));
  const walk = fc.tuple(fc.array(cell, { maxLength: 40, size: "max" }), fc.array(step, { maxLength: 30, size: "max" }));
  fc.assert(
    fc.property(walk, fc.constantFrom(1, 2, 3, 5, 16, 0), fc.boolean(), ([cells, steps], size, inMemory) => {
      const model = new Model(stack);
      for (const [character, stored] of cells) model.append(character, stored);
      const ref = { value: model.contents().toString("latin1") };
      const path = fileWith(ref.value, "walk");
      using file = new IO.File(inMemory ? ref : path, `+<${stack.layers}`);
      file.setvbuf(undefined, _IOFBF, size);
      for (const [name, n] of steps) OPERATIONS[name](file, model, n, stack);
      file.close();
      expect(inMemory ? ref.value : fs.readFileSync(path, "latin1")).toBe(model.contents().toString("latin1"));
    }),
    { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 150) },
  );
});
