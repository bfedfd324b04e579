// Reads modes, and the one-argument form of open.
import { isLayerName } from "../PerlIO/catalog";
import type { Access } from "../PerlIO/Context";
import { checkInteger, describe, wrongType } from "../base/arguments";
import { O_ACCMODE, O_APPEND, O_BINARY, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } from "../sys/constants";

export interface OpenMode {
  /** What the target is: a file, a descriptor to copy, a descriptor to share, or a command. */
  readonly kind: "file" | "dup" | "same" | "command";
  readonly flags: number;
  readonly access: Access;
  /** The layer string, or "". */
  readonly layers: string;
  /** Set if it was given as `O_*` flags. */
  readonly numeric?: boolean;
  /** Set by fopen's `b`, which asks for bytes whatever layers the program prefers. */
  readonly binary?: boolean;
}

const READ = O_RDONLY;
const WRITE = O_WRONLY | O_CREAT | O_TRUNC;
const APPEND = O_WRONLY | O_CREAT | O_APPEND;
const FLAGS: Readonly<Record<string, number>> = { "<": READ, r: READ, ">": WRITE, w: WRITE, ">>": APPEND, a: APPEND };

const PERL_MODE = /^(\+?)(<|>>?)(&=?)?$/;
const FIRST_LAYER = /^(\s*(?:\+?(?:<|>>?)(?:&=?)?|-\||\|-)\s*)(\w+)/;
const FOPEN_MODE = /^([rwa])(?!.*(.).*\2)([+bx]{0,3})$/;
const SPEC = /^(\+?(?:<|>>?))?(&=?)?(.*)$/s;
const KNOWN_MODES = 256;

const known = new Map<string, OpenMode>();

export const READING = modeOf("file", READ, "");
export const WRITING = modeOf("file", WRITE, "");

export function parseMode(mode: unknown): OpenMode {
  if (typeof mode === "number") return { ...modeOf("file", checkInteger("mode", mode, 0), ""), numeric: true };
  if (typeof mode !== "string") throw wrongType("mode", "a string or O_* flags", mode);
  let parsed = known.get(mode);
  if (!parsed) {
    if (known.size === KNOWN_MODES) known.clear();
    parsed = parseModeString(mode);
    known.set(mode, parsed);
  }
  return parsed;
}

/** Whether the target is something that is open already. */
export function isCopy({ kind }: OpenMode): boolean {
  return kind === "dup" || kind === "same";
}

function parseModeString(mode: string): OpenMode {
  // The first layer may lack its colon. Any other word there is more likely a file name in the wrong place.
  const [, start, name] = FIRST_LAYER.exec(mode) ?? [];
  if (name && isLayerName(name)) return parseModeString(`${start}:${mode.slice(start.length)}`);
  const colon = mode.includes(":") ? mode.indexOf(":") : mode.length;
  const head = mode.slice(0, colon).trim();
  const layers = mode.slice(colon);
  if (head === "-|" || head === "|-") return modeOf("command", head === "-|" ? O_RDONLY : O_WRONLY, layers);
  if (/^\d{1,9}$/.test(mode)) return parseMode(Number(mode));

  const perl = PERL_MODE.exec(head);
  if (perl) {
    const [, plus, direction, dup] = perl;
    return modeOf(dup === "&" ? "dup" : dup === "&=" ? "same" : "file", flagsOf(direction, plus), layers);
  }
  const fopen = head.length <= 4 && FOPEN_MODE.exec(head);
  if (fopen && !(fopen[1] === "r" && fopen[3].includes("x")))
    return { ...modeOf("file", flagsOf(fopen[1], fopen[3]), layers), binary: fopen[3].includes("b") };
  throw new TypeError(`bad open mode ${describe(mode)}; use < > >> +< +> +>> -| |-, or r w a r+ w+ a+, or O_* flags`);
}

function flagsOf(direction: string, modifiers: string): number {
  const flags = modifiers.includes("+") ? (FLAGS[direction] & ~O_ACCMODE) | O_RDWR : FLAGS[direction];
  return flags | (modifiers.includes("x") ? O_EXCL : 0) | (modifiers.includes("b") ? O_BINARY : 0);
}

function modeOf(kind: OpenMode["kind"], flags: number, layers: string): OpenMode {
  const write = (flags & O_ACCMODE) !== O_RDONLY;
  const access = { read: (flags & O_ACCMODE) !== O_WRONLY, write, append: write && (flags & O_APPEND) !== 0 };
  return { kind, flags, access, layers };
}

/** Splits the one-argument form. `standard` is set if it names standard input (0) or output (1) as `-`. */
export function parseSpec(spec: string): { target: string; mode: OpenMode; standard?: number } {
  const text = trim(spec);
  const [, direction, dup = "", rest] = SPEC.exec(text)! as (string | undefined)[];
  if (direction === undefined && (text.startsWith("|") || text.endsWith("|"))) {
    const mode = text.startsWith("|") ? "|-" : "-|";
    throw new TypeError(
      `${describe(spec)}: one argument never runs a command; use two, as in open(command, "${mode}")`,
    );
  }
  const target = direction === undefined ? text : trim(rest!);
  const mode = parseMode(direction === undefined ? "<" : direction + dup);
  if (target !== "-" || mode.kind !== "file") return { target, mode };
  return { target, mode, standard: direction?.includes(">") ? 1 : 0 };
}

/** Only ASCII white space, which `String.trim` goes beyond. */
function trim(text: string): string {
  const isSpace = (index: number): boolean => " \t\n\v\f\r".includes(text[index]);
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(start)) start++;
  while (end > start && isSpace(end - 1)) end--;
  return text.slice(start, end);
}
