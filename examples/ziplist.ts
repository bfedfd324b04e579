// Lists the members of ZIP archives from their central directories. Names that are not marked as UTF-8 are cp437.
import { ARGV, Encode, IO, SEEK_END, SEEK_SET, STDOUT, die, errno, fileTest, glob, pack, printf, say } from "perlio";
import { sprintf, unpack, useByteNames, warn } from "perlio";
import { fileparse } from "perlio/File/Basename";

useByteNames();

const METHOD: Record<number, string> = { 0: "stored", 8: "deflate", 12: "bzip2", 14: "lzma", 93: "zstd" };

function take(zip: IO.File, length: number) {
  const data = zip.read(length) ?? die(`${errno}\n`);
  if (data.length !== length) die("cut short\n");
  return data;
}

function list(path: string) {
  using zip = IO.File.new(path, "<:raw") ?? die(`${errno}\n`);
  if (!fileTest("-f", zip)) die("not a plain file\n");

  // The directory's last record is followed only by a comment, of at most 65,535 bytes.
  const reach = Math.min(fileTest("-s", zip) ?? 0, 65_557);
  if (!zip.seek(-reach, SEEK_END)) die(`${errno}\n`);
  const tail = take(zip, reach);
  const end = tail.lastIndexOf(pack("a2 C2", "PK", 5, 6));
  if (end < 0 || end + 22 > reach) die("not a ZIP archive\n");
  const [count, start, comment] = unpack<[number, number, string]>(`@${end} x10 v x4 V v/a`, tail);

  const [title] = fileparse(path, /\.(?:zip|jar)/i);
  say(title, comment ? `: ${comment}` : "");
  if (!zip.seek(start, SEEK_SET)) die(`${errno}\n`);
  for (let number = 1; number <= count; number++) {
    const header = unpack<[string, ...number[]]>("a4 x4 v4 V3 v3", take(zip, 46));
    const [magic, flags, method, time, date, crc, packed32, plain32, ...lengths] = header;
    if (magic !== "PK\x01\x02") die(sprintf("member %d starts with %s\n", number, unpack("H*", magic)[0]));
    const [stored, extra] = lengths.map((length) => take(zip, length));
    const name = flags & 0x800 ? stored : Encode.encode("UTF-8", Encode.decode("cp437", stored));

    // A size that does not fit 32 bits is in the extra field with the tag 1.
    const fields = unpack("(v v/a)*", extra);
    const field = new Map<unknown, unknown>();
    for (let index = 0; index < fields.length; index += 2) field.set(fields[index], fields[index + 1]);
    const wide = unpack<(number | bigint)[]>("Q<*", String(field.get(1) ?? ""));
    const [plain, packed] = [plain32, packed32].map((size) =>
      size === 0xffffffff ? (wide.shift() ?? die(`${name}: no 64-bit size\n`)) : size,
    );

    const percent = plain ? (100 * Number(packed)) / Number(plain) : 100;
    printf("%20u %-8s %3.0f%% ", plain, METHOD[method] ?? `#${method}`, percent);
    printf("%04d-%02d-%02d %02d:%02d ", 1980 + (date >> 9), (date >> 5) & 15, date & 31, time >> 11, (time >> 5) & 63);
    printf("%08x %s%s\n", crc, name, flags & 1 ? " (encrypted)" : "");
  }
}

if (ARGV.files.length === 0) {
  warn("usage: ziplist ARCHIVE...\n");
  process.exit(2);
}
let status = 0;
const archivesAt = (name: string) => (fileTest("-d", name) ? glob(`"${name}"/*.{zip,jar}`).sort() : name);
for (const path of ARGV.files.flatMap(archivesAt)) {
  try {
    list(path);
  } catch (error) {
    warn(`ziplist: ${path}: ${(error as Error).message}`);
    status = 1;
  }
}
if (!STDOUT.close()) die(`standard output: ${errno}\n`);
process.exit(status);
