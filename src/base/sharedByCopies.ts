/** State that all copies of the package in this thread share. The first copy that asks for `name` creates it. */
export function sharedByCopies<State>(name: string, create: () => State): State {
  const slots = process as unknown as Record<symbol, State | undefined>;
  const key = Symbol.for(`perlio.${name}`);
  slots[key] ??= create();
  return slots[key];
}
