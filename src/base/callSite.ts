const ABSOLUTE = /^(?:[\\/]|[a-z]:[\\/]|file:)/i;

/** The file and line that called the running function `callee`, if the stack shows them. */
export function callSite(callee: (...args: never[]) => unknown): { file: string; line: string } | undefined {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, callee);
  const place = /^\s*at (?:.*? \()?(.+?):(\d+):\d+\)?$/m.exec(String(trace.stack));
  return place ? { file: place[1], line: place[2] } : undefined;
}

/**
 * The path or URL of the file that holds this code. The stack is asked first, because a bundle may have no
 * `__filename`, or a false one, as under Turbopack.
 */
export function ownFile(): string {
  const inStack = fileInStack();
  return (inStack && ABSOLUTE.test(inStack)) || typeof __filename !== "string" ? String(inStack) : __filename;
}

function fileInStack(): string | undefined {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  // Under --frozen-intrinsics `Error` cannot be changed, so the stack must be read as text.
  if (Object.isFrozen(Error)) return typeof __filename === "string" ? undefined : callSite(fileInStack)?.file;
  try {
    Error.stackTraceLimit = 1;
    Error.prepareStackTrace = (_, [site]) => site.getFileName();
    return new Error().stack;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
