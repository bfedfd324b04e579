// Runs Node for Windows under Wine, on this checkout: node scripts/wine.mjs ARGUMENTS...
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, openSync, readFileSync, readSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fetched, fetchedNode } from "./runtimes.mjs";
import { Prefix } from "./wine/Prefix.mjs";

/** A run that prints nothing for this long has hung. The whole run has no limit, since a busy machine can triple its time. */
const LONGEST_SILENCE_MINUTES = 15;
const MOST_ATTEMPTS = 3;

const versionOf = (name) =>
  JSON.parse(readFileSync(new URL(`../node_modules/${name}/package.json`, import.meta.url))).version;
const onWindows = (path) => `Z:${path.replaceAll("/", "\\")}`;

const node = fetchedNode(22, "win-64");
// The checkout's node_modules has koffi's binary for Linux only.
const modules = fetched(`@koromix/koffi-win32-x64@${versionOf("koffi")}`);

/** Opens a file whose contents are passed on as it grows, because Node for Windows cannot write to a Unix pipe. */
function openRelay(path, onOutput) {
  const fd = openSync(path, "a+");
  let shown = 0;

  function show() {
    for (;;) {
      const chunk = Buffer.alloc(65536);
      const count = readSync(fd, chunk, 0, chunk.length, shown);
      if (count === 0) return;
      process.stdout.write(chunk.subarray(0, count));
      shown += count;
      onOutput();
    }
  }

  const timer = setInterval(show, 200);

  function close() {
    clearInterval(timer);
    show();
    closeSync(fd);
  }

  return { fd, close };
}

function startNode(prefix, output) {
  const testFolder = join(prefix.folder, "tests");
  mkdirSync(testFolder);
  return spawn("wine", [join(node, "node.exe"), ...process.argv.slice(2)], {
    env: {
      ...prefix.env,
      WINEPATH: onWindows(node),
      NODE_PATH: onWindows(modules),
      NAPI_RS_NATIVE_LIBRARY_PATH: onWindows(fileURLToPath(new URL("wine/resolver.cjs", import.meta.url))),
      PERLIO_TEST_FOLDER: onWindows(testFolder),
    },
    stdio: ["ignore", output, output],
  });
}

/** Runs the program in a new prefix. Returns its exit status, or undefined if Wine's server crashed under it. */
async function runOnce() {
  const prefix = new Prefix();
  const relay = openRelay(join(prefix.folder, "output"), () => timeLimit.refresh());
  const wine = startNode(prefix, relay.fd);
  const stop = () => wine.kill("SIGKILL");
  const timeLimit = setTimeout(() => {
    console.error(`The program under Wine has printed nothing for ${LONGEST_SILENCE_MINUTES} minutes.`);
    stop();
  }, LONGEST_SILENCE_MINUTES * 60_000);
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    await Promise.race([once(wine, "exit"), prefix.serverEnded()]);
    if (!wine.killed && !prefix.isServerRunning()) return undefined;
    return wine.exitCode ?? 128 + constants.signals[wine.signalCode ?? "SIGKILL"];
  } finally {
    stop();
    prefix.remove();
    // Closing the relay may show more output, which restarts the timer. So the timer is cleared after it.
    relay.close();
    clearTimeout(timeLimit);
    process.off("SIGINT", stop).off("SIGTERM", stop);
  }
}

/** The server of Wine 8 crashes on rare occasions, which leaves a run with no result. A run that fails is never repeated. */
async function runToResult() {
  for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
    const status = await runOnce();
    if (status !== undefined) return status;
    console.error(`Wine's server crashed in attempt ${attempt} of ${MOST_ATTEMPTS}.`);
  }
  return 1;
}

process.exitCode = await runToResult();
