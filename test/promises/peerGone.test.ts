// A peer that goes away fails the transfer that it cuts off, at whatever moment it goes.
import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import net from "node:net";
import { open, readText } from "../../src/promises";
import { failureOf, pause } from "./support";

/** More than the buffers of a connection hold, so its write is still under way while the peer does not read. */
const DOWNLOAD = Buffer.alloc(32 << 20);

const cleanUps: (() => unknown)[] = [];
afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));

async function connectTo(server: net.Server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = net.connect((server.address() as net.AddressInfo).port, "127.0.0.1").on("error", () => {});
  cleanUps.push(
    () => client.destroy(),
    () => server.close(),
  );
  return client;
}

async function socketPair() {
  const server = net.createServer();
  const client = await connectTo(server);
  const [socket] = await once(server, "connection");
  return { client, socket, sink: socket };
}

async function httpExchange() {
  const server = http.createServer();
  const client = await connectTo(server);
  client.write("GET / HTTP/1.1\r\nHost: x\r\n\r\n");
  const [{ socket }, sink] = await once(server, "request");
  return { client, socket, sink };
}

/** `event` chooses between the two APIs of node:http2: a request and a response, or the stream itself. */
async function http2Exchange(event: string, headers: http2.OutgoingHttpHeaders = { ":method": "POST" }) {
  const server = http2.createServer();
  const socket = await connectTo(server);
  const session = http2.connect("http://127.0.0.1", { createConnection: () => socket }).on("error", () => {});
  cleanUps.push(() => session.destroy());
  const stop = new AbortController();
  const client = session.request(headers, { signal: stop.signal }).on("error", () => {});
  const [source, response] = await once(server, event);
  const stream = event === "stream" ? source : source.stream;
  if (event === "stream") stream.respond();
  const closed = new Promise((resolve) => stream.on("close", resolve));
  const ways = { cancels: () => stop.abort(), "drops its connection": () => session.destroy() };
  return { client, source, sink: event === "stream" ? stream : response, stream, closed, ways };
}

/** Starts a download, cuts it off once its write is under way, and gives the codes of the print and of the close. */
async function codesOfDownload(sink, mode: string, autoClose: boolean, cutOff: () => unknown) {
  const out = await open(sink, mode, { autoClose });
  const printing = failureOf(out.print(DOWNLOAD).then(() => out.flush()));
  while (sink.writableLength === 0) await pause(1);
  await pause();
  cutOff();
  return [(await printing).code, (await failureOf(out.close())).code];
}

const GONE = expect.stringMatching(/^(EPIPE|ECONNRESET)$/);

describe.each([true, false])("with autoClose %s, the write that is under way fails", (autoClose) => {
  describe.each([
    ["a socket", socketPair, "w"],
    ["a duplex socket", socketPair, "r+"],
    ["a response", httpExchange, "w"],
  ])("on %s", (_, connect, mode) => {
    test("that the peer resets", async () => {
      const { client, sink } = await connect();
      expect(await codesOfDownload(sink, mode, autoClose, () => client.resetAndDestroy())).toEqual([GONE, GONE]);
    });

    test("that the server destroys", async () => {
      const { socket, sink } = await connect();
      expect(await codesOfDownload(sink, mode, autoClose, () => socket.destroy())).toEqual(["EPIPE", "EPIPE"]);
    });
  });

  describe.each(["request", "stream"])("on an HTTP/2 %s", (event) => {
    test.each(["cancels", "drops its connection"])("whose client %s", async (way) => {
      const { sink, ways } = await http2Exchange(event);
      expect(await codesOfDownload(sink, "w", autoClose, ways[way])).toEqual([GONE, GONE]);
    });

    test("whose client closes it with no error", async () => {
      const { client, sink } = await http2Exchange(event, { ":method": "GET" });
      expect(await codesOfDownload(sink, "w", autoClose, () => client.close())).toEqual(["EPIPE", "EPIPE"]);
    });
  });
});

describe.each(["request", "stream"])("on an HTTP/2 %s", (event) => {
  test("a whole upload is read, and a whole answer is sent", async () => {
    const { client, source, sink } = await http2Exchange(event);
    client.end("one\ntwo");
    const answer = readText(client);
    const upload = await readText(source, { autoClose: false });
    const out = await open(sink, "w");
    await out.print(upload.toUpperCase());
    expect([await out.close(), await answer]).toEqual([true, "ONE\nTWO"]);
  });

  test("an answer fails if the client went away before the open", async () => {
    const { sink, ways, closed } = await http2Exchange(event);
    ways.cancels();
    await closed;
    const out = await open(sink, "w");
    await out.print("late");
    expect((await failureOf(out.close())).code).toBe("EPIPE");
  });

  describe.each(["cancels", "drops its connection"])("an upload whose client %s is no whole file", (way) => {
    test("if that was before the open", async () => {
      const { client, source, ways, closed } = await http2Exchange(event);
      await new Promise((resolve) => client.write("one\ntw", resolve));
      ways[way]();
      await closed;
      expect(await failureOf(readText(source))).toMatchObject({ name: "IOError", syscall: "read" });
    });

    test("if the response has already ended", async () => {
      const { client, source, sink, ways } = await http2Exchange(event);
      const upload = await open(source, "r", { autoClose: false });
      client.write("one\ntw");
      expect(await upload.getline()).toBe("one\n");
      const rest = failureOf(upload.slurp());
      sink.end("accepted");
      await once(client.resume(), "end");
      ways[way]();
      expect(await rest).toMatchObject({ name: "IOError", syscall: "read" });
      await upload.close().catch(() => {});
    });
  });

  test("a body that Node dropped when the response ended is no empty file", async () => {
    const { client, source, sink, closed } = await http2Exchange(event);
    client.resume().write("one\n");
    sink.end("accepted");
    await closed;
    await pause();
    expect((await failureOf(readText(source))).message).toMatch(/already read/);
  });

  test("a request with no body is an empty file, even after the response", async () => {
    const { client, source, sink, closed } = await http2Exchange(event, { ":method": "GET" });
    client.resume();
    sink.end("accepted");
    await closed;
    await pause();
    expect(await readText(source)).toBe("");
  });
});
