import fs from "node:fs";
import * as synchronous from "../../src";
import * as promises from "../../src/promises";
import { inFolder } from "../support/files";
import { posixOnly } from "../support/platform";
import { BUILD } from "../support/processes";

export { failureOf, pause } from "../promises/support";

/** A callback for both halves: it yields each call that the asynchronous one has to await. */
export type Script = (...args: any[]) => Generator<unknown, unknown, any>;

export interface Half {
  half: string;
  readText(source: any, options?: any): Promise<string>;
  writeText(path: any, text: any, options?: any): Promise<void>;
  editText(path: any, edit: any, options?: any): Promise<boolean>;
  replaceFile(path: any, write: any, options?: any): Promise<any>;
  openText(source: any, mode?: string, options?: any): any;
  /** Makes a plain or an async function of a script. */
  callback(script: Script): (...args: any[]) => any;
  /** Makes the calls of a function of node:fs fail with the code that `faultOf` gives. A failed close has still closed. */
  injectFaults(name: string, faultOf: () => string | undefined): jest.SpyInstance;
  /** Wraps a program's source in an async function that has this half's functions in scope. */
  program(body: string): string;
}

const errorWith = (code: string) => Object.assign(new Error(code), { code });

const programWith = (entry: string) => (body: string) => `(async () => {
  const { readText, writeText, editText, replaceFile } = require(${JSON.stringify(`${BUILD}/${entry}`)});
  const attempt = async (action) => { try { await action(); console.log("done"); } catch (e) { console.log(e.message); } };
  ${body}
})();`;

export const HALVES: Half[] = [
  {
    half: "synchronous",
    readText: async (...args) => synchronous.readText(...args),
    writeText: async (...args) => synchronous.writeText(...args),
    editText: async (...args) => synchronous.editText(...args),
    replaceFile: async (...args) => synchronous.replaceFile(...args),
    openText: synchronous.openText,
    callback:
      (script) =>
      (...args) => {
        const steps = script(...args);
        let step = steps.next();
        while (!step.done) step = steps.next(step.value);
        return step.value;
      },
    injectFaults(name, faultOf) {
      const real = fs[`${name}Sync`];
      return jest.spyOn(fs as any, `${name}Sync`).mockImplementation((...args) => {
        const code = faultOf();
        if (!code) return real(...args);
        if (name === "close") real(...args);
        throw errorWith(code);
      });
    },
    program: programWith("index"),
  },
  {
    half: "asynchronous",
    readText: promises.readText,
    writeText: promises.writeText,
    editText: promises.editText,
    replaceFile: promises.replaceFile,
    openText: promises.openText,
    callback:
      (script) =>
      async (...args) => {
        const steps = script(...args);
        let step = steps.next();
        while (!step.done) {
          step = await Promise.resolve(step.value).then(
            (value) => steps.next(value),
            (error) => steps.throw(error),
          );
        }
        return step.value;
      },
    injectFaults(name, faultOf) {
      const real = fs[name];
      return jest.spyOn(fs as any, name).mockImplementation((...args: any[]) => {
        const code = faultOf();
        if (!code) return real(...args);
        const fail = () => args.at(-1)(errorWith(code));
        return name === "close" ? real(args[0], fail) : setImmediate(fail);
      });
    },
    program: programWith("promises"),
  },
];

/** In a script: makes a call that must fail, and gets over the error. */
export function* caught(action: () => unknown) {
  try {
    yield action();
  } catch {
    return;
  }
  throw new Error("nothing was thrown");
}

/** The names in the test's directory, without its programs. */
export const listing = (folder = ".") =>
  fs
    .readdirSync(inFolder(folder))
    .filter((name) => !name.endsWith(".js"))
    .sort();

export const modeOf = (path: string) => fs.statSync(path).mode & 0o7777;

export const isRoot = process.getuid?.() === 0;
export const testAsRoot = posixOnly("is about owners and modes", isRoot ? test : test.skip);

/** Root may write anything, so a program that is to be refused gives that up, once all that it needs is loaded. */
export const BECOME_USER = `
  await writeText("warm", "a"), await editText("warm", () => "b"), await replaceFile("warm", () => {});
  fs.unlinkSync("warm");
  if (process.getuid() === 0) process.setgroups([]), process.setgid(65534), process.setuid(65534);`;
