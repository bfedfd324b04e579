// Runs Node for Windows under Wine, on this checkout: node scripts/wine.mjs ARGUMENTS...
import { execFileSync, spawn, spawnSync } from "node:child_process";
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CACHE, fetched, fetchedNode } from "./runtimes.mjs";

const LONGEST_RUN_MILLISECONDS = 20 * 60_000;

const versionOf = (name) =>
  JSON.parse(readFileSync(new URL(`../node_modules/${name}/package.json`, import.meta.url))).version;
const onWindows = (path) => `Z:${path.replaceAll("/", "\\")}`;

const node = fetchedNode(22, "win-64");
// The checkout's node_modules has koffi's binary for Linux only.
const modules = fetched(`@koromix/koffi-win32-x64@${versionOf("koffi")}`);
const env = {
  ...process.env,
  WINEPREFIX: join(CACHE, "wine"),
  WINEDEBUG: "-all",
  WINEDLLOVERRIDES: "mscoree,mshtml=",
  WINEPATH: onWindows(node),
  LC_ALL: "C.UTF-8",
  NODE_PATH: onWindows(modules),
  NAPI_RS_NATIVE_LIBRARY_PATH: onWindows(fileURLToPath(new URL("wine/resolver.cjs", import.meta.url))),
};

const run = (program, ...args) => execFileSync(program, args, { env, stdio: "ignore" });
const ready = join(env.WINEPREFIX, "ready");
if (!existsSync(ready)) {
  run("wine", "wineboot", "--init");
  run("wine", "winecfg", "-v", "win10");
  run("wineserver", "--wait");
  writeFileSync(ready, "");
}

// A prefix of its own, on the same drives, gives this run a server of its own, with which all its processes end.
const scratch = mkdtempSync(join(tmpdir(), "perlio-wine-"));
for (const name of ["dosdevices", "drive_c"]) symlinkSync(join(env.WINEPREFIX, name), join(scratch, name));
for (const name of [".update-timestamp", "system.reg", "user.reg", "userdef.reg"]) {
  copyFileSync(join(env.WINEPREFIX, name), join(scratch, name));
}
env.WINEPREFIX = scratch;
mkdirSync(join(scratch, "tests"));
env.PERLIO_TEST_FOLDER = onWindows(join(scratch, "tests"));

// Node for Windows cannot write to a Unix pipe, so its output goes to a file, which is passed on as it grows.
const output = openSync(join(scratch, "output"), "a+");
let shown = 0;

function show() {
  for (let chunk, count; (count = readSync(output, (chunk = Buffer.alloc(65536)), 0, 65536, shown)); shown += count) {
    process.stdout.write(chunk.subarray(0, count));
  }
}

const timer = setInterval(show, 200);
const wine = spawn("wine", [join(node, "node.exe"), ...process.argv.slice(2)], {
  env,
  stdio: ["ignore", output, output],
  timeout: LONGEST_RUN_MILLISECONDS,
  killSignal: "SIGKILL",
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => wine.kill("SIGKILL"));
wine.on("exit", (status, signal) => {
  for (const option of ["--kill", "--wait"]) spawnSync("wineserver", [option], { env, stdio: "ignore" });
  clearInterval(timer);
  show();
  closeSync(output);
  rmSync(scratch, { recursive: true });
  process.exitCode = status ?? 128 + constants.signals[signal];
});
