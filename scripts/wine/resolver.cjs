// Stands in for the addon that Jest finds modules with, which needs a library of Windows that Wine 8 lacks.
// Start Node with --no-experimental-require-module, or its search may find an ES module, which Jest cannot require.
const { statSync, realpathSync } = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");

const isFile = (file) => statSync(file, { throwIfNoEntry: false })?.isFile();

class ResolverFactory {
  constructor({ extensions = [".js"] } = {}) {
    this.endings = ["", ...extensions, ...extensions.map((extension) => `${path.sep}index${extension}`)];
  }

  cloneWithOptions(options) {
    return new ResolverFactory(options);
  }

  clearCache() {}

  /** Node's own search, after one for the endings that only Jest knows. */
  sync(folder, request) {
    try {
      const isPath = request.startsWith(".") || path.isAbsolute(request);
      const file = isPath && this.endings.map((ending) => path.resolve(folder, request) + ending).find(isFile);
      return { path: file ? realpathSync(file) : createRequire(path.join(folder, "index.js")).resolve(request) };
    } catch (error) {
      return { error: error.message };
    }
  }

  async async(folder, request) {
    return this.sync(folder, request);
  }
}

module.exports = { ResolverFactory };
