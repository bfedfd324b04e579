// Imports CSV files that are uploaded in any encoding, gzipped or not, and logs each import under a lock.
//
//   node build/examples/server.js DIRECTORY [PORT] [MAX_BYTES]
//   curl --data-binary @prices.csv.gz http://127.0.0.1:PORT/prices     stores DIRECTORY/prices.csv as UTF-8
//   curl http://127.0.0.1:PORT/prices                                  gives it back as Excel likes it
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { IOError, LOCK_EX, openText, readText, replaceFile } from "perlio/promises";

const LONGEST_LINE = 100_000;
const SECONDS_PER_UPLOAD = 240;
/** What errors call the request's body. */
const UPLOAD = "the upload";

const [directory = ".", port = "0", maxBytes = "1000000000"] = process.argv.slice(2);

/** The old table stays unless the whole upload arrives and can be read. Returns the number of lines. */
async function importTable(request: IncomingMessage, name: string): Promise<number> {
  const charset = /charset="?([\w.:-]+)/i.exec(request.headers["content-type"] ?? "")?.[1];
  await using upload = await openText(request, "r:gzip(autopop)", {
    name: UPLOAD,
    encoding: charset ?? "detect",
    // This counts the bytes after decompression, so a small gzip file cannot fill the disk.
    maxBytes: Number(maxBytes),
    signal: AbortSignal.timeout(1000 * SECONDS_PER_UPLOAD),
  });
  await replaceFile(
    join(directory, `${name}.csv`),
    async (table) => {
      for await (const line of upload.lines({ maxLength: LONGEST_LINE })) await table.say(line);
    },
    { encoding: "utf-8" },
  );
  return upload.input_line_number();
}

async function exportTable(response: ServerResponse, name: string): Promise<void> {
  await using table = await openText(join(directory, `${name}.csv`));
  response.setHeader("Content-Type", "text/csv; charset=utf-8");
  const stop = new AbortController();
  await using download = await openText(response, "w", { bom: true, newline: "\r\n", signal: stop.signal });
  try {
    for await (const line of table) await download.print(line);
  } catch (error) {
    // Without an abort, leaving the block would end the response normally, and a part would look like the whole.
    stop.abort(error);
  }
}

/** Any number of servers may share the log. Closing it gives the lock up. */
async function log(name: string, outcome: string): Promise<void> {
  await using file = await openText(join(directory, "import.log"), "a");
  await file.flock(LOCK_EX, { signal: AbortSignal.timeout(30_000) });
  await file.printf("%s %-16s %s\n", new Date().toISOString(), name, outcome);
}

async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const name = /^\/([\w-]{1,64})$/.exec(request.url ?? "")?.[1];
  if (name === undefined) return answer(response, 404, "no such table");
  if (request.method === "GET") return exportTable(response, name);
  if (request.method !== "POST") return answer(response, 405, "use GET or POST");
  const [status, outcome] = await importTable(request, name).then(
    (lines) => [200, `imported ${lines} lines`] as const,
    (error: Error) => [statusFor(error), error.message] as const,
  );
  await log(name, outcome);
  answer(response, status, status === 500 ? "the table could not be stored" : outcome);
}

function statusFor(error: Error): number {
  if (error instanceof RangeError) return 413;
  if (error.name === "TimeoutError") return 408;
  if (!(error instanceof IOError) || error.path !== UPLOAD) return 500;
  return error.code === "EFBIG" ? 413 : 400;
}

function answer(response: ServerResponse, status: number, message: string): void {
  if (response.headersSent) return void response.destroy();
  // The rest of an upload that was refused is not read, so the connection cannot be used again.
  response.writeHead(status, {
    "Content-Type": "text/plain; charset=utf-8",
    ...(status >= 400 && { Connection: "close" }),
  });
  response.end(`${message}\n`);
}

const server = createServer((request, response) => {
  serve(request, response).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return answer(response, 404, "no such table");
    console.error(error);
    answer(response, 500, "the request failed");
  });
});

// The first guess at an encoding loads the guesser, which no request should have to wait for.
void readText(new Blob([Buffer.from("café crème", "latin1")]), { encoding: "detect" }).then(() =>
  server.listen(Number(port), "127.0.0.1", () =>
    console.log(`listening on port ${(server.address() as AddressInfo).port}`),
  ),
);
