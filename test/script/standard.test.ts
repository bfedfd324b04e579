import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { text } from "node:stream/consumers";
import ts from "typescript";
import { bytesOf, fileWith, inFolder, testOnLinux, utf8Of } from "../support/files";
import { EOL, isWindows, posixOnly, skipping } from "../support/platform";
import { cleanly, run, script, shell, start } from "../support/processes";

const hasScript = process.platform === "linux" && spawnSync("script", ["-V"]).status === 0;
const testOnTerminal = hasScript ? test : skipping(test, "needs the script command of Linux");

/** On Windows a redirected handle has a number of its own. */
const STDOUT_NUMBER = isWindows ? "\\d+" : "1";

describe("STDIN", () => {
  posixOnly("is about the O_NONBLOCK that Node sets")(
    "waits for a late line after process.stdin was touched, without spinning",
    () => {
      const body = `process.stdin; let reads = 0; const { readSync } = fs;
      fs.readSync = (...args) => (args[0] === 0 && reads++, readSync(...args));
      print(STDIN.getline(), reads <= 2);`;
      expect(shell('(sleep 0.7; echo late) | "$NODE" "$0"', body)).toEqual(cleanly("late\n1"));
    },
  );

  test.each([
    ["STDIN", "utf8", "\n"],
    ['(STDIN.binmode(":crlf:encoding(UTF-8)"), STDIN)', "utf8", "\r\n"],
    ['(STDIN.binmode(":encoding(UTF-16LE):crlf"), STDIN)', "utf16le", "\r\n"],
    ["openText(STDIN)", "utf8", "\n"],
    ["openText(STDIN)", "utf8", "\r"],
    ["openText(STDIN)", "utf16le", "\r\n"],
    ["ARGV", "utf8", "\n"],
  ] as const)("%s yields each %s line as it arrives, after showing the prompt", async (handle, encoding, newline) => {
    const program = start(`for (const line of ${handle}) print("<", line, ">");`);
    program.stdin.write(Buffer.from(`ab${newline}`, encoding));
    expect(await program.printed(">")).toBe("<ab\n>");
    program.stdin.write(Buffer.from(`c${newline}`, encoding));
    expect(await program.printed("c\n>")).toBe("<ab\n><c\n>");
    program.stdin.end();
    expect(await program.ended).toBe(0);
  });

  test("leaves the rest of a file to the next program", () => {
    const input = fs.openSync(fileWith("1\n2\n3\n"), "r");
    const program = script('print("got ", STDIN.getline())');
    const { stdout } = spawnSync(process.execPath, [program], { stdio: [input], env: process.env });
    expect([`${stdout}`, fs.readFileSync(input, "latin1")]).toEqual(["got 1\n", "2\n3\n"]);
    fs.closeSync(input);
  });

  test('"-" shares its buffer, and closing it leaves it open', () => {
    const body = `const dash = IO.File.new("-"); print(STDIN.getline(), dash.getline()); dash.close(); print(STDIN.getline());`;
    expect(run(body, { input: "1\n2\n3\n" })).toEqual(cleanly("1\n2\n3\n"));
  });
});

describe("STDOUT", () => {
  const TEXT = "é€".repeat(40_000);
  const PRINT = `process.stdout; STDOUT.binmode(":utf8"); for (let i = 0; i < 40000; i++) print("é€");`;

  posixOnly("is about the O_NONBLOCK that Node sets").each([
    ["process.exit", "process.exit(0)"],
    ["an uncaught exception", "throw new Error()"],
  ])("every byte reaches a slow pipe after %s", (_, ending) => {
    expect(shell('"$NODE" "$0" | (sleep 0.4; cat)', PRINT + ending).stdout).toBe(utf8Of(TEXT));
  });

  posixOnly("is about the O_NONBLOCK that Node sets")("syswrite writes everything to a slow pipe", () => {
    const body = `process.stdout; STDERR.print(STDOUT.syswrite("x".repeat(200000)))`;
    expect(shell('"$NODE" "$0" | (sleep 0.3; wc -c)', body)).toMatchObject({ stderr: "200000" });
  });

  const FLOOD = "for (let i = 0; i < 1e6; i++) if (!say(i)) { STDERR.print(errno.code); break; }";

  /** Runs a program whose reader goes before it gets its input. */
  async function withNoReader(body: string) {
    const child = spawn(process.execPath, [script(`STDIN.getline(); ${body}`)], {
      cwd: inFolder("."),
      env: process.env,
    });
    await once(child.stdout.destroy(), "close");
    child.stdin.end();
    const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
    return { status, stderr };
  }

  test("ends quietly with 141 when its reader goes, and other files are flushed", async () => {
    expect(await withNoReader(`new IO.File("log", ">").say("kept"); ${FLOOD}`)).toEqual({ status: 141, stderr: "" });
    expect(bytesOf(inFolder("log"))).toBe("kept\n");
  });

  test("ends with 141 when the last flush finds no reader", async () => {
    expect(await withNoReader('say("x")')).toEqual({ status: 141, stderr: "" });
  });

  test.each([
    ["a SIGPIPE listener", `process.on("SIGPIPE", () => {}); ${FLOOD}`],
    ["autodie", `STDOUT.autodie(); try { ${FLOOD} } catch (error) { STDERR.print(error.code); }`],
  ])("gets EPIPE with %s", async (_, body) => {
    expect(await withNoReader(body)).toEqual({ status: 0, stderr: "EPIPE" });
  });

  test("is flushed each time the event loop turns", async () => {
    const program = start(`print("one"); process.stdin.on("data", () => print("two"));`);
    expect(await program.printed("one")).toBe("one");
    program.stdin.write("x");
    expect(await program.printed("two")).toBe("onetwo");
    program.stdin.end();
    await program.ended;
  });

  const ORDER = `print("a\\nb"); STDERR.print("E"); fs.writeSync(1, "|");`;

  test("is fully buffered on a pipe, and STDERR not at all", () => {
    expect(shell('"$NODE" "$0" 2>&1', ORDER)).toEqual(cleanly("E|a\nb"));
  });

  testOnTerminal("is line-buffered on a terminal", () => {
    expect(shell('script -qec "$NODE $0" /dev/null', ORDER).stdout).toBe("a\r\nE|b");
  });

  test("reopened, it moves descriptor 1 for commands and console.log, and a saved dup restores it", () => {
    const body = `say("before"); STDOUT.binmode(":crlf");
      const saved = new IO.File(STDOUT, ">&");
      say(STDOUT.open("no/such", ">") || "still here");
      STDOUT.open("log", ">");
      say("fd ", STDOUT.fileno());
      new IO.File("echo child", "|-").close();
      console.log("console");
      STDOUT.open(saved, ">&");
      say("after");`;
    expect(run(body)).toEqual(cleanly("before\nstill here\r\nafter\r\n"));
    expect(bytesOf(inFolder("log"))).toMatch(new RegExp(`^fd ${STDOUT_NUMBER}\r\nchild${EOL}console\n$`));
  });

  test("can be captured in memory, closed and reopened", () => {
    const body = `const saved = new IO.File(STDOUT, ">&"), ref = { value: "" };
      STDOUT.close();
      const other = new IO.File("other", ">");
      STDOUT.open(ref, ">"); print("captured");
      STDOUT.open(saved, ">&"); print(ref.value, " ", other.fileno() > 2, STDOUT.fileno());`;
    expect(run(body)).toEqual(cleanly(expect.stringMatching(`^captured 1${STDOUT_NUMBER}$`)));
  });

  test.each([
    'STDOUT.open("sleep 0.2 && sort > out", "|-")',
    'STDOUT.open(new IO.File("sleep 0.2 && sort > out", "|-"), ">&")',
  ])("the exit waits for the command after %s", (redirect) => {
    expect(shell('"$NODE" "$0" && cat out', `${redirect}; say("b"); say("a");`)).toEqual(cleanly("a\nb\n"));
  });

  test("select redirects the free functions", () => {
    const body = `const old = select(STDERR); printf("%03d", 7); say("!"); select(old); print(select() === STDOUT)`;
    expect(run(body)).toEqual({ status: 0, stdout: "1", stderr: "007!\n" });
  });
});

describe("the exit", () => {
  test("flushes what a later exit listener prints", () => {
    const body = `const log = new IO.File("log", ">"); log.print(1); process.on("exit", () => { log.print(2); print(3); }); process.exit()`;
    expect(run(body)).toEqual(cleanly("3"));
    expect(bytesOf(inFolder("log"))).toBe("12");
  });

  test.each(["", "process.exit()", "throw new Error()"])(
    "flushes the files of a worker that ends by '%s'",
    (ending) => {
      const body = `const { Worker, isMainThread } = require("worker_threads");
      if (isMainThread) new Worker(__filename).on("error", () => {}).on("exit", () => print(fs.readFileSync("log")));
      else { new IO.File("log", ">:utf8").print("kept"); ${ending} }`;
      expect(run(body)).toEqual(cleanly("kept"));
    },
  );

  testOnLinux.each([
    'new IO.File("/dev/full", ">:encoding(UTF-8)").print("x")',
    'STDOUT.open("/dev/full", ">"); print("x")',
  ])("reports a failed flush after %s", (body) => {
    const { status, stderr } = run(`${body}; process.exit(0)`);
    expect([status, stderr]).toEqual([
      1,
      "Unable to flush at exit: /dev/full: write failed: No space left on device (ENOSPC)\n",
    ]);
  });
});

describe("die and warn", () => {
  test.each([
    ['say("out"); die("no ", 1, "\\n")', 255, "no 1\n"],
    ['say("out"); IO.File.new("nope", "<") ?? die(`nope: ${errno}\\n`)', 2, "nope: No such file or directory\n"],
    ['say("out"); IO.File.new("exit 3", "-|").close() || die("failed\\n")', 3, "failed\n"],
    [
      'say("out"); try { fs.rmdirSync("nope") } catch (error) { errno.set(error); die(`${errno}\\n`) }',
      2,
      "No such file or directory\n",
    ],
    ['say("out"); errno.set("EACCES"); die(+errno, "\\n")', 13, "13\n"],
    ['say("out"); errno.set(17); die(errno.code, "\\n")', 17, "EEXIST\n"],
    ['say("out"); errno.set(17); errno.set(0); die("none\\n")', 255, "none\n"],
    ['say("out"); errno.set(new RangeError("a bug"))', 1, expect.stringMatching(/TypeError: error must be[^]*a bug/)],
    ['say("out"); (async () => die("late\\n"))()', 255, "late\n"],
    ['say("out"); die("traced")', 255, expect.stringMatching(/^Error: traced\n +at .*file-\d+\.js/)],
    ['say("out"); process.on("uncaughtException", (error) => warn(error.message)); die("caught\\n")', 0, "caught\n"],
    ['say("out"); warn("here")', 0, expect.stringMatching(/^here at .*file-\d+\.js line 3\.\n$/)],
    [
      'say("out"); try { die("x") } catch {} throw new RangeError("other")',
      1,
      expect.stringContaining("RangeError: other"),
    ],
  ])("%s", (body, status, stderr) => expect(run(body)).toEqual({ status, stdout: "out\n", stderr }));

  testOnLinux("die ends the program as usual when `using` then fails to close the handle", () => {
    const { outputText } = ts.transpileModule(
      `using out = IO.File.new("/dev/full", ">");
       using folder = IO.File.new(".", "<");
       folder.getline();
       out.printflush("x") || die(\`no room: \${errno}\\n\`);`,
      { compilerOptions: { target: ts.ScriptTarget.ES2022 } },
    );
    expect(run(outputText)).toEqual({
      status: 28,
      stdout: "",
      stderr: expect.stringMatching(/^no room: No space left on device\nUnable to close properly: .dev.full.*\n$/),
    });
  });
});

test("a mode with b moves bytes after useOpen", () => {
  fileWith("\xc3\xa9", "text");
  const body = `useOpen(":utf8"); for (const mode of ["r", "rb"]) say(new IO.File("text", mode).slurp().length);`;
  expect(run(body)).toEqual(cleanly("1\n2\n"));
});

describe("ARGV", () => {
  const ODD = isWindows ? "echo x&" : "echo x|";
  beforeEach(() =>
    Object.entries({ a: "1\n2", b: "3\n", empty: "", [ODD]: "odd\n" }).forEach(([name, text]) => fileWith(text, name)),
  );

  test("skips a directory with a warning, and reads the files after it", () => {
    expect(shell('"$NODE" "$0" b . a', "print(ARGV.getline(), ARGV.getline(), [...ARGV]);")).toEqual({
      status: 0,
      stdout: "3\n1\n2",
      stderr: "Can't open .: Is a directory.\n",
    });
  });
  const LIST =
    'for (const line of ARGV) { say(ARGV.filename, ":", ARGV.input_line_number(), ":", chomp(line), ARGV.eof() && "$"); ';

  test("reads each name in turn, and skips what cannot be opened", () => {
    expect(shell(`"$NODE" "$0" a missing empty - "${ODD}" b`, `${LIST} }`, { input: "in\n" })).toEqual({
      status: 0,
      stdout: `a:1:1\na:2:2$\n-:3:in$\n${ODD}:4:odd$\nb:5:3$\n`,
      stderr: "Can't open missing: No such file or directory.\n",
    });
  });

  test("close starts the line numbers again", () => {
    const body = `${LIST} if (ARGV.eof()) ARGV.close(); }`;
    expect(shell('"$NODE" "$0" a b', body, { input: "unread\n" })).toEqual(cleanly("a:1:1\na:2:2$\nb:1:3$\n"));
  });

  test("files can be set, and every way to read crosses them", () => {
    const body = `for (const read of [() => ARGV.getlines(), () => [...ARGV.lines()], () => ARGV.slurp()]) {
      ARGV.files = ["a", "empty", "b"]; say(JSON.stringify(read())); }`;
    expect(run(body)).toEqual(cleanly('["1\\n","2","3\\n"]\n["1","2","3"]\n"1\\n23\\n"\n'));
  });

  test("after the end it stays at the end", () => {
    const body = `ARGV.getlines(); print(ARGV.getline(), ARGV.getc(), ARGV.eof(), [...ARGV].length, errno.code)`;
    expect(shell('"$NODE" "$0" b', body)).toEqual(cleanly("10"));
  });
});
