import assert from "node:assert/strict";
import { createRequire } from "node:module";
import * as imported from "perlio";
import { Encode, IO, LOCK_EX, LOCK_UN, PerlIO, SEEK_END } from "perlio";
import exercise from "./exercise.cjs";

exercise({ Encode, IO, LOCK_EX, LOCK_UN, PerlIO, SEEK_END });

// Node finds the names for `import` by reading the build, so one can be missing there alone.
for (const [name, value] of Object.entries(createRequire(import.meta.url)("perlio"))) {
  assert(name in imported && imported[name] === value, `import and require disagree about ${name}`);
}
