// For `node --require`: makes fs-ext fail to load. A run that never asked for it proves nothing, so that run fails.
const Module = require("node:module");

const { require: realRequire } = Module.prototype;
let refused = false;

Module.prototype.require = function (name) {
  if (name !== "fs-ext") return realRequire.call(this, name);
  refused = true;
  throw Object.assign(new Error("Cannot find module 'fs-ext'"), { code: "MODULE_NOT_FOUND" });
};

process.on("exit", () => {
  if (refused) return;
  console.error("Nothing asked for fs-ext, so its absence was not tested.");
  process.exitCode = 1;
});
