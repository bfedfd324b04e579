// A Node socket as one handle, over loopback.
import { once } from "node:events";
import net from "node:net";
import { Duplex, PassThrough, Readable } from "node:stream";
import { text as textOf, buffer as bytesOf } from "node:stream/consumers";
import tls from "node:tls";
import { open, openText } from "../../src/promises";
import { all } from "../support/drivers";
import { failureOf } from "./support";

/** A key that both sides know, so that no certificate is needed. */
const psk = Buffer.alloc(32, 7);
const TLS = { ciphers: "PSK+HIGH", maxVersion: "TLSv1.2" } as const;

const TRANSPORTS = {
  net: {
    listen: (accept) => net.createServer({ allowHalfOpen: true }, accept),
    connect: (address) => net.connect(address),
  },
  tls: {
    listen: (accept) => tls.createServer({ ...TLS, allowHalfOpen: true, pskCallback: () => psk }, accept),
    connect: (address) =>
      tls.connect({ ...address, ...TLS, pskCallback: () => ({ psk, identity: "test" }), checkServerIdentity() {} }),
  },
};

const leftovers: (() => unknown)[] = [];
afterEach(() => leftovers.splice(0).forEach((end) => end()));

/** A client that is still connecting, and the promise of the server's end of it. */
async function pair(transport = "net") {
  let accept;
  const accepted = new Promise<net.Socket>((resolve) => (accept = resolve));
  const server = TRANSPORTS[transport].listen((peer) => {
    leftovers.push(() => peer.destroy());
    accept(peer.on("error", () => {}));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const socket: net.Socket = TRANSPORTS[transport].connect({ host: "127.0.0.1", port: server.address().port });
  leftovers.push(
    () => server.close(),
    () => socket.destroy(),
  );
  return { socket, accepted };
}

async function connected(options = {}, transport = "net") {
  const { socket, accepted } = await pair(transport);
  const file = await openText(socket, "r+", options);
  return { socket, file, peer: await accepted };
}

describe.each(["net", "tls"])("over node:%s", (transport) => {
  test("a read that waits does not hold up a print, which is flushed by itself", async () => {
    const { file, peer, socket } = await connected({ newline: "\r\n" }, transport);
    peer.pipe(peer);
    const answer = file.getline();
    await file.say("Zoë");
    expect([await answer, file.autoflush(true)]).toEqual(["Zoë\n", true]);
    expect([await file.close(), socket.destroyed]).toEqual([true, true]);
  });

  test("a print that waits does not hold up a read", async () => {
    const { socket, accepted } = await pair(transport);
    await using file = await open(socket, "r+");
    void accepted.then((peer) => peer.pipe(peer));
    const sent = Buffer.alloc(12e6, "0123456789a");
    const received = Buffer.alloc(sent.length);
    await Promise.all([file.print(sent), file.read(received)]);
    expect(received.equals(sent)).toBe(true);
  });

  test("the close sends what is buffered, and then the end", async () => {
    const { file, peer } = await connected({}, transport);
    file.autoflush(false);
    const cancelled = failureOf(file.getline());
    void file.say("bye");
    expect(await Promise.all([file.close(), textOf(peer)])).toEqual([true, "bye\n"]);
    expect((await cancelled).code).toBe("ECANCELED");
  });

  test("it goes on reading after the stream's own end", async () => {
    const { file, peer, socket } = await connected({}, transport);
    await file.say("question");
    await file.flush();
    socket.end();
    await once(peer.resume(), "end");
    peer.end("one\ntwo\n");
    expect([await all(file.lines()), await file.close()]).toEqual([["one", "two"], true]);
  });

  test("a half-open server answers after the end of the request", async () => {
    const { socket, accepted } = await pair(transport);
    socket.end("a\nb\n");
    const file = await openText(await accepted, "r+");
    await file.say((await file.getlines()).length);
    expect(await Promise.all([file.close(), textOf(socket)])).toEqual([true, "2\n"]);
  });
});

describe("the encoding of the output", () => {
  test.each([[undefined], ["detect"], [["utf-8", "latin1"]]])(
    "is UTF-8 under %j, whatever the peer sends",
    async (encoding) => {
      const { file, peer } = await connected({ encoding });
      await file.print("é");
      peer.write(Buffer.from("\ufeffü\n", "utf16le"));
      expect(await file.getline()).toBe("ü\n");
      await file.print("é");
      expect((await Promise.all([bytesOf(peer), file.close()]))[0]).toEqual(Buffer.from("éé"));
    },
  );

  test("is the one that was named, with one mark in its own byte order", async () => {
    const { socket, accepted } = await pair();
    const file = await open(socket, "r+:encoding(UTF-16)");
    const peer = await accepted;
    peer.write(Buffer.from("\ufeffa\n", "utf16le"));
    expect(await file.getline()).toBe("a\n");
    await file.print("b");
    await file.print("c");
    expect((await Promise.all([bytesOf(peer), file.close()]))[0].toString("hex")).toBe("feff00620063");
  });

  test("changes at a binmode, which waits for the calls in both directions", async () => {
    const { file, peer } = await connected();
    const calls = [file.getline(), file.print("é"), file.binmode(), file.print("é"), file.read(2)];
    peer.write("é\né");
    expect(await Promise.all(calls)).toEqual(["é\n", true, true, true, "\xc3\xa9"]);
    expect((await Promise.all([bytesOf(peer), file.close()]))[0].toString("hex")).toBe("c3a9e9");
  });
});

test("a print in the middle of a line leaves the input and its offsets alone", async () => {
  const { file, peer } = await connected();
  peer.write("one\ntw");
  await file.getline();
  const rest = file.getline();
  await file.say("something");
  peer.write(Buffer.from("o\n\xff\n", "latin1"));
  expect([await rest, await file.tell()]).toEqual(["two\n", 8]);
  expect(await failureOf(file.getline())).toMatchObject({ code: "EILSEQ", line: 3, offset: 8 });
  await file.close();
});

test("a read that times out leaves the handle usable", async () => {
  const { file, peer } = await connected();
  peer.pipe(peer);
  await file.print("ha");
  expect((await failureOf(file.getline({ signal: AbortSignal.timeout(10) }))).name).toBe("TimeoutError");
  await file.say("lf");
  expect([await file.getline(), await file.close()]).toEqual(["half\n", true]);
});

test("a reset is an error, and never the end", async () => {
  const { file, peer } = await connected();
  await file.say("hello");
  await once(peer, "data");
  peer.resetAndDestroy();
  expect(await failureOf(file.getline())).toMatchObject({ code: "ECONNRESET", path: "duplex stream" });
  expect([(await failureOf(file.slurp())).code, await file.close()]).toEqual(["ECONNRESET", false]);
});

test("a print after the stream's own end fails, and the input can still be read", async () => {
  const { file, peer, socket } = await connected();
  socket.end();
  expect((await failureOf(file.say("late"))).code).toBe("EPIPE");
  peer.end("answer\n");
  expect(await file.slurp()).toBe("answer\n");
  expect((await failureOf(file.close())).code).toBe("EPIPE");
});

test("a stream that fails before the first call rejects in both directions", async () => {
  const socket = new PassThrough();
  const file = await open(socket, "r+", { name: "server" });
  socket.destroy(Object.assign(new Error("refused"), { code: "ECONNREFUSED" }));
  await once(socket, "error");
  const failures = await Promise.all([failureOf(file.getline()), failureOf(file.print("a"))]);
  expect(failures).toMatchObject(Array(2).fill({ code: "ECONNREFUSED", path: "server" }));
  await file.close().catch(() => {});
});

test("an abort ends the calls in both directions, and destroys the stream", async () => {
  const stop = new AbortController();
  const socket = new Duplex({ read() {}, write() {} });
  const file = await open(socket, "r+", { signal: stop.signal });
  const calls = [file.getline(), file.print("never taken"), file.binmode()].map(failureOf);
  await new Promise(setImmediate);
  stop.abort("enough");
  expect([await Promise.all(calls), socket.destroyed]).toEqual([Array(3).fill("enough"), true]);
});

test("with autoClose off, the socket can go on with what the handle has not used", async () => {
  const { file, peer, socket } = await connected({ autoClose: false });
  peer.write("220 go ahead\nrest");
  expect(await file.getline()).toBe("220 go ahead\n");
  await file.say("STARTTLS");
  await file.close();
  socket.end("more");
  await once(peer.resume(), "end");
  peer.end();
  expect(await textOf(socket)).toBe("rest");
});

test("a stream with one side is refused", async () => {
  await expect(open(Readable.from([]), "r+")).rejects.toThrow("a Duplex");
});
