/** The `ioctl` request for the number of bytes that can be read without waiting. */
export const FIONREAD = process.platform === "linux" && process.arch !== "ppc64" ? 0x541b : 0x4004667f;
