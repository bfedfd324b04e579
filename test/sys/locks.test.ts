import { fileWith, testOnLinux } from "../support/files";
import { cleanly, run } from "../support/processes";

const COLLECT = "for (let i = 0; i < 5; i++) gc(), await new Promise((done) => setTimeout(done, 5));";
const RECORDS = `const lock = Buffer.alloc(32); lock.writeInt16LE(F_WRLCK);
  const held = () => fs.readFileSync("/proc/locks", "utf8").includes(":" + fs.statSync("f").ino + " ") ? "held " : "free ";
  const count = () => fs.readdirSync("/proc/self/fd").length;`;

test.each([
  ['new IO.File("f", ">>").flock(LOCK_EX)', "held"],
  ['const file = new IO.File("f", ">>"); file.flock(LOCK_SH); new IO.File(file, ">&"); file.close()', "held"],
  ['const file = new IO.File("f", ">>"); file.flock(LOCK_EX); file.flock(LOCK_UN)', "free"],
])("after %s and a collection, the lock is %s", (locking, state) => {
  const body = `(async () => { (() => { ${locking} })(); ${COLLECT}
    print(new IO.File("f", ">>").flock(LOCK_EX | LOCK_NB) ? "free" : "held"); })()`;
  expect(run(body)).toEqual(cleanly(state));
});

testOnLinux("a record lock outlasts the collection of its handle, which is flushed", () => {
  const body = `${RECORDS} (async () => { (() => { const file = new IO.File("f", ">"); file.fcntl(F_SETLK, lock); file.print("xy"); })();
    ${COLLECT} print(held(), fs.statSync("f").size); })()`;
  expect(run(body)).toEqual(cleanly("held 2"));
});

testOnLinux("a forgotten handle on a file with a record lock is closed only after the lock's own", () => {
  const body = `${RECORDS} (async () => { const file = new IO.File("f", ">"); (() => void new IO.File("f"))();
    file.fcntl(F_SETLK, lock); const before = count(); ${COLLECT} print(held(), before - count(), " ");
    file.close(); await 0; print(held(), before - count()); })()`;
  expect(run(body)).toEqual(cleanly("held 0 free 2"));
});

testOnLinux.each([":text", ":encoding(UTF-16)", ":gzip"])("appending under %s keeps a record lock", (layer) => {
  fileWith("", "f");
  const body = `${RECORDS} const first = new IO.File("f", ">${layer}"); first.say("old"); first.close();
    const locker = new IO.File("f", ">>"); locker.fcntl(F_SETLK, lock); const before = count();
    const file = new IO.File("f", ">>${layer}"); file.printflush("é"); print(held());
    file.close(); print(count() - before);`;
  expect(run(body)).toEqual(cleanly("held 0"));
});
