// What stands around the rows of docs/idioms.md when they are run.

/** The modules of Perl, each with the names that call for it. Loading them all for each idiom would take most of the time. */
const PERL_MODULES = {
  "Cwd qw(getcwd cwd abs_path)": /cwd|abs_path/i,
  Encode: /encod|decod|from_to|is_utf8/i,
  "Fcntl qw(:DEFAULT :flock :seek)": /\b(?:O|F|LOCK|SEEK)_[A-Z]/,
  "POSIX qw(WNOHANG mktime strftime)": /POSIX|WNOHANG|mktime|strftime/,
  "File::Basename": /basename|dirname|fileparse/,
  "File::Compare": /compare/,
  "File::Copy": /copy|move/,
  "File::Find": /find/i,
  "File::Spec": /File::Spec/,
  "File::Path qw(make_path remove_tree mkpath rmtree)": /make_path|remove_tree|mkpath|rmtree/,
  "File::Temp qw(tempfile tempdir)": /temp/i,
  "IO::Select": /IO::/,
  "IO::Socket": /IO::|sock/i,
  "IPC::Open2": /open2/,
  "IPC::Open3": /open3/,
  "Getopt::Long qw(GetOptions GetOptionsFromArray)": /GetOptions|Getopt::Long/,
  "Getopt::Std": /getopts/,
};

/** The `use` statements that the Perl `code` needs. */
export const importsFor = (code: string) =>
  Object.entries(PERL_MODULES)
    .filter(([, names]) => names.test(code))
    .map(([module]) => `use ${module};`)
    .join(" ");

/** The variables that the idioms use, and `show`, which prints values: true as 1, and false or nothing as "". */
export const PERL_SCENE = String.raw`
  use feature "say";
  sub show { print STDOUT map("[$_]", @_), "\n" }
  ($name, $to, $dir, $text, $data, $cmd) = ("é.txt", "nèw", "top", "é\x80\n", "\1\2abc   ", "sort >&2");
  ($n, $uid, $line, $buffer, @items) = (1234, $>, "x\n", "", "a", "b");
  @names = ($name, "b.txt", "none");
  open $fh, "+<", $name; opendir $dh, $dir;
`;

export const PORT_SCENE = String.raw`
  import { createHash } from "node:crypto";
  import { ARGV, Encode, IO, PerlIO, STDERR, STDIN, STDOUT, childStatus, chomp, defineFormat, die, errno } from "perlio";
  import { F_GETFL, LOCK_EX, LOCK_NB, O_RDWR, O_TRUNC, O_WRONLY, SEEK_END, SEEK_SET, WNOHANG } from "perlio";
  import { chdir, chmod, chown, fileTest, glob, link, lstat, mkdir, readlink, rename, rmdir, stat } from "perlio";
  import { exec, local, onWarn, pack, print, qx, say, select, sprintf, swrite, symlink, system, unlink } from "perlio";
  import { unpack, useByteNames, useOpen, utf8, utime, waitpid, warn } from "perlio";
  import { SIG, alarm, kill, quotemeta, re, sleep, spawn, split } from "perlio";
  import { abs_path, cwd, getcwd } from "perlio/Cwd";
  import { basename, dirname, fileparse } from "perlio/File/Basename";
  import { compare } from "perlio/File/Compare";
  import { copy, move } from "perlio/File/Copy";
  import { find, finddepth } from "perlio/File/Find";
  import { make_path, mkpath, remove_tree, rmtree } from "perlio/File/Path";
  import { catfile, rel2abs, splitdir } from "perlio/File/Spec";
  import { Temp, tempdir, tempfile } from "perlio/File/Temp";
  import { Configure, GetOptions, GetOptionsFromArray } from "perlio/Getopt/Long";
  import { getopts } from "perlio/Getopt/Std";
  import { open2, open3 } from "perlio/IPC/Open3";
  import { gmtime, localtime, mktime, strftime } from "perlio/POSIX";
  import { SHUT_WR } from "perlio/Socket";
  useByteNames();
  const show = (...values: unknown[]) =>
    STDOUT.print(values.flat().map((value) => "[" + (value === true ? 1 : value === false ? "" : value ?? "") + "]"), "\n");
  let [name, to, dir, text, data, cmd] = ["\xc3\xa9.txt", "n\xc3\xa8w", "top", "\xc3\xa9\x80\n", "\x01\x02abc   ", "sort >&2"];
  let [n, uid, line, buffer, items] = [1234, process.geteuid!(), "x\n", { value: "" }, ["a", "b"]];
  let names = [name, "b.txt", "none"];
  let [fh, dh] = [IO.File.new(name, "+<")!, IO.Dir.new(dir)!];
`;

/**
 * A Perl program and its port, with § for the idiom, and then what stands for "…" on each side. A Perl program with no §
 * takes the idiom as a switch.
 */
type Setting = [perl: string, port: string, perlBody?: string, portBody?: string];

const each = (spellings: string[], setting: Setting) => Object.fromEntries(spellings.map((one) => [one, setting]));
const then = (perl: string, port: string): Setting => [`§; ${perl}`, `§; ${port}`];
const after = (perl: string, port: string): Setting => [`${perl}; show(§)`, `${port}; show(§)`];
const inWanted = (perl: string, port: string): Setting => [
  `find sub { ${perl} }, $dir`,
  `find((found) => { ${port} }, dir)`,
];
/** Parses `args` by the idiom, and shows two options and what is left. */
const withArguments = (args: string, first: string, second: string): Setting => [
  `@ARGV = qw(${args}); §; show(@opt{qw(${first} ${second})}, @ARGV)`,
  `const opt: any = {}; ARGV.files = split(" ", "${args}"); §; show(opt.${first}, opt.${second}, ARGV.files)`,
];
const LISTENING = [
  "$server = IO::Socket::INET->new(LocalAddr => 'localhost', Listen => 1); $n = $server->sockport",
  "const server = IO.Socket.INET.new({ LocalAddr: 'localhost', Listen: 1 })!; n = server.sockport()!",
];
const CONNECTED = [
  `${LISTENING[0]}; $socket = IO::Socket::INET->new("localhost:$n"); say $socket 1`,
  `${LISTENING[1]}; const socket = IO.Socket.INET.new("localhost:" + n)!; socket.say(1)`,
];
const RECORDS = "for (const record of ARGV) print(record, '|')";

/** By Perl spelling. Any other idiom is an expression whose value is shown. */
export const SETTINGS: Record<string, Setting> = {
  'open my $fh, "<", $name': then("show(<$fh>)", "show(fh!.getlines())"),
  ...each(
    ["sysopen $fh, $name, O_RDWR", String.raw`open $fh, "<", \$text`, 'open $fh, "-|", "ls", $dir'],
    ["§; show(<$fh>)", "show(§!.getlines())"],
  ),
  ...each(
    ['open $fh, ">>:utf8", $name', String.raw`open $fh, ">", \$buffer`, 'open $fh, ">&", STDOUT'],
    ["§; print $fh $text; close $fh; show($buffer)", "fh = §!; fh.print(text); fh.close(); show(buffer.value)"],
  ),
  ...each(
    ['open FH, ">$name"', 'open FH, "| sort"'],
    ["§; say FH 'b\na'; close FH", "fh = §!; fh.say('b\\na'); fh.close()"],
  ),
  'open FH, "ls |"': ["§; show(<FH>)", "show(§!.getlines())"],
  'open $fh, "+>", undef': [
    "§; say $fh 1; seek $fh, 0, 0; show(<$fh>)",
    "fh = §!; fh.say(1); fh.seek(0); show([...fh])",
  ],
  'open STDERR, ">&STDOUT"': then("system 'echo odd >&2'", "system('echo odd >&2')"),

  "while (<$fh>) { … }": ["§", "§", "show($_)", "show(line)"],
  "while (<>) { … }": ["§", "§", "show($_)", "show(line)"],
  ...each(["readline $fh", "qx(ls)"], ["show(scalar §)", "show(§)"]),
  'split " ", $line': after(String.raw`$line = " à\tb\r\n"`, String.raw`line = " \xc3\xa0\tb\r\n"`),
  "chomp $line": then("show($line)", "show(line)"),
  "chomp($line = <$fh>)": ["§; show($line)", "show(§)"],
  "chomp(@lines = <$fh>)": ["§; show(@lines)", "show(§)"],
  ...each(["read $fh, $buffer, 8", "sysread $fh, $buffer, 8"], ["show((§), $buffer)", "show(§, buffer.value)"]),
  "$fh->flush": ["print $fh 1 x 50; §; show(-s $name)", "fh.print('1'.repeat(50)); §; show(fileTest('-s', name))"],
  "$old = select $fh": then("print 1; select $old; print 2", "print(1); select(old); print(2)"),

  "seek $fh, 0, SEEK_END": then("show(tell $fh)", "show(fh.tell())"),
  "tell $fh": after("<$fh>", "fh.getline()"),
  "flock $fh, LOCK_EX": then(
    "open F, $name; show(!flock F, LOCK_EX | LOCK_NB)",
    "show(!IO.File.new(name)!.flock(LOCK_EX | LOCK_NB))",
  ),
  "pipe $in, $out": then("say $out 1; close $out; show(<$in>)", "out.say(1); out.close(); show([...input])"),
  "IO::Select->new($fh)": ["show(map { getc $_ } §->can_read(1))", "show(§.can_read(1).map(() => fh.getc()))"],

  "select undef, undef, undef, 0.25": ["§", "§"],

  "binmode $fh": ["binmode $fh, ':crlf'; §; show(<$fh>)", "fh.binmode(':crlf'); §; show([...fh])"],
  ...each(['binmode STDOUT, ":utf8"', 'use open ":std", ":utf8"'], then("show($text)", "show(text)")),
  'decode("cp1252", $text)': after("binmode STDOUT, ':utf8'", "STDOUT.binmode(':utf8')"),
  "utf8::encode($text)": then("show($text)", "show(text)"),
  "utf8::decode($text)": [
    "for ($text, $name) { $text = $_; §; show($text) }",
    "for (text of [text, name]) { §; show(text) }",
  ],

  ...each(["$ARGV", "eof", "eof()"], ["while (<>) { show(§) }", "for (const _ of ARGV) show(§)"]),
  "close ARGV if eof": ["while (<>) { show($.); § }", "for (const _ of ARGV) { show(ARGV.input_line_number()); § }"],

  [String.raw`GetOptions(\%opt, "keep=i", "verbose")`]: withArguments("--keep 3 a -verb", "keep", "verbose"),
  [String.raw`getopts("vk:", \%opt)`]: withArguments("-vk3 a", "v", "k"),
  [String.raw`GetOptionsFromArray(\@items, \%opt, "v")`]: [
    "push @items, '-v'; §; show($opt{v}, @items)",
    "const opt = { v: false }; items.push('-v'); §; show(opt.v, items)",
  ],
  'Getopt::Long::Configure("bundling")': then(
    String.raw`@ARGV = "-ab"; GetOptions(\%opt, "a", "b"); show(@opt{a, b})`,
    "const opt = { a: false, b: false }; ARGV.files = ['-ab']; GetOptions(opt, 'a', 'b'); show(opt.a, opt.b)",
  ),

  "-n": ["print length", "§", "", "print(line.length)"],
  ...each(["-p", "-lp"], ["$_ .= '|'", "§", "", "line += '|'"]),
  ...each(["-i", "-i.bak", "-0", "-00", "-0777"], ["print $_, '|' while <>", `§; ${RECORDS}`]),
  "-CSD": ["print length, $_ while <>", "§; for (const line of ARGV) print(line.length, line)"],
  ...each(["-a", "-F:"], ['print map("[$_]", @F), "\\n"', "for (const line of ARGV) { §; show(F) }"]),

  ...each(["$!", "$! + 0"], after("stat 'none'", "stat('none')")),
  "$!{ENOENT}": ["stat 'none'; show(!!§)", "stat('none'); show(§)"],
  ...each(["$! = 2", "$! = 0"], ["$! = 5; §; show($!)", "errno.set(5); §; show(errno)"]),
  ...each(["$?", "$? >> 8"], after("system 'exit 3;'", "system('exit 3;')")),
  "$.": after("<$fh>; <$fh>", "fh.getline(); fh.getline()"),
  "$| = 1": then("print 1; syswrite STDOUT, 2", "print(1); STDOUT.syswrite('2')"),
  ...each([String.raw`$/ = \8`, 'local $/ = ""', '$^I = ".bak"'], then("print $_, '|' while <>", RECORDS)),
  "$,": after("$, = '-'", "IO.Handle.output_field_separator('-')"),
  "$\\": after("$\\ = '-'", "IO.Handle.output_record_separator('-')"),
  "$ENV{TAG} = $name": then("system 'echo $TAG'", "system('echo $TAG')"),
  "$^T": ["show(abs(§ - time) < 60)", "show(Math.abs(§ - Date.now() / 1000) < 60)"],
  $0: ["show(§ eq '-e')", "show(§ === utf8.encode(__filename))"],
  $$: ["show(§ == `echo \\$PPID`)", "show(§ === Number(qx('echo $PPID')))"],

  "format NAME = …": ["§\n$~ = 'NAME'; write", "§; STDOUT.format_write('NAME')", "\nhead\n.", "'head'"],
  write: ["format STDOUT =\nhead\n.\n§", "defineFormat('STDOUT', ['head']); §"],
  'formline "@<<", $text; $^A': ["show(do { § })", "show(§)"],
  "$^": after("$^ = 'HEAD'", "STDOUT.format_top_name('HEAD')"),

  "-f $name && -r _": ["show(§)", "§; show(ok)"],
  "utime $n, $n, $name": then("show((stat $name)[8, 9])", "show(stat(name)!.atime, stat(name)!.mtime)"),
  "utime undef, undef, $name": then("show(-M $name < 1)", "show(fileTest('-M', name)! < 1)"),
  ...each(["readlink $name", "abs_path $name", "-l $name"], after("$name = 'alias'", "name = 'alias'")),
  "umask 077": then("open F, '>', $to", "IO.File.new(to, '>')"),

  "rmdir $dir": after("mkdir($dir = $to)", "mkdir((dir = to))"),
  ...each(['glob "*.txt"', "<*.txt>"], ["show(sort { $a cmp $b } §)", "show(§.sort())"]),
  "chdir $dir": then("show(<*>)", "show(glob('*'))"),
  "opendir my $dh, $dir": then("show(sort readdir $dh)", "show([...dh!].sort())"),
  "$name = readdir $dh": ["show(sort map { § } 1 .. 3)", "show([1, 2, 3].map(() => §).sort())"],
  "@names = readdir $dh": ["show(sort { $a cmp $b } (§))", "show(§.sort())"],
  "rewinddir $dh": ["() = readdir $dh; §; show(sort(readdir $dh))", "[...dh]; §; show([...dh].sort())"],

  'open2($out, $in, "sort")': then(
    "say $in 1; close $in; show(<$out>)",
    "stdin.say(1); stdin.close(); show([...stdout])",
  ),
  "open3($in, $out, $err, $cmd)": [
    "$err = IO::Handle->new; §; say $in 1; close $in; show(<$err>)",
    "§; stdin.say(1); stdin.close(); show([...stderr])",
  ],
  ...each(
    ["waitpid $pid, 0", "wait"],
    [
      "$pid = open2($out, $in, 'false'); show((§) == $pid, $?)",
      "const { pid } = open2('false'); show(§ === pid, childStatus())",
    ],
  ),
  "waitpid $pid, WNOHANG": after("$pid = open2($out, $in, 'cat')", "const { pid } = open2('cat')"),
  'kill "TERM", $pid': [
    "$pid = open2($out, $in, 'cat'); §; wait; show($?)",
    "const { pid } = open2('cat'); §; waitpid(pid); show(childStatus())",
  ],

  'exec "ls", $dir unless $pid = fork': then("waitpid $pid, 0; show($?)", "waitpid(pid!); show(childStatus())"),

  "split /,/, $line, -1": after("$line = 'a,,b,,'", "line = 'a,,b,,'"),
  [String.raw`$line =~ /^(\w+)$/`]: ["show(§)", "show(§![1])"],
  [String.raw`$line =~ s/\s+$//`]: ["$line = 'à '; §; show($line)", String.raw`line = "\xc3\xa0 "; §; show(line)`],
  "qr/$text/i": ["$text = 'X$'; show(scalar $line =~ §)", "text = 'X$'; show(§.test(line))"],
  time: ["show(abs(§() - $^T) < 60)", "show(Math.abs(§ - performance.timeOrigin / 1000) < 60)"],
  ...each(["@fields = localtime $n", "@fields = gmtime $n"], ["show(§)", "show(§.map(Number))"]),

  'IO::Socket::INET->new("localhost:$n")': [
    `${LISTENING[0]}; show(§->peerport == $n)`,
    `${LISTENING[1]}; show(§!.peerport() === n)`,
  ],
  "IO::Socket::UNIX->new($name)": [
    "$server = IO::Socket::UNIX->new(Local => $name = $to, Listen => 1); show(§->peerpath)",
    "using server = IO.Socket.UNIX.new({ Local: (name = to), Listen: 1 }); show(§!.peerpath())",
  ],
  "$client = $server->accept": [
    `${CONNECTED[0]}; §; show(scalar <$client>)`,
    `${CONNECTED[1]}; §; show(client!.getline())`,
  ],
  "shutdown $socket, 1": [
    `${CONNECTED[0]}; §; show($server->accept->getlines)`,
    `${CONNECTED[1]}; §; show(server.accept()!.getlines())`,
  ],

  "Digest::MD5::md5_hex($data)": after("require Digest::MD5; $data = $text", "data = text"),
  "Digest::SHA::sha256_hex($data)": after("require Digest::SHA; $data = $text", "data = text"),
  'MIME::Base64::encode_base64($data, "")': after("require MIME::Base64; $data = $text", "data = text"),

  ...each(["basename $name", "dirname $name"], after("$name = 'top/sub/'", "name = 'top/sub/'")),
  "File::Spec->splitdir($dir)": after("$dir = '/top/sub'", "dir = '/top/sub'"),
  "compare $name, $to": after("$to = 'b.txt'", "to = 'b.txt'"),
  [String.raw`make_path $to, { error => \$errors }`]: [
    "$to = $name; §; show(map { %$_ } @$errors)",
    "const errors: Record<string, string>[] = []; to = name; §; show(errors.flatMap(Object.entries).flat())",
  ],

  ...each(
    ["find sub { … }, $dir", "finddepth sub { … }, $dir", "find { wanted => sub { … }, follow => 1 }, $dir"],
    ["§", "§", "show($File::Find::name)", "show(found.name)"],
  ),
  "$File::Find::fullname": [
    "find { wanted => sub { show(§) }, follow => 1 }, $dir",
    "find({ wanted: (found) => show(§), follow: true }, dir)",
  ],
  ...each(["$File::Find::name", "$File::Find::dir"], inWanted("show(§)", "show(§)")),
  ...each([String.raw`/\.txt$/`, "-f $_"], inWanted("show(!!(§))", "show(§)")),
  "$File::Find::prune = 1": inWanted("show($_); § if /sub/", "show(found.base); if (found.base === 'sub') §"),

  "tempfile(UNLINK => 1)": [
    "$ENV{TMPDIR} = '.'; show(-f ((§)[1]))",
    "process.env.TMPDIR = '.'; show(fileTest('-f', §[1]))",
  ],
  "tempdir(CLEANUP => 1)": ["$ENV{TMPDIR} = '.'; show(-d §)", "process.env.TMPDIR = '.'; show(fileTest('-d', §))"],
  "my $tmp = File::Temp->new": [
    "{ §; show(-f ($name = qq($tmp))) } show(-e $name)",
    "{ §; show(fileTest('-f', (name = `${tmp}`))) } show(fileTest('-e', name))",
  ],
  "my $dir = File::Temp->newdir": [
    "{ §; show(-d ($name = $dir->dirname)) } show(-e $name)",
    "{ §; show(fileTest('-d', (name = dir.dirname()))) } show(fileTest('-e', name))",
  ],
  "$tmp->filename": ["$tmp = File::Temp->new; show(-f §)", "const tmp = Temp.new(); show(fileTest('-f', §))"],

  [String.raw`die "$name: $!\n"`]: ["stat 'none'; §", "stat('none'); §"],
  [String.raw`warn "odd\n"`]: ["§", "§"],
  "eval { … }": ["§; show(1)", "§; show(1)", 'die "odd\\n"', "die('odd\\n')"],
  "$@": ['eval { die "odd\\n" }; show(§)', "try { die('odd\\n') } catch (error) { show(§) }"],
  "$SIG{__WARN__} = sub { … }": ['§; warn "odd\\n"', "§; warn('odd\\n')", "show(@_)", "show(message)"],
  "$SIG{TERM} = sub { … }": [
    "§; kill TERM => $$; sleep 30",
    "§; kill('TERM', process.pid); sleep(30)",
    "show(1); exit 3",
    "show(1); process.exit(3)",
  ],
  "local $SIG{ALRM} = sub { … }": [
    "§; kill ALRM => $$; sleep 30",
    "§; kill('ALRM', process.pid); sleep(30)",
    "show(1); exit 3",
    "show(1); process.exit(3)",
  ],
  "alarm 10": ["§; show(alarm(0) > 5)", "§; show(alarm(0) > 5)"],
  "END { … }": ["§ show(1); exit 3", "§; show(1); process.exit(3)", "show(2)", "show(2)"],
  "sleep 1": ["$n = time; §; show(time > $n)", "n = Date.now(); §; show(Date.now() - n > 900)"],
};
