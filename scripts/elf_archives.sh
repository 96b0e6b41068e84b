#!/bin/sh
# elf_archives.sh ARCHIVE STEM WORK: makes STEM.a and STEM_beside.a from cargo's static library, with the
# folder WORK for scratch. An archive has no export list, so hiding Rust's symbols, letting a program
# replace a routine, and reaching another archive's all take GNU binutils. Run by link.sh, for Linux.
set -eu
archive=$1 library=$2 work=$3
exports=$(dirname "$0")/exports.txt
object=$work/${library##*/lib}.o
# The compiler knows those for its own target.
for_target() { $CC "-print-prog-name=$1"; }
ld=$(for_target ld) nm=$(for_target nm) objcopy=$(for_target objcopy)

# shellcheck disable=SC2046
"$ld" -r --gc-sections --force-group-allocation $(sed 's/^/-u/' "$exports") -o "$object" "$archive"
"$objcopy" --strip-debug -R .llvmbc -R .llvmcmd "$object"
"$nm" -u "$object" | awk '{ print $2 }' >"$work/imports"
"$objcopy" --keep-global-symbols="$exports" --strip-unneeded-symbols="$work/imports" "$object"

# Beside another static library, the routines that both have are reached through the linker's --wrap.
# Only a strong reference takes one from an archive, so a script makes null those that it lacks.
sed -n 's/^denseqp_next_//p' "$work/imports" >"$work/shared"
awk '{ print $1, "__wrap_" $1; print "denseqp_next_" $1, "__real_" $1 }' "$work/shared" >"$work/renames"
sed 's/.*/PROVIDE(& = 0);/' "$work/shared" >"${library}_beside.ld"
sed 's/^/.globl __real_/' "$work/shared" | $CC -c -x assembler -Wa,--noexecstack -o "$work/strong.o" -

# Old programs may bring their own copies of the support routines and the stock Hessian routines, and
# may use the rarer spellings of any name for wrappers.
grep -E '(^|_)(x0[24][a-z]{3}|e[05]4nfu)_?$|^[EX]|^.{6}$' "$exports" >"$work/replaceable"
"$objcopy" --weaken-symbols="$work/replaceable" "$object"
"$objcopy" --redefine-syms="$work/renames" "$object" "$work/renamed.o"
"$ld" -r -o "${object%.o}_beside.o" "$work/renamed.o" "$work/strong.o"

rm -f "${library}_beside.a" "$library.a"
$AR rcsD "${library}_beside.a" "${object%.o}_beside.o"
$AR rcsD "$library.a" "$object"
