#!/bin/sh
# Usage: layers.sh SOURCES OBJECTS
# Checks a library's folder of sources, and that of its object files, against the table SOURCES/layers.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
sources=$(cd "$1" && pwd)
objects=$(cd "$2" && pwd)

# One line for each fact: its kind, a file's path, and what more there is to say.
facts() {
    cd "$sources"
    files=$(find . -name '*.[ch]' | sed 's,^\./,,' | sort)
    # shellcheck disable=SC2086
    awk 'FNR == 1 { print "file", FILENAME }
         FNR <= 2 && $2 ~ /^lib\// { print "describes", FILENAME, substr($2, 5) }
         $1 == "#include" { print "includes", FILENAME, substr($2, 2, length($2) - 2) }' $files
    cd "$objects"
    # shellcheck disable=SC2046
    ${NM:-nm} -A -P $(echo "$files" | sed -n 's/\.c$/.o/p') | sed 's/^/symbol /; s/\.o: /.c /'
}

facts | awk -f "$here/layers.awk" "$sources/layers" -
