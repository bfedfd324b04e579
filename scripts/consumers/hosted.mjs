// Usage: node hosted.mjs [GROUP...]. It works in $TMPDIR.
import { tmpdir } from "node:os";
import { say } from "perlio";
import { useEverything } from "./everything.mjs";

const groups = process.argv.slice(2);
say(await useEverything(tmpdir(), groups.length > 0 ? groups : undefined));
