// Fetches other runtimes into a cache outside the project, which later runs reuse.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "perlio");

/** The folder that `install` filled for `key`, now or in an earlier run. One that was left half filled is made again. */
function cached(key, install) {
  const folder = join(CACHE, createHash("sha256").update(key).digest("hex").slice(0, 12));
  const finished = `${folder}.finished`;
  if (!existsSync(finished)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(CACHE, { recursive: true });
    install(folder);
    writeFileSync(finished, `${key}\n`);
  }
  return folder;
}

/** Runs an installer, with its output on standard error, so that a caller's own can be captured. */
function run(program, args, advice = "") {
  try {
    execFileSync(program, args, { stdio: ["ignore", 2, 2] });
  } catch (error) {
    throw error.code === "ENOENT" ? new Error(`${program} is not on PATH. ${advice}`) : error;
  }
}

/** Installs npm packages, which may be for another system, and returns their node_modules. */
export function fetched(...packages) {
  const flags = ["--force", "--ignore-scripts", "--no-bin-links", "--no-audit", "--no-fund", "--loglevel=error"];
  const install = (folder) => run("npm", ["install", "--prefix", folder, ...flags, ...packages]);
  return join(cached(packages.join(" "), install), "node_modules");
}

/** Installs a package of conda-forge, for this system or for one such as "win-64", and returns its folder. */
function fromCondaForge(name, version, platform) {
  const what = ["--override-channels", "--channel", "conda-forge", ...(platform ? ["--platform", platform] : [])];
  const advice = `It fetches ${name} from conda-forge.`;
  return cached(`${name} ${version} ${platform ?? "native"}`, (folder) =>
    run("micromamba", ["create", "--quiet", "--yes", "--prefix", folder, ...what, `${name}=${version}`], advice),
  );
}

/** Installs a build of Node, and returns its folder. The program is bin/node in it, or node.exe. */
export function fetchedNode(version, platform) {
  return fromCondaForge("nodejs", version, platform);
}

/** Installs conda-forge's zig, whose C compiler comes with the headers of macOS, Linux and Windows. Returns the program. */
export function fetchedZig(version) {
  return join(fromCondaForge("zig", version), "bin", "zig");
}
