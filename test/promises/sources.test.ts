// Streams as servers really hand them over: flowing, already read, cut off, or wanted back.
import busboy from "busboy";
import express from "express";
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { PassThrough, Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { gzipSync } from "node:zlib";
import { open, openText, readText } from "../../src/promises";
import { all } from "../support/drivers";
import { fileWith } from "../support/files";
import { failureOf, pause, runAsync } from "./support";

const KEEP_OPEN = { autoClose: false };

describe("a Node stream that is flowing", () => {
  test.each([
    ["was resumed", (stream) => stream.resume()],
    ["has a data listener", (stream) => stream.on("data", () => {})],
    ["is piped elsewhere too", (stream) => stream.pipe(new PassThrough()).resume()],
  ])("loses nothing if it %s, before or after the open", async (_, letFlow) => {
    for (const when of ["before", "after"]) {
      const source = new PassThrough();
      if (when === "before") letFlow(source);
      const opening = openText(source);
      if (when === "after") letFlow(source);
      source.write("first\n");
      const file = await opening;
      await pause(1);
      source.end("second\n");
      await pause(1);
      expect(await file.slurp()).toBe("first\nsecond\n");
    }
  });

  test("still gives every byte to its other listeners", async () => {
    const source = Readable.from([Buffer.from("a\n"), Buffer.from("b\n")]);
    let heard = "";
    source.on("data", (chunk) => (heard += chunk));
    expect([await readText(source), heard]).toEqual(["a\nb\n", "a\nb\n"]);
  });
});

test("standard input that is opened and never read does not keep the program alive", () => {
  const body = `const child = require("child_process").spawn(process.execPath, [__filename, "child"]);
    child.on("exit", (status) => console.log(status));`;
  const { stdout } = runAsync(`if (process.argv[2]) globalThis.kept = await openText(process.stdin); else { ${body} }`);
  expect(stdout).toBe("0\n");
});

describe("a source that was already read", () => {
  test("is refused, whether it is a Node or a web stream", async () => {
    const node = Readable.from([Buffer.from("a")]);
    const web = new Blob(["a"]).stream();
    const response = new Response("a");
    await Promise.all([text(node), all(web as any), response.text()]);
    for (const source of [node, web, response.body!]) {
      expect(await failureOf(open(source, "r", { name: "body" }))).toMatchObject({
        code: "EBADF",
        message: expect.stringMatching(/^body: it was already read/),
      });
    }
  });

  test("is an empty file if it never had data, and a part of one if it has more", async () => {
    const empty = new PassThrough().end().resume();
    await once(empty, "end");
    const started = new PassThrough().end("ab");
    started.read(1);
    expect([await readText(empty), await readText(started)]).toEqual(["", "b"]);
  });
});

describe("autoClose: false", () => {
  const LINES = Array.from({ length: 30_000 }, (_, n) => `línea ${n}\r\n`);

  test.each([
    ["bytes", (source) => open(source, "r", KEEP_OPEN)],
    ["text", (source) => openText(source, "r", KEEP_OPEN)],
    ["autopop and a limit", (source) => openText(source, "r:gzip(autopop)", { ...KEEP_OPEN, maxBytes: 100 })],
    ["a list", (source) => openText(source, "r", { ...KEEP_OPEN, encoding: ["utf-8", "cp1252"] })],
  ])("gives back exactly what was not used, under %s", async (_, opening) => {
    for (const count of [1, 2, LINES.length]) {
      const whole = Buffer.from(LINES.slice(0, count).join(""));
      const pieces = [whole.subarray(0, 3), whole.subarray(3)];
      for (const source of [new PassThrough().end(whole), Readable.from(pieces)]) {
        const file = await opening(source);
        await file.getline();
        await file.close();
        const [rest, wanted] = [await text(source), LINES.slice(1, count).join("")];
        expect([rest.slice(0, 20), rest.length, rest === wanted]).toEqual([wanted.slice(0, 20), wanted.length, true]);
        expect(source.readableEnded).toBe(true);
      }
    }
  });

  test("gives back a part of a line for which a read was waiting, and leaves no listener", async () => {
    const source = new PassThrough();
    const listeners = () => ["readable", "error", "end", "close"].map((event) => source.listenerCount(event));
    const before = listeners();
    const file = await openText(source, "r", KEEP_OPEN);
    source.write("head\npar");
    await file.getline();
    const [cancelled] = await Promise.all([failureOf(file.getline()), file.close()]);
    expect([cancelled.code, listeners()]).toEqual(["ECANCELED", before]);
    expect(await readText(source.end("t\n"))).toBe("part\n");
  });

  test("does not let the stream buffer without bound", async () => {
    const source = new Readable({ read: () => void source.push(Buffer.alloc(50_000, "line\n")) });
    const { readableHighWaterMark } = source;
    await using file = await open(source, "r", KEEP_OPEN);
    for (let count = 0; count < 50; count++) await file.read(100_000);
    expect(source.readableHighWaterMark).toBe(readableHighWaterMark);
  });

  test("leaves a generator and a web stream to go on", async () => {
    async function* letters() {
      yield* [Buffer.from("a\n"), Buffer.from("b\n")];
    }
    for (const source of [letters(), Readable.toWeb(Readable.from(letters())) as any]) {
      const file = await open(source, "r", KEEP_OPEN);
      await Promise.all([file.getline(), file.close()]);
      expect(await text(source)).toBe("b\n");
    }
  });

  test("leaves a sink open, even after an abort", async () => {
    const node = new PassThrough();
    const web = new TransformStream();
    const received = Promise.all([text(node), text(web.readable as any)]);
    for (const sink of [node, web.writable]) {
      const first = await openText(sink, "w", KEEP_OPEN);
      await Promise.all([first.say("one"), first.close()]);
      const stop = new AbortController();
      const aborted = await open(sink, "w", { ...KEEP_OPEN, signal: stop.signal });
      stop.abort("enough");
      expect(await failureOf(aborted.close())).toBe("enough");
      await using last = await openText(sink, "w");
      await last.say("two");
    }
    expect(await received).toEqual(["one\ntwo\n", "one\ntwo\n"]);
  });
});

test("a Blob is a source, and so is a File of a form", async () => {
  const form = new FormData();
  form.set("table", new Blob([gzipSync("Zoë\r\n")]), "table.csv.gz");
  const table = (await new Response(form).formData()).get("table") as Blob;
  await using file = await openText(table, "r:gzip");
  expect([await file.slurp(), file.bytesRead(), await readText(new Blob([]))]).toEqual(["Zoë\n", table.size, ""]);
});

test("name is what errors call a stream, but not a file", async () => {
  const bad = Buffer.from("\xff\n", "latin1");
  const path = fileWith(bad);
  const options = { name: "orders.csv" };
  expect((await failureOf(readText(new Blob([bad]), options))).path).toBe("orders.csv");
  expect((await failureOf(readText(path, options))).path).toBe(path);
  await using out = await openText(new PassThrough(), "w", { ...options, encoding: "ascii" });
  expect((await failureOf(out.print("é"))).path).toBe("orders.csv");
  expect((await failureOf(openText(out, "w", options))).message).toMatch(/cannot be changed on an open handle/);
});

test.each([{ name: 1 }, { autoClose: "no" }, { maxBytes: -1 }, { maxBytes: "1" }, { maxbytes: 1 }])(
  "%j is refused before the source is touched",
  async (options: any) => {
    const source = new PassThrough();
    for (const opening of [open, openText])
      expect((await failureOf(opening(source, "r", options))).message).toContain(Object.keys(options)[0]);
    expect(source.readableFlowing).toBe(null);
  },
);

/** Sends one request over loopback, and returns the text of the answer. */
async function post(listener: http.RequestListener, body: RequestInit["body"], headers = {}) {
  const server = http.createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    const { port } = server.address() as AddressInfo;
    return await (await fetch(`http://127.0.0.1:${port}`, { method: "POST", body, headers })).text();
  } finally {
    server.close().closeAllConnections();
  }
}

describe("with busboy", () => {
  const LARGE = `first\n${"more\n".repeat(100_000)}`;

  /** What `readPart` gives for each of the files, once the parser has finished. */
  async function upload(files: string[], readPart: (part: Readable) => Promise<unknown>, limits = {}) {
    const form = new FormData();
    for (const contents of files) form.append("file", new Blob([contents]), "f.csv");
    const answer = await post((request, response) => {
      const results: Promise<unknown>[] = [];
      const parser = busboy({ headers: request.headers, limits });
      parser.on("file", (_, part) => results.push(readPart(part)));
      void pipeline(request, parser).then(async () => response.end(JSON.stringify(await Promise.all(results))));
    }, form);
    return JSON.parse(answer);
  }

  test.each([{}, { encoding: ["utf-8", "cp1252"] }, { encoding: "detect" }])(
    "a part that was cut at its limit gives its whole lines and then EFBIG, under %j",
    async (options) => {
      const readLines = async (part: Readable) => {
        const seen: string[] = [];
        await using file = await openText(part, "r", options);
        try {
          for await (const line of file.lines()) seen.push(line);
        } catch (error: any) {
          seen.push(error.code);
        }
        return seen;
      };
      const results = await upload([LARGE, "small\n"], readLines, { fileSize: 13 });
      expect(results).toEqual([["first", "more", "EFBIG"], ["small"]]);
    },
  );

  test("a part that is closed half read, or unread, does not hold up the next", async () => {
    let count = 0;
    const results = await upload([LARGE, LARGE, "last\n"], async (part) => {
      const isSkipped = count++ === 1;
      await using file = await openText(part);
      return isSkipped ? "" : await file.getline();
    });
    expect(results).toEqual(["first\n", "", "last\n"]);
  });

  test("a part that is left open has its rest", async () => {
    const results = await upload([LARGE, "first\nrest\n"], async (part) => {
      const file = await openText(part, "r", KEEP_OPEN);
      await Promise.all([file.getline(), file.close()]);
      return (await buffer(part)).length;
    });
    expect(results).toEqual([LARGE.length - 6, 5]);
  });
});

describe("with Express", () => {
  const echo = (request, response) => {
    readText(request).then(
      (body) => response.send(body),
      (error) => response.send(error.message),
    );
  };

  test("a body that a parser has taken is refused, and one that it has passed over is read", async () => {
    const app = express().use(express.json()).use(echo);
    expect(await post(app, "{}", { "content-type": "application/json" })).toMatch(/already read/);
    expect(await post(app, "a,b\n", { "content-type": "text/csv" })).toBe("a,b\n");
  });

  test("a request that middleware listens to is whole, however late it is read", async () => {
    let size = 0;
    const app = express().use(async (request, response) => {
      request.on("data", (chunk) => (size += chunk.length));
      await using file = await openText(request);
      await pause();
      response.send(await file.slurp());
    });
    expect([await post(app, "a,b\n"), size]).toEqual(["a,b\n", 4]);
  });

  test("a body that was discarded with the end of the response is no empty file", async () => {
    let late: Promise<any>;
    await post((request, response) => {
      late = once(response.end(), "finish").then(() => failureOf(readText(request)));
    }, "a,b\n");
    expect((await late!).message).toMatch(/already read/);
  });
});

test("the entry point has IOError and the constants of flock and seek", () => {
  const names = ["IOError", "LOCK_SH", "LOCK_EX", "LOCK_NB", "LOCK_UN", "SEEK_SET", "SEEK_CUR", "SEEK_END"];
  for (const name of names) expect(require("../../src/promises")[name]).toBe(require("../../src")[name]);
});
