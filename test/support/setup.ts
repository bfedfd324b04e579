// Makes Windows fit for tests that are not about it.
import path from "node:path";

if (process.platform === "win32") {
  // Most are about exact bytes, so they do without the default `:crlf`, as any program can. See `DEFAULT_LAYERS`.
  process.env.PERLIO = ":perlio";
  // A line for the shell may use `cat` and the like.
  process.env.PATH = `${path.join(__dirname, "tools")};${process.env.PATH}`;
  require("./noKeepAlive.cjs");
}
