import { formatList } from "../format/sprintf";
import type { Printable } from "../format/value";
import { checkString } from "../base/arguments";
import { O_APPEND, O_CREAT, O_WRONLY } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { IOError } from "../base/errors";
import { isWide } from "../base/strings";
import { callSite } from "../base/callSite";

/**
 * Appends the caller's file and line, and what {@link sprintf} gives, to the file that the environment variable
 * `PERLIO_DEBUG` names. Without that, or in a set-id process, it does nothing. It uses no handle and leaves `errno`
 * alone, so a layer may call it at any time. A file that cannot be written is ignored. Perl: `PerlIO_debug`.
 */
export function debug(format: string, ...values: Printable[]): void {
  const path = process.env.PERLIO_DEBUG;
  if (!path || process.getuid?.() !== process.geteuid?.() || process.getgid?.() !== process.getegid?.()) return;
  const message = formatList(checkString("format", format), values);
  try {
    append(
      path,
      Buffer.concat([Buffer.from(`${caller()} `), Buffer.from(message, isWide(message) ? "utf8" : "latin1")]),
    );
  } catch (error) {
    if (!(error instanceof IOError)) throw error;
  }
}

function caller(): string {
  const site = callSite(debug);
  return site ? `${site.file}:${site.line}` : "(none):0";
}

function append(path: string, bytes: Buffer): void {
  const descriptor = Descriptor.open(path, O_WRONLY | O_CREAT | O_APPEND, 0o666);
  try {
    descriptor.write(bytes, 0, bytes.length);
  } finally {
    descriptor.release();
  }
}
