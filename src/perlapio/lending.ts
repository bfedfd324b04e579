// Keeps a stream and the `FILE *`s on its file in step.
import { Context } from "../PerlIO/Context";
import { Stdio } from "../PerlIO/layers/stdio";
import type { Stream } from "../PerlIO/Stream";
import { CFile } from "../sys/CFile";
import { F_GETFL } from "../sys/constants";
import { IOError } from "../base/errors";
import { parseMode } from "../open/modes";
import { assemble } from "../open/assemble";

const IMPORTED = "imported FILE";

interface Loan {
  files: CFile[];
  restoreBuffering: () => void;
}

const loans = new WeakMap<Stream, Loan>();

export function streamOverFile(pointer: bigint | null, mode: string | undefined): Stream {
  const given = mode === undefined ? undefined : parseMode(mode);
  if (!pointer) throw new IOError("EBADF", "fdopen", { path: IMPORTED });
  const { file, unread } = CFile.adopt(pointer, IMPORTED);
  const { access } = given ?? parseMode(file.descriptor.control("fcntl", F_GETFL, 0));
  const device = new Stdio(new Context(IMPORTED, access), file.descriptor, file.descriptor);
  device.opened = file;
  device.unread(unread);
  return assemble(device, []);
}

export function lendNew(stream: Stream, mode: string | undefined): bigint {
  const { access } = mode === undefined ? stream.context : parseMode(mode);
  const descriptor = stream.descriptorFor("fdopen");
  stream.synchronize();
  return record(stream, CFile.over(descriptor, access));
}

export function lend(stream: Stream): bigint {
  const file = loans.get(stream)?.files.at(-1) ?? ownFile(stream);
  if (!file) return lendNew(stream, undefined);
  stream.synchronize();
  return record(stream, file);
}

export function endLoan(stream: Stream, pointer: bigint): void {
  const loan = loans.get(stream);
  const file = loan?.files.find((lent) => lent.pointer === pointer);
  if (!loan || !file) return;
  loan.files = loan.files.filter((lent) => lent !== file);
  if (loan.files.length === 0) {
    loans.delete(stream);
    loan.restoreBuffering();
  }
  file.flush();
}

function ownFile({ stack: { device } }: Stream): CFile | undefined {
  return device instanceof Stdio ? device.file : undefined;
}

function record(stream: Stream, file: CFile): bigint {
  const loan = loans.get(stream) ?? startLoan(stream);
  if (!loan.files.includes(file)) loan.files.push(file);
  return file.pointer;
}

function startLoan(stream: Stream): Loan {
  const { writer, context } = stream;
  const { buffering } = writer;
  const { readSize } = context;
  const loan: Loan = {
    files: [],
    restoreBuffering: () => {
      writer.buffering = buffering;
      context.readSize = readSize;
    },
  };
  loans.set(stream, loan);
  writer.buffering = "none";
  writer.interrupt();
  context.readSize = 1;

  const descriptor = stream.descriptorFor("fdopen");
  descriptor.shared = true;
  descriptor.beforeRelease = () => {
    const { device } = stream.stack;
    for (const file of loan.files) if (!(device instanceof Stdio && file === device.opened)) file.close();
  };
  return loan;
}
