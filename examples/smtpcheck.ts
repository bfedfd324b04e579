// A monitor: checks that each mail server greets within a time limit. The exit status is 2 if one does not.
import { ARGV, IO, alarm, die, errno, local, print, useByteNames } from "perlio";

useByteNames();

let limit = "10";
if (ARGV.files.length > 1 && ARGV.files[0] === "-t") [, limit] = ARGV.files.splice(0, 2);
if (ARGV.files.length === 0 || !/^\d*\.?\d+$/.test(limit) || Number(limit) === 0) {
  die("usage: smtpcheck [-t SECONDS] HOST[:PORT]...\n");
}

/** Returns the text of a reply, which may have several lines, if it has the expected code. */
function reply(server: IO.Socket, expected: string): string {
  const texts: string[] = [];
  for (;;) {
    const line = (server.getline() ?? die("connection closed\n")).replace(/\r?\n$/, "");
    const [, code, more, text] = /^(\d{3})([ -]?)(.*)/s.exec(line) ?? die(`not SMTP: ${line}\n`);
    texts.push(text);
    if (more === "-") continue;
    if (code !== expected) die(`${code} ${texts.join(" ")}\n`);
    return texts.join(" ");
  }
}

function check(address: string): string {
  using _ = local({ SIG: { ALRM: () => die(`no answer in ${limit} s\n`) } });
  alarm(Number(limit));
  let server: IO.Socket | undefined;
  try {
    server = IO.Socket.INET.new({ PeerAddr: address, PeerPort: "smtp(25)" }) ?? die(`${IO.Socket.errstr}\n`);
    const greeting = reply(server, "220");
    if (!server.print("QUIT\r\n")) die(`${errno}\n`);
    reply(server, "221");
    return greeting;
  } finally {
    alarm(0);
    // The end of a `using` block would throw the error of a broken connection in place of the message.
    server?.close();
  }
}

for (const address of ARGV.files) {
  try {
    print(`OK ${address}: ${check(address)}\n`);
  } catch (error) {
    print(`CRITICAL ${address}: ${(error as Error).message}`);
    process.exitCode = 2;
  }
}
