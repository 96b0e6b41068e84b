#!/bin/sh
# sol_archive.sh SOURCE ARCHIVE: compiles the names of LSSOL and QPOPT; the source says why only Linux
# has them in one member. Run by the Makefile.
set -eu
source=$1 archive=$2
mkdir -p "$(dirname "$archive")"
work=$(mktemp -d "$archive.XXXXXX")
trap 'rm -rf "$work"' EXIT
compile() { $CC -O2 -fPIC -Wall -Wextra -c "$source" "$@"; }

if [ "$SYSTEM" = linux ]; then
    compile -o "$work/denseqp_sol.o"
else
    count=0
    sed -n 's/^ROUTINE(\(.*\), \(.*\),$/\1 \2/p' "$source" | while read -r name upper; do
        for symbol in "$name" "${name}_" "$upper" "${upper}_"; do
            # Numbered, since a file system may ignore case.
            count=$((count + 1))
            compile "-DONLY_$name" "-DSYMBOL=$symbol" -o "$work/sol$count.o"
        done
    done
fi
rm -f "$archive"
$AR rcs "$archive" "$work"/*.o
