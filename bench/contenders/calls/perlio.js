const fs = require("node:fs");
const perlio = require("perlio");
const { localtime, mktime, strftime } = require("perlio/POSIX");
const promises = require("perlio/promises");
const timeCall = require("./timeCall");

const { Encode, IO, LOCK_EX, LOCK_UN, chomp, errno, local, pack, quotemeta, qx } = perlio;
const { re, select, sprintf, swrite, system, unpack, utf8 } = perlio;
const [file, output, , , text] = process.argv.slice(3);

const input = new IO.File(file, "<");
const out = new IO.File("/dev/null", ">");
const inMemory = new IO.File({ value: fs.readFileSync(file, "latin1") }, "<");
const paragraphs = new IO.File({ value: "one\ntwo\nthree\n\n".repeat(10_000) }, "<");
const readable = new IO.Select(new IO.File(file, "<"));
const line = "The quick brown fox jumps over the lazy dog\n";
const western = "Grüße aus Köln: café crème kostet € 3,50 im Laden";
const utf8Bytes = Buffer.from(text).toString("latin1");
const westernBytes = western.replace("€", "\x80");
const record = "\0\0\0\x07\0\x50widget  ";
const ref = { value: "" };
const block = Buffer.alloc(100);
let asynchronous;

/** Goes back to the start of a handle that has reached its end. */
const rewind = (handle) => Number(handle.seek(0));

function closing(handle, result) {
  handle.close();
  return result;
}

async function main() {
  asynchronous = await promises.open(file, "<");
  await timeCall({
    getc: () => input.getc()?.length ?? rewind(input),
    ungetc: () => input.ungetc(input.getc().charCodeAt(0)),
    eof: () => input.eof(),
    tell: () => input.tell(),
    tellOutput: () => out.print(line) && out.tell() >= 0,
    getpos: () => input.setpos(input.getpos()),
    paragraph(n) {
      if (n === 0) IO.Handle.input_record_separator("");
      return paragraphs.getline()?.length ?? rewind(paragraphs);
    },
    readRef: () => input.read(ref, 100) || rewind(input),
    say: (n) => out.say("line ", n),
    sayFloat: (n) => out.say(n * 0.37),
    printList: (n) => out.print(["a", n, "b", "\n"]),
    printflush: () => out.printflush(line),
    write: () => out.write(line, 20, 4),
    sysread: () => input.sysseek(0) + input.sysread(100).length,
    syswrite: () => out.syswrite(line),
    flock: () => input.flock(LOCK_EX) && input.flock(LOCK_UN),
    stat: () => input.stat().size,
    fileno: () => input.fileno() > 2,
    binmode: () => input.binmode(":utf8") && input.binmode(),
    openLayers() {
      const handle = IO.File.new(file, "<:encoding(UTF-8)");
      return closing(handle, handle.getline().length);
    },
    openAppend() {
      const handle = IO.File.new(output, ">>");
      return closing(handle, handle.print(line));
    },
    openMissing: () => IO.File.new(`${file}.missing`, "<") === undefined,
    dup: () => IO.File.new(input, "<&").close(),
    memoryRead() {
      const handle = IO.File.new({ value: line }, "<");
      return closing(handle, handle.getline().length);
    },
    memoryWrite() {
      const handle = IO.File.new(ref, ">");
      return closing(handle, handle.print(line));
    },
    memoryLine: () => inMemory.getline()?.length ?? rewind(inMemory),
    chomp: () => chomp(line).length,
    local() {
      local({ input_record_separator: undefined })[Symbol.dispose]();
      return 1;
    },
    select: () => select(select(out)) === out,
    errno() {
      errno.set(2);
      return +errno + `${errno}`.length;
    },
    sprintf: (n) => sprintf("%-12s %6d %10.2f", "widget", n, n * 0.37).length,
    pack: (n) => pack("N n A8", n, 80, "widget").length,
    unpack: () => unpack("N n A8", record).length,
    swrite: (n) => swrite("@<<<<<<<<< @>>>>> @##.##\n", "widget", n, 3.14159).length,
    encode: () => Encode.encode("UTF-8", text).length,
    decode: () => Encode.decode("UTF-8", utf8Bytes).length,
    encodeLegacy: () => Encode.encode("cp1252", western).length,
    decodeLegacy: () => Encode.decode("cp1252", westernBytes).length,
    utf8Encode: () => utf8.encode(text).length,
    utf8Decode: () => utf8.decode(utf8Bytes).length,
    canRead: () => readable.can_read(0).length,
    qx: () => qx("echo hello").length,
    system: () => system(["true"]),
    strftime: (n) => strftime("%Y-%m-%d %H:%M:%S", n % 60, 30, 12, 1, 2, 126).length,
    localtime: (n) => localtime(1e9 + n)[0],
    mktime: (n) => mktime(n % 60, 30, 12, 1, 2, 126),
    re: () => re("qu\\w+ (\\S+)").test(line),
    quotemeta: () => quotemeta(line).length,
    awaitGetline: async () => (await asynchronous.getline())?.length ?? asynchronous.seek(0),
    awaitRead: async () => (await asynchronous.read(block)) || asynchronous.seek(0),
    awaitSeek: async (n) => (await asynchronous.seek((n * 7919) % 900_000)) && asynchronous.read(block),
    awaitStat: async () => (await asynchronous.stat()).size,
    awaitOpen: async () => (await promises.open(file, "<")).close(),
  });
  await asynchronous.close();
}

void main();
