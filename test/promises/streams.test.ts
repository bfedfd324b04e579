import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { PassThrough, Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { open, openText } from "../../src/promises";
import { SinkChannel } from "../../src/async/channels/SinkChannel";
import { all } from "../support/drivers";
import { fileWith, inFolder } from "../support/files";
import { failureOf, pause } from "./support";

describe("a source", () => {
  test("may be a generator that reuses its buffer, or a web stream", async () => {
    async function* letters() {
      const buffer = Buffer.alloc(1);
      for (const letter of "ab\nc") yield* [buffer.fill(letter), Buffer.alloc(0)];
    }
    expect(await all((await open(letters())).lines())).toEqual(["ab", "c"]);
    expect(await (await openText(new Blob(["é\r\n"]).stream())).slurp()).toBe("é\n");
  });

  test("that fails is never taken for the end, even before the first read", async () => {
    const [source, cause] = [new PassThrough(), new Error("gone")];
    const file = await openText(source);
    source.write("one\ntw");
    expect(await file.getline()).toBe("one\n");
    source.destroy(cause);
    for (const call of [file.getline(), file.getline(), file.read(9), file.slurp()])
      expect(await failureOf(call)).toMatchObject({ code: "EIO", cause });

    const early = new PassThrough();
    const unread = await open(early);
    early.destroy(cause);
    await pause();
    expect((await failureOf(unread.slurp())).cause).toBe(cause);
    expect((await failureOf((await open(new PassThrough().destroy())).slurp())).code).toBe("EIO");
    expect((await failureOf((await open(Readable.from(["text"]))).slurp())).message).toMatch(/must give bytes/);
  });

  test("that fails with EAGAIN has failed like any other, as has such a sink", async () => {
    const cause = Object.assign(new Error("try again"), { code: "EAGAIN" });
    const input = await open(new Readable({ read: () => void 0 }).destroy(cause));
    const out = await open(new Writable({ write: (_chunk, _, done) => done(cause) }), "w");
    await out.print("x");
    for (const failure of [input.getline(), input.eof(), out.flush()].map(failureOf))
      expect(await failure).toMatchObject({ code: "EIO", cause });
    await Promise.allSettled([input.close(), out.close()]);
  });

  test("keeps its place when a read is given up in the same breath", async () => {
    const [source, stop] = [new PassThrough(), new AbortController()];
    await using file = await open(source);
    source.write("a\nbcd");
    await file.getline();
    const reading = failureOf(file.getline({ signal: stop.signal }));
    stop.abort("enough");
    source.end("e\n");
    expect([await reading, await file.tell(), await file.getc(), await file.slurp()]).toEqual([
      "enough",
      2,
      "b",
      "cde\n",
    ]);
  });

  test("that is slow to end does not hold up an abort", async () => {
    const stop = new AbortController();
    const [branch] = new ReadableStream({ pull: (stream) => stream.enqueue(Buffer.from("a\n")) }).tee();
    const file = await open(branch, "r", { signal: stop.signal });
    await file.getline();
    stop.abort("enough");
    expect(await failureOf(file.getline())).toBe("enough");
  });

  test("is told of the close, even while a read waits for it", async () => {
    let [returned, cancelled] = [false, false];
    async function* endless() {
      try {
        for (;;) yield Buffer.from("line\n");
      } finally {
        returned = true;
      }
    }
    const generated = await open(endless());
    expect([await Promise.all([generated.getline(), generated.close()]), returned]).toEqual([["line\n", true], true]);

    const [node, unread] = [new PassThrough(), new PassThrough()];
    for (const source of [node, new ReadableStream({ cancel: () => void (cancelled = true) })]) {
      const file = await open(source);
      const waiting = failureOf(file.getline());
      expect([await file.close(), (await waiting).code]).toEqual([true, "ECANCELED"]);
    }
    await (await open(unread)).close();
    expect([node.destroyed, unread.destroyed, cancelled]).toEqual([true, true, true]);
  });

  test("gives its other listeners nothing but its own bytes", async () => {
    const [source, heard] = [new PassThrough(), jest.fn()];
    const file = await open(source.on("data", heard));
    await Promise.all([failureOf(file.getline()), pause().then(() => file.close())]);
    expect([source.destroyed, heard.mock.calls]).toEqual([true, []]);
  });

  test("is asked for no more than is read", async () => {
    let given = 0;
    async function* endless() {
      for (;;) yield (given++, Buffer.from("line\n".repeat(10_000)));
    }
    await using file = await openText(endless());
    await file.getline();
    await pause();
    expect(given).toBe(1);
  });

  test.each(["lines", "one record", "gzip", "empty chunks"])(
    "that is always ready lets timers run: %s",
    async (kind) => {
      let fired = false;
      const chunk = Buffer.from({ "one record": "x", "empty chunks": "" }[kind] ?? "line\n");
      async function* untilTimer() {
        do yield kind === "gzip" ? require("node:zlib").gzipSync(chunk) : chunk;
        while (!fired);
        if (chunk.length === 0) yield Buffer.from("line");
      }
      setTimeout(() => (fired = true), 20);
      await using file = await openText(untilTimer(), kind === "gzip" ? "r:gzip" : "r");
      expect((await all(file.lines())).length).toBeGreaterThan(0);
    },
  );
});

describe("a sink", () => {
  test("holds the printer back, keeps its chunks, and is ended", async () => {
    const chunks: Buffer[] = [];
    let release: (() => void) | undefined;
    const sink = new Writable({ write: (chunk, _, done) => (chunks.push(chunk) === 1 ? (release = done) : done()) });
    const file = await openText(sink, "w");
    let printed = 0;
    const printing = (async () => {
      for (; printed < 1000; printed++) await file.say(`${printed}`.padEnd(999, "é"));
    })();
    while (!release) await pause(1);
    await pause();
    expect(printed).toBeLessThan(70);
    release!();
    await printing;
    await file.close();
    const wanted = Array.from({ length: 1000 }, (_, n) => `${`${n}`.padEnd(999, "é")}\n`).join("");
    expect([Buffer.concat(chunks).toString() === wanted, sink.writableFinished, sink.listenerCount("error")]).toEqual([
      true,
      true,
      0,
    ]);
  });

  test("may be a web stream, which a failure aborts", async () => {
    const { readable, writable } = new TransformStream();
    const file = await openText(writable, "w", { encoding: "utf-16le" });
    const [bytes] = await Promise.all([new Response(readable).arrayBuffer(), file.say("é"), file.close()]);
    expect([Buffer.from(bytes).toString("utf16le"), writable.locked]).toEqual(["é\n", false]);

    const stop = new AbortController();
    let reason;
    const cut = await open(new WritableStream({ abort: (given) => void (reason = given) }), "w", {
      signal: stop.signal,
    });
    stop.abort("enough");
    expect([await failureOf(cut.say("x")), reason]).toEqual(["enough", "enough"]);
  });

  test("that fails is destroyed, and fails the close", async () => {
    const cause = new Error("full");
    const sink = new Writable({ autoDestroy: false, write: (_chunk, _, done) => done(cause) });
    const file = await open(sink, "w");
    await file.print("x");
    expect([(await failureOf(file.close())).cause, sink.destroyed, sink.writableEnded]).toEqual([cause, true, false]);
  });

  test("that fails under a long print is not offered the rest, again and again", async () => {
    const sink = new Writable({ write: (_chunk, _, done) => done(new Error("full")) });
    const file = await open(sink, "w");
    const writes = jest.spyOn(SinkChannel.prototype, "write");
    const outcomes = await Promise.allSettled([file.print("x".repeat(1 << 23)), file.close()]);
    const count = writes.mock.calls.length;
    writes.mockRestore();
    expect(outcomes.map(({ status }) => status)).toEqual(["rejected", "rejected"]);
    expect(count).toBeLessThan(5);
  });

  test("is destroyed by an abort, also in the middle of the close", async () => {
    const [stop, sink] = [new AbortController(), new Writable({ write() {} })];
    const file = await open(sink, "w", { signal: stop.signal });
    const closing = failureOf(Promise.all([file.print("x"), file.close()]));
    await pause();
    stop.abort("enough");
    expect([await closing, sink.destroyed, sink.writableFinished]).toEqual(["enough", true, false]);
  });
});

describe("a handle's Node stream", () => {
  test("may be left early, which closes the handle and is no failure of it", async () => {
    const file = await open(fileWith("x".repeat(1 << 20)));
    const readable = file.toReadable();
    await once(readable, "readable");
    await pause();
    await once(readable.destroy(), "close");
    expect([file.opened(), await file.close()]).toEqual([false, false]);
    expect((await failureOf(file.getc())).message).toMatch(/its Node stream has been destroyed/);
  });

  test.each(["before it is made", "while it is idle", "just before its end"])("fails by an abort %s", async (when) => {
    const [stop, source, reason] = [new AbortController(), new PassThrough(), new Error("enough")];
    const file = await open(inFolder(), "w", { signal: stop.signal });
    if (when === "before it is made") stop.abort(reason);
    const copying = failureOf(pipeline(source, file.toWritable()));
    await pause();
    stop.abort(reason);
    if (when === "just before its end") source.end();
    expect([await copying, await file.close()]).toEqual([reason, false]);
  });
});

describe("over HTTP", () => {
  /** Serves one request with `handler`, and gives its outcome. */
  async function serve(handler: (request, response) => Promise<unknown>) {
    const server = http.createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const outcome = once(server, "request").then(([request, response]) =>
      handler(request, response).catch((error) => error),
    );
    const client = net.connect((server.address() as net.AddressInfo).port, "127.0.0.1");
    return {
      server,
      client,
      outcome,
      [Symbol.dispose]: () => (client.destroy(), server.close(), server.closeAllConnections()),
    };
  }
  const POST = "POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 1000\r\n\r\nfirst\nsec";

  test("a half-read request can still be answered", async () => {
    using peer = await serve(async (request, response) => {
      const upload = await openText(request);
      const first = await upload.getline();
      await Promise.all([failureOf(upload.getline()), upload.close()]);
      await using out = await openText(response, "w");
      await out.print("got ", first);
    });
    peer.client.write(POST);
    let answer = "";
    while (!answer.includes("got first")) answer += await once(peer.client, "data");
    expect(await peer.outcome).toBeUndefined();
  });

  test("a client that goes away is not the end of its upload", async () => {
    using peer = await serve(async (request) => {
      await using upload = await openText(request);
      await upload.getline();
      peer.client.destroy();
      return await upload.slurp();
    });
    peer.client.write(POST);
    expect((await peer.outcome).code).toBe("ECONNRESET");
  });

  test("a client that goes away fails the responses that were queued behind its first", async () => {
    using peer = await serve(() => Promise.resolve());
    const failures: Promise<{ code: string }>[] = [];
    peer.server.on("request", (request, response) => {
      if (request.url === "/first") return;
      failures.push(failureOf(open(response, "w").then((out) => (void out.print("x"), out.close()))));
    });
    peer.client.write(["first", ..."0123456789ab"].map((name) => `GET /${name} HTTP/1.1\r\nHost: x\r\n\r\n`).join(""));
    while (failures.length < 12) await pause();
    peer.client.destroy();
    expect((await Promise.all(failures)).map(({ code }) => code)).toEqual(Array(12).fill("EPIPE"));
  });

  test("a client that goes away fails its download", async () => {
    using peer = await serve(async (_, response) => {
      const out = await open(response, "w");
      try {
        for (let n = 0; n < 10_000; n++) await out.print("x".repeat(65536));
      } finally {
        await out.close().catch(() => {});
      }
    });
    peer.client.write("GET / HTTP/1.1\r\nHost: x\r\n\r\n");
    await once(peer.client, "data");
    peer.client.destroy();
    expect((await peer.outcome).code).toMatch(/EPIPE|ECONNRESET/);
  });
});
