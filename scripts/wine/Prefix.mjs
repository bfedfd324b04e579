import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CACHE } from "../runtimes.mjs";

const TEMPLATE = join(CACHE, "wine");
const SETTINGS = { WINEDEBUG: "-all", WINEDLLOVERRIDES: "mscoree,mshtml=", LC_ALL: "C.UTF-8" };

/** A temporary Wine prefix with a running server. No other run shares that server, so `remove` ends only this run's processes. */
export class Prefix {
  constructor() {
    if (!existsSync(join(TEMPLATE, "ready"))) createTemplate();
    this.folder = mkdtempSync(join(tmpdir(), "perlio-wine-"));
    this.env = envFor(this.folder);
    for (const name of ["dosdevices", "drive_c"]) symlinkSync(join(TEMPLATE, name), join(this.folder, name));
    for (const name of [".update-timestamp", "system.reg", "user.reg", "userdef.reg"]) {
      copyFileSync(join(TEMPLATE, name), join(this.folder, name));
    }
    // The server outlives its last program by a minute. So if it is gone sooner, it has crashed.
    execFileSync("wineserver", ["--persistent=60"], { env: this.env, stdio: "ignore" });
  }

  /** Resolves when the server has ended, for any reason. */
  serverEnded() {
    return once(spawn("wineserver", ["--wait"], { env: this.env, stdio: "ignore" }), "exit");
  }

  isServerRunning() {
    return this.#tellServer("--kill=0").status === 0;
  }

  /** Ends the server and every program in the prefix, and deletes the folder. */
  remove() {
    if (this.isServerRunning()) {
      this.#tellServer("--kill");
      this.#tellServer("--wait");
    } else {
      killProcessesOf(this.folder);
    }
    rmSync(this.folder, { recursive: true, maxRetries: 5 });
  }

  #tellServer(option) {
    return spawnSync("wineserver", [option], { env: this.env, stdio: "ignore" });
  }
}

function envFor(folder) {
  return { ...process.env, ...SETTINGS, WINEPREFIX: folder };
}

function createTemplate() {
  const run = (program, ...args) => execFileSync(program, args, { env: envFor(TEMPLATE), stdio: "ignore" });
  run("wine", "wineboot", "--init");
  run("wine", "winecfg", "-v", "win10");
  run("wineserver", "--wait");
  writeFileSync(join(TEMPLATE, "ready"), "");
}

/** Programs whose server has crashed wait for ever. Only their environment tells which prefix they belong to. */
function killProcessesOf(folder) {
  if (process.platform !== "linux") return;
  for (const pid of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    unlessGoneOrForeign(() => {
      if (environmentOf(pid).includes(`WINEPREFIX=${folder}`)) process.kill(Number(pid), "SIGKILL");
    });
  }
}

/** Asks every thread, because a process whose first thread has ended shows no environment of its own. */
function environmentOf(pid) {
  const ofThread = (thread) => readFileSync(`/proc/${pid}/task/${thread}/environ`, "utf8").split("\0");
  return readdirSync(`/proc/${pid}/task`).flatMap((thread) => unlessGoneOrForeign(() => ofThread(thread)) ?? []);
}

/** Returns the result of `action`, or undefined if its process has ended or is another user's. */
function unlessGoneOrForeign(action) {
  try {
    return action();
  } catch (error) {
    if (["ENOENT", "ESRCH", "EACCES", "EPERM"].includes(error.code)) return undefined;
    throw error;
  }
}
