// A paged catalogue of the packages in Debian control files, such as dpkg's status file.
import { ARGV, IO, STDOUT, defineFormat, re, useOpen } from "perlio";

let [name, version, size, total] = ["", "", 0, 0];
const about = { value: "" };

defineFormat("STDOUT_TOP", [
  ["Installed packages                                                Page @>>", () => [STDOUT.format_page_number()]],
  "",
  "Package              Version           MiB  Description",
  "-------------------- ------------ --------  ------------------------------",
]);

defineFormat("STDOUT", [
  ["@<<<<<<<<<<<<<<<<<<< @<<<<<<<<<<< @####.##  ^<<<<<<<<<<<<<<<<<<<<<<<<<<<<<", () => [name, version, size, about]],
  ["~~                                          ^<<<<<<<<<<<<<<<<<<<<<<<<<<<<<", () => [about]],
]);

defineFormat("TOTAL", [
  "                                  --------",
  ["@>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>> @####.##", () => [`${ARGV.input_line_number()} packages`, total]],
]);

useOpen(":std", ":encoding(UTF-8)");
STDOUT.format_lines_per_page(40);
IO.Handle.input_record_separator("");
for (const stanza of ARGV) {
  const field = new Map(Array.from(stanza.matchAll(re(/^([\w-]+): *(.*)/gmu)), ([, key, value]) => [key, value]));
  [name, version, about.value] = ["Package", "Version", "Description"].map((key) => field.get(key) ?? "");
  total += size = Number(field.get("Installed-Size") ?? 0) / 1024;
  STDOUT.format_write();
}
STDOUT.format_name("TOTAL");
STDOUT.format_write();
