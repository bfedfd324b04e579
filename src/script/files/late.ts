export { fileTest } from "./fileTest";
export { chmod, chown, lstat, stat, utime } from "./attributes";
export { chdir, link, mkdir, readlink, rename, rmdir, symlink, unlink } from "./operations";
export { glob } from "./glob";
export { useByteNames } from "./useByteNames";
