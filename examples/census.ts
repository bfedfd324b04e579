// A census of text or log files: their sizes, their longest lines and their commonest words.
import { ARGV, IO, STDOUT, chomp, die, errno, printf, useByteNames } from "perlio";

useByteNames();

const names = ARGV.files;
if (names.length === 0) die("usage: census FILE...\n");
const count = new Map<string, number>();
let [allLines, allBytes, allWords] = [0, 0, 0];

printf("%9s %11s %7s %7s %16s  %s\n", "lines", "bytes", "blank", "8-bit", "longest (line)", "file");
for (const name of names) {
  using file = IO.File.new(name, "<") ?? die(`${name}: ${errno}\n`);
  let [blank, eightBit, longest, where] = [0, 0, 0, 0];
  for (let line; (line = file.getline()) !== undefined;) {
    line = chomp(line);
    if (!/[^ \t\r]/.test(line)) blank++;
    if (/[\x80-\xff]/.test(line)) eightBit++;
    if (line.length > longest) [longest, where] = [line.length, file.input_line_number()];
    for (const word of line.match(/[A-Za-z]{3,}/g) ?? []) {
      count.set(word.toLowerCase(), (count.get(word.toLowerCase()) ?? 0) + 1);
      allWords++;
    }
  }
  if (file.error()) die(`${name}: ${errno}\n`);
  const [lines, bytes] = [file.input_line_number(), file.tell()];
  printf("%9d %11d %7d %7d %16s  %s\n", lines, bytes, blank, eightBit, `${longest} (${where})`, name);
  allLines += lines;
  allBytes += bytes;
}
printf("%9d %11d in all, %.4g bytes a line\n\n", allLines, allBytes, allBytes / (allLines || 1));

const words = [...count].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1));
for (const [word, times] of words.slice(0, 10)) {
  const bar = "#".repeat((40 * times) / allWords + 1);
  printf("%-16.16s %8d %6.2f%% %s\n", word, times, (100 * times) / allWords, bar);
}
if (!STDOUT.close()) die(`standard output: ${errno}\n`);
