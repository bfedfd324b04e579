import fs from "node:fs";
import path from "node:path";
import { childStatus, errno, IO, kill, qx, spawn, system, waitpid } from "../../src";
import { open2, open3 } from "../../src/modules/IPC/Open3";
import { open, openText } from "../../src/promises";
import { bytesOf, fileWith, filesWith, inFolder, thrownBy, warnings } from "../support/files";
import { describeOnPosix, node, tool } from "../support/platform";
import { BUILD, cleanly, run } from "../support/processes";

const BOTH = node(`fs.writeSync(1, "out "); fs.writeSync(2, "err ")`);
const rejectionOf = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    () => "no failure",
    (error) => error,
  );

/** Whether any process still has the writing end of the pipe, after a wait for the last to close it. */
const staysOpen = (reader: IO.Handle) => IO.Select.new(reader).can_read(30).length === 0 || !reader.eof();

test("a command gets its directory, its whole environment, and numbers as arguments", () => {
  filesWith({ "sub/": "" });
  const show = node(
    `const { A, N, NODE } = process.env; console.log(path.basename(process.cwd()), A, N, NODE, process.argv[1])`,
  );
  process.env.NODE = "inherited";
  expect(qx([...show, 2.5], { cwd: inFolder("sub"), env: { A: "é", N: 1, B: undefined } })).toBe(
    "sub \xc3\xa9 1 undefined 2.5\n",
  );
  expect(thrownBy(() => open2(show, { cwd: inFolder("missing") }))).toMatchObject({
    code: "ENOENT",
    syscall: "chdir",
    path: inFolder("missing"),
  });
  expect([spawn(show, { cwd: fileWith("") }), errno.code]).toEqual([undefined, "ENOTDIR"]);
});

test("a handle is a command's file, at the place that the program has reached", () => {
  using input = new IO.File(fileWith("one\ntwo\n"), "<");
  const path = inFolder();
  using log = new IO.File(path, ">");
  log.print(input.getline());
  expect(system(tool("cat"), { stdin: input, stdout: log })).toBe(0);
  const pid = spawn(BOTH, { stdin: "ignore", stdout: log, stderr: "stdout" })!;
  expect([waitpid(pid), childStatus(), waitpid(pid)]).toEqual([pid, 0, -1]);
  log.printflush("end");
  expect([bytesOf(path), log.tell(), input.eof()]).toEqual(["one\ntwo\nout err end", 19, true]);
});

test("a file that is given is no pipe of open3", () => {
  const { pid, stdin, stdout, stderr } = open3(BOTH, { stdin: "ignore", stderr: "stdout" });
  expect([stdin, stdout.slurp(), stderr, stdout.close(), waitpid(pid)]).toEqual([
    undefined,
    "out err ",
    undefined,
    true,
    pid,
  ]);
});

test("the standard handles can change places, also for exec, which changes nothing if it fails", () => {
  const body = `
    mkdir("sub");
    const swapped = { stdout: STDERR, stderr: STDOUT };
    system(${JSON.stringify(BOTH)}, swapped);
    exec(["no-such-program"], { ...swapped, cwd: "sub" }) || exec(["./no-such-program"], { ...swapped, cwd: "sub", group: true });
    print(fileTest("-d", "sub"), " ");
    exec(${JSON.stringify(node(`fs.writeSync(2, path.basename(process.cwd()) + process.env.A)`))}, { ...swapped, cwd: "sub", env: { A: "!" } });`;
  expect(run(body)).toEqual({ ...cleanly("err 1 sub!"), stderr: "out " });
});

test("bad options are refused before anything starts", async () => {
  const bad = [
    { stdot: "ignore" },
    { stdin: "stdout" },
    { stderr: "capture" },
    { stdout: 1 },
    { cwd: 1 },
    { group: 1 },
  ];
  for (const options of [...bad, { env: ["A=b"] }, { env: { "A=B": "" } }, { env: { A: "\0" } }, { env: { A: {} } }]) {
    expect(() => system("exit", options as any)).toThrow(TypeError);
  }
  expect(() => system(["echo", NaN])).toThrow(TypeError);
  expect(() => qx("exit", { stdout: "ignore" } as any)).toThrow(/stdout cannot be given/);
  await expect(open("exit", "|-", { stdin: "ignore" })).rejects.toThrow(/stdin cannot be given/);
  await expect(open(fileWith(""), "r", { cwd: "." })).rejects.toThrow(/only for a command/);
  using reader = new IO.File(fileWith(""), "<");
  for (const stdout of [reader, IO.File.new({ value: "" }, ">"), IO.File.new()]) {
    expect([system("exit", { stdout }), errno.code]).toEqual([-1, "EBADF"]);
  }
});

test("a group is ended whole, even after its leader", () => {
  const [reader, writer] = new IO.Pipe().handles();
  const leaveBehind = `child_process.spawn(process.execPath, ["-e", "setTimeout(() => {}, 60000)"], { stdio: "inherit", detached: process.platform === "win32" }).unref()`;
  const pid = spawn(node(leaveBehind), { group: true, stdout: writer, stderr: "ignore" })!;
  writer.close();
  expect([waitpid(-pid), IO.Select.new(reader).can_read(0), kill("-KILL", pid)]).toEqual([pid, [], 1]);
  expect(staysOpen(reader)).toBe(false);
  reader.close();
});

test("the error of a command says how it ended, in both halves", async () => {
  expect(thrownBy(() => new IO.File("exit 3", "-|").close())).toMatchObject({ exitCode: 3, signal: undefined });
  const killed = new IO.File(tool("sleep", "60"), "-|");
  kill("TERM", killed.pid()!);
  expect(thrownBy(() => killed.close())).toMatchObject({ exitCode: undefined, signal: "SIGTERM" });

  const noisy = node(`process.stderr.write("€".repeat(200000) + "end"); process.exitCode = 4`);
  const output = await openText(noisy, "-|", { stderr: "capture" });
  await output.slurp();
  const { exitCode, stderr } = await rejectionOf(output.close());
  expect([exitCode, stderr.length, stderr.replaceAll("€", "")]).toEqual([4, Math.floor(65533 / 3) + 3, "end"]);

  // The write fails first, but the cause is the command's own failure.
  const input = await open("echo no>&2&& exit 5", "|-", { stderr: "capture" });
  await input.print("x".repeat(900_000)).catch(() => {});
  expect(await rejectionOf(input.close())).toMatchObject({
    code: "EPIPE",
    exitCode: 5,
    stderr: expect.stringMatching(/^no/),
  });
});

test("an asynchronous handle is a command's file", async () => {
  await using input = await open(fileWith("one\ntwo\n"));
  const path = inFolder();
  await using log = await open(path, "w");
  await log.print(await input.getline());
  await using output = await open(tool("cat"), "-|", { stdin: input });
  const copy = await open(tool("cat"), "|-", { stdout: log, cwd: undefined });
  await copy.print(await output.slurp());
  await copy.close();
  await log.print("end");
  await log.flush();
  expect(bytesOf(path)).toBe("one\ntwo\nend");
});

describeOnPosix("uses sh and #! lines")("with a shell", () => {
  const script = (text: string, name: string) => {
    fs.chmodSync(fileWith(text, name), 0o755);
    return inFolder(name);
  };

  test("a program is found from cwd, in the PATH of env", () => {
    filesWith({ "bin/": "" });
    script("#!/bin/sh\necho found\n", "bin/tool");
    const cwd = inFolder(".");
    expect([qx("tool", { cwd, env: { PATH: "bin" } }), qx(["./bin/tool"], { cwd })]).toEqual(["found\n", "found\n"]);
  });

  test("a #! line that cannot work is named as the cause", async () => {
    const crlf = script("#!/bin/sh\r\necho hi\r\n", "job");
    expect([system("job", { env: { PATH: path.dirname(crlf) } }), errno.code]).toEqual([-1, "ENOENT"]);
    expect(warnings).toEqual([expect.stringMatching(/^job: .*#! line ends in CRLF/)]);
    await expect(open([crlf], "-|")).rejects.toThrow(/ends in CRLF/);
    await expect(open([script("#!/no/python\n", "old")], "-|")).rejects.toThrow(/names \/no\/python/);
  });

  test("an abort ends a whole group, even a member that ignores TERM", async () => {
    const [reader, writer] = new IO.Pipe().handles();
    const stop = new AbortController();
    const line = "(trap '' TERM; echo ready; exec sleep 60) & wait";
    const output = await open(line, "-|", { group: true, stderr: writer, signal: stop.signal });
    writer.close();
    await output.getline();
    stop.abort();
    await expect(output.close()).rejects.toMatchObject({ name: "AbortError" });
    expect(staysOpen(reader)).toBe(false);
    reader.close();
  });

  test("a capture waits neither for a process that the command left behind, nor at the exit", async () => {
    const output = await open("sleep 60 >/dev/null & echo why >&2; exit 1", "-|", { stderr: "capture", group: true });
    const pid = output.pid()!;
    expect((await rejectionOf(output.close())).stderr).toBe("why\n");
    expect(kill("KILL", -pid)).toBe(1);
    const body = `require(${JSON.stringify(`${BUILD}/promises`)})
      .open("cat >/dev/null; head -c 300000 /dev/zero >&2 && echo finished", "|-", { stderr: "capture" })`;
    expect(run(body)).toEqual(cleanly("finished\n"));
  });
});
