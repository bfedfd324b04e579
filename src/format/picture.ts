// Parses the picture language of formats into lines and fields.

/** `@<<<`, `@>>>`, `@|||`, and the same with `^`. */
export interface TextField {
  readonly kind: "text";
  readonly width: number;
  readonly alignment: "left" | "right" | "centre";
  /** It ends in `...`. */
  readonly marksOverflow: boolean;
}

/** `@##.##`, `@0##`, and the same with `^`. */
export interface NumberField {
  readonly kind: "number";
  readonly width: number;
  readonly hasPoint: boolean;
  readonly places: number;
  readonly zeroFilled: boolean;
}

/** `@*` and `^*`. */
export interface LinesField {
  readonly kind: "lines";
}

type Shape = TextField | NumberField | LinesField;

export type Field<Kind extends Shape = Shape> = Kind & {
  /** The literal text between the previous field and this one. */
  readonly before: string;
  /** It starts with `^`. */
  readonly caret: boolean;
};

export interface PictureLine {
  /** As written, for error messages. */
  readonly source: string;
  readonly fields: readonly Field[];
  /** The literal text after the last field, without trailing blanks. */
  readonly tail: string;
  /** Only the last line of a picture can lack one. */
  readonly hasNewline: boolean;
  /** `~`: the line is left out when its fields show nothing. */
  readonly optional: boolean;
  /** `~~` */
  readonly repeats: boolean;
}

export type Picture = readonly PictureLine[];

const LINE = /[^\n]*\n|[^\n]+/g;
const FIELD = /[@^](?:\*|(0?#+(?:\.#*)?|\.#+)|(?:<+|>+|\|+)?(?:\.\.\.)?)/g;

export function neverEnds(source: string, reason: string): Error {
  return new Error(`The repeated format line "${source}" would never end: ${reason}`);
}

/** `text` without any of `characters` at its end. */
export function trimTrailing(text: string, characters: string): string {
  let end = text.length;
  while (end > 0 && characters.includes(text[end - 1])) end--;
  return text.slice(0, end);
}

function shapeOf([source, digits]: RegExpMatchArray): Shape {
  const width = source.length;
  if (source[1] === "*") return { kind: "lines" };
  if (digits) {
    const [whole, fraction] = digits.split(".") as [string, string?];
    const hasPoint = fraction !== undefined;
    return { kind: "number", width, hasPoint, places: fraction?.length ?? 0, zeroFilled: whole.startsWith("0") };
  }
  const alignment = source[1] === ">" ? "right" : source[1] === "|" ? "centre" : "left";
  return { kind: "text", width, alignment, marksOverflow: source.endsWith("...") };
}

function parseLine(line: string): PictureLine {
  const hasNewline = line.endsWith("\n");
  const source = hasNewline ? line.slice(0, -1) : line;
  const visible = source.replaceAll("~", " ");
  const fields: Field[] = [];
  let literalStart = 0;
  for (const match of visible.matchAll(FIELD)) {
    fields.push({ ...shapeOf(match), before: visible.slice(literalStart, match.index), caret: match[0][0] === "^" });
    literalStart = match.index + match[0].length;
  }
  const repeats = source.includes("~~");
  if (repeats && fields.some(({ kind, caret }) => kind === "number" && !caret)) {
    throw neverEnds(source, "an @# field is never blank");
  }
  const tail = trimTrailing(visible.slice(literalStart), " \t");
  return { source, fields, tail, hasNewline, optional: source.includes("~"), repeats };
}

export function parsePicture(picture: string): Picture {
  return (picture.match(LINE) ?? []).map(parseLine);
}
