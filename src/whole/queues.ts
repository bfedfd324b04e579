// The asynchronous calls for one name take effect in the order in which they were made.
import type { Path } from "../sys/paths";
import { runAsync, type Steps } from "../sys/steps";
import type { AsyncEditor } from "./AsyncEditor";
import { checkPath } from "./options";
import { Turnstile } from "./Turnstile";
import { untilAborted } from "./untilAborted";

const writes = new Turnstile();
/** The lock alone would keep no order, and after each edit all who wait would open the new file and wait again. */
const edits = new Turnstile<AsyncEditor>();

/** Runs the steps of a `writeText` after the earlier ones for the same name. */
export async function writeInTurn(path: Path, signal: AbortSignal | undefined, steps: Steps): Promise<void> {
  const ticket = writes.join(path);
  try {
    if (ticket.turn) await untilAborted(ticket.turn, signal);
    await runAsync(steps);
  } finally {
    ticket.leave();
  }
}

/** Runs the steps of an `editText` after the earlier ones for the same name. */
export async function editInTurn(
  path: Path,
  editor: AsyncEditor,
  signal: AbortSignal | undefined,
  steps: Steps<boolean>,
): Promise<boolean> {
  const ticket = edits.join(path, editor);
  try {
    if (ticket.turn) await editor.waitBehind(ticket.current, ticket.turn, checkPath(path), signal);
    return await runAsync(steps);
  } finally {
    ticket.leave();
  }
}
