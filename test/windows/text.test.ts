// The default `:crlf`, and the console.
import fc from "fast-check";
import { ConsoleText } from "../../src/sys/windows/ConsoleText";
import { fileWith } from "../support/files";
import { describeOnWindows } from "../support/platform";
import { resultOf, WIN32 } from "./support";

const HELPERS = `
  const hex = () => fs.readFileSync("f", "hex"), layers = (file) => PerlIO.get_layers(file).join(" ");
  const written = (mode, change = () => {}) => {
    fs.rmSync("f", { force: true });
    const file = new IO.File("f", mode); change(file); file.print("a\\n"); file.close(); return hex();
  };`;

describeOnWindows("the default :crlf", () => {
  test("translates line ends as characters, unless it was asked for", () => {
    const cases = {
      ">": "610d0a",
      ">:utf8": "610d0a",
      ">:encoding(cp1252)": "610d0a",
      ">:encoding(UTF-16LE)": "61000d000a00",
      ">>:encoding(UTF-16)": "feff0061000d000a",
      ">:encoding(UTF-32BE)": "000000610000000d0000000a",
      ">:encoding(cp37)": "810d25",
      ">:encoding(UTF-16LE):crlf": "61000d000a00",
      ">:encoding(UTF-8):crlf": "610d0a",
      ">:utf8:crlf": "610d0a",
      ">:text": "610a",
      ">:raw:encoding(UTF-16LE):crlf": "61000d000a00",
      ">:raw:encoding(UTF-16LE)": "61000a00",
      ">:crlf:encoding(UTF-16LE)": "61000d0a00",
      ">:encoding(UTF-16LE):pop": "610d0a",
      ">:encoding(UTF-16LE):raw": "610a",
      wb: "610a",
    };
    const body = `${HELPERS} return Object.fromEntries(${JSON.stringify(Object.keys(cases))}.map((mode) => [mode, written(mode)]))`;
    expect(resultOf(body)).toEqual(cases);
  });

  test("also after binmode, on a copy, and under useOpen", () => {
    const body = `${HELPERS} const UTF16 = ":encoding(UTF-16LE)";
      const copying = (mode) => (file) => { const copy = new IO.File(file, mode); copy.print("\\n"); copy.close(); };
      const results = [written(">", (file) => file.binmode(UTF16)), written(">" + UTF16, copying(">&")), written(">", copying(">&" + UTF16))];
      useOpen(UTF16);
      return [...results, written(">")];`;
    expect(resultOf(body)).toEqual(["61000d000a00", "0d000a0061000d000a00", "0d000a00610d0a", "61000d000a00"]);
  });

  test("reads UTF-16 whose characters hold the bytes of CRLF, from the middle of a file too", () => {
    fileWith(Buffer.concat([Buffer.from("head\r\n"), Buffer.from("\u0a0d\r\nb\r\n", "utf16le")]), "f");
    const body = `const file = new IO.File("f");
      return [file.getline(), file.binmode(":encoding(UTF-16LE)"), file.getline(), file.tell(), file.getline()]`;
    expect(resultOf(body)).toEqual(["head\n", true, "\u0a0d\n", 12, "b\n"]);
  });

  test("keeps Perl's order where that does no harm, and leaves a buffer when it goes", () => {
    const body = `${HELPERS} return ["<", "<:encoding(UTF-8)", "<:raw"].map((mode) => layers(new IO.File(__filename, mode)))`;
    expect(resultOf(body)).toEqual(["unix crlf", "unix crlf encoding(utf-8-strict) utf8", "unix perlio"]);
  });

  test("touches neither text files, whole files, gzip, copies nor raw calls", () => {
    const body = `${HELPERS} const promises = require(PROMISES), results = [];
      const out = openText("f", "w", { encoding: "utf-16le" }); out.say("a"); out.close(); results.push(hex());
      writeText("f", "a\\n"); editText("f", (text) => text + "\\n"); results.push(hex());
      replaceFile("f", (out) => out.say("b")); results.push(hex());
      const file = await promises.open("f", "w"); await file.say("c"); await file.close(); results.push(hex());
      written(">:gzip"); results.push(require("zlib").gunzipSync(fs.readFileSync("f")).toString("hex"));
      fs.writeFileSync("g", "\\r\\n\\n\\x1a"); copy("g", "f"); results.push(hex(), compare("f", "g"));
      return [...results, written(">", (file) => file.syswrite("\\n")), new IO.File("g").sysread(9)];`;
    expect(resultOf(body)).toEqual([
      "61000a00",
      "610a0a",
      "620a",
      "630a",
      "610a",
      "0d0a0a1a",
      0,
      "0a610d0a",
      "\r\n\n\x1a",
    ]);
  });

  test("is on pipes and commands", () => {
    const body = `const [reader, writer] = new IO.Pipe().handles(); writer.say("a"); writer.close();
      return [reader.sysread(9), qx("echo b")]`;
    expect(resultOf(body)).toEqual(["a\r\n", "b\n"]);
  });
});

describeOnWindows("a console", () => {
  /** Source that gives the program `screen()`, for the first line of its console, and `type(text)`. */
  const CONSOLE = `${WIN32}
    const [input, output] = ["CONIN$", "CONOUT$"].map((name) => fs.openSync("\\\\\\\\.\\\\" + name, "r+"));
    const screen = () => {
      const line = Buffer.alloc(160);
      win32("int ReadConsoleOutputCharacterW(intptr_t, void *, uint32_t, uint32_t, void *)")(handleOf(output), line, 80, 0, Buffer.alloc(4));
      return line.toString("utf16le").trimEnd();
    };
    const type = (text) => {
      for (const key of text) {
        const record = new Uint16Array([1, 0, 1, 0, 1, key === "\\r" ? 13 : 0, 0, key.charCodeAt(0), 0, 0]);
        win32("int WriteConsoleInputW(intptr_t, void *, uint32_t, void *)")(handleOf(input), record, 1, Buffer.alloc(4));
      }
    };`;

  test("shows text as text, from any kind of handle", () => {
    const body = `${CONSOLE} const open = (layers) => new IO.File(output, ">&" + layers);
      open(":utf8").printflush("é€Ж ");
      open("").printflush("Zürich ");
      for (const byte of Buffer.from("ő ")) open("").syswrite(String.fromCharCode(byte));
      openText(open("")).printflush("αβ ");
      const file = await require(PROMISES).openText("\\\\\\\\.\\\\CONOUT$", "r+"); await file.print("Ω "); await file.close();
      open("").printflush("café");
      await new Promise(setImmediate);
      return screen();`;
    expect(resultOf(body, { ownConsole: true })).toBe("é€Ж Zürich ő αβ Ω café");
  });

  test("is ready once a line has been typed, which is read as UTF-8", () => {
    const body = `${CONSOLE} const keys = new IO.File(input, "<&:utf8"), ready = () => new IO.Select(keys).can_read(0).length;
      type("é€"); const early = ready(); type("\\r");
      const first = [early, ready(), keys.getline()];
      const file = await require(PROMISES).openText("\\\\\\\\.\\\\CONIN$", "r+", { encoding: "utf-8" });
      setTimeout(type, 20, "Ж\\r");
      return [...first, await file.getline()];`;
    expect(resultOf(body, { ownConsole: true })).toEqual([0, 1, "é€\n", "Ж\n"]);
  });

  test("an alarm and Ctrl-C interrupt a prompt, which can then be answered", () => {
    const sender = `${WIN32} setTimeout(() => win32("int GenerateConsoleCtrlEvent(uint32_t, uint32_t)")(0, 0), 100)`;
    const body = `${CONSOLE} win32("int SetConsoleCtrlHandler(void *, int)")(null, 0);
      const keys = new IO.File(input, "<&"), outcome = (call) => { try { return call() } catch (error) { return error.message } };
      SIG.INT = SIG.ALRM = (name) => die(name);
      const timedOut = outcome(() => (alarm(0.1), keys.getline()));
      const pressed = outcome(() => (spawn([process.execPath, "-e", ${JSON.stringify(sender)}]), keys.getline()));
      type("yes\\r");
      const answer = keys.getline();
      type("half");
      return [timedOut, pressed, answer, outcome(() => (alarm(0.3), keys.getline()))];`;
    expect(resultOf(body, { ownConsole: true })).toEqual(["ALRM", "INT", "yes\n", "ALRM"]);
  });

  test("Ctrl-C ends the command that system waits for, and not the program", () => {
    // Wine's own handler would end the command with 0. This is the exit code that Windows gives.
    const child = `${WIN32} process.on("SIGINT", () => process.exit(0xc000013a | 0));
      fs.mkdirSync("started"); win32("int GenerateConsoleCtrlEvent(uint32_t, uint32_t)")(0, 0); setTimeout(fs.mkdirSync, 20000, "survived")`;
    const body = `${CONSOLE} win32("int SetConsoleCtrlHandler(void *, int)")(null, 0);
      system([process.execPath, "-e", ${JSON.stringify(child)}]);
      await new Promise((done) => setTimeout(done, 50));
      return ["started", "survived"].map(fs.existsSync);`;
    expect(resultOf(body, { ownConsole: true })).toEqual([true, false]);
  });

  test("system still ignores a Ctrl-C that reaches the program just after it has ended the command", () => {
    const body = `const { wait } = Atomics, listeners = [];
      Atomics.wait = (...args) => (listeners.push(process.listenerCount("SIGINT")), wait(...args));
      const statuses = [0, 0xc000013a | 0].map((code) => system([process.execPath, "-e", "process.exit(" + code + ")"]));
      return [statuses, listeners, process.listenerCount("SIGINT")];`;
    expect(resultOf(body)).toEqual([[0, 0xc000013a * 256], [1], 0]);
  });
});

test("a console's text is that of its UTF-8, wherever it is cut, and other bytes are Latin-1", () => {
  const shown = (pieces: Uint8Array[]) => {
    const text = new ConsoleText();
    return pieces.map((piece) => text.decode(piece)).join("") + text.end();
  };
  const property = fc.property(fc.string({ unit: "binary" }), fc.nat(40), (text, cut) => {
    const bytes = Buffer.from(text);
    expect(shown([bytes.subarray(0, cut), bytes.subarray(cut)])).toBe(text);
  });
  fc.assert(property, { seed: 17, numRuns: 500 });
  expect(shown([Buffer.from("caf\xe9", "latin1"), Buffer.from(" \xed\xa0\x80 \xe9", "latin1")])).toBe(
    "café í\xa0\x80 é",
  );
});
