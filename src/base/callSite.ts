/** The place from which `callee`, which is running, was called, if the stack shows it. */
export function callSite(callee: (...args: never[]) => unknown): { file: string; line: string } | undefined {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, callee);
  const place = /^\s*at (?:.*? \()?(.+?):(\d+):\d+\)?$/m.exec(String(trace.stack));
  return place ? { file: place[1], line: place[2] } : undefined;
}

/** The path or URL of the file that holds this code. In an ES module bundle there is no `__filename` to say. */
export function ownFile(): string {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = 1;
    Error.prepareStackTrace = (_, [site]) => site.getFileName();
    return new Error().stack!;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
