// Sockets against other implementations, and as whole programs meet them.
import { once } from "node:events";
import net from "node:net";
import { errno, IO } from "../../../src";
import { SHUT_WR } from "../../../src/modules/Socket";
import { inFolder, testOnLinux } from "../../support/files";
import { testWithPerl } from "../../support/perl";
import { posixOnly } from "../../support/platform";
import { BUILD, cleanly, run, start, without } from "../../support/processes";
import { datagramSocket, kept, listener, LOOPBACK, withFullQueue } from "./support";

const EVERY_BYTE = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code)).join("");
const LONG = EVERY_BYTE.repeat(4096);

/** Starts Perl, and returns the handle on its output. */
const startPerl = (program: string, ...args: string[]) =>
  kept(IO.File.new(["perl", "-MIO::Socket", "-e", `$| = 1; alarm 50; ${program}`, ...args], "-|"));

/** Source that connects `near` to `far`. */
const CONNECT = `
  const server = new IO.Socket.INET({ LocalAddr: "${LOOPBACK}", Listen: 1 });
  const near = IO.Socket.INET.new("${LOOPBACK}:" + server.sockport()), far = server.accept();`;

describe("Perl at the other end", () => {
  const REVERSE = "local $/; my $all = <$peer>; print $peer scalar reverse $all; close $peer or die $!";

  function converse(peer: IO.Socket) {
    expect([peer.print(LONG), peer.shutdown(SHUT_WR)]).toEqual([true, true]);
    expect(peer.slurp() === [...LONG].reverse().join("")).toBe(true);
  }

  testWithPerl("as a TCP server", () => {
    const perl = startPerl(`
      my $server = IO::Socket::INET->new(LocalAddr => "${LOOPBACK}", Listen => 1);
      print $server->sockport, "\\n";
      my $peer = $server->accept;
      print $peer->peerport, "\\n";
      ${REVERSE}`);
    const client = kept(IO.Socket.INET.new(`${LOOPBACK}:${Number(perl.getline())}`));
    expect(Number(perl.getline())).toBe(client.sockport());
    converse(client);
  });

  testWithPerl("as a TCP client", () => {
    const server = listener({ Timeout: 50 });
    startPerl(`my $peer = IO::Socket::INET->new(shift); ${REVERSE}`, `${LOOPBACK}:${server.sockport()}`);
    converse(kept(server.accept()));
  });

  posixOnly("Wine has no Unix sockets", testWithPerl)("on a Unix socket, both ways", () => {
    const [ours, theirs] = [inFolder("ours"), inFolder("theirs")];
    const server = kept(IO.Socket.UNIX.new({ Local: ours, Listen: 1, Timeout: 50 }));
    const program = `
      my $server = IO::Socket::UNIX->new(Local => $ARGV[1], Listen => 1);
      my $peer = IO::Socket::UNIX->new($ARGV[0]); { ${REVERSE} }
      $peer = $server->accept; ${REVERSE}`;
    startPerl(program, ours, theirs);
    converse(kept(server.accept()));
    converse(kept(IO.Socket.UNIX.new(theirs)));
  });

  testWithPerl("with datagrams", () => {
    const server = datagramSocket();
    const program = `
      my $peer = IO::Socket::INET->new(PeerAddr => shift, Proto => "udp");
      $peer->send("a\\0\\xff"); $peer->recv(my $answer, 99); print $answer`;
    const perl = startPerl(program, `${LOOPBACK}:${server.sockport()}`);
    expect(server.recv(99)).toBe("a\0\xff");
    server.send(`${server.peerhost()}`);
    expect(perl.slurp()).toBe(LOOPBACK);
  });
});

describe("node:net at the other end", () => {
  test("as a server, which then resets", async () => {
    const server = net.createServer((peer) => {
      peer.write("greeting\npart");
      peer.once("data", () => peer.resetAndDestroy());
    });
    await once(server.listen(0, LOOPBACK), "listening");
    const client = kept(IO.Socket.INET.new(`${LOOPBACK}:${(server.address() as net.AddressInfo).port}`));
    const [peer] = await once(server, "connection");
    expect(client.getline()).toBe("greeting\n");
    client.say("reset me");
    await once(peer, "close");
    server.close();
    expect([client.getline(), errno.code]).toEqual([undefined, "ECONNRESET"]);
  });

  test("as a client of a program that never closes its socket", async () => {
    const program = start(`
      const server = new IO.Socket.INET({ LocalAddr: "${LOOPBACK}", Listen: 1, Timeout: 50 });
      STDOUT.printflush(server.sockport(), "\\n");
      const peer = server.accept();
      peer.autoflush(false);
      for (const line of peer) peer.print(line.toUpperCase());`);
    const client = net.connect(Number(await program.printed("\n")), LOOPBACK).end("one\ntwo");
    expect(Buffer.concat(await client.toArray()).toString()).toBe("ONE\nTWO");
    expect(await program.ended).toBe(0);
  });
});

describe("a program", () => {
  test("loads nothing of sockets until it uses them", () => {
    const result = run(`
      const hasSockets = () => Object.keys(require.cache).some((file) => /getaddrinfo|POLLWRBAND: /.test(
        file.startsWith(${JSON.stringify(BUILD)}) ? fs.readFileSync(file, "latin1") : ""));
      import(require("url").pathToFileURL(${JSON.stringify(`${BUILD}/index.js`)})).then(({ IO }) => {
        new IO.Select(new IO.File("file", "w")).can_write(0);
        console.log(hasSockets(), IO.Socket.INET.name, hasSockets());
      });`);
    expect(result).toEqual(cleanly("false INET true\n"));
  });

  test("is told that sockets need koffi", () => {
    const { stdout } = run(`${without("koffi")}
      console.log(IO.Socket.INET.new("${LOOPBACK}:1"), errno.code, IO.Socket.errstr);`);
    expect(stdout).toMatch(/^undefined ENOSYS IO::Socket::INET: .*needs the package koffi/);
  });

  test("keeps a port that it holds as a lock, though the handle is collected", () => {
    const result = run(`
      const options = { LocalAddr: "${LOOPBACK}", Listen: 1 };
      options.LocalPort = IO.Socket.INET.new(options).sockport();
      (async () => {
        for (let turn = 0; turn < 3; turn++) await new Promise((resolve) => setTimeout(resolve, 1, gc()));
        console.log(IO.Socket.INET.new(options) ?? errno.code);
      })();`);
    expect(result).toEqual(cleanly("EADDRINUSE\n"));
  });

  testOnLinux("gives a command no socket but the one that it is meant to have", () => {
    const result = run(`${CONNECT}
      const pair = IO.Socket.socketpair(1, 1, 0);
      const count = "ls -l /proc/self/fd | awk '$9 > 2' | grep -c socket:";
      console.log(qx(count).trim(), require("child_process").execSync(count + " || :").toString().trim());
      near.say("for the command");
      system("head -1 | tr a-z A-Z", { stdin: far, stdout: far });
      console.log(near.getline().trim());`);
    expect(result).toEqual(cleanly("0 0\nFOR THE COMMAND\n"));
  });

  posixOnly("uses SIGPIPE")("is not ended by a peer that has gone, even with SIGPIPE's default action", () => {
    const result = run(`${CONNECT}
      SIG.PIPE = "DEFAULT";
      far.close();
      while (near.print("x"));
      console.log(errno.code, near.send("x"), near.close());`);
    expect(result).toEqual(cleanly("EPIPE undefined false\n"));
  });

  posixOnly("inherits a socket as inetd gives one")("uses a socket on its standard input", () => {
    const result = run(`${CONNECT}
      const code = 'const { IO } = require(process.argv[1]), peer = IO.Socket.INET.new_from_fd(0, "r+");' +
        'peer.say(peer.peerport(), " ", peer.getline().trim())';
      near.say("hello");
      system([process.execPath, "-e", code, ${JSON.stringify(BUILD)}], { stdin: far });
      console.log(near.getline() === near.sockport() + " hello\\n");`);
    expect(result).toEqual(cleanly("true\n"));
  });
});

describe("alarm", () => {
  /** `timed(call)` prints what the call gives when a handler throws, and `told(call)` when it returns. */
  const TIMED = `
    const { MSG_WAITALL } = require(${JSON.stringify(`${BUILD}/modules/Socket`)});
    function withAlarm(handler, call) {
      SIG.ALRM = handler;
      alarm(0.03);
      try { console.log(call() ?? errno.code); } catch (error) { console.log(error.message); }
    }
    const timed = (call) => withAlarm(() => { throw new Error("late"); }, call);
    const told = (call) => withAlarm(() => {}, call);`;

  test("interrupts every wait, and nothing is lost", () => {
    const { stdout, stderr } = run(`${CONNECT}${TIMED}
      const poll = IO.Poll.new();
      poll.mask(near, IO.Poll.POLLIN);
      const waiting = IO.Socket.INET.new({ LocalAddr: "${LOOPBACK}", Listen: 1, Timeout: 50 });
      for (const wait of [() => waiting.accept(), () => near.recv(1), () => poll.poll() < 0 ? undefined : 0]) {
        timed(wait);
        told(wait);
      }
      far.print("ha");
      timed(() => near.recv(4, MSG_WAITALL));
      far.print("lf of a li");
      console.log(near.recv(4, MSG_WAITALL));
      timed(() => near.getline());
      withAlarm(() => far.print("ne\\n"), () => near.getline().trim());

      let printed = 0;
      timed(() => { for (;;) near.print("x".repeat(1000), (printed += 1000, "")); });
      let received = 0;
      near.blocking(false);
      while (!near.flush()) received += far.sysread(1 << 20).length;
      near.close();
      console.log(received + far.slurp().length - printed);`);
    expect([stdout.replaceAll("\r", ""), stderr]).toEqual([
      `${"late\nEINTR\n".repeat(3)}late\nhalf\nlate\nof a line\nlate\n0\n`,
      "",
    ]);
  });

  posixOnly("blocks the thread pool with a FIFO")("interrupts the lookup of a host", () => {
    const program = `${CONNECT}${TIMED}
      const address = "localhost:" + server.sockport();
      const connect = () => IO.Socket.INET.new(address)?.connected();
      // The lookup has to wait for the pool's only thread.
      system(["mkfifo", "fifo"]);
      fs.open("fifo", "r", () => {});
      timed(connect);
      told(connect);
      fs.openSync("fifo", "w");
      console.log(connect(), IO.Socket.INET.new("a..b:1") ?? errno.code);`;
    expect(run(program, { env: { UV_THREADPOOL_SIZE: "1" } })).toEqual(cleanly("late\nEINTR\ntrue EINVAL\n"));
  });

  withFullQueue("interrupts connect, and leaves no socket open", () => {
    const result = run(`${TIMED}
      const tcp = new IO.Socket.INET({ LocalAddr: "${LOOPBACK}", Listen: 1 });
      const unix = new IO.Socket.UNIX({ Local: "s", Listen: 1 });
      const address = "${LOOPBACK}:" + tcp.sockport();
      const connects = [() => IO.Socket.INET.new(address), () => IO.Socket.UNIX.new("s")];
      const queued = [...connects, ...connects].map((connect) => connect());
      told(() => sleep());
      const open = fs.readdirSync("/proc/self/fd").length;
      for (const connect of connects) {
        timed(connect);
        told(connect);
        // Here the signal arrives just before the call.
        told(() => (alarm(0), process.kill(process.pid, "SIGALRM"), connect()));
      }
      console.log(fs.readdirSync("/proc/self/fd").length - open, queued.length);`);
    expect(result).toEqual(cleanly(`0\n${"late\nEINTR\nEINTR\n".repeat(2)}0 4\n`));
  });
});
