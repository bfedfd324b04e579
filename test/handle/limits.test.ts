import fc from "fast-check";
import { IO, IOError } from "../../src";
import { parseMode, parseSpec } from "../../src/open/modes";
import { bytesOf, fileWith, testOnLinux, thrownBy } from "../support/files";
import { posixOnly } from "../support/platform";
import { cleanly, run, shell } from "../support/processes";

describe("leaks", () => {
  testOnLinux("100,000 rounds of open and close leave descriptors, listeners and the heap flat", () => {
    const body = `
      const measure = () => (gc(), [fs.readdirSync("/proc/self/fd").length,
        process.eventNames().reduce((sum, name) => sum + process.listenerCount(name), 0), process.memoryUsage().heapUsed]);
      function rounds(count) {
        for (let n = 0; n < count; n++) {
          const file = IO.File.new("a", n % 2 ? "+>>:encoding(UTF-8)" : "<"); file.getline(); file.close();
          if (n % 4 === 0) IO.File.new("missing", "<"), IO.File.new("a", "<:nope"), IO.File.new("a", "<:pop:pop");
        }
      }
      fs.writeFileSync("a", "x\\n"); rounds(2000);
      const before = measure(); rounds(100000); const after = measure();
      print(after[0] - before[0], " ", after[1] - before[1], " ", after[2] - before[2] < 1e6);`;
    expect(run(body)).toEqual(cleanly("0 0 1"));
  });

  test("a forgotten handle is flushed and closed when it is collected", () => {
    const body = `const fd = (() => { const file = new IO.File("out", ">:utf8"); file.print("kept"); return file.fileno(); })();
      const isOpen = () => { try { return !!fs.fstatSync(fd); } catch { return false; } };
      (async () => {
        for (let n = 0; n < 100 && isOpen(); n++) { gc(); await new Promise((resolve) => setTimeout(resolve, 5)); }
        const open = isOpen();
        print(open, fs.readFileSync("out"));
      })();`;
    expect(run(body)).toEqual(cleanly("kept"));
  });

  posixOnly("uses ulimit")("EMFILE says what to do", () => {
    const body = `try { for (;;) new IO.File(__filename); } catch (error) { print(error.code, " ", error.message); }`;
    expect(shell('ulimit -n 64; "$NODE" "$0"', body).stdout).toMatch(/^EMFILE .*close\(\) or `using`/);
  });
});

describe("limits", () => {
  test.each([
    ["\n", "ab😀\nabcd\n"],
    ["--", "ab😀--abcd"],
    ["", "ab😀\n\nabcd"],
  ])("a line over maxLength is refused and stays unread (separator %j)", (separator, text) => {
    const file = IO.File.fromString(text);
    const lines = file.lines({ separator, maxLength: 3 });
    expect(lines.next().value).toBe("ab😀");
    expect(() => lines.next()).toThrow("in-memory file: line 2: a record is longer than maxLength (3)");
    expect(file.read(4)).toBe("abcd");
  });

  testOnLinux.each([
    ["[...zeros.lines({ maxLength: 1e6 })]", 64, "longer than maxLength"],
    ["zeros.getline()", 800, "longer than the longest string"],
    ["zeros.slurp()", 800, "longer than the longest string"],
    ['printf("%999999999999d", 1)', 64, "width"],
    ['printf("%.999999999f", 1)', 64, "precision"],
  ])("%s is refused within %i MB", (call, megabytes, message) => {
    const body = `const zeros = new IO.File("/dev/zero"); try { ${call} } catch (error) { print(error.name, ": ", error.message) }`;
    const { stdout } = shell(`"$NODE" --max-old-space-size=${megabytes} "$0"`, body);
    expect(stdout).toMatch(new RegExp(`^RangeError: .*${message}`));
  });

  test("a huge length allocates only what arrives", () => {
    using file = new IO.File(fileWith("abcdef"), "<:unix");
    const ref = { value: "" };
    expect([file.read(2 ** 53), file.seek(3), file.sysread(2 ** 40), file.read(ref, Infinity)]).toEqual([
      "abcdef",
      true,
      "def",
      0,
    ]);
  });

  test("thousands of layers are refused", () => {
    const path = fileWith("kept");
    expect(() => new IO.File(path, `>${":perlio".repeat(5000)}`)).toThrow("more than 64 layers");
    using file = new IO.File(path);
    expect(() => Array.from({ length: 5000 }, () => file.binmode(":encoding(latin1)"))).toThrow("more than 64 layers");
    expect(file.slurp()).toBe("kept");
  });

  test.each<[string, unknown[], string, string]>([
    ["seek", [2 ** 53], "RangeError", "offset"],
    ["seek", [1.5], "RangeError", "offset"],
    ["seek", ["1"], "TypeError", "offset"],
    ["sysseek", [0, null], "TypeError", "whence"],
    ["read", [NaN], "RangeError", "length"],
    ["read", [-1], "RangeError", "length"],
    ["read", [], "TypeError", "length"],
    ["read", [{}, 1], "TypeError", "buffer"],
    ["read", [{ value: "" }, 1, 2 ** 40], "RangeError", "offset"],
    ["write", ["abc", NaN], "RangeError", "length"],
    ["syswrite", ["abc", 1, 9], "RangeError", "offset"],
    ["truncate", [1n], "TypeError", "length"],
    ["ungetc", ["a"], "TypeError", "ord"],
    ["ungetc", [256], "RangeError", "ord"],
    ["flock", ["ex"], "TypeError", "operation"],
    ["binmode", [1], "TypeError", "layers"],
    ["setpos", [3], "TypeError", "position"],
    ["lines", [{ maxLength: -1 }], "RangeError", "maxLength"],
    ["open", [{}, "<"], "TypeError", "target"],
  ])("%s with %p throws a %s that names %s", (method, args, name, argument) => {
    const path = fileWith("kept");
    using file = IO.File.new(path, "+<")!;
    expect(thrownBy(() => file[method](...args))).toMatchObject({ name, message: expect.stringContaining(argument) });
    expect(bytesOf(path)).toBe("kept");
  });
});

describe("fuzzing", () => {
  const settings = { seed: 11, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };
  const madeOf = (...parts: string[]) =>
    fc
      .array(fc.oneof({ arbitrary: fc.constantFrom(...parts), weight: 9 }, fc.string({ unit: "binary", maxLength: 2 })))
      .map((all) => all.join(""));

  test("modes and one-argument opens parse, or throw their own error", () => {
    const text = madeOf(..."<>+&=|-: rwabx1\n\0", ">>", "STDIN", ":crlf");
    fc.assert(
      fc.property(text, (input) => {
        for (const parse of [parseMode, (spec) => parseSpec(spec).mode]) {
          try {
            const { access, kind } = parse(input);
            expect([access.read || access.write, kind === "command" && parse !== parseMode]).toEqual([true, false]);
          } catch (error: any) {
            expect(error.message).toMatch(/^bad open mode|never runs a command/);
          }
        }
      }),
      settings,
    );
  });

  test("any layers over any bytes end, and throw only IOError", () => {
    const names = ["crlf", "utf8", "bytes", "raw", "pop", "perlio", "unix", "text", "encoding"].map(
      (name) => `:${name}`,
    );
    const encodings = ["UTF-16", "UTF-32LE", "latin1", "shiftjis", "iso-2022-jp", "UTF-8"].map(
      (name) => `:encoding(${name})`,
    );
    const layers = madeOf(...names, ...encodings, ...names, ...encodings, "(", ")", " ");
    fc.assert(
      fc.property(layers, layers, fc.uint8Array({ maxLength: 30 }), fc.boolean(), (first, second, bytes, inMemory) => {
        const target = inMemory
          ? { value: Buffer.from(bytes).toString("latin1") }
          : fileWith(Buffer.from(bytes), "fuzz");
        const file = new IO.File(target, "+<");
        const steps = [() => file.binmode(first), () => file.read(3), () => file.tell(), () => file.binmode(second)];
        for (const step of [
          ...steps,
          () => file.getline(),
          () => file.say("é€"),
          () => file.seek(1),
          () => file.slurp(),
          () => file.close(),
        ]) {
          try {
            step();
          } catch (error) {
            if (!(error instanceof IOError)) throw error;
          }
        }
        expect(file.opened()).toBe(false);
      }),
      settings,
    );
  });
});
