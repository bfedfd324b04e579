// Which runtime this is. Each use of these flags has a comment that says how the runtime differs from plain Node.

export const isBun = "bun" in process.versions;
export const isDeno = "deno" in process.versions;

/** Whether Node has loaded one of its own modules. Returns `undefined` where the runtime does not say. */
export function hasLoadedBuiltIn(name: string): boolean | undefined {
  const loaded = (process as { moduleLoadList?: string[] }).moduleLoadList;
  return loaded?.length && !isBun && !isDeno ? loaded.includes(`NativeModule ${name}`) : undefined;
}

/** Whether Yarn's Plug'n'Play has replaced the functions of node:fs. */
export const hasPlugAndPlay = "pnp" in process.versions;

/** Whether Node runs with `--permission`, under which some calls throw ERR_ACCESS_DENIED. */
export const hasPermissionModel = "permission" in process;

/** Whether the permission model, if it is on, lets the program read or write `path`. */
export function mayAccess(access: "read" | "write", path: string): boolean {
  return !hasPermissionModel || process.permission.has(`fs.${access}`, path);
}
