// The types that check option specs against the object that receives the values.

type Before<Text extends string, Mark extends string> = Text extends `${infer Head}${Mark}${string}` ? Head : Text;

type WithoutDashes<Spec extends string> = Spec extends `-${infer Rest}` ? WithoutDashes<Rest> : Spec;

/** The first name in a spec. */
type NameOf<Spec extends string> = Before<Before<Before<Before<Before<WithoutDashes<Spec>, "|">, "=">, ":">, "!">, "+">;

/** The type of one value of an option. */
type ValueOf<Spec extends string> = Spec extends `${string}${"=" | ":"}s${string}`
  ? string
  : Spec extends `${string}${"=" | ":" | "+"}${string}`
    ? number
    : boolean;

/** Whether a value can go where `Target` is declared. A default such as `undefined` or `[]` declares nothing. */
type Holds<Target, Value> = [Target] extends [never]
  ? true
  : Value extends Target
    ? true
    : Target extends Value
      ? true
      : false;

/** A member that is a function, an array or an object takes the values, whether or not the spec has `@` or `%`. */
type FitsOne<Spec extends string, Member> = Member extends (...args: never[]) => unknown
  ? true
  : Member extends readonly (infer Element)[]
    ? Holds<Element, ValueOf<Spec>>
    : Member extends object
      ? Holds<Member[keyof Member], ValueOf<Spec>>
      : Spec extends `${string}${"@" | "%"}${string}`
        ? false
        : Holds<Member, ValueOf<Spec>>;

/** It is enough that one type of a union fits. */
type Fits<Spec extends string, Member> = [NonNullable<Member>] extends [never]
  ? true
  : unknown extends Member
    ? true
    : FitsOne<Spec, NonNullable<Member>>;

/** The spec itself if it is right, and otherwise a message that TypeScript then shows in its error. */
type CheckedSpec<Into, Spec extends string> = string extends Spec
  ? Spec
  : NameOf<Spec> extends keyof Into
    ? true extends Fits<Spec, Into[NameOf<Spec>]>
      ? Spec
      : `the member ${NameOf<Spec>} of the object has the wrong type for ${Spec}`
    : `the object has no member ${NameOf<Spec>}`;

/** The function that may follow `Spec`. */
type HandlerOf<Spec> = Spec extends "<>"
  ? (argument: string) => unknown
  : Spec extends string
    ? string extends Spec
      ? (...args: never[]) => unknown
      : Spec extends `${string}%${string}`
        ? (name: string, key: string, value: ValueOf<Spec>) => unknown
        : (name: string, value: ValueOf<Spec>) => unknown
    : never;

type At<List, Index> = Index extends keyof List ? List[Index] : "";
type Previous<List extends readonly unknown[], Index> = At<[undefined, ...List], Index>;
type Next<List extends readonly unknown[], Index> = List extends readonly [unknown, ...infer Rest]
  ? At<Rest, Index>
  : "";

/**
 * The specs of `GetOptions`, as TypeScript checks them. The first name of each must be a member of `Into` that can hold
 * its value, unless a function follows it. That function's parameters get their types from the spec.
 *
 * @group Types
 */
export type OptionSpecs<Into, Specs extends readonly unknown[]> = {
  [Index in keyof Specs]: Specs[Index] extends string
    ? Next<Specs, Index> extends string
      ? CheckedSpec<Into, Specs[Index]>
      : Specs[Index]
    : HandlerOf<Previous<Specs, Index>>;
};

/** The letters in `Letters` for which `Into` has no member of the right type. */
type MissingLetters<Into, Letters extends string> = Letters extends `${infer Letter}${infer Rest}`
  ? Missing<Into, Letter, Rest extends `:${string}` ? "=s" : ""> | MissingLetters<Into, Rest>
  : never;

type Missing<Into, Letter, Spec extends string> = Letter extends " " | ":"
  ? never
  : Letter extends keyof Into
    ? true extends Fits<Spec, Into[Letter]>
      ? never
      : Letter
    : Letter;

/**
 * The letters of `getopts`, as TypeScript checks them. Each must be a member of `Into` that can hold its value.
 *
 * @group Types
 */
export type OptionLetters<Into, Letters extends string> = [MissingLetters<Into, Letters>] extends [never]
  ? Letters
  : `the object has no member ${MissingLetters<Into, Letters> & string} of the right type`;
