#!/usr/bin/perl
# A paged catalogue of the packages in Debian control files, such as dpkg's status file.
use strict;
use warnings;

our ($name, $version, $size, $about, $total);

format STDOUT_TOP =
Installed packages                                                Page @>>
                                                                       $%

Package              Version           MiB  Description
-------------------- ------------ --------  ------------------------------
.

format STDOUT =
@<<<<<<<<<<<<<<<<<<< @<<<<<<<<<<< @####.##  ^<<<<<<<<<<<<<<<<<<<<<<<<<<<<<
$name,               $version,    $size,    $about
~~                                          ^<<<<<<<<<<<<<<<<<<<<<<<<<<<<<
                                            $about
.

format TOTAL =
                                  --------
@>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>> @####.##
"$. packages",                    $total
.

use open ":std", ":encoding(UTF-8)";
$= = 40;
$/ = "";
$total = 0;
while (my $stanza = <>) {
  my %field = $stanza =~ /^([\w-]+): *(.*)/mg;
  ($name, $version, $about) = map { $_ // "" } @field{qw(Package Version Description)};
  $total += $size = ($field{"Installed-Size"} // 0) / 1024;
  write;
}
$~ = "TOTAL";
write;
