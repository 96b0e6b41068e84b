#!/bin/sh
# rust.sh FOLDER TARGET: provides Rust $RUST_VERSION in FOLDER, with the standard library for TARGET.
set -eu
folder=$1 target=$2
here=$(dirname "$0")
rustlib=$folder/lib/rustlib

# Each part is unpacked by itself, so that nothing already there is solved for again.
add() {
    "$here/conda.sh" "$folder.part" --no-deps "$@"
    mkdir -p "$folder"
    cp -Rlf "$folder.part/." "$folder"
    rm -rf "$folder.part"
}

[ -x "$folder/bin/cargo" ] || add "rust=$RUST_VERSION" "rust-std-x86_64-unknown-linux-gnu=$RUST_VERSION"
[ ! -d "$rustlib/$target/lib" ] || exit 0
if [ "$target" != x86_64-pc-windows-gnu ]; then
    add "rust-std-$target=$RUST_VERSION"
    exit
fi

# conda-forge has no standard library for MinGW. Built once from its source, it serves like any other.
add "rust-src=$RUST_VERSION"
work=$folder.std
rm -rf "$work"
mkdir -p "$work/src" "$work/lib"
printf '[package]\nname = "empty"\nedition = "2024"\n[workspace]\n' >"$work/Cargo.toml"
: >"$work/src/lib.rs"
export PATH="$folder/bin:$PATH" RUSTC_BOOTSTRAP=1
cargo build --quiet --release -Zbuild-std=std,test,panic_abort --target "$target" \
    --manifest-path "$work/Cargo.toml" --target-dir "$work/target"
cp "$work/target/$target/release/deps"/*.rlib "$work/lib"
rm "$work/lib"/libempty-*
for part in rsbegin rsend; do
    rustc -O --target "$target" --emit=obj -o "$work/lib/$part.o" "$rustlib/src/rust/library/rtstartup/$part.rs"
done
mkdir -p "$rustlib/$target"
mv "$work/lib" "$rustlib/$target"
rm -rf "$work"
