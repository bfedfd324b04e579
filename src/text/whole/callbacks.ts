/** Returns `result`, unless it says that the function `name` has not finished. */
export function checkFinished<Result>(name: string, result: Result): Result {
  if (typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then !== "function") return result;
  // The rest of it may fail on a closed handle, which must not end a program that has caught this error.
  Promise.resolve(result).catch(() => undefined);
  throw new TypeError(`${name} returned a promise, so nothing was replaced; "perlio/promises" takes async functions`);
}
