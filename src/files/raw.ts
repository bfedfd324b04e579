// Inside the library a name is raw: a string with a character for each of its bytes, so that any name can be cut and
// joined. It is converted on the way in from a script, on the way out to one, and on the way to the system.
import { wrongType } from "../base/arguments";
import { bytesOfName, usesByteNames } from "../sys/names";
import { isPath, NOT_ASCII, scriptPath, systemPath } from "../sys/paths";
import { byteString } from "../base/strings";

export type RawName = string;

/** The name that a script means by the argument called `argument`. One with a zero byte fails with ENOENT. */
export function rawName(path: unknown, argument = "path"): RawName {
  return literalName(scriptPath(path), argument);
}

/** The same with no alias, for a name that is kept or shown. */
export function literalName(path: unknown, argument = "path"): RawName {
  if (!isPath(path)) throw wrongType(argument, "a string, a URL or a Uint8Array", path);
  const name = systemPath(path);
  if (typeof name !== "string") return byteString(name);
  return typeof path === "string" && NOT_ASCII.test(name) ? byteString(bytesOfName(name)) : rawOfText(name);
}

/** For a name that is text whatever the script has chosen, such as one from `process.env`. */
export function rawOfText(text: string): RawName {
  return NOT_ASCII.test(text) ? byteString(Buffer.from(text)) : text;
}

export function scriptName(name: RawName): string {
  return usesByteNames() || !NOT_ASCII.test(name) ? name : rawBytes(name).toString();
}

export function rawBytes(name: RawName): Buffer {
  return Buffer.from(name, "latin1");
}

export function systemName(name: RawName): string | Buffer {
  return NOT_ASCII.test(name) ? rawBytes(name) : name;
}
