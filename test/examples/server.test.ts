import iconv from "iconv-lite";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import { gzipSync } from "node:zlib";
import { IO, LOCK_EX } from "../../src";
import { inFolder } from "../support/files";
import { compileExamples, launch, port, until } from "./support";

const RUSSIAN = "заказ,состояние\n1,Заказ доставлен вчера вечером\n2,Покупатель всем доволен\n3,Оплата получена\n";

beforeAll(compileExamples);

async function start() {
  const server = launch(port("server"), [".", "0", "2000000"]);
  await server.printed("\n");
  const number = Number(/\d+/.exec(server.output.stdout));
  const send = async (name: string, body?: Buffer, headers = {}) => {
    const response = await fetch(`http://127.0.0.1:${number}/${name}`, {
      method: body ? "POST" : "GET",
      body,
      headers,
    } as any);
    return [response.status, Buffer.from(await response.arrayBuffer()).toString()];
  };
  return { number, send, output: server.output };
}

const stored = (name: string) => fs.readFileSync(inFolder(name), "utf8");

test("uploads in any encoding, gzipped or not, are stored as UTF-8, logged and given back", async () => {
  const { send, output } = await start();
  const crlf = RUSSIAN.replaceAll("\n", "\r\n");
  const plain = ["utf8", "utf16le", "cp1251", "koi8-r"].map((encoding) =>
    iconv.encode(crlf, encoding, { addBOM: true }),
  );
  const bodies = [...plain, ...plain.map((body) => gzipSync(body))];
  const answers = await Promise.all(bodies.map((body, n) => send(`t${n}`, body)));
  expect(answers).toEqual(bodies.map(() => [200, "imported 4 lines\n"]));
  expect(bodies.map((_, n) => stored(`t${n}.csv`))).toEqual(bodies.map(() => RUSSIAN));
  expect(stored("import.log")).toMatch(/^(\S+ t\d +imported 4 lines\n){8}$/);
  expect([await send("t2"), await send("none"), output.stderr]).toEqual([
    [200, `\ufeff${crlf}`],
    [404, "no such table\n"],
    "",
  ]);
});

test("a bad upload, or one that is cut off, leaves the old table", async () => {
  const { send, number } = await start();
  await send("t", Buffer.from("old\n"));
  const utf8 = { "Content-Type": "text/csv; charset=utf-8" };
  expect(await send("t", Buffer.from("a\ncaf\xe9\n", "latin1"), utf8)).toEqual([
    400,
    expect.stringMatching(/line 2, byte 5/),
  ]);
  expect(await send("t", gzipSync("a\n".repeat(999)).subarray(0, -9))).toEqual([
    400,
    expect.stringMatching(/bad gzip/),
  ]);
  expect(await send("t", gzipSync("x".repeat(1e6)))).toEqual([413, expect.stringMatching(/maxLength/)]);
  expect(await send("t", gzipSync(`${"x".repeat(999)}\n`.repeat(3000)))).toEqual([
    413,
    expect.stringMatching(/^the upload: .*maxBytes/),
  ]);

  const client = net.connect(number, "127.0.0.1");
  client.write("POST /t HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\nnew\n");
  await until(() => fs.readdirSync(inFolder(".")).some((name) => name.endsWith(".tmp")));
  await once(client.destroy(), "close");
  await until(() => stored("import.log").includes("ECONNRESET"));
  expect([stored("t.csv"), fs.readdirSync(inFolder(".")).filter((name) => name.endsWith(".tmp"))]).toEqual([
    "old\n",
    [],
  ]);
});

test("it goes on serving while another process has the log's lock", async () => {
  const { send } = await start();
  const holder = new IO.File(inFolder("import.log"), ">>");
  holder.flock(LOCK_EX);
  const waiting = send("t", Buffer.from("a\n"));
  await until(() => fs.existsSync(inFolder("t.csv")));
  expect([await send("t"), holder.stat()!.size]).toEqual([[200, "\ufeffa\r\n"], 0]);
  holder.close();
  expect(await waiting).toEqual([200, "imported 1 lines\n"]);
});
