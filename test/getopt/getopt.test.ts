import { ARGV, die } from "../../src";
import { Configure, GetOptions, GetOptionsFromArray } from "../../src/modules/Getopt/Long";
import { getopts } from "../../src/modules/Getopt/Std";
import { warnings } from "../support/files";
import { BUILD, run } from "../support/processes";

beforeEach(() => void Configure("no_posix_default"));

function parse(line: string, into: Record<string, unknown>, ...specs: unknown[]) {
  const rest = line.split(" ");
  return { ok: GetOptionsFromArray(rest, into, ...(specs as string[])), into, rest };
}

test("GetOptions takes typed values out of ARGV.files, and keeps the defaults of the others", () => {
  const files = "a --verb -v --no-color --mode 0755 --rate=1_0.5 -t x b -D k=1 -- --keep".split(" ");
  ARGV.files = files;
  const options = { verbose: 1, color: true, mode: 0, rate: 0, tag: ["first"], define: {}, keep: 5 };
  expect(GetOptions(options, "verbose|v+", "color!", "mode=o", "rate=f", "tag|t=s", "define|D=i", "keep=i")).toBe(true);
  expect(options).toEqual({
    verbose: 3,
    color: false,
    mode: 0o755,
    rate: 10.5,
    tag: ["first", "x"],
    define: { k: 1 },
    keep: 5,
  });
  expect(files).toEqual(["a", "b", "--keep"]);
});

test("each mistake is a warning, and the other options are still read", () => {
  expect(parse("--x --keep=a -q --keep", {}, "keep=i", "q")).toEqual({ ok: false, into: { q: true }, rest: [] });
  expect(warnings).toEqual([
    "Unknown option: x\n",
    'Value "a" invalid for option keep (number expected)\n',
    "Option keep requires an argument\n",
  ]);
});

test("a function is called instead of storing, also one that the object holds", () => {
  const note = jest.fn();
  const result = parse("--no-a -s k=v x --help", { help: note }, "a!", note, "set=s%", note, "<>", note, "help");
  expect(result).toEqual({ ok: true, into: { help: note }, rest: [] });
  expect(note.mock.calls).toEqual([["a", false], ["set", "k", "v"], ["x"], ["help", true]]);
});

test("what a function throws is a warning, and !FINISH ends the options", () => {
  const specs = ["bad", () => die("too bad\n"), "stop", () => die("!FINISH"), "q"];
  expect(parse("--bad -q", {}, ...specs)).toEqual({ ok: false, into: { q: true }, rest: [] });
  expect(parse("a --stop -q", {}, ...specs)).toEqual({ ok: true, into: {}, rest: ["a", "-q"] });
  expect(warnings).toEqual(["too bad\n"]);
});

test("names and keys that every object inherits are like any other", () => {
  const { into } = parse("-D __proto__=x -D constructor=y --toString --valueOf", {}, "D=s%", "toString+");
  expect(JSON.stringify(into)).toBe('{"D":{"__proto__":"x","constructor":"y"},"toString":1}');
  expect(warnings).toEqual(["Unknown option: valueof\n"]);
});

test.each(["out=", "out=x", "a b", "n=i{3,1}", "n=i{0}", "v+!", "<>"])(
  "the spec %j throws before anything is taken",
  (spec) => {
    const args = ["-q"];
    expect(() => GetOptionsFromArray(args, { q: false }, "q", spec)).toThrow(`invalid option spec "${spec}"`);
    expect(args).toEqual(["-q"]);
  },
);

test("other bad arguments throw", () => {
  expect(() => parse("a", "v" as never)).toThrow("into must be an object");
  expect(() => parse("a", {}, () => {})).toThrow("an option spec must be a string");
  expect(() => GetOptionsFromArray([5 as never], {})).toThrow("an argument must be a string");
  expect(() => getopts("v", undefined as never)).toThrow("into must be an object");
});

test("Configure changes all or nothing, and its result restores the settings", () => {
  const bundles = () => parse("-ab", {}, "a", "b").ok;
  expect(() => Configure("bundling", "bundeling")).toThrow('no setting "bundeling"');
  expect(bundles()).toBe(false);
  const saved = Configure("Bundling");
  expect(bundles()).toBe(true);
  Configure(saved);
  expect(bundles()).toBe(false);
});

test("POSIXLY_CORRECT ends the options at the first other argument, and auto_help lists them", () => {
  const program = `
    const { Configure, GetOptions } = require(${JSON.stringify(`${BUILD}/modules/Getopt/Long`)});
    Configure("auto_help");
    console.log(GetOptions({}, "color!", "out|o=s"), ARGV.files.join());`;
  expect(run(program, { args: ["a", "--help"], env: { POSIXLY_CORRECT: "1" } }).stdout).toBe("true a,--help\n");
  const { status, stdout } = run(program, { args: ["a", "--help"] });
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^Usage: .*\n {2}--\[no-\]color\n {2}--out, -o VALUE\n$/s),
  ]);
});

test("getopts stops at the first other argument, and answers --help with a warning", () => {
  ARGV.files = ["-vofile", "--help", "-x", "a", "-v"];
  const options = { v: false, o: "" };
  expect(getopts("v o:", options)).toBe(false);
  expect([options, ARGV.files]).toEqual([{ v: true, o: "file" }, ["a", "-v"]]);
  expect(warnings).toEqual([expect.stringContaining("  -v\n  -o VALUE\n"), "Unknown option: x\n"]);
});
