// Is only compiled, by docs.test.ts. Each line with @ts-expect-error must be a type error.
import { GetOptions, GetOptionsFromArray } from "perlio/Getopt/Long";
import { getopts } from "perlio/Getopt/Std";

const options = { verbose: 0, "dry-run": false, out: "-", tag: [] as string[], define: {} as Record<string, string> };
GetOptions(options, "verbose|v+", "--dry-run|n!", "out|o=s", "tag=s@", "define|D=s%");
GetOptions(options, "verbose:+", "verbose:5", "out:s", "tag=s", "tag=s{1,}", "define=s");
GetOptions(options);
// @ts-expect-error a misspelt name
GetOptions(options, "out=s", "verbos|v+");
// @ts-expect-error only the first name is a member
GetOptionsFromArray([], options, "v|verbose+");
// @ts-expect-error a string for a number
GetOptions(options, "verbose=s");
// @ts-expect-error a flag for a number
GetOptions(options, "verbose");
// @ts-expect-error an array for a string
GetOptions(options, "out=s@");
// @ts-expect-error numbers for strings
GetOptions(options, "tag=i@");

const optional: { keep?: number; mode?: "fast" | "safe"; quiet?: boolean | undefined; help?: () => void } = {};
GetOptions(optional, "keep=i", "mode=s", "quiet", "help|h|?");
// @ts-expect-error a misspelt name
GetOptions(optional, "kep=i");

const bare = { tag: [], define: {}, out: undefined };
GetOptions(bare, "tag=s@", "define=s%", "out=s");

const anything: Record<string, unknown> = {};
const computed: string[] = ["x=s"];
GetOptions(anything, "x=s", "y+", "z=f@");
GetOptions(options, ...computed);

GetOptions(
  options,
  "add=i",
  (name, value) => name.length + value,
  "out=s",
  "set=s%",
  (_, key, value) => key.length + value.length,
  "help",
  () => {},
  "<>",
  (word) => word.length,
);
GetOptions({}, "add=i", (_: string, value: number) => value);
// @ts-expect-error the value is a number
GetOptions({}, "add=i", (_, value) => value.length);
// @ts-expect-error a misspelt name beside a function
GetOptions(options, "help", () => {}, "ou=s");
// @ts-expect-error a misspelt name beside a function with parameters
GetOptions(options, "ou=s", "add=i", (_, value) => value);

getopts("vo:", { v: false, o: "" });
getopts("vo:", anything);
getopts(computed.join(""), {});
// @ts-expect-error an unknown letter
getopts("vx", { v: false });
// @ts-expect-error a string for a flag
getopts("v:", { v: false });
