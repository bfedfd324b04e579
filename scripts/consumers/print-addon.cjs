// For `node --require`: at exit, prints the first of the two addons that is loaded.
const { sep } = require("node:path");

const isLoaded = (name) => Object.keys(require.cache).some((file) => file.includes(`node_modules${sep}${name}${sep}`));

process.on("exit", () => console.log(["fs-ext", "koffi"].find(isLoaded)));
