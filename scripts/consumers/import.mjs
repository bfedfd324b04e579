import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { Encode, IO, LOCK_EX, LOCK_UN, PerlIO, SEEK_END } from "perlio";
import exercise from "./exercise.cjs";

exercise({ Encode, IO, LOCK_EX, LOCK_UN, PerlIO, SEEK_END });

// Node finds the names for `import` by reading the build, so one can be missing there alone.
const require = createRequire(import.meta.url);
for (const entry of Object.keys(require("perlio/package.json").exports).filter((key) => !key.endsWith(".json"))) {
  const specifier = `perlio${entry.slice(1)}`;
  const imported = await import(specifier);
  for (const [name, value] of Object.entries(require(specifier))) {
    assert(name in imported && imported[name] === value, `import and require disagree about ${name} of ${specifier}`);
  }
}
