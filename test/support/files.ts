import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { errno, IO, onWarn } from "../../src";
import { isWindows, linuxOnly, tool } from "./platform";

/** If it is set, whoever started the run removes the tests' files, which under Wine takes longer than many a test. */
const { PERLIO_TEST_FOLDER } = process.env;

/** On macOS the temporary directory is reached through a link, and programs report its real name. */
const TEMPORARY = PERLIO_TEST_FOLDER ?? fs.realpathSync.native(os.tmpdir());

let folder: string;
let made = 0;

/** The warnings that the current test has given. */
export const warnings: string[] = [];

beforeEach(() => {
  folder = fs.mkdtempSync(path.join(TEMPORARY, "perlio-test-"));
  warnings.length = 0;
  onWarn((message) => warnings.push(message));
  errno.clear();
});

/** What to await before the test's folder is removed, which on Windows no process may be in. */
export const beforeRemoval: (() => Promise<unknown>)[] = [];

afterEach(async () => {
  jest.restoreAllMocks();
  for (const step of beforeRemoval.splice(0)) await step();
  IO.Handle.input_record_separator("\n");
  IO.Handle.output_field_separator(undefined);
  IO.Handle.output_record_separator(undefined);
  if (!PERLIO_TEST_FOLDER) fs.rmSync(folder, { recursive: true, force: true });
});

/** A path in the current test's own folder. */
export const inFolder = (name = `file-${++made}`) => path.join(folder, name);

/** Makes a file. A string stands for its bytes. */
export function fileWith(contents: string | Buffer, name?: string) {
  const file = inFolder(name);
  fs.writeFileSync(file, contents, "latin1");
  return file;
}

/** Makes files, and the folders that they are in. A name that ends in a slash is a folder. */
export function filesWith(contents: Record<string, string>) {
  for (const [name, bytes] of Object.entries(contents)) {
    fs.mkdirSync(inFolder(name.endsWith("/") ? name : path.dirname(name)), { recursive: true });
    if (!name.endsWith("/")) fileWith(bytes, name);
  }
}

/** The reading end of a pipe that gives the bytes of `file`. What fits in one needs no command, which is far quicker. */
export function pipeFrom(file: string, layers = "") {
  const bytes = fs.readFileSync(file);
  if (bytes.length > (isWindows ? 250_000 : 4096)) return IO.File.new(tool("cat", file), `-|${layers}`)!;
  using pipe = new IO.Pipe();
  const [reader, writer] = pipe.handles();
  writer.syswrite(bytes);
  return IO.File.new(reader, `<&${layers}`)!;
}

export const bytesOf = (file: string) => fs.readFileSync(file, "latin1");

export const utf8Of = (text: string) => Buffer.from(text).toString("latin1");

export function thrownBy(action: () => unknown): any {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}

export const testOnLinux = linuxOnly("uses the /proc, the devices or the calls of Linux");
