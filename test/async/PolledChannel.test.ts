// Bun, Deno and Windows use this channel for every pipe. Here it is tried on Node, over a real pipe.
import fs from "node:fs";
import { PolledChannel } from "../../src/async/channels/PolledChannel";
import { READING, WRITING } from "../../src/open/modes";
import { Context } from "../../src/PerlIO/Context";
import { connect } from "../../src/promises/connect";
import { Descriptor } from "../../src/sys/Descriptor";
import { descriptorCalls } from "../../src/sys/platform";
import { failureOf, fifo, pause } from "../promises/support";
import { describeOnPosix } from "../support/platform";

const { O_RDONLY, O_WRONLY, O_NONBLOCK } = fs.constants;

function handleOn(path: string, flags: number, signal?: AbortSignal) {
  const descriptor = Descriptor.fromNode(fs.openSync(path, flags), path);
  const { access } = flags & O_WRONLY ? WRITING : READING;
  return connect({ channel: new PolledChannel(descriptor), descriptor }, new Context(path, access), [], signal);
}

async function ends(signal?: AbortSignal) {
  const path = fifo();
  return { reader: await handleOn(path, O_RDONLY | O_NONBLOCK), writer: await handleOn(path, O_WRONLY, signal) };
}

describeOnPosix("uses a FIFO")("PolledChannel", () => {
  test("moves more than the pipe holds between two handles of one thread", async () => {
    const { reader, writer } = await ends();
    const text = Array.from({ length: 60_000 }, (_, index) => `${index}\n`).join("");
    const [read] = await Promise.all([reader.slurp(), writer.print(text), writer.close()]);
    expect(read === text).toBe(true);
    await reader.close();
  });

  test("a FIFO that has had no writer has not ended", async () => {
    const path = fifo();
    await using reader = await handleOn(path, O_RDONLY | O_NONBLOCK);
    const line = reader.getline();
    await pause(5);
    fs.writeFileSync(path, "late\n");
    expect([await line, await reader.getline()]).toEqual(["late\n", undefined]);
  });

  test("a read that is given up loses nothing", async () => {
    const { reader, writer } = await ends();
    writer.autoflush();
    await writer.print("ha");
    expect((await failureOf(reader.getline({ signal: AbortSignal.timeout(10) }))).name).toBe("TimeoutError");
    await writer.print("lf\n");
    expect(await reader.getline()).toBe("half\n");
    await Promise.all([reader.close(), writer.close()]);
  });

  test("the close ends a read that waits", async () => {
    const { reader, writer } = await ends();
    const failure = failureOf(reader.getline());
    await reader.close();
    expect((await failure).code).toBe("ECANCELED");
    await writer.close();
  });

  test("an abort ends a write that waits", async () => {
    const stop = new AbortController();
    const { reader, writer } = await ends(stop.signal);
    const failure = failureOf(writer.print("x".repeat(1e6)));
    await reader.getc();
    stop.abort("enough");
    expect(await failure).toBe("enough");
    expect((await reader.slurp()).length).toBeLessThan(1e6 - 1);
    await reader.close();
  });

  test("a write fails with EPIPE when the reader goes, even while it waits", async () => {
    const { reader, writer } = await ends();
    const failure = failureOf(writer.print("x".repeat(1e6)));
    await reader.getc();
    await reader.close();
    expect((await failure).code).toBe("EPIPE");
    await writer.close().catch(() => {});
  });

  test("a blocking descriptor is left blocking, for the others that share it", async () => {
    const { reader, writer } = await ends();
    await writer.print("x");
    await writer.flush();
    expect(descriptorCalls().blocking(writer.fileno()!)).toBe(true);
    await Promise.all([reader.close(), writer.close()]);
  });

  test("a write that is recalled has written nothing", async () => {
    const path = fifo();
    await using reader = await handleOn(path, O_RDONLY | O_NONBLOCK);
    const descriptor = Descriptor.fromNode(fs.openSync(path, O_WRONLY), path);
    const channel = new PolledChannel(descriptor);
    const failure = failureOf(channel.write(Buffer.from("recalled")));
    expect([channel.recall(), (await failure).code]).toEqual([0, "ECANCELED"]);
    expect(channel.writeAtOnce(Buffer.from("sent"))).toBe(4);
    descriptor.release();
    expect(await reader.slurp()).toBe("sent");
  });
});
