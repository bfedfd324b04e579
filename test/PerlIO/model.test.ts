import fc from "fast-check";
import fs from "node:fs";
import { IO, SEEK_CUR, SEEK_END } from "../../src";
import { onBoth } from "../support/drivers";
import { fileWith } from "../support/files";
import { isWindows } from "../support/platform";
import { movesBytes, type Stack, STACKS } from "../support/stacks";

/** The plain model: a file is a list of characters, each with its bytes, and the position is an index into it. */
class Model {
  at = 0;
  cells: { character: string; bytes: Buffer }[] = [];

  constructor(private stack: Stack) {}

  append(character: string, stored = character) {
    this.cells.push({ character, bytes: this.stack.encode(stored) });
  }

  overwrite(index: number, text: string) {
    for (const character of text) this.cells[index++] = { character, bytes: this.stack.encode(character) };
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

type Operations = Record<string, (file: any, model: Model, n: number, stack: Stack) => unknown>;

const OPERATIONS: Operations = {
  async getline(file, model, n) {
    const separator = ["\n", "\n", "a", "ab", "\n\n", "-a-"][n % 6];
    IO.Handle.input_record_separator(separator);
    // An asynchronous handle ignores that setting.
    const record =
      file instanceof IO.File ? file.getline() : (await file.lines({ separator, chomp: false }).next()).value;
    expect(record).toBe(model.take((text) => text.endsWith(separator)) || undefined);
  },
  getc: async (file, model) => expect(await file.getc()).toBe(model.take((_, count) => count === 1) || undefined),
  read: async (file, model, n) => expect(await file.read(n % 9)).toBe(model.take((_, count) => count === n % 9)),
  slurp: async (file, model) => expect(await file.slurp()).toBe(model.take(() => false)),
  /** From then on the system must know the offset. */
  fileno: (file, _, n) => n % 4 === 0 && file.fileno(),
  eof: async (file, model) => expect(await file.eof()).toBe(model.at === model.cells.length),
  tell: async (file, model) => expect(await file.tell()).toBe(model.offset()),
  async seek(file, model, n) {
    model.at = n % (model.cells.length + 1);
    await file.seek(model.offset());
  },
  async seekRelative(file, model, n) {
    const from = model.offset();
    model.at = n % (model.cells.length + 1);
    await file.seek(model.offset() - from, SEEK_CUR);
  },
  flush: async (file) => await file.flush(),
  async peek(file, model, n) {
    const character = await file.getc();
    expect(character).toBe(model.cells[model.at]?.character);
    if (character === undefined) return;
    if (n % 2) await file.eof();
    file.ungetc(character.codePointAt(0)!);
  },
  async pushBack(file, model) {
    for (const character of "xyz") file.ungetc(character.charCodeAt(0));
    expect(await file.read(3)).toBe("zyx");
    expect(await file.tell()).toBe(model.offset());
  },
  async append(file, model, n, { letters, newlines }) {
    const letter = letters[n % letters.length];
    await file.seek(0, SEEK_END);
    await file.say(letter);
    model.append(letter);
    model.append("\n", newlines[0]);
    model.at = model.cells.length;
  },
  /** Turns from reading to writing with no seek between. */
  async overwrite(file, model, _, { encode }) {
    if (!/^[ab-]$/.test(model.cells[model.at]?.character ?? "")) return;
    await file.print("b");
    model.cells[model.at++] = { character: "b", bytes: encode("b") };
  },
};

const ON_BYTES: Operations = {
  async readBytes(file, model, n) {
    const room = Buffer.alloc(n % 20);
    const count = await file.read(room);
    expect(room.toString("latin1", 0, count)).toBe(model.take((_, taken) => taken === room.length));
  },
  slurpBytes: async (file, model) => expect((await file.slurpBytes()).toString("latin1")).toBe(model.take(() => false)),
  async appendBytes(file, model, n, { letters }) {
    const text = letters
      .join("")
      .repeat(4)
      .slice(0, n % 20);
    await file.seek(0, SEEK_END);
    await file.write(Buffer.from(text, "latin1"));
    for (const letter of text) model.append(letter);
    model.at = model.cells.length;
  },
};

/** For the stacks under which each cell is one byte. */
const ON_THE_FILE: Operations = {
  async readAt(file, model, n) {
    const [room, position] = [Buffer.alloc(n % 7), n % (model.cells.length + 3)];
    const count = await file.readAt(room, position);
    expect(room.subarray(0, count)).toEqual(model.contents().subarray(position, position + room.length));
  },
  async writeAt(file, model, n) {
    const position = n % (model.cells.length + 1);
    await file.writeAt(Buffer.from("ba"), position);
    model.overwrite(position, "ba");
  },
  async overwriteBytes(file, model, n) {
    const text = "a-b".repeat(1 + (n % 6));
    await file.write(Buffer.from(text));
    model.overwrite(model.at, text);
    model.at += text.length;
  },
};

function operationsOn(stack: Stack): Operations {
  if (!movesBytes(stack)) return OPERATIONS;
  return { ...OPERATIONS, ...ON_BYTES, ...(!stack.layers.includes("crlf") && ON_THE_FILE) };
}

test.each(onBoth(STACKS))("any $driver walk under '$layers' agrees with the model", async (stack) => {
  const operations = operationsOn(stack);
  const cell = fc.oneof(
    fc.constantFrom(...stack.letters).map((letter) => [letter, letter]),
    fc.constantFrom(...stack.newlines).map((newline) => ["\n", newline]),
  );
  const step = fc.tuple(fc.constantFrom(...Object.keys(operations)), fc.nat(1000));
  const walk = fc.tuple(fc.array(cell, { maxLength: 40, size: "max" }), fc.array(step, { maxLength: 30, size: "max" }));
  await fc.assert(
    fc.asyncProperty(
      walk,
      fc.constantFrom(1, 2, 3, 5, 16, 0),
      fc.boolean(),
      async ([cells, steps], size, mayBeInMemory) => {
        const inMemory = mayBeInMemory && stack.driver === "synchronous";
        const model = new Model(stack);
        for (const [character, stored] of cells) model.append(character, stored);
        const ref = { value: model.contents().toString("latin1") };
        const path = inMemory ? "" : fileWith(ref.value);
        await using file = await stack.open(inMemory ? ref : path, `+<${stack.layers}`, size);
        for (const [name, n] of steps) await operations[name](file, model, n, stack);
        await file.close();
        expect(inMemory ? ref.value : fs.readFileSync(path, "latin1")).toBe(model.contents().toString("latin1"));
      },
    ),
    { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? (isWindows ? 40 : 150)) },
  );
});
