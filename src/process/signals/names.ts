// The names and numbers of signals. A name here has no "SIG" in front.
import { constants } from "node:os";
import { isWindows } from "../../sys/native";

const ALIASES: Readonly<Record<string, string | undefined>> = { CLD: "CHLD", IOT: "ABRT", POLL: "IO" };
/** Signals that Perl has on Windows and Node does not, with Perl's numbers. */
const ADDED_ON_WINDOWS = { PIPE: 13, ALRM: 14 };
/** Signals that are real on other systems. To name one on Windows is not a mistake in the program. */
const MISSING_ON_WINDOWS = "QUIT TRAP BUS USR1 USR2 CHLD CONT STOP TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF IO SYS";

const NUMBERS = new Map<string, number>([
  ...Object.entries(constants.signals).map(([name, number]): [string, number] => [name.slice("SIG".length), number]),
  ...Object.entries(isWindows ? ADDED_ON_WINDOWS : {}),
]);

/** The usual name of the signal that `name` stands for, or `undefined` if there is none. */
export function canonicalName(name: string): string | undefined {
  const canonical = (Object.hasOwn(ALIASES, name) && ALIASES[name]) || name;
  const exists = NUMBERS.has(canonical) || (isWindows && MISSING_ON_WINDOWS.split(" ").includes(canonical));
  return exists ? canonical : undefined;
}

/** The number of a signal, or `undefined` if this system lacks it. */
export function signalNumber(name: string): number | undefined {
  return NUMBERS.get(name);
}

export function signalName(number: number): string | undefined {
  const name = signalNames().find((known) => NUMBERS.get(known) === number);
  return name && canonicalName(name);
}

export function signalNames(): string[] {
  return [...NUMBERS.keys()];
}
