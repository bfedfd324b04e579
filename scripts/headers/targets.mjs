// The systems whose headers are checked, and the headers to include on each.

const include = (names) => names.split(/\s+/).map((name) => `#include <${name}>`);

const POSIX =
  include(`dlfcn.h errno.h fcntl.h limits.h netdb.h netinet/in.h netinet/tcp.h poll.h signal.h spawn.h stddef.h
  stdio.h sys/file.h sys/ioctl.h sys/mman.h sys/select.h sys/socket.h sys/stat.h sys/time.h sys/un.h sys/wait.h
  time.h unistd.h`);

export const PREAMBLES = {
  linux: ["#define _GNU_SOURCE", ...POSIX, ...include("sys/epoll.h linux/posix_acl.h linux/posix_acl_xattr.h uv.h")],
  macOS: [...POSIX, ...include("sys/acl.h")],
  windows: [
    "#define _WIN32_WINNT 0x0a00",
    "#define NTDDI_VERSION 0x0A000005",
    ...include("winsock2.h ws2tcpip.h mswsock.h afunix.h windows.h winternl.h fcntl.h stddef.h stdio.h sys/stat.h"),
  ],
};

const linux = (triple, arch) => ({ triple, system: "linux", platform: "linux", arch });
const macOS = (triple, arch) => ({ triple, system: "macOS", platform: "darwin", arch });
const windows = (triple, arch) => ({ triple, system: "windows", platform: "win32", arch });

/** `triple` is zig's name for a target. `platform` and `arch` are Node's. */
export const TARGETS = [
  macOS("aarch64-macos", "arm64"),
  macOS("x86_64-macos", "x64"),
  linux("x86_64-linux-musl", "x64"),
  linux("aarch64-linux-musl", "arm64"),
  linux("x86_64-linux-gnu", "x64"),
  linux("arm-linux-gnueabihf", "arm"),
  linux("powerpc64le-linux-gnu", "ppc64"),
  linux("s390x-linux-gnu", "s390x"),
  windows("x86_64-windows-gnu", "x64"),
  windows("aarch64-windows-gnu", "arm64"),
  windows("x86-windows-gnu", "ia32"),
];
