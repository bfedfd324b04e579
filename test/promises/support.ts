import { execFileSync } from "node:child_process";
import { inFolder } from "../support/files";
import { BUILD, shell } from "../support/processes";

export const pause = (milliseconds = 20) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error("it did not reject")),
    (error) => error,
  );

export function fifo() {
  const path = inFolder();
  execFileSync("mkfifo", [path]);
  return path;
}

/** Runs the body of an async function that has the asynchronous exports in scope, in place of those of the same name. */
export const runAsync = (body: string, commandLine = '"$NODE" --expose-gc "$0"', options = {}) =>
  shell(
    commandLine,
    `const { open, openText, readText, writeText, editText, replaceFile, follow } = require(${JSON.stringify(`${BUILD}/promises`)});
    const pause = (milliseconds = 20) => new Promise((resolve) => setTimeout(resolve, milliseconds));
    (async () => {\n${body}\n})();`,
    options,
  );
