// Runs consumers/everything.mjs on the installed package, in the hosts that change how Node or its modules behave.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { CACHE, fetched, fetchedNode } from "./runtimes.mjs";

const ROUTE = `import { useEverything } from "../everything.mjs";
export const dynamic = "force-dynamic";
export const GET = async () => new Response(await useEverything(process.env.TMPDIR));
`;

/** Serves the built application on a free port of this machine, and saves its answer to one request. */
const SERVER = `const app = require("next")({ dev: false });
app.prepare().then(() => {
  const server = require("node:http").createServer(app.getRequestHandler());
  server.listen(0, "127.0.0.1", async () => {
    const response = await fetch("http://127.0.0.1:" + server.address().port);
    require("node:fs").writeFileSync("answer", await response.text());
    process.exit();
  });
});
`;

async function run(program, args, { cwd, env }) {
  const { stdout } = await promisify(execFile)(program, args, {
    cwd,
    env: { ...process.env, ...env },
    timeout: 300_000,
  });
  return stdout;
}

/** Makes a directory with these files, and with the consumers that hosts run. */
function newProject({ project, scratch }, files) {
  const directory = mkdtempSync(join(scratch, "host-"));
  for (const name of ["everything.mjs", "hosted.mjs"]) cpSync(join(project, name), join(directory, name));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), text);
  }
  return directory;
}

async function frozenIntrinsics({ project, env }) {
  const output = await run(process.execPath, ["--frozen-intrinsics", "hosted.mjs"], { cwd: project, env });
  assert.equal(output, "done\n");
}

async function permissionModel({ project, scratch, env }) {
  const writeOnly = mkdtempSync(join(scratch, "logs-"));
  const ownFiles = [`--allow-fs-read=${project}`, `--allow-fs-read=${env.TMPDIR}`, `--allow-fs-write=${env.TMPDIR}`];
  const everything = ["--allow-fs-read=*", "--allow-fs-write=*", "--allow-addons", "--allow-child-process"];
  const ownFlag = process.allowedNodeEnvironmentFlags.has("--permission")
    ? "--permission"
    : "--experimental-permission";
  const nodes = [[process.execPath, ownFlag]];
  if (process.platform !== "win32") nodes.push([join(fetchedNode(24), "bin/node"), "--permission"]);
  for (const [node, flag] of nodes) {
    assert.equal(await run(node, [flag, ...ownFiles, "hosted.mjs", "plain"], { cwd: project, env }), "done\n");
    const confined = [
      flag,
      ...ownFiles,
      `--allow-fs-write=${writeOnly}`,
      join(project, "confined.mjs"),
      env.TMPDIR,
      writeOnly,
    ];
    assert.equal(await run(node, confined, { cwd: scratch, env: { TMPDIR: scratch } }), "done\n");
    assert.equal(await run(node, [flag, ...everything, "hosted.mjs"], { cwd: project, env }), "done\n");
  }
}

async function yarn(setting) {
  const manifest = { private: true, dependencies: { perlio: `file:${setting.tarball}` } };
  const cwd = newProject(setting, { "package.json": JSON.stringify(manifest), "yarn.lock": "" });
  const registry = await run(process.execPath, [process.env.npm_execpath, "config", "get", "registry"], { cwd });
  const env = {
    ...setting.env,
    YARN_NODE_LINKER: "pnp",
    YARN_NPM_REGISTRY_SERVER: registry.trim(),
    YARN_GLOBAL_FOLDER: join(CACHE, "yarn"),
    YARN_ENABLE_TELEMETRY: "0",
    YARN_ENABLE_IMMUTABLE_INSTALLS: "0",
    YARN_ENABLE_SCRIPTS: "0",
  };
  const program = join(fetched("@yarnpkg/cli-dist@4"), "@yarnpkg/cli-dist/bin/yarn.js");
  await run(process.execPath, [program, "install"], { cwd, env });
  assert.equal(await run(process.execPath, [program, "node", "hosted.mjs"], { cwd, env }), "done\n");
}

async function next(setting) {
  const cwd = newProject(setting, {
    "package.json": JSON.stringify({ private: true }),
    "next.config.mjs": 'export default { serverExternalPackages: ["koffi"] };\n',
    "app/route.js": ROUTE,
    "server.cjs": SERVER,
  });
  const env = { ...setting.env, NEXT_TELEMETRY_DISABLED: "1" };
  const flags = ["--prefer-offline", "--no-audit", "--no-fund", "--ignore-scripts"];
  const packages = [setting.tarball, "next@16", "react@19", "react-dom@19"];
  await run(process.execPath, [process.env.npm_execpath, "install", ...flags, ...packages], { cwd, env });
  await run(process.execPath, ["node_modules/next/dist/bin/next", "build", "--turbopack"], { cwd, env });
  await run(process.execPath, ["server.cjs"], { cwd, env });
  assert.equal(readFileSync(join(cwd, "answer"), "utf8"), "done");
}

const HOSTS = {
  "node --frozen-intrinsics": frozenIntrinsics,
  "node --permission": permissionModel,
  "Yarn 4 with Plug'n'Play": yarn,
  "Next.js 16 with Turbopack": next,
};

/** `project` has the consumers, and the package installed from `tarball`. `entries` are its entry points. */
export async function checkHosts(project, tarball, scratch, entries) {
  const program = readFileSync(join(project, "everything.mjs"), "utf8");
  for (const entry of entries) assert(program.includes(` from "${entry}";`), `everything.mjs does not use ${entry}`);
  const checks = Object.entries(HOSTS).map(async ([label, check]) => {
    await check({ project, tarball, scratch, env: { TMPDIR: mkdtempSync(join(scratch, "work-")) } });
    console.log(`${label}: every entry point works`);
  });
  // None may still be running when the caller removes `scratch`.
  await Promise.allSettled(checks);
  await Promise.all(checks);
}
