#!/bin/sh
# link.sh ARCHIVE FOLDER NAME: turns cargo's static library, which exposes all of Rust's symbols,
# into libraries that export the entry points alone. Run by the Makefile; needs GNU binutils.
set -eu
archive=$1 library=$2/lib$3
mkdir -p "$2"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
object=$work/$3.o

readelf -Ws "$archive" | awk '$4 == "FUNC" && $5 == "GLOBAL" && $7 != "UND" { print $8 }' |
    grep -iE '^(denseqp_[a-z0-9_]+|[ex][0-9][0-9][a-z]{3}_?)$' | sort -u >"$work/exports"
# shellcheck disable=SC2046
ld -r --gc-sections --force-group-allocation $(sed 's/^/-u/' "$work/exports") -o "$object" "$archive"
readelf -Ws "$object" | awk '$7 == "UND" && $8 { print $8 }' >"$work/imports"
objcopy --keep-global-symbols="$work/exports" --strip-unneeded-symbols="$work/imports" \
    --strip-debug -R .llvmbc -R .llvmcmd "$object"

"$CC" -shared -o "$library.so.$VERSION" "-Wl,-soname,lib$3.so.$ABI,--gc-sections,-z,relro,-z,now" \
    "$object" -lpthread -lm -ldl
ln -sf "lib$3.so.$VERSION" "$library.so.$ABI"

# Beside another static library, the routines that both have are reached through the linker's --wrap.
# Only a strong reference takes one from an archive, so a script makes null those that it lacks.
sed -n 's/^denseqp_next_//p' "$work/imports" >"$work/shared"
sed 's/.*/& __wrap_&\ndenseqp_next_& __real_&/' "$work/shared" >"$work/renames"
sed 's/.*/PROVIDE(& = 0);/' "$work/shared" >"${library}_beside.ld"
sed 's/^/.globl __real_/' "$work/shared" | "$CC" -c -x assembler -Wa,--noexecstack -o "$work/strong.o" -

# Old programs may bring their own copies of the support routines and the stock Hessian routines, and
# may use the rarer spellings of any name for wrappers.
grep -E '(^|_)(x0[24][a-z]{3}|e[05]4nfu)_?$|^[EX]|^.{6}$' "$work/exports" >"$work/replaceable"
objcopy --weaken-symbols="$work/replaceable" "$object"
objcopy --redefine-syms="$work/renames" "$object" "$work/renamed.o"
ld -r -o "$work/$3_beside.o" "$work/renamed.o" "$work/strong.o"

rm -f "${library}_beside.a" "$library.a"
ar rcsD "${library}_beside.a" "$work/$3_beside.o"
ar rcsD "$library.a" "$object"
