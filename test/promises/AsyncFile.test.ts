import assert from "node:assert";
import fs from "node:fs";
import { pipeline } from "node:stream/promises";
import zlib from "node:zlib";
import { IO, LOCK_EX, LOCK_NB, LOCK_SH, LOCK_UN, SEEK_END, useOpen } from "../../src";
import { open, openText } from "../../src/promises";
import { all } from "../support/drivers";
import { bytesOf, fileWith, inFolder, testOnLinux } from "../support/files";
import { node, posixOnly, tool } from "../support/platform";
import { failureOf, fifo, pause } from "./support";

test("calls that are not awaited keep their order, and what is printed is copied", async () => {
  const file = await open(inFolder("f"), "w+");
  const [bytes, list, object] = [Buffer.from("ab"), ["c"], { toString: () => "d" }];
  const calls: unknown[] = [
    file.flush(),
    file.sync(),
    file.print(bytes, list, object),
    file.printf("%s\n", bytes),
    file.write(bytes),
  ];
  bytes.fill(0x2d);
  list[0] = "-";
  object.toString = () => "-";
  calls.push(
    file.seek(0),
    file.getc(),
    file.ungetc(0x41),
    file.input_line_number(9),
    file.getline(),
    file.slurp(),
    file.tell(),
  );
  expect((await Promise.all(calls)).slice(6)).toEqual(["a", 0x41, 0, "Abcdab\n", "ab", 9]);
  expect([file.input_line_number(), await file.close(), await file.close(), file.opened()]).toEqual([
    11,
    true,
    true,
    false,
  ]);
  expect((await failureOf(file.getline())).code).toBe("EBADF");
});

test("printf takes an object's number or its text at the call, whether or not it has to wait", async () => {
  const [path, date] = [inFolder(), new Date(5000)];
  const textOnly = { toString: () => "text", valueOf: () => assert.fail("it has no number") };
  const file = await open(path, "w");
  const print = () => file.printf("%d %s %d|", date, textOnly, null);
  const calls = [print(), file.sync(), print(), file.close()];
  date.setTime(0);
  await Promise.all(calls);
  expect(bytesOf(path)).toBe("5000 text 0|5000 text 0|");
});

test("it has exactly the methods that it promises", async () => {
  await using file = await open(fileWith(""));
  expect(Object.getOwnPropertyNames(Object.getPrototypeOf(file)).sort().join(" ")).toBe(
    "autoflush binmode bytesRead close constructor eof fileno flock flush getc getline getlines input_line_number lines linesBackward opened pid print printf read readAt reopen say seek seekLine slurp slurpBytes stat sync tell textFormat toReadable toWritable truncate ungetc write writeAt",
  );
});

test("it ignores useOpen and the separators of all handles", async () => {
  IO.Handle.input_record_separator("b");
  IO.Handle.output_record_separator("!");
  useOpen(":encoding(UTF-16LE)");
  const file = await open(inFolder("f"), "w+").finally(() => useOpen(""));
  await Promise.all([file.print("ab\nc"), file.seek(0)]);
  expect([await all(file), await file.close()]).toEqual([["ab\n", "c"], true]);
});

test("a file is read, written, measured and closed with no synchronous call", async () => {
  const path = fileWith(Buffer.from("\ufeffone\r\n", "utf16le"));
  const exercise = async () => {
    await using log = await openText(path, "a", { newline: "auto" });
    await Promise.all([log.say("é"), log.tell(), log.sync(), log.stat(), log.flock(LOCK_EX), log.close()]);
    await using file = await openText(path, "r+", { encoding: ["utf-8", "cp1252"] });
    await Promise.all([file.seek(-6, SEEK_END), file.getline(), file.truncate(12), file.textFormat()]);
  };
  await exercise();
  const spies = Object.keys(fs).flatMap((name) =>
    name.endsWith("Sync") && fs[name] ? [jest.spyOn(fs, name as any)] : [],
  );
  await exercise();
  expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]);
});

test("bytes move at an offset, in step with the buffers", async () => {
  await using file = await open(inFolder(), "w+");
  const three = Buffer.alloc(3);
  await file.print("one\ntwo\nsix\n");
  expect([await file.readAt(three, 4), `${three}`, await file.tell(), await file.readAt(three, 10)]).toEqual([
    3,
    "two",
    12,
    2,
  ]);
  await Promise.all([file.seek(0), file.getline(), file.writeAt(Buffer.from("TEN"), 8)]);
  expect([await file.read(three), `${three}`, `${await file.slurpBytes()}`]).toEqual([3, "two", "\nTEN\n"]);
  await file.binmode(":crlf");
  expect((await failureOf(file.readAt(three, 0))).code).toBe("EINVAL");
});

test("the descriptor that fileno gives is where the handle is", async () => {
  await using file = await open(fileWith("abcdef"), "r+");
  await Promise.all([file.seek(2), file.print("X"), file.flush()]);
  const next = Buffer.alloc(1);
  fs.readSync(file.fileno()!, next);
  expect([`${next}`, await file.slurp()]).toEqual(["d", "ef"]);
});

test("what was read far ahead is given back for a write, a lock and fileno", async () => {
  const path = fileWith("0123456\n".repeat(200_000));
  await using file = await open(path, "r+");
  await Promise.all([file.read(262_144 + 65_536), file.print("written\n"), file.seek(8), file.read(262_144 + 65_536)]);
  await file.flock(LOCK_EX);
  fs.writeFileSync(path, bytesOf(path).replaceAll("0123456", "changed"));
  expect([await file.getline(), bytesOf(path).indexOf("written")]).toEqual(["changed\n", 262_144 + 65_536]);
  await Promise.all([file.seek(0), file.read(262_144 + 65_536)]);
  file.fileno();
  expect((await file.slurp()).length).toBe(1_600_000 - 262_144 - 65_536);
});

test("autoflush writes each print, in its turn", async () => {
  const path = inFolder();
  await using file = await open(path, "w:gzip");
  await file.print("a");
  expect([file.autoflush(), file.autoflush()]).toEqual([false, true]);
  await file.print("b");
  expect(`${zlib.gunzipSync(fs.readFileSync(path), { finishFlush: zlib.constants.Z_SYNC_FLUSH })}`).toBe("ab");
});

describe("what needs the whole of a large file", () => {
  const plain = Array.from({ length: 60_000 }, (_, n) => `line ${(n * 7919) % 100_003} ${n.toString(36)}\n`).join("");
  const legacy = Buffer.from(`${plain}caf\xe9 cr\xe8me br\xfbl\xe9e \xe0 la fran\xe7aise\n`, "latin1");
  const saved = { "": legacy, ":gzip": zlib.gzipSync(legacy, { level: 0 }) };

  test.each(["", ":gzip"])("an encoding list, a guess and a line number under '%s'", async (layers) => {
    const path = fileWith(saved[layers]);
    for (const encoding of [["utf-8", "cp1252"], "detect"]) {
      await using file = await openText(path, `r${layers}`, { encoding });
      expect(await file.slurp()).toBe(legacy.toString("latin1"));
    }
    await using strict = await openText(path, `r${layers}`);
    expect(await failureOf(all(strict))).toMatchObject({ code: "EILSEQ", line: 60_001, offset: plain.length + 3 });
  });

  test("gzip's size, its append, and what comes before its damage", async () => {
    const path = fileWith(saved[":gzip"]);
    await using out = await open(path, "a:gzip");
    expect(await Promise.all([out.say("end"), out.tell(), out.close()])).toEqual([true, legacy.length + 4, true]);
    await using file = await open(path, "r:gzip");
    expect(await Promise.all([file.seek(-4, SEEK_END), file.slurp()])).toEqual([true, "end\n"]);
    await using damaged = await open(
      fileWith(Buffer.concat([saved[":gzip"].subarray(0, -8), Buffer.alloc(8, 1)])),
      "r:gzip",
    );
    expect([await damaged.read(legacy.length), (await failureOf(damaged.getc())).code]).toEqual([
      legacy.toString("latin1"),
      "EIO",
    ]);
  });
});

test("one long print arrives whole, with its surrogate pairs", async () => {
  const [path, text] = [inFolder(), `x${"😀".repeat(400_000)}`];
  const file = await openText(path, "w:gzip", { encoding: "utf-16le" });
  await Promise.all([file.print(text), file.close()]);
  expect(zlib.gunzipSync(fs.readFileSync(path)).toString("utf16le") === text).toBe(true);
});

test("bad arguments reject, and the file is not touched", async () => {
  const path = fileWith("kept");
  for (const layer of ["via(QuotedPrint)", "mmap", "stdio"]) {
    expect((await failureOf(open(path, `w:${layer}`))).message).toMatch(/synchronously/);
  }
  expect((await failureOf(open(path, "w:nosuch"))).message).toMatch(/Unknown PerlIO layer/);
  expect((await failureOf(open(path, "w", { sginal: 1 } as any))).message).toMatch(/unknown option/);
  expect((await failureOf(openText(path, "w", { signal: 1 } as any))).message).toMatch(/AbortSignal/);
  expect(await failureOf(open(path, "w", { signal: AbortSignal.abort("no") }))).toBe("no");
  expect((await failureOf(open({ value: "" } as any))).message).toMatch(/target must be/);
  expect(await failureOf(open(inFolder("missing")))).toMatchObject({ code: "ENOENT", path: inFolder("missing") });
  await using file = await open(path);
  for (const call of [
    file.seek(0.5),
    file.read(-1),
    file.flock("x" as any),
    file.getline(1 as any),
    file.write("a", "b" as any),
  ]) {
    expect((await failureOf(call)).name).toMatch(/TypeError|RangeError/);
  }
  expect([(await failureOf(file.print("x"))).code, bytesOf(path)]).toEqual(["EBADF", "kept"]);
});

test("openText takes over a handle where it is", async () => {
  const raw = await open(fileWith(Buffer.concat([Buffer.from("head\n"), Buffer.from("\ufeffé\r\n", "utf16le")])));
  await raw.getline();
  await using text = await openText(raw);
  expect([await text.getline(), text.input_line_number()]).toEqual(["é\n", 2]);
});

test('newline "auto" keeps the line end of a file that is written anew', async () => {
  const path = fileWith("old\r\n");
  const file = await openText(path, "w", { newline: "auto" });
  await Promise.all([file.say("new"), file.close()]);
  expect(bytesOf(path)).toBe("new\r\n");
});

test("its Node streams close it", async () => {
  const to = inFolder();
  const [input, output] = await Promise.all([openText(fileWith("a\r\n".repeat(50_000))), openText(to, "w")]);
  await pipeline(input.toReadable(), output.toWritable());
  expect([bytesOf(to), input.opened(), output.opened()]).toEqual(["a\n".repeat(50_000), false, false]);
});

testOnLinux("a failed write rejects the close, which still closes", async () => {
  const full = await openText("/dev/full", "w");
  await full.say("x");
  expect([(await failureOf(full.close())).code, full.opened()]).toEqual(["ENOSPC", false]);
});

describe("locks", () => {
  test("a hundred tasks take turns", async () => {
    const path = fileWith("0");
    const add = async () => {
      await using file = await open(path, "r+");
      await file.flock(LOCK_EX);
      const count = Number(await file.slurp());
      await Promise.all([file.seek(0), file.print(count + 1)]);
    };
    await Promise.all(Array.from({ length: 100 }, add));
    expect(bytesOf(path)).toBe("100");
  });

  test("a wait can be refused, given up or closed, and leaves nothing locked", async () => {
    const path = fileWith("");
    const [holder, waiter, third] = await Promise.all([open(path), open(path), open(path)]);
    await holder.flock(LOCK_SH);
    expect(await waiter.flock(LOCK_EX | LOCK_NB)).toBe(false);
    expect((await failureOf(waiter.flock(LOCK_EX, { signal: AbortSignal.timeout(20) }))).name).toBe("TimeoutError");
    const waiting = failureOf(third.flock(LOCK_EX));
    expect([await third.close(), await waiting]).toMatchObject([true, { code: "ECANCELED", syscall: "flock" }]);
    await holder.flock(LOCK_UN);
    await pause();
    expect([await holder.flock(LOCK_EX | LOCK_NB), await holder.close(), await waiter.close()]).toEqual([
      true,
      true,
      true,
    ]);
  });
});

describe("pipes", () => {
  posixOnly("uses a FIFO")("more FIFOs wait than the pool has threads, and a file is still read", async () => {
    const paths = Array.from({ length: 6 }, fifo);
    const writing = paths.slice(3).map((path) => open(path, "w"));
    const reading = paths.slice(0, 3).map(async (path) => (await open(path)).toReadable().toArray());
    await using file = await open(fileWith("free"));
    expect(await file.slurp()).toBe("free");
    writing.unshift(...paths.slice(0, 3).map((path) => open(path, "w")));
    reading.push(...paths.slice(3).map(async (path) => (await open(path)).toReadable().toArray()));
    await Promise.all(
      writing.map((opening, n) => opening.then((out) => Promise.all([out.print(`${n}`.repeat(200_000)), out.close()]))),
    );
    expect((await Promise.all(reading)).map((chunks, n) => chunks.join("") === `${n}`.repeat(200_000))).toEqual(
      paths.map(() => true),
    );
  });

  posixOnly("uses a FIFO")("the wait for a FIFO's reader can be given up", async () => {
    expect((await failureOf(open(fifo(), "w", { signal: AbortSignal.timeout(20) }))).name).toBe("TimeoutError");
  });

  test("a read that is given up, in its turn or before it, consumes nothing", async () => {
    const source = `fs.writeSync(1, Buffer.from("first\\nha\\xc3", "latin1"));
      const timer = setInterval(() => {
        if (fs.existsSync(process.argv[1])) clearInterval(timer), fs.writeSync(1, Buffer.of(0xa9, 10));
      }, 5);`;
    await using input = await openText(node(source, inFolder("go")), "-|");
    await input.getline();
    const [running, queued] = [50, 10].map((time) => failureOf(input.getline({ signal: AbortSignal.timeout(time) })));
    expect([(await queued).name, (await running).name, await input.tell()]).toEqual([
      "TimeoutError",
      "TimeoutError",
      6,
    ]);
    fileWith("", "go");
    expect([await input.getline(), input.input_line_number()]).toEqual(["haé\n", 2]);
  });

  test("a command's status is the close's", async () => {
    const failing = await openText("echo out&& exit 3", "-|");
    expect([typeof failing.pid(), await failing.slurp()]).toEqual(["number", "out\n"]);
    expect((await failureOf(failing.close())).message).toMatch(/status 3/);
    expect((await failureOf(open(["no-such-program"], "-|"))).code).toBe("ENOENT");
    const sorter = await open(`sleep 0.1 && sort > ${inFolder("sorted")}`, "|-");
    await Promise.all([sorter.print("b\na\n"), sorter.close()]);
    expect(bytesOf(inFolder("sorted"))).toBe("a\nb\n");
  });

  test.each(["print", "toWritable"])("%s lets timers run though the pipe is never full", async (way) => {
    const command = await open(node("process.stdin.resume()"), "|-:gzip");
    const chunk = Buffer.alloc(50_000);
    let [fired, count] = [false, 0];
    setTimeout(() => (fired = true), 1);
    // All of it would shrink to less than a pipe holds.
    const goesOn = () => !fired && ++count < 1000;
    function* chunks() {
      while (goesOn()) yield chunk;
    }
    if (way === "print") for (const chunk of chunks()) await command.print(chunk);
    else await pipeline(chunks(), command.toWritable());
    await command.close();
    expect(count).toBeLessThan(1000);
  });

  test("a command that stops reading fails the print", async () => {
    const command = await open(tool("true"), "|-");
    expect((await failureOf(command.print("x".repeat(1 << 20)))).code).toBe("EPIPE");
    expect((await failureOf(command.close())).code).toBe("EPIPE");
  });
});
