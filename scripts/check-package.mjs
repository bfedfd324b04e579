// Checks the package as users get it: what is packed, and that each way to install it serves each kind of project.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { checkBundles } from "./check-bundles.mjs";
import { checkHosts } from "./check-hosts.mjs";
import { checkRuntimes } from "./check-runtimes.mjs";

const REQUIRED = [
  "package.json",
  "README.md",
  "CHANGELOG.md",
  "LICENSE",
  "docs/text.md",
  "dist/index.js",
  "dist/index.d.ts",
];
const BUILT = /^dist\/.+\.(js|js\.map|d\.ts)$|^docs\/.+\.md$/;
const PROGRAMS = ["require.cjs", "import.mjs", "out/using.cjs", "out/using.mjs"];

const root = fileURLToPath(new URL("..", import.meta.url));
const { devDependencies, exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const entries = Object.keys(exports).flatMap((key) => (key.endsWith(".json") ? [] : `perlio${key.slice(1)}`));
assert(process.env.npm_execpath, "Start this with `npm run check-package`.");
const scratch = mkdtempSync(join(tmpdir(), "perlio-package-"));

/** Returns what the command printed, and throws if it fails. */
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
const node = (cwd, ...args) => run(cwd, process.execPath, ...args);
const npm = (cwd, ...args) => node(cwd, process.env.npm_execpath, ...args);
const tool = (...args) => npm(root, "exec", "--no", "--", ...args);

function pack() {
  const [{ filename, files }] = JSON.parse(
    npm(root, "pack", "--json", "--foreground-scripts=false", "--pack-destination", scratch),
  );
  const others = files.map(({ path }) => path).filter((path) => REQUIRED.includes(path) || !BUILT.test(path));
  assert.deepEqual(others.sort(), REQUIRED.toSorted());
  const tarball = join(scratch, filename);
  tool("publint", "--strict", tarball);
  tool("attw", tarball);
  console.log(`${filename}: ${files.length} files; publint and arethetypeswrong find nothing`);
  return tarball;
}

/** Commits the working tree to a new repository, so that the git install has the same code as the tarball. */
function snapshot() {
  const repository = join(scratch, "perlio.git");
  const git = (...args) => run(root, "git", "--git-dir", repository, "--work-tree", root, ...args);
  run(scratch, "git", "init", "--bare", repository);
  git("add", "--all");
  git("-c", "user.name=check", "-c", "user.email=", "commit", "--no-gpg-sign", "--no-verify", "--message=Snapshot");
  return `git+${pathToFileURL(repository)}`;
}

/** Installs into a new project and runs the consumers there. `addon` must be the one that seeks and locks. */
function consume(label, addon, ...installArgs) {
  const project = mkdtempSync(join(scratch, "project-"));
  cpSync(join(root, "scripts/consumers"), project, { recursive: true });
  cpSync(join(project, "using.mts"), join(project, "using.cts"));
  const allTypes = entries.map((entry, index) => `export * as entry${index} from "${entry}";\n`);
  writeFileSync(join(project, "entries.mts"), allTypes.join(""));
  const manifest = { private: true, devDependencies: { "@types/node": devDependencies["@types/node"] } };
  writeFileSync(join(project, "package.json"), JSON.stringify(manifest));
  npm(project, "install", "--prefer-offline", "--no-audit", "--no-fund", ...installArgs);
  tool("tsc", "--project", project);
  for (const program of PROGRAMS) {
    const used = node(project, "--require", "./print-addon.cjs", program).trim();
    assert.equal(used, addon, `${label}: ${program} used "${used}" instead of ${addon}`);
  }
  console.log(`${label}: CommonJS, ESM and TypeScript work, through ${addon}`);
  return project;
}

function checkOldestTypeScript(project) {
  npm(project, "install", "--prefer-offline", "--no-audit", "--no-fund", "--ignore-scripts", "typescript@5.2");
  node(project, "node_modules/typescript/bin/tsc", "--noEmit");
  console.log("TypeScript 5.2 accepts the types, with skipLibCheck off");
}

try {
  // Where the checkout could not compile fs-ext, no other install can.
  const usual = existsSync(join(root, "node_modules/fs-ext/build")) ? "fs-ext" : "koffi";
  const tarball = pack();
  const project = consume("tarball", usual, tarball);
  checkOldestTypeScript(project);
  node(project, "mocked.cjs", join(root, "node_modules/mock-fs"));
  checkRuntimes(project, PROGRAMS);
  await checkBundles(project, scratch);
  await checkHosts(project, tarball, scratch, entries);
  consume("tarball, --ignore-scripts", "koffi", tarball, "--ignore-scripts");
  consume("git URL", usual, snapshot());
} catch (error) {
  console.error(error.message, error.stdout ?? "");
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
