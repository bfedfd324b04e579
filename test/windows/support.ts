import { MODULES } from "../modules/support";
import { DEFAULT_LAYERS } from "../support/platform";
import { BUILD, run } from "../support/processes";

/** Source that gives a program `win32(prototype)`, a function of kernel32.dll, and `handleOf(fd)`. */
export const WIN32 = `
  const koffi = require(${JSON.stringify(require.resolve("koffi"))}), kernel = koffi.load("kernel32.dll");
  const win32 = (prototype) => kernel.func(prototype), handleOf = koffi.load(null).func("intptr_t uv_get_osfhandle(int)");`;

/** Runs the body of an async function under the platform's own layers, with every module and
 * `PROMISES`, and returns its result. */
export function resultOf(body: string, options = {}) {
  const program = `${MODULES} const PROMISES = ${JSON.stringify(`${BUILD}/promises`)};
    (async () => { ${body} })().then((result) => fs.writeSync(1, Buffer.from(JSON.stringify(result))))`;
  const { status, stdout, stderr } = run(program, { env: DEFAULT_LAYERS, ...options });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(Buffer.from(stdout, "latin1").toString());
}
