import fs from "node:fs";
import fc from "fast-check";
import { childStatus, errno, exec, IO, qx, system, waitpid } from "../../src";
import { open3 } from "../../src/modules/IPC/Open3";
import { startCommand } from "../../src/open/commands";
import { bytesOf, filesWith, fileWith, inFolder, thrownBy, warnings } from "../support/files";
import { describeOnWindows, node, tool } from "../support/platform";
import { cleanly, run } from "../support/processes";
import { resultOf, WIN32 } from "./support";

const SHOW_ARGUMENTS = "fs.writeSync(1, JSON.stringify(process.argv.slice(1)))";
const received = (words: (string | Uint8Array)[]) =>
  JSON.parse(Buffer.from(qx([...node(SHOW_ARGUMENTS), ...words])!, "latin1").toString());

describeOnWindows("an array", () => {
  test("gives the program exactly its words", () => {
    const words = [
      ...[
        "",
        " ",
        "a b",
        "\t",
        "a\nb",
        '"',
        '""',
        'a"b c',
        "'",
        "\\",
        "\\\\",
        "a\\",
        "a b\\",
        "a b\\\\",
        '\\"',
        '\\\\"x',
      ],
      ...[
        "%PATH%",
        "%",
        "!PATH!",
        "a&b",
        "& exit 3",
        "^",
        "|",
        "<in",
        ">out",
        "(",
        "*",
        "?",
        "~",
        "é€日本😀",
        "\u3000",
      ],
    ];
    expect(received(words)).toEqual(words);
  });

  test("whatever they are made of", () => {
    const word = fc.string({ unit: fc.constantFrom(...'\\\\\\""  \ta%&^é'), maxLength: 8 });
    const words = fc.sample(word, { seed: 17, numRuns: 1500 });
    expect(received(words)).toEqual(words);
  });

  test("takes bytes as UTF-8, and refuses others", () => {
    expect(received([Buffer.from("é €")])).toEqual(["é €"]);
    expect(thrownBy(() => new IO.File([...node(""), Uint8Array.of(0xe9)], "-|"))).toMatchObject({
      code: "EILSEQ",
      message: expect.stringContaining("not UTF-8"),
    });
  });

  test("fails with E2BIG if it is too long, and with ENOEXEC for what is no program", () => {
    expect([system(node("", "x".repeat(33_000))), errno.code]).toEqual([-1, "E2BIG"]);
    expect([system([fileWith("MZ, and no more", "text.exe")]), errno.code]).toEqual([-1, "ENOEXEC"]);
  });

  test.each(["run.bat", "run", "RUN.BAT", "other.cmd", "other", "run.bat. ."])(
    "does not run the batch file %s",
    (name) => {
      const script = `@echo ran> "${inFolder("ran")}"`;
      filesWith({ "run.bat": script, "other.cmd": script });
      const command = [inFolder(name), '" & echo'];
      const refusal = name.endsWith(".") ? /batch file|ENOENT/ : /it is a batch file.*as a string \(EINVAL\)/;
      expect(() => new IO.File(command, "-|")).toThrow(refusal);
      expect(() => open3(command)).toThrow(refusal);
      expect(fs.existsSync(inFolder("ran"))).toBe(false);
    },
  );

  test("and a call that does not throw gives the reason as a warning", () => {
    const command = [fileWith("@exit 4", "run.bat")];
    const results = [system(command), qx(command), exec(command), IO.File.new(command, "|-")];
    expect([results, errno.code]).toEqual([[-1, undefined, false, undefined], "EINVAL"]);
    expect(warnings).toEqual(Array(4).fill(expect.stringContaining("it is a batch file")));
    expect(system(`"${command[0]}"`)).toBe(4 << 8);
  });

  test("is looked for in the current folder and then in PATH, with an ending added", () => {
    fs.mkdirSync(inFolder("a b;c"));
    for (const name of ["a b;c/far.exe", "near.exe"]) fs.copyFileSync(process.env.ComSpec!, inFolder(name));
    const body = `const status = (name) => system([name, "/c", "exit", "5"]) >> 8;
      process.env.PATH = 'missing;;"a b;c"';
      const found = ["far", "FAR.EXE", "near", "a b;c/far", "./far"].map(status);
      process.env.NoDefaultCurrentDirectoryInExePath = "1";
      return [...found, status("near"), status("./near")];`;
    expect(resultOf(body)).toEqual([5, 5, 5, 5, -1, -1, 5]);
  });
});

describeOnWindows("a string", () => {
  test("goes to cmd.exe as it is", () => {
    process.env.PERLIO_WORD = "é€";
    const line = `"${process.execPath}" -p "process.argv[1] + process.env.PERLIO_WORD" "%PERLIO_WORD% x"&& exit 3\n`;
    expect([Buffer.from(qx(line)!, "latin1").toString(), childStatus()]).toEqual(["é€ xé€\n", 3 << 8]);
  });

  test("is refused if cmd.exe would run only a part of it", () => {
    expect([qx("echo a\necho b"), errno.code, warnings]).toEqual([
      undefined,
      "EINVAL",
      [expect.stringContaining("first line")],
    ]);
  });

  test("is ended together with its shell", () => {
    const pipe = startCommand(`"${process.execPath}" -e "console.log(); setTimeout(Date, 50000)"`, false);
    const room = Buffer.alloc(8);
    pipe.read(room, 0, 8);
    pipe.child!.kill();
    const start = performance.now();
    expect([pipe.child!.wait(), pipe.read(room, 0, 8), performance.now() - start < 40_000]).toEqual([15, 0, true]);
    pipe.release();
  });
});

describeOnWindows("a command", () => {
  test("has all of its exit code in the status", () => {
    expect([256, 0xc0000005].map((code) => system(node(`process.exit(${code | 0})`)) / 256)).toEqual([256, 0xc0000005]);
  });

  test("inherits no other handle, even one that is marked for it", () => {
    const body = `${WIN32}
      const [reader, writer] = new IO.Pipe().handles();
      win32("int SetHandleInformation(intptr_t, uint32_t, uint32_t)")(handleOf(writer.fileno()), 1, 1);
      const command = new IO.File(${JSON.stringify(tool("cat"))}, "|-");
      writer.close();
      return [new IO.Select(reader).can_read(10).length, command.close()];`;
    expect(resultOf(body)).toEqual([1, true]);
  });

  test("leaves no handle behind, whether it starts or not", () => {
    fileWith("MZ", "bad.exe");
    // Handles are given out lowest first, or else from those that were closed.
    const body = `${WIN32}
      const highest = () => Math.max(...Array.from({ length: 60 }, () => new IO.File(__filename)).map((file) =>
        [handleOf(file.fileno()), file]).map(([handle, file]) => (file.close(), handle)));
      const round = () => (qx("exit"), qx(["bad"]));
      round(); const before = highest();
      for (let n = 0; n < 12; n++) round();
      return (highest() - before) / 4;`;
    expect(resultOf(body)).toBeLessThan(12);
  });

  test("that is no longer read gets an error at its next write", () => {
    const pipe = IO.File.new(tool("yes"), "-|")!;
    expect([pipe.getline(), pipe.close(), childStatus()]).toEqual(["y\n", false, 1 << 8]);
  });

  test("has not ended its output when it writes no bytes", () => {
    const source = 'setTimeout(() => { fs.writeSync(1, ""); setTimeout(() => fs.writeSync(1, "late"), 100); }, 100)';
    expect(qx(node(source))).toBe("late");
  });

  test("with two full pipes can be read through IO.Select", () => {
    const source = 'for (const fd of [2, 1]) fs.writeFileSync(fd, "x".repeat(600000))';
    const { pid, stdin, stdout, stderr } = open3(node(source));
    const set = new IO.Select(stdout, stderr);
    let count = 0;
    while (set.count() > 0) {
      for (const pipe of set.can_read()) count += pipe.sysread(65536)!.length || (set.remove(pipe), 0);
    }
    expect([count, waitpid(pid), stdin.close(), stdout.close(), stderr.close()]).toEqual([
      1200000,
      pid,
      true,
      true,
      true,
    ]);
  });
});

describeOnWindows("exec", () => {
  test("waits for the command and ends with its status, with every file complete and no listener run", () => {
    const body = `new IO.File("z", ">:gzip").say("zipped"); process.on("exit", () => console.log("never")); say("first");
      exec("gunzip < z && exit 7"); say("never");`;
    expect(run(body)).toEqual({ status: 7, stdout: "first\nzipped\n", stderr: "" });
  });

  test("after a failure the program goes on", () => {
    expect(run('print(exec(["no-such-command"]) || errno.code)')).toEqual(cleanly("ENOENT"));
  });
});

describeOnWindows("a redirected standard handle", () => {
  test("is followed by commands, by Node's streams and by a copy of its number", () => {
    fileWith("b\na\n", "in");
    const body = `console.error("before"); STDIN.open("in", "<"); STDERR.open("errors", ">"); STDOUT.open(STDERR, ">&");
      system("sort"); console.error("console"); process.stdout.write("stream\\n"); new IO.File(1, ">&").say("copy");`;
    expect([run(body), bytesOf(inFolder("errors"))]).toEqual([
      { status: 0, stdout: "", stderr: "before\n" },
      "a\nb\nconsole\nstream\ncopy\n",
    ]);
  });

  test("and one that is closed is the null device for them", () => {
    const body = `STDIN.close(); const read = qx("cat"); STDOUT.close(); STDERR.print(read.length, system("printf x"))`;
    expect(run(body, { input: "unread" })).toEqual({ status: 0, stdout: "", stderr: "00" });
  });
});
