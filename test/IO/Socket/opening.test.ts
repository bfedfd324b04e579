import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { errno, fileTest, IO, IOError } from "../../../src";
import * as Socket from "../../../src/modules/Socket";
import { planInet } from "../../../src/open/sockets/inet";
import { decodeAddress } from "../../../src/sys/sockets/addresses";
import * as resolver from "../../../src/sys/sockets/resolver";
import { inFolder, testOnLinux, thrownBy } from "../../support/files";
import { perl, testWithPerl } from "../../support/perl";
import { describeOnPosix, isWindows, posixOnly } from "../../support/platform";
import { clientOf, closedPort, datagramSocket, fullServer, kept, listener, LOOPBACK } from "./support";
import { withFullQueue, withIPv6 } from "./support";

const { INET, UNIX } = IO.Socket;
const { AF_INET, AF_UNIX, SO_ERROR, SO_TYPE, SOCK_DGRAM, SOCK_STREAM } = Socket;
const failure = () => [errno.code, IO.Socket.errstr];

/** Makes the name "many" stand for these addresses. */
function mockAddresses(...addresses: [string, number][]) {
  const { addressesOf } = resolver;
  jest
    .spyOn(resolver, "addressesOf")
    .mockImplementation((host, port, family) =>
      host === "many"
        ? addresses.flatMap(([address, own]) => addressesOf(address, own, family))
        : addressesOf(host, port, family),
    );
}

describe("IO.Socket.INET", () => {
  test("connects by every spelling of a host and a port", () => {
    const server = listener();
    const port = server.sockport()!;
    for (const options of [
      `${LOOPBACK}:${port}`,
      `localhost:${port}`,
      `[${LOOPBACK}]:${port}`,
      { PeerHost: "localhost", PeerPort: `${port}`, Proto: "TCP", MultiHomed: 1 },
      { PeerAddr: `${LOOPBACK}:${port}`, PeerPort: 1, Proto: 6, Type: SOCK_STREAM, Timeout: 30 },
      { PeerAddr: LOOPBACK, PeerPort: `no-such-service(${port})`, LocalHost: LOOPBACK, Listen: undefined },
    ]) {
      using client = kept(INET.new(options));
      using peer = server.accept()!;
      expect([client.peername(), peer.peername()]).toEqual([{ host: LOOPBACK, port }, client.sockname()]);
      expect([client.peerhost(), client.peerport(), peer.sockhost()]).toEqual([LOOPBACK, port, LOOPBACK]);
      expect([client.blocking(), client.autoflush(), client.connected()]).toEqual([true, true, true]);
    }
    expect(server.connected()).toBe(false);
  });

  withIPv6("does IPv6", () => {
    const server = listener({ LocalAddr: "::1" });
    const client = kept(INET.new(`[::1]:${server.sockport()}`));
    client.say("six");
    const peer = kept(server.accept());
    expect([peer.getline(), peer.peerhost(), peer.peerport()]).toEqual(["six\n", "::1", client.sockport()]);
    expect(INET.new({ LocalAddr: "::1", PeerAddr: `${LOOPBACK}:1` })).toBeUndefined();
    expect(IO.Socket.errstr).toMatch(/'127.0.0.1': it has no address of the same family as '::1'/);
  });

  test.each([1, 0])("tries each address of a name, with Blocking %d", (Blocking) => {
    const server = listener();
    mockAddresses([LOOPBACK, closedPort()], [LOOPBACK, server.sockport()!]);
    // Only Linux is known to refuse at once. With a timeout, every system waits for the refusal.
    const Timeout = process.platform === "linux" ? undefined : 30;
    kept(INET.new({ PeerAddr: "many:1", Blocking, Timeout }));
    expect(kept(server.accept()).connected()).toBe(true);
  });

  test("binds a server to one address, IPv4 first, and to every interface if none is named", () => {
    const locals = (options) => planInet(options).routes.map(({ local }) => local && decodeAddress(local));
    expect(locals({ Listen: 1, LocalPort: 80 })).toEqual([{ host: "0.0.0.0", port: 80 }]);
    expect(locals({ Proto: "udp" })).toEqual([undefined]);
    mockAddresses(["::1", 80], [LOOPBACK, 80]);
    expect(locals({ Listen: 1, LocalAddr: "many" })).toEqual([{ host: LOOPBACK, port: 80 }]);
  });

  (fs.existsSync("/etc/services") ? test : test.skip)("looks services up, and takes their protocol", () => {
    const plan = (PeerPort: string) => planInet({ PeerAddr: LOOPBACK, PeerPort });
    expect(decodeAddress(plan("smtp(99)").routes[0].peer!)).toEqual({ host: LOOPBACK, port: 25 });
    if (process.platform === "linux") expect(plan("bootps").type).toBe(SOCK_DGRAM);
  });

  test("a port is a lock, also with ReuseAddr", () => {
    const options = { LocalAddr: LOOPBACK, LocalPort: listener({ ReuseAddr: 1 }).sockport(), Listen: 1, Reuse: 1 };
    expect([INET.new(options), ...failure()]).toEqual([
      undefined,
      "EADDRINUSE",
      "IO::Socket::INET: Address already in use",
    ]);
  });

  posixOnly("Windows has no SO_REUSEPORT")("sets the options that it is given", () => {
    const first = datagramSocket({ ReuseAddr: 1, ReusePort: true, Broadcast: 1 });
    const names = [Socket.SO_REUSEADDR, Socket.SO_REUSEPORT, Socket.SO_BROADCAST];
    expect(names.map((name) => Boolean(first.sockopt(name)))).toEqual([true, true, true]);
    expect(names.map((name) => datagramSocket().sockopt(name))).toEqual([0, 0, 0]);
    expect(datagramSocket({ Proto: undefined, Type: SOCK_DGRAM }).sockopt(SO_TYPE)).toBe(SOCK_DGRAM);
  });

  test("a refused connection says so, and leaves no descriptor open", () => {
    const address = `${LOOPBACK}:${closedPort()}`;
    const nextDescriptor = () => {
      using socket = datagramSocket();
      return socket.fileno();
    };
    const before = nextDescriptor();
    expect([INET.new(address), ...failure()]).toEqual([
      undefined,
      "ECONNREFUSED",
      "IO::Socket::INET: connect: Connection refused",
    ]);
    const error = thrownBy(() => new INET(address));
    expect(error).toBeInstanceOf(IOError);
    expect(error.message).toBe(`${address}: connect failed: Connection refused (ECONNREFUSED)`);
    expect(nextDescriptor()).toBe(before);
  });

  // No name here reaches a name server: an empty label cannot be put in a query.
  test.each([
    ["a..b:25", "Bad hostname 'a..b'"],
    ["two words:25", "Bad hostname 'two words'"],
    ["localhost\0.other:25", "Bad hostname 'localhost\\0.other'"],
    [":25", "Bad hostname ':25'"],
    ["", "Bad hostname ''"],
    [{ PeerAddr: undefined, PeerPort: 25 }, "Bad hostname ''"],
    [{ LocalAddr: "a..b", Listen: 1 }, "Bad hostname 'a..b'"],
    [LOOPBACK, "Cannot determine remote port: '127.0.0.1'"],
    [`${LOOPBACK}:65536`, "Bad service '65536'"],
    [`${LOOPBACK}:no-such-service`, "Bad service 'no-such-service'"],
    [{ PeerAddr: LOOPBACK, PeerPort: -1 }, "Bad service '-1'"],
    [{ PeerAddr: LOOPBACK, PeerPort: 1.5 }, "Bad service '1.5'"],
    [{ PeerAddr: LOOPBACK, PeerPort: NaN }, "Bad service 'NaN'"],
    [{ LocalAddr: LOOPBACK, LocalPort: 70000 }, "Bad service '70000'"],
    [{ Proto: "tpc" }, "Bad protocol 'tpc'"],
  ])("names what is not valid in %j", (options, message) => {
    expect([INET.new(options), errno.code]).toEqual([undefined, "EINVAL"]);
    expect(IO.Socket.errstr).toContain(`IO::Socket::INET: ${message}`);
    expect(thrownBy(() => new INET(options)).message).toContain(message);
  });

  test.each([
    [{ Timeot: 5 }, 'unknown option "Timeot"'],
    [{ Timeout: "5" }, "Timeout must be a number of seconds"],
    [{ Timeout: -1 }, "Timeout must be at least 0"],
    [{ PeerAddr: 5 }, "PeerAddr must be a string"],
    [{ PeerPort: {} }, "PeerPort must be a number or a name"],
    [{ Listen: "many" }, "Listen must be a number"],
    [undefined, "options must be an object"],
  ])("throws for the options %j", (options: any, message) => {
    expect(() => INET.new(options)).toThrow(message);
  });

  withFullQueue("Timeout bounds connect", () => {
    const start = performance.now();
    expect(INET.new({ PeerAddr: LOOPBACK, PeerPort: fullServer().sockport(), Timeout: 0.05 })).toBeUndefined();
    expect(failure()).toEqual(["ETIMEDOUT", "IO::Socket::INET: connect: timeout"]);
    expect(performance.now() - start).toBeGreaterThanOrEqual(50);
  });

  withFullQueue("Blocking: 0 returns before the connection is made", () => {
    const client = clientOf(fullServer(), { Blocking: 0 });
    expect([client.connected(), client.blocking(), new IO.Select(client).can_write(0)]).toEqual([false, false, []]);
    expect([client.getline(), errno.code]).toEqual([undefined, "EAGAIN"]);
  });

  test("select tells how a connection in the background has ended", () => {
    const client = clientOf(listener(), { Blocking: 0 });
    expect(new IO.Select(client).can_write(30)).toEqual([client]);
    expect([client.connected(), client.sockopt(SO_ERROR)]).toEqual([true, 0]);

    const refused = INET.new({ PeerAddr: LOOPBACK, PeerPort: closedPort(), Blocking: 0 });
    if (refused) {
      expect(new IO.Select(kept(refused)).can_write(30)).toEqual([refused]);
      expect(refused.connected()).toBe(false);
      errno.set(refused.sockopt(SO_ERROR));
    }
    expect(errno.code).toBe("ECONNREFUSED");
  });
});

describe("accept", () => {
  test("gives up after the timeout, which its sockets inherit", () => {
    const server = listener({ Timeout: 0.02 });
    expect([server.accept(), ...failure()]).toEqual([undefined, "ETIMEDOUT", "accept: timeout"]);
    expect([server.timeout(30), server.timeout()]).toEqual([0.02, 30]);
    clientOf(server);
    expect(kept(server.accept()).timeout()).toBe(30);
    server.timeout(0);
    expect(thrownBy(() => server.autodie().accept())).toMatchObject({ code: "ETIMEDOUT", syscall: "accept" });
    expect(server.blocking()).toBe(true);
  });

  test("does not wait or throw on a non-blocking socket, and gives a blocking one", () => {
    const server = listener({ Blocking: false }).autodie();
    expect([server.accept(), errno.code]).toEqual([undefined, "EAGAIN"]);
    clientOf(server);
    new IO.Select(server).can_read(30);
    const peer = kept(server.accept());
    expect(peer.blocking()).toBe(true);
    peer.close();
    expect(() => peer.getline()).toThrow("EBADF");
  });

  test("keeps a subclass, or takes another", () => {
    class Chat extends INET {}
    const server = kept(Chat.new({ LocalAddr: LOOPBACK, Listen: 5 }));
    clientOf(server);
    clientOf(server);
    expect([kept(server.accept()).constructor, kept(server.accept(IO.Socket)).constructor]).toEqual([Chat, IO.Socket]);
    expect(() => server.accept(IO.File as any)).toThrow("Class must be a class of sockets");
  });
});

describeOnPosix("Wine has no Unix sockets")("IO.Socket.UNIX", () => {
  test("takes a path in every form", () => {
    const path = inFolder("é");
    const server = kept(UNIX.new({ Local: path, Listen: 5 }));
    for (const options of [path, Buffer.from(path), pathToFileURL(path), { Peer: path, Timeout: 30 }]) {
      const [client, peer] = [kept(UNIX.new(options)), kept(server.accept())];
      expect([client.peerpath(), client.hostpath(), peer.hostpath(), peer.peerpath()]).toEqual([path, "", path, ""]);
    }
    expect([server.sockname(), fileTest("-S", path), fileTest("-S", server)]).toEqual([{ path }, true, true]);
    expect([UNIX.new({ Local: path }), errno.code]).toEqual([undefined, "EADDRINUSE"]);
    expect(thrownBy(() => new UNIX(`${path}2`))).toMatchObject({ code: "ENOENT", path: `${path}2` });
  });

  test("never cuts a path", () => {
    const longest = inFolder("s").padEnd(process.platform === "darwin" ? 104 : 108, "s");
    expect(kept(UNIX.new({ Local: longest, Listen: 1 })).hostpath()).toBe(longest);
    for (const [path, code] of [
      [`${longest}s`, "ENAMETOOLONG"],
      [`${longest.slice(0, -1)}é`, "ENAMETOOLONG"],
      [`${inFolder("a")}\0b`, "EINVAL"],
      ["", "ENOENT"],
    ]) {
      for (const options of [{ Local: path }, { Peer: path }]) {
        expect([UNIX.new(options), errno.code]).toEqual([undefined, code]);
        expect(IO.Socket.errstr).toContain(`IO::Socket::UNIX: Bad path '${path.replace("\0", "\\0")}'`);
      }
    }
    expect(fs.readdirSync(inFolder("."))).toHaveLength(1);
  });

  testOnLinux("has abstract names", () => {
    const path = `\0${inFolder("s")}`;
    kept(UNIX.new({ Local: path, Listen: 1 }));
    expect(kept(UNIX.new(path)).peerpath()).toBe(path);
  });

  withFullQueue("Timeout bounds the wait for room in the queue", () => {
    const Peer = inFolder("s");
    kept(UNIX.new({ Local: Peer, Listen: 1 }));
    for (let count = 0; count < 2; count++) kept(UNIX.new(Peer));
    expect([UNIX.new({ Peer, Timeout: 0.02 }), errno.code]).toEqual([undefined, "ETIMEDOUT"]);
  });
});

test("socketpair gives nothing for a family that has no pairs", () => {
  expect(IO.Socket.socketpair(AF_INET, SOCK_STREAM, 0)).toEqual([]);
  expect(errno.code).toMatch(/SUP/);
  expect(UNIX.socketpair(AF_UNIX, SOCK_STREAM, 0).map((end) => kept(end) instanceof UNIX)).toEqual([true, true]);
});

test("a handle that is no socket, or is not open, fails", () => {
  using file = new IO.File(inFolder(), "w");
  expect([kept(INET.new_from_fd(file, "w")).sockport(), errno.code]).toEqual([undefined, "ENOTSOCK"]);
  const closed = INET.new();
  expect([closed.connected(), closed.accept(), closed.recv(1), closed.shutdown(1), errno.code]).toEqual([
    false,
    undefined,
    undefined,
    false,
    "EBADF",
  ]);
});

testWithPerl("the constants have Perl's values", () => {
  const names = Object.keys(Socket).filter((name) => name !== "SOMAXCONN");
  const lines = perl(`use Socket; print eval { Socket->can($_)->() } // "none", "\\n" for qw(${names.join(" ")})`);
  const theirs = lines.toString().trimEnd().split(/\r?\n/);
  const known = names.map((name, index) => [name, Number(theirs[index])] as const).filter(([, value]) => value >= 0);
  expect(known.length).toBeGreaterThan(isWindows ? 30 : 45);
  expect(known.map(([name]) => [name, Socket[name]])).toEqual(known);
});
