#!/bin/sh
# link.sh ARCHIVE FOLDER NAME: makes the shared and the static library NAME from cargo's static library.
# The shared one exports just what exports.txt lists. Run by the Makefile.
set -eu
archive=$1 folder=$2 name=$3
here=$(dirname "$0")
. "$here/files.sh"
files_of "$name"
exports=$here/exports.txt
mkdir -p "$folder"
work=$(mktemp -d "$folder/link.XXXXXX")
trap 'rm -rf "$work"' EXIT

# Each linker has its own form of the list, which also has it take those symbols from the archive.
case $SYSTEM in
    linux)
        { echo "EXTERN($(cat "$exports")) VERSION { { global:" && sed 's/$/;/' "$exports" && echo 'local: *; }; }'; } >"$work/list"
        set -- -shared "$work/list" "-Wl,-soname,$recorded,--gc-sections,-z,relro,-z,now"
        ;;
    macos)
        sed 's/^/_/' "$exports" >"$work/list"
        set -- -dynamiclib "-Wl,-exported_symbols_list,$work/list,-dead_strip,-headerpad_max_install_names" \
            -install_name "@rpath/$recorded" -current_version "$VERSION"
        ;;
    windows)
        { echo "LIBRARY $shared" && echo EXPORTS && cat "$exports"; } >"$folder/$name.def"
        set -- -shared "$folder/$name.def" -static-libgcc "-Wl,--out-implib,$folder/$linked,--gc-sections"
        ;;
esac
# shellcheck disable=SC2086
$CC "$@" -Wl,-S -o "$folder/$shared" "$archive" $system_libraries
[ "$recorded" = "$shared" ] || ln -sf "$shared" "$folder/$recorded"

if [ "$SYSTEM" = linux ]; then
    "$here/elf_archives.sh" "$archive" "$folder/lib$name" "$work"
else
    cp "$archive" "$folder/lib$name.a"
fi
