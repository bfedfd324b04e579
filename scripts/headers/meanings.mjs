// What the constants in the source stand for in C. No value is written here: each is read from the source.
//
// A constant in src/sys that is not listed must have C's own name, and so must each key of a table of numbers. A table
// of tables holds structures by their C names, each with its `size` and the offsets of fields. A listed one has:
//
//   null            it is the library's own choice, or is not used on this system
//   a string        the C expression that it must equal
//   structure()     it is a layout
//   a function      is given the value and the target, and returns C conditions
//   an object       a meaning for each key of the table that needs one
//   on()            one of the above for each system, where undefined means C's own name

const on = (linux, macOS, windows) => ({ bySystem: { linux, macOS, windows } });
const onLinux = (meaning) => on(meaning, null, null);
const onPosix = (meaning) => on(meaning, meaning, null);
const structure = (name, fields = {}) => ({ structure: name, fields });
const roomFor =
  (...types) =>
  (size) =>
    types.map((type) => `sizeof(${type}) <= ${size}`);
const each = (names, meaning) => Object.fromEntries(names.split(" ").map((name) => [name, meaning]));
const own = (names) => each(names, null);

/** For a table from Win32's error numbers to POSIX names. `errors` names the errors in the order of their numbers. */
const errorNumbers =
  (...errors) =>
  (table) =>
    Object.keys(table).map((number, index) => `${errors[index]} == ${number}`);

const timesOf = (size) => [
  `sizeof(struct timeval) == 2 * ${size} && offsetof(struct timeval, tv_usec) == ${size}`,
  `sizeof(struct timespec) == 2 * ${size} && offsetof(struct timespec, tv_nsec) == ${size}`,
  `offsetof(struct itimerval, it_value) == 2 * ${size}`,
];

/** Time limits and sizes of buffers, which the library chooses. */
export const isOwnByName = (name) => /_(MILLI)?SECONDS$|^(LONGEST|LARGEST|MOST|SMALLEST|USUAL)_/.test(name);

export const MEANINGS = {
  "base/linuxErrors.ts": {
    LINUX_ERRORS: onLinux((errors) => errors.flatMap((error, number) => (error ? [`${error[0]} == ${number}`] : []))),
  },
  "async/channels/PipeChannel.ts": { PIPE_BUF: onPosix("PIPE_BUF") },
  "files/glob.ts": { SIGNED_CHAR: (isSigned) => `((char)-1 < 0) == ${Number(isSigned)}` },
  "files/users.ts": { READ: onPosix("R_OK"), WRITE: onPosix("W_OK"), EXECUTE: onPosix("X_OK") },
  "files/access/Access.ts": { SET_USER: onPosix("S_ISUID"), SET_GROUP: onPosix("S_ISGID"), STICKY: onPosix("S_ISVTX") },
  "files/access/attributes.ts": { GONE: on(null, (codes) => `ENOATTR == ${codes.at(-1).slice(1)}`, null) },
  "files/access/posixAcl.ts": {
    LINUX_ACL: onLinux({}),
    LINUX_ACL_LAYOUTS: onLinux({
      posix_acl_xattr_header: structure("struct posix_acl_xattr_header"),
      posix_acl_xattr_entry: structure("struct posix_acl_xattr_entry"),
    }),
  },
  "files/replace/destination.ts": { W_OK: onPosix("W_OK") },

  "sys/blocking.ts": { PIPE_BUF: onPosix(), ...own("TERMINAL_ROOM") },
  "sys/CFile.ts": own("RESCUE_SIZE"),
  "sys/constants.ts": {
    ...each("O_BINARY O_TEXT", on(null, null)),
    // musl adds O_PATH, which is no mode of a file that moves data.
    O_ACCMODE: "O_RDONLY | O_WRONLY | O_RDWR",
    ...each("LOCK_SH LOCK_EX LOCK_NB LOCK_UN F_DUPFD F_GETFD F_SETFD F_GETFL F_SETFL F_GETLK F_SETLK", onPosix()),
    ...each("F_SETLKW F_GETOWN F_SETOWN F_RDLCK F_WRLCK F_UNLCK FD_CLOEXEC WNOHANG _IOFBF _IOLBF _IONBF", onPosix()),
  },
  "sys/Descriptor.ts": own("REREAD_SIZE"),
  "sys/holds.ts": { LAST_STANDARD: onPosix("STDERR_FILENO") },
  "sys/libuvLoop.ts": { UV_RUN_NOWAIT: onLinux() },
  "sys/Mapping.ts": { ...each("PROT_READ MAP_SHARED", onPosix()), ...own("WINDOW") },
  "sys/native.ts": {
    // The code for timers and time limits lays a time out as two fields of this size.
    POINTER_SIZE: (size, { system }) => [`sizeof(void *) == ${size}`, ...(system === "windows" ? [] : timesOf(size))],
  },
  "sys/poll.ts": own("INTERESTS"),
  "sys/pollEvents.ts": {
    ...each("POLLIN POLLPRI POLLOUT POLLERR POLLHUP POLLNVAL POLLRDNORM POLLRDBAND POLLWRNORM POLLWRBAND", onPosix()),
  },
  "sys/recordLocks.ts": { OPEN_FILE_LOCKS: onPosix(), ...own("LOCKING_REQUESTS") },
  "sys/SignalLoop.ts": { UV_SIGNAL: onLinux() },

  "sys/sockets/addresses.ts": { LONGEST_HOST: (size) => `INET6_ADDRSTRLEN + 32 <= ${size}` },
  "sys/sockets/constants.ts": {
    ...own("NO_SUCH_OPTION"),
    ...each("SO_PASSCRED SO_PEERCRED SO_PROTOCOL SO_DOMAIN", onLinux()),
    ...each("SO_REUSEPORT MSG_EOR MSG_NOSIGNAL", onPosix()),
    SHUT_RD: on(undefined, undefined, "SD_RECEIVE"),
    SHUT_WR: on(undefined, undefined, "SD_SEND"),
    SHUT_RDWR: on(undefined, undefined, "SD_BOTH"),
    MSG_DONTWAIT: on(
      undefined,
      undefined,
      (bit) => `!(${bit} & (MSG_OOB | MSG_PEEK | MSG_DONTROUTE | MSG_WAITALL | MSG_PUSH_IMMEDIATE | MSG_INTERRUPT))`,
    ),
    // musl still has the number of older kernels. Linux takes any, and cuts it to its own limit.
    SOMAXCONN: on((length) => `SOMAXCONN <= ${length}`),
  },
  "sys/sockets/Endpoint.ts": own("OPTION_ROOM NO_LIMITS"),
  "sys/sockets/lookupInPool.ts": { UV_GETADDRINFO: onLinux() },
  "sys/sockets/layouts.ts": {
    SOCKADDR: structure("struct sockaddr"),
    SOCKADDR_STORAGE: structure("struct sockaddr_storage"),
    SOCKADDR_IN: structure("struct sockaddr_in"),
    SOCKADDR_IN6: structure("struct sockaddr_in6"),
    SOCKADDR_UN: structure("struct sockaddr_un"),
    ADDRINFO: structure("struct addrinfo"),
  },

  "sys/posix/attributes.ts": own("OPTIONS POSITION_AND_OPTIONS"),
  "sys/posix/blocking.ts": {
    TICK: onLinux({ signal: "_NSIG - 2" }),
    F_GETPIPE_SZ: onLinux(),
    SIGEVENT: onLinux(structure("struct sigevent")),
  },
  "sys/posix/darwinPoll.ts": own("SET_EVENTS"),
  "sys/posix/darwinAcl.ts": own("NULL"),
  "sys/posix/descriptors.ts": { EPOLL_CTL_DEL: onLinux(), ...own("FIRST_ORDINARY_DESCRIPTOR ARGUMENT_ROOM") },
  "sys/posix/poll.ts": { POLLFD: structure("struct pollfd") },
  "sys/posix/signals.ts": {
    OPAQUE_SIZE: roomFor("struct sigaction", "sigset_t", "posix_spawnattr_t", "posix_spawn_file_actions_t"),
    EVERY_LIBRARY: "RTLD_DEFAULT",
  },
  "sys/posix/sockets.ts": { SOCK_CLOEXEC: onLinux(), SO_NOSIGPIPE: on(null) },

  "sys/windows/console.ts": {
    INPUT_RECORD: structure("INPUT_RECORD", {
      isKeyDown: "offsetof(INPUT_RECORD, Event.KeyEvent.bKeyDown)",
      character: "offsetof(INPUT_RECORD, Event.KeyEvent.uChar)",
    }),
  },
  "sys/windows/createProcess.ts": {
    ...own("FLAGS LIST_SIZE"),
    STARTUP: structure("STARTUPINFOEXW", {
      flags: "offsetof(STARTUPINFOEXW, StartupInfo.dwFlags)",
      files: "offsetof(STARTUPINFOEXW, StartupInfo.hStdInput)",
      attributes: "offsetof(STARTUPINFOEXW, lpAttributeList)",
    }),
    PROCESS_INFORMATION: structure("PROCESS_INFORMATION"),
    JOB_OBJECT_EXTENDED_LIMIT_INFORMATION: "JobObjectExtendedLimitInformation",
    JOB_LIMITS: structure("JOBOBJECT_EXTENDED_LIMIT_INFORMATION", {
      flags: "offsetof(JOBOBJECT_EXTENDED_LIMIT_INFORMATION, BasicLimitInformation.LimitFlags)",
    }),
  },
  "sys/windows/files.ts": own("WRITING"),
  "sys/windows/locks.ts": {
    ...own("LOCKED_BYTE NOTES"),
    FAIL_IMMEDIATELY: "LOCKFILE_FAIL_IMMEDIATELY",
    EXCLUSIVE: "LOCKFILE_EXCLUSIVE_LOCK",
    OVERLAPPED: structure("OVERLAPPED"),
  },
  "sys/windows/pipes.ts": {
    // The state is only in ddk/ntifs.h, which cannot be included beside windows.h.
    ...own("PIPE_SIZE FILE_PIPE_CONNECTED_STATE"),
    FILE_PIPE_LOCAL_INFORMATION: "FilePipeLocalInformation",
    PIPE_INFORMATION: structure("FILE_PIPE_LOCAL_INFORMATION"),
  },
  "sys/windows/processes.ts": {
    ...own("KILLED ENDING_SIGNALS"),
    JOB_ACCOUNTING: structure("JOBOBJECT_BASIC_ACCOUNTING_INFORMATION", {
      kind: "JobObjectBasicAccountingInformation",
      activeProcesses: "offsetof(JOBOBJECT_BASIC_ACCOUNTING_INFORMATION, ActiveProcesses)",
    }),
  },
  "sys/windows/replacing.ts": { FILE_RENAME_INFO: structure("FILE_RENAME_INFO") },
  "sys/windows/security.ts": {
    ...own("ACCESS_LIST OWNERS KEPT_ATTRIBUTES SECURITY_SIZE"),
    NO_ATTRIBUTES: "INVALID_FILE_ATTRIBUTES",
  },
  "sys/windows/sockets.ts": { WINSOCK_VERSION: "MAKEWORD(2, 2)", STARTUP_ROOM: roomFor("WSADATA"), ...own("LOOPBACK") },
  // The pseudo-handles of the current thread and process are the results of functions.
  "sys/windows/timers.ts": own("THIS_THREAD STATUS_OF_SIGALRM"),
  "sys/windows/win32.ts": {
    ...own("THIS_PROCESS"),
    INVALID_HANDLE: "INVALID_HANDLE_VALUE",
    SHARE_ALL: "FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE",
    FILE_ACCESS_INFORMATION: "FileAccessInformation",
    CODES: errorNumbers(
      ...["ERROR_ACCESS_DENIED", "ERROR_LOCK_VIOLATION", "ERROR_NEGATIVE_SEEK", "ERROR_SEEK_ON_DEVICE"],
      ...["ERROR_BAD_EXE_FORMAT", "ERROR_EXE_MACHINE_TYPE_MISMATCH"],
    ),
  },
  "sys/windows/Winsock.ts": { FD_SET: structure("fd_set") },
};
