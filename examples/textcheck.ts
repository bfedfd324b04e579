// Finds untidy lines in UTF-8 text. Exits with 1 if there are any, and with 2 if the input was not all read cleanly.
import { ARGV, STDERR, STDOUT, chomp, errno, fileTest, onWarn, printf, say, sprintf, useOpen, warn } from "perlio";
import { getopts } from "perlio/Getopt/Std";

useOpen(":std", ":encoding(UTF-8)");

const options = { l: false, w: "80" };
if (!(getopts("lw:", options) && /^[0-9]+$/.test(options.w))) {
  warn("usage: textcheck [-l] [-w WIDTH] [FILE...]\n");
  process.exit(2);
}
const [width, namesOnly] = [Number(options.w), options.l];

let [found, trouble] = [0, 0];
onWarn((message) => {
  trouble++;
  STDERR.print("textcheck: ", message);
});

const folder = ARGV.files.find((name) => fileTest("-d", name));
if (folder !== undefined) {
  warn(`${folder} is a directory\n`);
  process.exit(2);
}

for (const record of ARGV) {
  let line = chomp(record);
  const ended = line !== record;
  const faults = [];
  if (line.endsWith("\r")) {
    line = line.slice(0, -1);
    faults.push("carriage return");
  }
  const length = [...line].length;
  if (length > width) faults.push(sprintf("%d characters", length));
  if (/[ \t]$/.test(line)) faults.push("trailing blank");
  if (/^(?:<{7}|>{7}) /.test(line)) faults.push("conflict marker");
  if (line === "" && ARGV.eof()) faults.push("blank last line");
  if (!ended) faults.push("no final newline");
  if (faults.length) {
    found++;
    if (namesOnly) {
      say(ARGV.filename);
      ARGV.close();
      continue;
    }
    printf("%s:%d: %s: %.20s\n", ARGV.filename, ARGV.input_line_number(), faults.join(", "), line);
  }
  if (ARGV.eof()) ARGV.close();
}

if (!STDOUT.close()) warn(`standard output: ${errno}\n`);
process.exit(trouble ? 2 : found ? 1 : 0);
