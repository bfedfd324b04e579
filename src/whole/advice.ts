// The errors of the text layer give advice for `openText`. `readText` takes no mode, and `editText` takes neither a mode
// nor `invalid: "replace"`, so their advice is reworded.
import { IOError } from "../base/errors";

const USE_GZIP_MODE = 'open it with the mode "r:gzip"';

const REWORDINGS = {
  readText: [[USE_GZIP_MODE, 'read it with openText(source, "r:gzip") and slurp()']],
  editText: [
    [USE_GZIP_MODE, "decompress it before you edit it"],
    [', or { invalid: "replace" }', ""],
    ['pass { invalid: "replace" } to read it all the same', "repair the file before you edit it"],
  ],
};

/** Makes the advice in `error` fit `call`, and returns the error. */
export function withAdviceFor(call: keyof typeof REWORDINGS, error: unknown): unknown {
  if (!(error instanceof IOError) || error.code !== "EILSEQ") return error;
  for (const [general, fitting] of REWORDINGS[call]) {
    error.message = error.message.replace(general, fitting);
    error.stack &&= error.stack.replace(general, fitting);
  }
  return error;
}
