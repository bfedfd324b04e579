import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { inFolder } from "./files";
import { isWindows } from "./platform";

export const ROOT = path.resolve(__dirname, "../..");
export const BUILD = path.join(ROOT, "dist");

/** Writes a program that has every export of the build, and `fs`, in scope. */
export function script(body: string) {
  const file = `${inFolder()}.js`;
  fs.writeFileSync(
    file,
    `const fs = require("fs");\nObject.assign(globalThis, require(${JSON.stringify(BUILD)}));\n${body}`,
  );
  return file;
}

interface Options {
  input?: string | Buffer;
  env?: object;
  /** Within the test's folder. */
  cwd?: string;
  /** On Windows, gives the program a console that no other has. */
  ownConsole?: boolean;
}

function finish(program: string, args: string[], options: Options, windowsVerbatimArguments = false) {
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd: inFolder(options.cwd ?? "."),
    input: options.input,
    env: { ...process.env, NODE: process.execPath, ...options.env },
    encoding: "latin1",
    maxBuffer: 1 << 28,
    timeout: 50_000,
    windowsVerbatimArguments,
    windowsHide: options.ownConsole,
  });
  return { status, stdout, stderr };
}

/**
 * Runs a bash command line in the test's folder, with `$NODE` and with `$0` set to the program `body`. On Windows it goes
 * to cmd.exe, which shares with bash only quotes, `<`, `>`, `2>&1` and `&&`.
 */
export function shell(commandLine: string, body = "", options: Options = {}) {
  const file = script(body);
  if (!isWindows) return finish("bash", ["-c", commandLine, file], options);
  const line = commandLine.replaceAll("$NODE", process.execPath).replaceAll("$0", file);
  return finish("cmd.exe", ["/d", "/s", "/c", `"${line}"`], options, true);
}

export const run = (body: string, options: Options & { args?: string[] } = {}) =>
  finish(process.execPath, ["--expose-gc", script(body), ...(options.args ?? [])], options);

/** The result of a program that printed `stdout`, said nothing else, and succeeded. */
export const cleanly = (stdout: string) => ({ status: 0, stdout, stderr: "" });

/** Starts a program, to be talked to while it runs. */
export function start(body: string) {
  const child = spawn(process.execPath, [script(body)], {
    cwd: inFolder("."),
    env: process.env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  const ended = new Promise((resolve) => child.on("close", resolve));
  return {
    stdin: child.stdin,
    ended,
    /** Resolves once the output so far ends in `text`. */
    async printed(text: string) {
      while (!output.endsWith(text) && child.exitCode === null) await new Promise((resolve) => setTimeout(resolve, 5));
      return output;
    },
  };
}

/** Source for the peak memory of the program so far, in kilobytes. On Linux, `maxRSS` starts at that of the parent. */
export const PEAK_MEMORY =
  process.platform === "linux"
    ? String.raw`/VmHWM:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]`
    : "process.resourceUsage().maxRSS";

/** Source that makes the given modules fail to load. */
export const without = (...names: string[]) => `
  const Module = require("module"), load = Module._load;
  Module._load = function (name, ...rest) {
    if (${JSON.stringify(names)}.includes(name)) throw new Error("Cannot find module " + name);
    return load.call(this, name, ...rest);
  };`;
