// Turns a tab-separated Windows export (UTF-16 with a byte order mark, CRLF) into UTF-8 CSV. "-" is a standard handle.
import { ARGV, IO, STDERR, STDIN, STDOUT, chomp, die, errno, useByteNames, utf8, warn } from "perlio";

useByteNames();

if (ARGV.files.length !== 2) die("usage: tsv2csv FROM TO\n");
const [from, to] = ARGV.files;

const input = from === "-" ? STDIN : (IO.File.new(from, "<") ?? die(`${from}: ${errno}\n`));
const mark = input.read(2) ?? die(`${from}: ${errno}\n`);
const order = { "\xff\xfe": "LE", "\xfe\xff": "BE" }[mark];
if (!order) {
  warn(`${from}: no UTF-16 byte order mark\n`);
  process.exit(1);
}
if (!input.binmode(`:encoding(UTF-16${order}):crlf`)) die(`${from}: ${errno}\n`);

const out = to === "-" ? STDOUT : (IO.File.new(to, ">") ?? die(`${to}: ${errno}\n`));

let [rows, ragged] = [0, 0];
let columns: number | undefined;
for (let row of input) {
  const first = input.input_line_number();
  // A quoted cell may hold line ends.
  while ((row.match(/"/g)?.length ?? 0) % 2) {
    const more = input.getline();
    if (more === undefined) {
      warn(`${from}:${first}: unclosed quote\n`);
      process.exit(1);
    }
    row += more;
  }
  row = chomp(row);
  if (row === "") continue;
  let cells = Array.from(`${row}\t`.matchAll(/((?:"[^"]*")+|[^\t]*)\t/g), (match) => match[1]);
  columns ??= cells.length;
  if (cells.length !== columns) {
    ragged++;
    warn(`${from}:${first}: `, cells.length, ` cells, not ${columns}\n`);
  }
  cells = cells.map((cell) => {
    if (/^".*"$/s.test(cell)) cell = cell.slice(1, -1).replaceAll('""', '"');
    return /[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  });
  const line = utf8.encode(cells.join(","));
  if (!out.say(line)) break;
  rows++;
}
if (!input.close()) die(`${from}: ${errno}\n`);
if (!out.close()) die(`${to}: ${errno}\n`);

STDERR.printf("%d rows, %d ragged\n", rows, ragged);
process.exit(ragged ? 1 : 0);
