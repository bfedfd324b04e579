import fs from "node:fs";
import path from "node:path";
import { IOError } from "../../base/errors";
import { callSystem } from "../call";
import { koffi } from "../native";
import type { CommandSetup } from "../System";
import type { Launch } from "./commandLine";
import { environmentBlock } from "./environment";
import { check, closeHandle, duplicate, failure, findHandle, type Handle, kernel } from "./win32";
import { POINTER_SIZE, putPointer, wide } from "./win32";

const CREATE_SUSPENDED = 0x4;
const CREATE_NEW_PROCESS_GROUP = 0x200;
const CREATE_UNICODE_ENVIRONMENT = 0x400;
const EXTENDED_STARTUPINFO_PRESENT = 0x80000;
const FLAGS = CREATE_SUSPENDED | CREATE_UNICODE_ENVIRONMENT | EXTENDED_STARTUPINFO_PRESENT;
const STARTF_USESTDHANDLES = 0x100;
const PROC_THREAD_ATTRIBUTE_HANDLE_LIST = 0x20002;
/** The size of `STARTUPINFOEXW`, and the offsets in it of `dwFlags`, `hStdInput` and `lpAttributeList`. */
const STARTUP =
  POINTER_SIZE === 8
    ? { size: 112, flags: 60, files: 80, attributes: 104 }
    : { size: 72, flags: 44, files: 56, attributes: 68 };
/** More than a list of one attribute and the three handles that follow it need. */
const LIST_SIZE = 512;
const PROCESS_INFORMATION = {
  size: 2 * POINTER_SIZE + 8,
  hProcess: 0,
  hThread: POINTER_SIZE,
  dwProcessId: 2 * POINTER_SIZE,
};
/** The size of `JOBOBJECT_EXTENDED_LIMIT_INFORMATION`, and the offset in it of `LimitFlags`. */
const JOB_LIMITS = { size: POINTER_SIZE === 8 ? 144 : 112, flags: 16 };
const JOB_OBJECT_EXTENDED_LIMIT_INFORMATION = 9;
const JOB_OBJECT_LIMIT_BREAKAWAY_OK = 0x800;

const c = {
  initList: kernel("int __stdcall InitializeProcThreadAttributeList(void *, uint32_t, uint32_t, void *)"),
  addToList: kernel(
    "int __stdcall UpdateProcThreadAttribute(void *, uint32_t, size_t, void *, size_t, void *, void *)",
  ),
  deleteList: kernel("void __stdcall DeleteProcThreadAttributeList(void *)"),
  create: kernel(
    "int __stdcall CreateProcessW(void *, void *, void *, void *, int, uint32_t, void *, void *, void *, void *)",
  ),
  resume: kernel("uint32_t __stdcall ResumeThread(intptr_t)"),
  createJob: kernel("intptr_t __stdcall CreateJobObjectW(void *, void *)"),
  setJob: kernel("int __stdcall SetInformationJobObject(intptr_t, int, void *, uint32_t)"),
  joinJob: kernel("int __stdcall AssignProcessToJobObject(intptr_t, intptr_t)"),
};

export interface Started {
  pid: number;
  process: Handle;
  /** Holds the process and all that it starts, so that they can be ended together. */
  job: Handle | undefined;
  /** Lets it run. Call it once. */
  resume(): void;
}

/** Makes a process, which inherits `files` and no other handle, even one that is marked to be inherited. */
export function createProcess(launch: Launch, setup: CommandSetup, inJob: boolean, syscall: string): Started {
  const { files, cwd, env, group } = setup;
  const directory = cwd ? wide(checkDirectory(String(cwd))) : null;
  const flags = FLAGS | (group ? CREATE_NEW_PROCESS_GROUP : 0);
  const copies: (Handle | undefined)[] = [];
  const result = Buffer.alloc(PROCESS_INFORMATION.size);
  try {
    for (const handle of files.map(findHandle)) copies.push(handle && duplicate(handle, true, syscall));
    withStartup(copies, syscall, (startup, inherits) => {
      const [program, line] = [wide(launch.program), wide(launch.line)];
      if (c.create(program, line, null, null, +inherits, flags, environmentBlock(env), directory, startup, result))
        return;
      throw failure(syscall, launch.name);
    });
  } finally {
    for (const copy of copies) if (copy) closeHandle(copy);
  }
  const { hProcess, hThread, dwProcessId } = PROCESS_INFORMATION;
  const [process, thread, pid] = [hProcess, hThread, dwProcessId].map((offset) => result.readUInt32LE(offset));
  const resume = (): void => {
    c.resume(thread);
    closeHandle(thread);
  };
  return { pid, process, job: inJob ? jobFor(process) : undefined, resume };
}

/** The system's error would not say whether it is about the directory or the program. Returns the full path. */
function checkDirectory(cwd: string): string {
  if (!callSystem("chdir", cwd, () => fs.statSync(cwd)).isDirectory())
    throw new IOError("ENOTDIR", "chdir", { path: cwd });
  return path.resolve(cwd);
}

function withStartup(
  files: readonly (Handle | undefined)[],
  syscall: string,
  use: (startup: Buffer, inherits: boolean) => void,
): void {
  const inherited = files.filter((handle) => handle !== undefined);
  // The structure and all that it points to are in one ArrayBuffer, which the collector never moves.
  const memory = Buffer.from(new ArrayBuffer(STARTUP.size + 2 * LIST_SIZE));
  const [list, handles] = [memory.subarray(STARTUP.size), memory.subarray(STARTUP.size + LIST_SIZE)];
  memory.writeUInt32LE(STARTUP.size);
  memory.writeUInt32LE(STARTF_USESTDHANDLES, STARTUP.flags);
  files.forEach((handle, fd) => putPointer(memory, STARTUP.files + fd * POINTER_SIZE, handle ?? 0));
  putPointer(memory, STARTUP.attributes, koffi().address(memory) + BigInt(STARTUP.size));
  inherited.forEach((handle, index) => putPointer(handles, index * POINTER_SIZE, handle));

  check(syscall, c.initList(list, 1, 0, Uint32Array.of(LIST_SIZE, 0)));
  try {
    const size = inherited.length * POINTER_SIZE;
    if (size > 0) check(syscall, c.addToList(list, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, handles, size, null, null));
    use(memory, size > 0);
  } finally {
    c.deleteList(list);
  }
}

/** Undefined where a job that the program is in forbids it. */
function jobFor(process: Handle): Handle | undefined {
  const job = c.createJob(null, null);
  if (job === 0) return undefined;
  const limits = Buffer.alloc(JOB_LIMITS.size);
  limits.writeUInt32LE(JOB_OBJECT_LIMIT_BREAKAWAY_OK, JOB_LIMITS.flags);
  c.setJob(job, JOB_OBJECT_EXTENDED_LIMIT_INFORMATION, limits, limits.length);
  return c.joinJob(job, process) ? job : void closeHandle(job);
}
