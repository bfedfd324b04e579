// The runtimes that stand in for Node. Each use of these says how one differs.

export const isBun = "bun" in process.versions;
export const isDeno = "deno" in process.versions;
