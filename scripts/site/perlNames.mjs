// What a reader may type into the search, and what the address of the first result must match. The list is kept by hand,
// apart from the index, so that it shows when a name has dropped out.

const each = (names, addressOf) => names.split(" ").map((name) => [name, addressOf(name)]);
const member = (owner) => (name) => new RegExp(`\\.${owner}\\.html#${name}(-\\d+)?$`, "i");
const exported = (name) => new RegExp(`/perlio\\.${name}\\.html$`);
const moduleFunction = (module) => (name) => new RegExp(`/perlio_${module}\\.${name}\\.html$`);

const FUNCTIONS = [
  ...each("alarm chdir chmod chomp chown die exec glob kill link local lstat mkdir pack print printf qx", exported),
  ...each("quotemeta readlink rename rmdir say select sleep split sprintf stat symlink system unlink", exported),
  ...each("unpack utime waitpid warn STDIN STDOUT STDERR ARGV O_CREAT LOCK_EX SEEK_END WNOHANG", exported),
  ...each("autoflush binmode close eof fcntl fileno flock formline getc getline getlines ioctl", member("Handle")),
  ...each("read sysread syswrite truncate ungetc", member("Handle")),
  ...each("seek sysseek tell", member("Seekable")),
  ...each("accept getsockopt recv send setsockopt shutdown socketpair", member("Socket(-\\d+)?")),
  ...each("open sysopen", () => member("File")("new")),
  ["readline", member("Handle")("getline")],
  ["write", member("Handle")("format_write")],
  ["opendir", member("Dir")("new")],
  ["readdir", member("Dir")("read")],
  ["closedir", member("Dir")("close")],
  ["rewinddir", member("Dir")("rewind")],
  ["seekdir", member("Dir")("seek")],
  ["telldir", member("Dir")("tell")],
  ["pipe", /\.Pipe\.html/],
  ["format", /defineFormat|idioms\.html#formats/],
  ["fork", /\.spawn\.html|what-has-no-port|fork/],
  ["wait", /\.waitpid\.html|idioms\.html#commands/],
  ["umask", /idioms\.html#file-operations/],
  ["backticks", exported("qx")],
  ...each("exit eval END", () => /idioms\.html#errors/),
];

const VARIABLES = [
  ["$/", member("Handle")("input_record_separator")],
  ["$\\", member("Handle")("output_record_separator")],
  ["$,", member("Handle")("output_field_separator")],
  ["$.", member("Handle")("input_line_number")],
  ["$|", member("Handle")("autoflush")],
  ["$~", member("Handle")("format_name")],
  ["$^", member("Handle")("format_top_name")],
  ["$%", member("Handle")("format_page_number")],
  ["$=", member("Handle")("format_lines_per_page")],
  ["$-", member("Handle")("format_lines_left")],
  ["$:", member("Handle")("format_line_break_characters")],
  ["$^L", member("Handle")("format_formfeed")],
  ["$^A", /swrite|idioms\.html#formats/],
  ["$!", exported("errno")],
  ["$?", exported("childStatus")],
  ["%SIG", exported("SIG")],
  ["$SIG{__WARN__}", exported("onWarn")],
  ["<>", exported("ARGV")],
  ["<$fh>", member("Handle")("getline")],
  ["@ARGV", member("Argv")("files")],
  ["$ARGV", member("Argv")("filename")],
  ["-i", member("Argv")("inplace")],
  ["$File::Find::name", /File_Find|idioms\.html#filefind/],
  ...each("$^I $0 $$ $^O $^T $ENV{HOME}", () => /idioms\.html#special-variables/),
  ["$@", /idioms\.html#errors/],
  ...[..."ezfdlpSbcrwxoRWXOugkTBtsMAC"].map((letter) => [`-${letter}`, exported("fileTest")]),
];

const MODULES = [
  ...each("Handle File Seekable Dir Pipe Select Poll", (name) => new RegExp(`IO\\.${name}\\.html$`)).flatMap(
    ([name, address]) => [
      [`IO::${name}`, address],
      [`IO.${name}`, address],
    ],
  ),
  ["IO::Socket", /IO\.Socket(-\d+)?\.html$/],
  ["IO::Socket::INET", /INET/],
  ["IO::Socket::UNIX", /UNIX/],
  ["IO::File->new", member("File")("new")],
  ...each(
    "Cwd POSIX Socket File::Basename File::Compare File::Copy File::Find File::Path File::Spec File::Temp Getopt::Long Getopt::Std IPC::Open3",
    (name) => new RegExp(`modules/perlio_${name.replace("::", "_")}\\.html$`),
  ),
  ["IPC::Open2", /IPC_Open3/],
  ["use File::Copy", /modules\/perlio_File_Copy\.html$/],
  ["File::Spec->catfile", moduleFunction("File_Spec")("catfile")],
  ...each("basename dirname fileparse", moduleFunction("File_Basename")),
  ...each("find finddepth", moduleFunction("File_Find")),
  ...each("copy move", moduleFunction("File_Copy")),
  ...each("make_path remove_tree mkpath rmtree", moduleFunction("File_Path")),
  ...each("tempfile tempdir", moduleFunction("File_Temp")),
  ...each("localtime gmtime mktime strftime", moduleFunction("POSIX")),
  ["GetOptions", moduleFunction("Getopt_Long")("GetOptions")],
  ["getopts", moduleFunction("Getopt_Std")("getopts")],
  ...each("Encode PerlIO utf8", exported),
  ["decode", exported("Encode.decode")],
  ["utf8::encode", exported("utf8.encode")],
  ["PerlIO::get_layers", exported("PerlIO.get_layers")],
  ["PerlIO::via", /defineVia|ViaLayer|Layers\.html/],
  ["use open", exported("useOpen")],
  ...each("FindBin __DATA__ Pod::Usage tie", () => /what-has-no-port/),
  ["Digest::MD5", /idioms\.html#binary-data/],
  ["Fcntl", /idioms\.html/],
];

const TOPICS = [
  ["UTF-16", /Text_files\.html|Encodings\.html/],
  ...each(":crlf :gzip :encoding :raw", () => /Layers\.html/),
  ["password", /asking-for-a-password/],
  ["openText", exported("openText")],
];

export const SEARCHES = [...FUNCTIONS, ...VARIABLES, ...MODULES, ...TOPICS];
