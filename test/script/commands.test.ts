import { spawn } from "node:child_process";
import fs from "node:fs";
import { childStatus, errno, exec, IO, qx, system, waitpid, WNOHANG } from "../../src";
import { open2, open3 } from "../../src/modules/IPC/Open3";
import { open } from "../../src/promises";
import { connectionOf } from "../../src/promises/AsyncFile";
import { bytesOf, fileWith, inFolder, testOnLinux, thrownBy } from "../support/files";
import { perl, testWithPerl } from "../support/perl";
import { describeOnPosix, node, posixOnly, tool } from "../support/platform";
import { cleanly, run, shell } from "../support/processes";

describe("system and qx", () => {
  const checkStatus = (command: string | string[], status: number, code?: string) => {
    expect([system(command), childStatus(), errno.code]).toEqual([status, status, code]);
    system("exit 9");
    expect([qx(command), childStatus()]).toEqual([status === -1 ? undefined : "", status]);
  };

  test.each<[string | string[], number, string | undefined]>([
    ["true", 0, undefined],
    ["exit 3", 3 << 8, undefined],
    [["exit 3"], -1, "ENOENT"],
    [["true", "a\0b"], -1, "ENOENT"],
  ])("%j has the status %d", checkStatus);

  posixOnly("is about /bin/sh, and when it is skipped").each<[string, number, string | undefined]>([
    ["kill -15 $$", 15, undefined],
    ["no-such-command é a=b", -1, "ENOENT"],
    ["no-such-command 2>&1", -1, "ENOENT"],
    ["no-such-command 2>/dev/null", 127 << 8, undefined],
    ["/", -1, "EACCES"],
  ])("%j has the status %d", checkStatus);

  testWithPerl.each([
    "echo -e a",
    "printf\t%s  a\n",
    "A=1 printenv A",
    "ls /no-such-file 2>&1",
    "exec echo a",
    "echo a\necho b",
  ])("%j prints what it does in Perl", (command) =>
    expect(qx(command)).toBe(perl("local $/; my $command = <STDIN>; print `$command`", command).toString()),
  );

  posixOnly("has words that are not UTF-8")("an array meets no shell, and may hold bytes", () => {
    expect(qx(["printf", "%s|", "$HOME; *", "", "é", Uint8Array.of(0xe9)])).toBe("$HOME; *||\xc3\xa9|\xe9|");
  });

  posixOnly("has words that are not UTF-8")("after useByteNames a string is bytes, unless it is wide", () => {
    const body = `useByteNames(); print(qx("printf %s \\xe9"), qx(["printf", "%s", "\\xe9"]), qx(["printf", "%s", "\\xe9\\u20ac"]))`;
    expect(run(body)).toEqual(cleanly("\xe9\xe9\xc3\xa9\xe2\x82\xac"));
  });

  test("qx gives everything, through the layers of useOpen and whatever the separator", () => {
    const body = `useOpen(":encoding(UTF-8)"); IO.Handle.input_record_separator("");
      print(qx(${JSON.stringify(tool("printf", "\n\né"))}).length, " ", qx("seq 300000").length)`;
    expect(run(body)).toEqual(cleanly("3 1988895"));
  });

  test("output is flushed first, and unread input left", () => {
    fileWith("1\n2\n", "in");
    const body = `new IO.File("f", ">").say("file"); print(STDIN.getline()); system("cat - f"); say("end")`;
    expect(shell('"$NODE" "$0" < in', body)).toEqual(cleanly("1\n2\nfile\nend\n"));
  });

  test.each([system, qx, exec, open2, open3])("%p refuses a template, a list and what is no command", (call: any) => {
    expect(() => call`echo ${"x"}`).toThrow(/not a template tag/);
    expect(() => call("echo", "x")).toThrow(/takes one argument/);
    for (const bad of [[], undefined, ["echo", {}], Buffer.from("echo")]) expect(() => call(bad)).toThrow(TypeError);
  });

  posixOnly("is about signals").each([
    ["INT", 2],
    ["QUIT", 3],
  ])("SIG%s ends the command that system waits for, and not the program", (name, number) => {
    const body = `print(system("ulimit -c 0; kill -${name} $PPID $$; sleep 5") & 127)`;
    expect(run(body)).toEqual(cleanly(`${number}`));
  });

  posixOnly("is about signals")("afterwards SIGINT is dealt with as before", () => {
    const body = `const timer = setTimeout(() => {}, 30000); process.on("SIGINT", () => (print("heard"), clearTimeout(timer)));
      system("true"); system("no-such-command"); process.kill(process.pid, "SIGINT");`;
    expect(run(body)).toEqual(cleanly("heard"));
  });
});

describeOnPosix("is about execvp")("a command starts as under execvp", () => {
  test("the search passes what cannot be run, and a file with no #! goes to the shell", () => {
    const body = `for (const [folder, mode] of [["closed", 0o644], ["open", 0o755]]) {
        fs.mkdirSync(folder); fs.writeFileSync(folder + "/tool", "echo $0 $1", { mode });
      }
      process.env.PATH = "missing:closed:open"; print(qx(["tool", "a;b"]));
      process.env.PATH = "closed:missing"; print(qx("tool") ?? errno.code);
      process.env.PATH = ":"; process.chdir("open"); print(qx("tool"));
      delete process.env.PATH; print(system("true"));`;
    expect(run(body)).toEqual(cleanly("open/tool a;b\nEACCES./tool\n0"));
  });

  testOnLinux("with the bytes of the environment, and its changes", () => {
    const body = `process.env.B = "é"; delete process.env.C; print(qx("env").split("\\n").filter((line) => /^[ABC\\xff]=/.test(line)).sort())`;
    expect(shell(`env A=$'\\xe9' B=$'\\xe9' C=$'\\xe9' $'\\xff=1' "$NODE" "$0"`, body)).toEqual(
      cleanly("A=\xe9B=\xc3\xa9\xff=1"),
    );
  });

  const FLAGS = "grep -hc ^flags:.*4...$";
  testOnLinux.each([
    ["before", `process.stdin; process.stdout; system("${FLAGS} /proc/self/fdinfo/[01]")`, "0\n0\n"],
    [
      "after",
      `const pipe = IO.File.new("read x; ${FLAGS} /proc/self/fdinfo/1", "|-"); process.stdout; pipe.close()`,
      "0\n",
    ],
    ["unasked only", `STDOUT.blocking(false); system("${FLAGS} /proc/self/fdinfo/1")`, "1\n"],
  ])("without the O_NONBLOCK that Node sets %s", (_, body, flags) => {
    expect(shell('true | "$NODE" "$0" | cat', body)).toEqual(cleanly(flags));
  });

  test("with a descriptor whose FD_CLOEXEC has been cleared", () => {
    const body = `const log = new IO.File(3, ">&="); log.fcntl(F_SETFD, 0); system("echo passed >&3")`;
    expect(shell('"$NODE" "$0" 3> log; cat log', body)).toEqual(cleanly("passed\n"));
  });

  testOnLinux("and Node has its non-blocking input back afterwards", () => {
    const body = `process.stdin; system("true"); print(STDIN.fcntl(F_GETFL) & O_NONBLOCK ? "back" : "gone")`;
    expect(shell('true | "$NODE" "$0"', body)).toEqual(cleanly("back"));
  });
});

describe("exec", () => {
  posixOnly("is about signals")("takes the place of the process, with every file complete and SIGPIPE as usual", () => {
    const body = `new IO.File("z", ">:gzip").say("zipped"); process.on("exit", () => console.log("never")); say(process.pid);
      exec("echo $$; gunzip < z; yes | head -1; exit 7");`;
    expect(run(body)).toEqual({ status: 7, stdout: expect.stringMatching(/^(\d+)\n\1\nzipped\ny\n$/), stderr: "" });
  });

  posixOnly("is about a file that may not be run")("after a failure the program goes on as it was", () => {
    fileWith("", "plain");
    const body = `const file = new IO.File("z", ">:gzip"); file.print("a");
      print(exec("./plain 2>&1") || errno.code, exec(["no-such-command"]) || errno.code); STDERR.print("own");
      const pipe = IO.File.new("true", "|-"); pipe.print("x".repeat(1 << 20)) || print(errno.code); pipe.close();
      file.print("b"); file.close(); print(qx("gunzip < z"));`;
    expect(run(body)).toEqual({ status: 0, stdout: "EACCESENOENTEPIPEab", stderr: "own" });
  });

  testOnLinux("says what could not be flushed", () => {
    expect(run('new IO.File("/dev/full", ">").print("x"); exec("true")').stderr).toMatch(
      /^Unable to flush before exec/,
    );
  });
});

describe("waitpid", () => {
  test("gives a status once, as in Perl", () => {
    const pipe = IO.File.new(node("fs.readSync(0, Buffer.alloc(1)); process.exit(2)"), "|-")!;
    const pid = pipe.pid()!;
    expect([waitpid(pid, WNOHANG), childStatus()]).toEqual([0, -1]);
    pipe.printflush("\n");
    expect([waitpid(pid), childStatus(), waitpid(pid), errno.code]).toEqual([pid, 2 << 8, -1, "ECHILD"]);
    expect([pipe.close(), childStatus(), pipe.pid(), IO.File.new_tmpfile()!.pid()]).toEqual([
      false,
      -1,
      undefined,
      undefined,
    ]);
  });

  test.each([-1, 0])("%d takes whichever ends first", (any) => {
    const [slow, quick] = [open2("cat"), open2("exit 1")];
    expect([waitpid(any), childStatus(), waitpid(any, WNOHANG)]).toEqual([quick.pid, 1 << 8, 0]);
    slow.stdin.close();
    expect([waitpid(any), childStatus(), waitpid(any)]).toEqual([slow.pid, 0, -1]);
  });

  test("leaves alone the children of Node and of asynchronous handles", async () => {
    const nodes = spawn(process.execPath, ["-e", "process.exit(4)"]);
    const command = await open(tool("sleep", "60"), "-|");
    const child = connectionOf(command).driver.child!;
    expect([waitpid(-1), waitpid(nodes.pid!), waitpid(child.pid), child.poll()]).toEqual([-1, -1, -1, undefined]);
    child.kill("TERM");
    expect([child.wait(), child.poll(), await new Promise((done) => nodes.on("exit", done))]).toEqual([15, 15, 4]);
    await expect(command.close()).rejects.toMatchObject({ signal: "SIGTERM" });
  });

  test("still has the status of a handle that was collected", () => {
    const body = `(async () => { const pid = new IO.File("cat && exit 6", "|-").pid();
      for (let i = 0; i < 5; i++) gc(), await new Promise((done) => setTimeout(done, 60));
      print(waitpid(pid) === pid, childStatus() >> 8); })()`;
    expect(run(body)).toEqual(cleanly("16"));
  });
});

describe("IPC/Open3", () => {
  test("open2 holds a conversation, after flushing what was printed", () => {
    using file = new IO.File(inFolder("f"), ">");
    file.say("first");
    const { pid, stdin, stdout } = open2(tool("cat", inFolder("f"), "-"));
    stdin.say("second");
    expect([stdout.getline(), stdout.getline()]).toEqual(["first\n", "second\n"]);
    expect([stdin.close(), stdout.close(), waitpid(pid), bytesOf(inFolder("f"))]).toEqual([true, true, pid, "first\n"]);
  });

  test("open3 keeps errors apart", () => {
    const { pid, stdin, stdout, stderr } = open3("sort && printf done 1>&2 && exit 4");
    stdin.print("b\na\n");
    stdin.close();
    expect([stdout.slurp(), stderr.slurp(), waitpid(pid), childStatus()]).toEqual(["a\nb\n", "done", pid, 4 << 8]);
  });

  testOnLinux("a command that cannot start throws, and leaves no pipe open", () => {
    const count = () => fs.readdirSync("/proc/self/fd").length;
    const before = count();
    expect([thrownBy(() => open3(["no-such-command"])).code, errno.code]).toEqual(["ENOENT", "ENOENT"]);
    expect(count()).toBeLessThanOrEqual(before);
  });
});
