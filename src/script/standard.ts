import { Descriptor } from "../sys/Descriptor";
import { bytesOfName } from "../sys/paths";
import { byteString, isWide } from "../base/strings";
import { setWarningFallback } from "../base/warnings";
import { layersOfStandard } from "../open/defaultLayers";
import { File } from "../IO/File";
import { STANDARD_NAMES, standardGlobs } from "../handle/Glob";
import { globOf } from "../IO/Handle";
import { READING, WRITING } from "../open/modes";
import { streamOn } from "../open/openStream";
import { attachStandard } from "../handle/redirect";
import { holdingSignals, isInterruption } from "../sys/interruptions";

function standardHandle(fd: number): File {
  const handle = File.new();
  const glob = globOf(handle);
  standardGlobs[fd] = glob;
  const mode = fd === 0 ? READING : WRITING;
  glob.standard = fd;
  const descriptor = new Descriptor(fd, STANDARD_NAMES[fd]);
  descriptor.moveTo(fd);
  attachStandard(glob, streamOn(descriptor, mode, layersOfStandard(fd)));
  return handle;
}

/**
 * Standard input. A read waits for input even if Node has made the descriptor non-blocking, and flushes
 * {@link STDOUT} first, so that a prompt shows. Like the other standard handles, it is not in autodie mode:
 * a failed call returns its failure value and sets {@link errno}. Perl: `STDIN`.
 *
 * @example
 * ```ts
 * import { STDIN, STDOUT } from "perlio";
 *
 * STDOUT.print("Name? ");
 * STDOUT.print("Hello, ", STDIN.getline() ?? "nobody\n");
 * ```
 * @group Scripts
 */
export const STDIN: File = standardHandle(0);

/**
 * Standard output. It is line-buffered on a terminal, and flushed when the event loop turns and at exit. If its reader
 * goes away, the program ends quietly with status 141, unless it is in autodie mode, `SIG.PIPE` is set, or `SIGPIPE` has a listener.
 * `console.log` does not use its buffer, so call `STDOUT.autoflush()` first to mix the two in order.
 *
 * @group Scripts
 */
export const STDOUT: File = standardHandle(1);

/**
 * Standard error, unbuffered. Warnings go through it.
 *
 * @group Scripts
 */
export const STDERR: File = standardHandle(2);

/** What to print for a message, so that the names in the library's part come out as their real bytes. */
function spell(message: string, scripts: number, movesBytes: boolean): string {
  const [head, tail] = [message.slice(0, scripts), bytesOfName(message.slice(scripts))];
  if (!movesBytes) return head + tail.toString();
  return (isWide(head) ? byteString(Buffer.from(head)) : head) + byteString(tail);
}

setWarningFallback((message, scripts) => {
  const writer = standardGlobs[2].stream?.writer;
  const write = (): void => writer?.putAndFlush(spell(message, scripts, writer.movesBytes));
  try {
    // The library's own warnings come from places where no signal handler may run.
    if (scripts > 0) write();
    else holdingSignals(write);
  } catch (error) {
    // A failure of standard error cannot be reported anywhere.
    if (isInterruption(error)) throw error;
  }
});
