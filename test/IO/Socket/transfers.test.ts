import { gunzipSync } from "node:zlib";
import { errno, IO, openText, type Ref, unpack } from "../../../src";
import * as Socket from "../../../src/modules/Socket";
import { inFolder, thrownBy } from "../../support/files";
import { isWindows, posixOnly } from "../../support/platform";
import { clientOf, connection, datagramSocket, kept, listener, LOOPBACK, pair, reset, timeLimit } from "./support";

const { MSG_DONTWAIT, MSG_OOB, MSG_PEEK, MSG_WAITALL, SHUT_RD, SHUT_WR, SOCK_DGRAM } = Socket;

/** Writes until the system takes no more, and returns how much it took. The socket is left non-blocking. */
function fillUp(socket: IO.Socket) {
  socket.blocking(false);
  const block = Buffer.alloc(65536, "x");
  let total = 0;
  for (let count; (count = socket.syswrite(block));) total += count;
  return total;
}

describe("the two directions", () => {
  test.each(["", ":crlf", ":utf8", ":encoding(UTF-16LE):crlf", ":encoding(UTF-16)", ":encoding(iso-2022-jp)", ":text"])(
    "keep their input apart from their output under %j",
    (layers) => {
      const ends = connection();
      const word = /utf8|encoding|text/.test(layers) ? "日本" : "word";
      for (const end of ends) if (layers) end.binmode(layers);
      const [near, far] = ends;
      near.print(`1 ${word}\n2 ${word}\n`);
      expect(far.getline()).toBe(`1 ${word}\n`);
      far.print(`3 ${word}\n4 ${word}\n`);
      expect(near.getline()).toBe(`3 ${word}\n`);
      near.print(`5 ${word}`);
      expect(near.shutdown(SHUT_WR)).toBe(true);
      expect(far.slurp()).toBe(`2 ${word}\n5 ${word}`);
      far.print("6\n");
      expect(far.close()).toBe(true);
      expect(near.getlines()).toEqual([`4 ${word}\n`, "6\n"]);
    },
  );

  test("a read neither flushes nor waits for output that the peer does not take", () => {
    const [near, far] = pair();
    fillUp(near);
    near.print("waiting");
    far.say("news");
    new IO.Select(near).can_read(30);
    expect(near.getline()).toBe("news\n");
    far.close();
  });

  test("close writes what was printed before the last read", () => {
    const [near, far] = pair();
    near.autoflush(false);
    near.print("held");
    far.say("first");
    expect([near.getline(), new IO.Select(far).can_read(0), near.close()]).toEqual(["first\n", [], true]);
    expect(far.slurp()).toBe("held");
  });

  test("a copy of a socket is one too", () => {
    const [near, far] = connection();
    const copy = kept(IO.Socket.INET.new_from_fd(near, "r+"));
    const port = near.sockport();
    near.close();
    copy.say("copy");
    far.say("answer");
    expect([far.getline(), copy.getline(), copy.sockport()]).toEqual(["copy\n", "answer\n", port]);
    copy.close();
    expect(far.slurp()).toBe("");
  });

  test("openText takes a socket over, and may write first", () => {
    const [near, far] = connection();
    using text = openText(near, "r+", { newline: "\r\n" });
    text.say("Zoë");
    expect(far.getline()).toBe("Zo\xc3\xab\r\n");
    far.print("gr\xc3\xbc\xc3\x9f\r\n");
    expect(text.getline()).toBe("grüß\n");
  });

  test("maxLength bounds a line that never ends", () => {
    const [near, far] = connection();
    far.print("x".repeat(5000));
    expect(() => [...near.lines({ maxLength: 1000 })]).toThrow(RangeError);
  });

  test("Node streams read and write a socket", async () => {
    const [near, far] = connection();
    near.toWritable().end("through streams");
    expect(Buffer.concat(await far.toReadable().toArray()).toString()).toBe("through streams");
  });

  test("toReadable reads datagrams", async () => {
    const [near, far] = pair(SOCK_DGRAM);
    near.send("one");
    for await (const chunk of far.toReadable()) return expect(`${chunk}`).toBe("one");
  });
});

describe("shutdown", () => {
  test("flushes first, and lets a layer end its output", () => {
    const [near, far] = connection();
    using out = IO.Socket.new_from_fd(near, "w:gzip")!;
    out.autoflush(false);
    out.print("compressed");
    expect(out.shutdown(SHUT_WR)).toBe(true);
    expect(gunzipSync(far.slurpBytes()).toString()).toBe("compressed");
  });

  test("makes a write EPIPE and a read the end, and keeps the socket non-blocking", () => {
    const [near] = connection();
    near.blocking(false);
    near.shutdown(SHUT_WR);
    expect([near.syswrite("x"), errno.code]).toEqual([undefined, "EPIPE"]);
    expect([near.sysread(1), errno.code]).toEqual([undefined, "EAGAIN"]);
    near.shutdown(SHUT_RD);
    expect(near.sysread(1)).toBe("");
    expect([near.shutdown(7), errno.code]).toEqual([false, "EINVAL"]);
  });
});

describe("a peer that has gone", () => {
  test("a reset is an error at every read, and never the end", () => {
    const [near, far] = connection();
    far.print("whole\npart");
    expect(near.getline()).toBe("whole\n");
    reset(far);
    for (let count = 0; count < 2; count++) {
      expect([near.getline(), errno.code, near.error()]).toEqual([undefined, "ECONNRESET", true]);
      near.clearerr();
    }
    expect([near.recv(10), errno.code]).toEqual([undefined, "ECONNRESET"]);
    expect(thrownBy(() => near.slurp())).toMatchObject({ code: "ECONNRESET" });
    expect(near.close()).toBe(false);
  });

  test("so it is when a write has met the reset first", () => {
    const [far, near] = connection();
    const port = far.sockport();
    reset(far);
    new IO.Select(near).can_read(30);
    expect(near.print("x")).toBe(false);
    expect(thrownBy(() => near.slurp())).toMatchObject({ code: "ECONNRESET", path: `${LOOPBACK}:${port}` });
    expect(near.peerport()).toBe(port);
    if (!isWindows) expect(near.connected()).toBe(false);
  });

  test("a write is EPIPE, and the peer's last words can still be read", () => {
    const [near, far] = pair();
    far.say("421 closing");
    far.close();
    expect(near.getc()).toBe("4");
    while (near.print("x"));
    expect(errno.code).toMatch(isWindows ? /EPIPE|ECONNRESET/ : /EPIPE/);
    expect([near.getline(), near.close()]).toEqual(["21 closing\n", false]);
  });
});

describe("time limits of the system", () => {
  test("SO_RCVTIMEO fails a read, which is not taken for the end, and loses nothing", () => {
    const [near, far] = connection();
    near.sockopt(Socket.SO_RCVTIMEO, timeLimit(20));
    far.print("par");
    expect([near.getline(), errno.code]).toEqual([undefined, "EAGAIN"]);
    expect(thrownBy(() => [...near]).message).toMatch(/SO_RCVTIMEO/);
    expect(thrownBy(() => kept(IO.File.new(near, "<&")).slurp()).code).toBe("EAGAIN");
    expect(near.print("still here\n")).toBe(true);
    near.sockopt(Socket.SO_RCVTIMEO, timeLimit(0));
    far.print("t\n");
    expect([near.getline(), near.close()]).toEqual(["part\n", true]);
  });

  test("SO_SNDTIMEO fails a print, and the close", () => {
    const [near] = pair();
    fillUp(near);
    near.blocking(true);
    near.sockopt(Socket.SO_SNDTIMEO, timeLimit(20));
    // The system may find more room, but not for so much.
    while (near.print(Buffer.alloc(1 << 25)));
    expect([errno.code, near.close()]).toEqual(["EAGAIN", false]);
  });

  test("SO_RCVTIMEO bounds accept", () => {
    const server = listener();
    server.sockopt(Socket.SO_RCVTIMEO, timeLimit(20));
    expect([server.accept(), errno.code]).toEqual([undefined, "EAGAIN"]);
  });
});

describe("send and recv", () => {
  test("datagrams keep their edges, and each sender gets its answer", () => {
    const server = datagramSocket();
    const [first, second] = [clientOf(server, { Proto: "udp" }), datagramSocket()];
    expect([first.send(""), first.send("a\xffcut off")]).toEqual([0, 9]);
    expect([server.recv(9), server.recv(2), server.peername()]).toEqual(["", "a\xff", first.sockname()]);
    server.send("to first");
    second.send(Buffer.from("x"), 0, { host: "localhost", port: server.sockport()! });
    server.recv(9);
    server.send({ value: "to second" });
    expect([first.recv(99), second.recv(99), second.peerport()]).toEqual(["to first", "to second", server.sockport()]);
    expect([datagramSocket().send("x"), server.send("x".repeat(70_000)), errno.code]).toEqual([
      undefined,
      undefined,
      "EMSGSIZE",
    ]);
  });

  posixOnly("Wine does not report it")(
    "a connected datagram socket learns that nobody listens, and goes on working",
    () => {
      // A socket that is connected elsewhere holds the port, and takes nothing from the client.
      const holder = datagramSocket({ PeerAddr: LOOPBACK, PeerPort: datagramSocket().sockport() });
      const client = clientOf(holder, { Proto: "udp" });
      client.send("x");
      expect([client.recv(9), errno.code]).toEqual([undefined, "ECONNREFUSED"]);
      expect([client.recv(9, MSG_DONTWAIT), errno.code]).toEqual([undefined, "EAGAIN"]);
    },
  );

  posixOnly("Windows has no Unix datagrams")("a Unix datagram is not answered to an earlier sender", () => {
    const open = (options) => kept(IO.Socket.UNIX.new({ Type: SOCK_DGRAM, ...options }));
    const [server, named] = [open({ Local: inFolder("s"), Listen: 1 }), open({ Local: inFolder("c") })];
    named.send("one", 0, { path: inFolder("s") });
    expect([server.recv(9), server.peerpath(), server.send("back"), named.recv(9)]).toEqual([
      "one",
      inFolder("c"),
      4,
      "back",
    ]);
    open({ Peer: inFolder("s") }).send("two");
    expect([server.recv(9), server.send("secret")]).toEqual(["two", undefined]);
  });

  test("recv fills a Ref or an array, and takes flags", () => {
    const [near, far] = connection();
    expect([near.autodie().recv(9, MSG_DONTWAIT), errno.code]).toEqual([undefined, "EAGAIN"]);
    far.send("abcdef");
    const [ref, array]: [Ref, Uint8Array] = [{ value: "old and long" }, new Uint8Array(3)];
    expect([near.recv(2, MSG_PEEK), near.recv(ref, 2), near.recv(array, 2)]).toEqual(["ab", 2, 2]);
    expect([ref.value, [...array]]).toEqual(["ab", [99, 100, 0]]);
    far.send("g");
    far.close();
    expect([near.recv(9, MSG_WAITALL), near.recv(Infinity)]).toEqual(["efg", ""]);
  });

  test("urgent data is an exception for select", () => {
    const [near, far] = connection();
    far.send("!", MSG_OOB);
    expect([new IO.Select(near).has_exception(30), near.recv(1, MSG_OOB)]).toEqual([[near], "!"]);
  });

  test("a non-blocking send says how much it took", () => {
    const [near] = pair();
    const size = 1 << 25;
    let count;
    while ((count = near.send(Buffer.alloc(size), MSG_DONTWAIT)) === size);
    expect(count ?? 0).toBeLessThan(size);
    expect(near.blocking()).toBe(true);
  });

  test("bad arguments throw", () => {
    const socket = datagramSocket();
    expect(() => socket.send("€")).toThrow("Wide character in send");
    expect(() => socket.send("x", 2 ** 31)).toThrow("flags must be at most");
    expect(() => socket.send("x", 0, "there" as any)).toThrow("to must be { host, port } or { path }");
    expect(() => socket.send("x", 0, { host: LOOPBACK } as any)).toThrow("to.port must be a number");
    expect(() => socket.autodie().send("x", 0, { host: LOOPBACK, port: 65536 })).toThrow("Bad service '65536'");
    expect(() => socket.recv(-1)).toThrow(RangeError);
    expect(() => socket.recv(new Uint8Array(1), 2)).toThrow("does not fit");
    expect(() => socket.sockopt(Socket.SO_RCVBUF, undefined as any)).toThrow("value must be");
    socket.binmode(":utf8");
    expect(() => socket.recv(1)).toThrow("moves text");
  });
});

test("an option is a number, or packed bytes", () => {
  const [socket] = connection();
  const { IPPROTO_TCP, SO_LINGER, SOL_SOCKET, TCP_NODELAY } = Socket;
  expect(socket.getsockopt(IPPROTO_TCP, TCP_NODELAY)).toBe(0);
  expect(socket.setsockopt(IPPROTO_TCP, TCP_NODELAY, true)).toBe(true);
  expect(socket.getsockopt(IPPROTO_TCP, TCP_NODELAY)).toBeGreaterThan(0);
  if (!isWindows) expect(unpack("ii", socket.sockopt(SO_LINGER) as string)).toEqual([0, 0]);
  expect([socket.getsockopt(SOL_SOCKET, -1), socket.setsockopt(SOL_SOCKET, -1, 1)]).toEqual([undefined, false]);
});
