/** The place from which `callee`, which is running, was called, if the stack shows it. */
export function callSite(callee: (...args: never[]) => unknown): { file: string; line: string } | undefined {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, callee);
  const place = /^\s*at (?:.*? \()?(.+?):(\d+):\d+\)?$/m.exec(String(trace.stack));
  return place ? { file: place[1], line: place[2] } : undefined;
}
