import { _IOFBF, IO } from "../../src";
import { setBuffering } from "../../src/handle/buffering";
import { open } from "../../src/promises";
import { connectionOf } from "../../src/promises/AsyncFile";

/** The two drivers of one stack. `open` gives a handle that throws, with buffers of `size`; await all its calls. */
export const DRIVERS = [
  {
    driver: "synchronous",
    async open(target: any, mode: string, size = 0): Promise<any> {
      const file = new IO.File(target, mode);
      file.setvbuf(undefined, _IOFBF, size);
      return file;
    },
  },
  {
    driver: "asynchronous",
    async open(target: any, mode: string, size = 0): Promise<any> {
      const file = await open(target, mode);
      setBuffering(connectionOf(file).driver.stream, _IOFBF, size);
      return file;
    },
  },
];

/** Each stack under each driver. */
export const onBoth = <Case extends object>(cases: Case[]) =>
  DRIVERS.flatMap((driver) => cases.map((one) => ({ ...one, ...driver })));

export async function all<T>(items: Iterable<T> | AsyncIterable<T>) {
  const list: T[] = [];
  for await (const item of items) list.push(item);
  return list;
}
