import fs from "node:fs";

const flags: Readonly<Record<string, number | undefined>> = fs.constants;

/** Picks the value for this platform. */
function byPlatform(linux: number, macOS: number): number {
  return process.platform === "linux" || process.platform === "android" ? linux : macOS;
}

/** Open for reading only. @group Constants */
export const O_RDONLY: number = fs.constants.O_RDONLY;
/** Open for writing only. @group Constants */
export const O_WRONLY: number = fs.constants.O_WRONLY;
/** Open for reading and writing. @group Constants */
export const O_RDWR: number = fs.constants.O_RDWR;
/** The bits that hold `O_RDONLY`, `O_WRONLY` or `O_RDWR`. @group Constants */
export const O_ACCMODE: number = 3;
/** Create the file if it is missing. @group Constants */
export const O_CREAT: number = fs.constants.O_CREAT;
/** With `O_CREAT`, fail if the file exists. @group Constants */
export const O_EXCL: number = fs.constants.O_EXCL;
/** Empty the file. @group Constants */
export const O_TRUNC: number = fs.constants.O_TRUNC;
/** Write at the end, wherever the position is. @group Constants */
export const O_APPEND: number = fs.constants.O_APPEND;
/** Fail with `EAGAIN` instead of waiting. 0 on Windows. @group Constants */
export const O_NONBLOCK: number = flags.O_NONBLOCK ?? 0;
/** An older name for `O_NONBLOCK`. @group Constants */
export const O_NDELAY: number = O_NONBLOCK;
/** Do not make a terminal the controlling one. 0 on Windows. @group Constants */
export const O_NOCTTY: number = flags.O_NOCTTY ?? 0;
/** Fail if the path is a symbolic link. 0 on Windows. @group Constants */
export const O_NOFOLLOW: number = flags.O_NOFOLLOW ?? 0;
/** Fail unless the path is a directory. 0 on Windows. @group Constants */
export const O_DIRECTORY: number = flags.O_DIRECTORY ?? 0;
/** Each write waits for data and metadata to be stored. 0 on Windows. @group Constants */
export const O_SYNC: number = flags.O_SYNC ?? 0;
/** Each write waits for the data to be stored. 0 on Windows. @group Constants */
export const O_DSYNC: number = flags.O_DSYNC ?? 0;
/** Leave the access time alone. 0 except on Linux. @group Constants */
export const O_NOATIME: number = flags.O_NOATIME ?? 0;
/** On Windows, open without `:crlf`. 0 elsewhere. @group Constants */
export const O_BINARY: number = process.platform === "win32" ? 0x8000 : 0;
/** On Windows, open with `:crlf`, as by default. 0 elsewhere. @group Constants */
export const O_TEXT: number = process.platform === "win32" ? 0x4000 : 0;
/** Seek from the start. @group Constants */
export const SEEK_SET: number = 0;
/** Seek from the position. @group Constants */
export const SEEK_CUR: number = 1;
/** Seek from the end. @group Constants */
export const SEEK_END: number = 2;
/** For `flock`: a shared lock. @group Constants */
export const LOCK_SH: number = 1;
/** For `flock`: an exclusive lock. @group Constants */
export const LOCK_EX: number = 2;
/** Added to `LOCK_SH` or `LOCK_EX`: return `false` instead of waiting. @group Constants */
export const LOCK_NB: number = 4;
/** For `flock`: give the lock up. @group Constants */
export const LOCK_UN: number = 8;
/** For `fcntl`: copy the descriptor. @group Constants */
export const F_DUPFD: number = 0;
/** For `fcntl`: get the descriptor's flags. @group Constants */
export const F_GETFD: number = 1;
/** For `fcntl`: set the descriptor's flags. @group Constants */
export const F_SETFD: number = 2;
/** For `fcntl`: get the `O_*` flags. @group Constants */
export const F_GETFL: number = 3;
/** For `fcntl`: set the `O_*` flags. @group Constants */
export const F_SETFL: number = 4;
/** For `fcntl`: find the record lock that is in the way. @group Constants */
export const F_GETLK: number = byPlatform(5, 7);
/** For `fcntl`: take or give up a record lock without waiting. @group Constants */
export const F_SETLK: number = byPlatform(6, 8);
/** For `fcntl`: wait for a record lock. @group Constants */
export const F_SETLKW: number = byPlatform(7, 9);
/** For `fcntl`: get the process that receives `SIGIO`. @group Constants */
export const F_GETOWN: number = byPlatform(9, 5);
/** For `fcntl`: set the process that receives `SIGIO`. @group Constants */
export const F_SETOWN: number = byPlatform(8, 6);
/** In a `struct flock`: a shared lock. @group Constants */
export const F_RDLCK: number = byPlatform(0, 1);
/** In a `struct flock`: an exclusive lock. @group Constants */
export const F_WRLCK: number = byPlatform(1, 3);
/** In a `struct flock`: no lock. @group Constants */
export const F_UNLCK: number = 2;
/** The descriptor flag that keeps it from commands. @group Constants */
export const FD_CLOEXEC: number = 1;
/** For `waitpid`: return 0 instead of waiting. @group Constants */
export const WNOHANG: number = 1;
/** For `setvbuf`: write when the buffer is full. @group Constants */
export const _IOFBF: number = 0;
/** For `setvbuf`: write at the end of each line. @group Constants */
export const _IOLBF: number = 1;
/** For `setvbuf`: write at once. @group Constants */
export const _IONBF: number = 2;
