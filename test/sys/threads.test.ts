import { bytesOf, inFolder } from "../support/files";
import { EOL, isWindows, posixOnly } from "../support/platform";
import { cleanly, run } from "../support/processes";

/** A program in which `main` has `start(data)`, to run `worker` with `data`. */
const threads = (main: string, worker: string) => `
  const { Worker, isMainThread, workerData: data, parentPort } = require("worker_threads");
  const start = (workerData) => new Worker(__filename, { workerData });
  if (isMainThread) { ${main} } else { ${worker} }`;

test("what a worker opened through node:fs and closed here is not closed again when it ends", () => {
  const body = threads(
    `const worker = start(); let mine;
     worker.on("message", () => { mine = new IO.File("b", ">"); worker.postMessage(0); });
     worker.on("exit", () => print(mine.print("x"), mine.close()));`,
    `IO.Handle.new_from_fd(fs.openSync("a", "w"), "w").close(); new IO.Pipe().close();
     parentPort.postMessage(0); parentPort.once("message", () => {});`,
  );
  expect(run(body)).toEqual(cleanly("11"));
});

test.each(["file.close()", ""])("a worker that shares a handle's number leaves it open after '%s'", (ending) => {
  const body = threads(
    `const file = new IO.File("f", ">"), fd = file.fileno();
     start(fd).on("exit", () => print(file.print("main"), file.close(), IO.File.new(fd, ">&") ? "open" : errno.code));`,
    `const file = IO.Handle.new_from_fd(data, "w"); file.print("worker "); ${ending}`,
  );
  expect([run(body), bytesOf(inFolder("f"))]).toEqual([cleanly("11EBADF"), "worker main"]);
});

test("the main thread leaves a shared number open for the worker", () => {
  const body = threads(
    `const file = new IO.File("f", ">"), worker = start(file.fileno());
     worker.on("message", () => { file.close(); worker.postMessage(0); });`,
    `const file = IO.Handle.new_from_fd(data, "w"); parentPort.postMessage(0);
     parentPort.once("message", () => print(file.print("late"), file.close()));`,
  );
  expect([run(body), bytesOf(inFolder("f"))]).toEqual([cleanly("11"), "late"]);
});

test("the end of a worker does not close a number that it was only given", () => {
  const body = threads(
    `const fd = fs.openSync("f", "w"); start(fd).on("exit", () => fs.writeSync(fd, "main"));`,
    `IO.Handle.new_from_fd(data, "w").print("worker ");`,
  );
  expect([run(body), bytesOf(inFolder("f"))]).toEqual([cleanly(""), "worker main"]);
});

test("a worker's standard handles are closed and redirected for itself and its commands alone", () => {
  const body = threads(
    `start().on("exit", () => print(STDIN.getline()));`,
    `STDIN.close(); STDERR.close(); STDOUT.open("cat > log", "|-"); say("worker"); system("echo command");`,
  );
  expect([run(body, { input: "in" }), bytesOf(inFolder("log"))]).toEqual([cleanly("in"), `worker\ncommand${EOL}`]);
});

test("a worker's commands have its own PATH and environment, and it cannot exec", () => {
  const body = threads(
    `fs.mkdirSync("bin"); fs.writeFileSync(${isWindows ? '"bin/mine.cmd", "@echo %WORD%"' : '"bin/mine", "echo $WORD"'}, { mode: 0o755 }); start();`,
    `Object.assign(process.env, { PATH: "bin", WORD: "found" }); print(qx("mine"), exec("mine") || errno.code);`,
  );
  expect(run(body)).toEqual(cleanly(`found${EOL}ENOTSUP`));
});

posixOnly("on Windows the pipes stay open")("a worker that is terminated closes the pipes of its commands", () => {
  const body = threads(
    `const worker = start();
     worker.on("message", async () => {
       await worker.terminate();
       while (!fs.existsSync("ended")) await new Promise((done) => setTimeout(done, 5));
       print("the command saw the end of its input");
     });`,
    `globalThis.kept = new IO.File("cat && touch ended", "|-"); parentPort.postMessage(0); setInterval(() => {}, 1000);`,
  );
  expect(run(body)).toEqual(cleanly("the command saw the end of its input"));
});
