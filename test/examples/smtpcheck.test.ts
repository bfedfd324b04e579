import { execFile } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import { testWithPerl } from "../support/perl";
import { compileExamples, original, port } from "./support";

beforeAll(compileExamples);

/** What each server does with a client. */
const SERVERS: ((peer: net.Socket) => void)[] = [
  (peer) => peer.once("data", () => peer.end("221 bye\r\n")).write("220-mail\r\n220 caf\xe9 ready\r\n", "latin1"),
  (peer) => peer.end("421 too busy\r\n"),
  (peer) => peer.end("SSH-2.0\r\n"),
  (peer) => peer.end(),
];

async function serve(onClient: (peer: net.Socket) => void) {
  const server = net.createServer((peer) => onClient(peer.on("error", () => {}).resume())).unref();
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `127.0.0.1:${(server.address() as net.AddressInfo).port}`;
}

/** Runs both versions at once, expects the same of them, and returns that. The servers need the event loop. */
async function agreed(args: string[]) {
  const outcome = ([program, script]: string[]) =>
    new Promise<{ status: unknown; stdout: string }>((resolve) =>
      execFile(program, [script, ...args], { encoding: "latin1" }, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, stdout: stdout + stderr }),
      ),
    );
  const [ours, theirs] = await Promise.all([port("smtpcheck"), original("smtpcheck")].map(outcome));
  expect(ours).toEqual(theirs);
  return ours;
}

testWithPerl("reports each server as Perl does", async () => {
  const addresses = await Promise.all(SERVERS.map(serve));
  // The port of a client is one on which nothing listens.
  const holder = net.connect(Number((await serve(() => {})).split(":")[1]), "127.0.0.1");
  await once(holder, "connect");
  const { status, stdout } = await agreed([...addresses, `127.0.0.1:${holder.localPort}`]);
  holder.destroy();
  expect([status, stdout.replace(/ 127[\d.:]+/g, "")]).toEqual([
    2,
    "OK mail caf\xe9 ready\nCRITICAL 421 too busy\nCRITICAL not SMTP: SSH-2.0\nCRITICAL connection closed\n" +
      "CRITICAL IO::Socket::INET: connect: Connection refused\n",
  ]);
  expect((await agreed([addresses[0]])).status).toBe(0);
});

testWithPerl("gives up on a greeting that never ends", async () => {
  const address = await serve((peer) => peer.write("220 slo"));
  expect(await agreed(["-t", "0.1", address])).toEqual({
    status: 2,
    stdout: `CRITICAL ${address}: no answer in 0.1 s\n`,
  });
});
