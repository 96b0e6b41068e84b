#!/bin/sh
# dist.sh [x86_64|aarch64|windows]...: builds an archive and a wheel for each platform, in
# $TARGET_DIR/dist. Only those arrive there that have solved a problem somewhere else. Run by the Makefile.
set -eu
cd "$(dirname "$0")/../.."
checkout=$PWD

if [ "${1:-}" != --with-tools ]; then
    # From 1.91 on, the two integer widths share their compiled dependencies.
    export RUST_VERSION="${RUST_VERSION:-1.94.0}"
    [ $# -gt 0 ] || set -- x86_64 aarch64 windows
    for platform; do
        case $platform in
            x86_64 | aarch64 | windows) scripts/cross/with.sh "$platform" "$checkout/scripts/cross/dist.sh" --with-tools "$platform" ;;
            *) echo "There are packages for x86_64, aarch64 and windows, not for $platform." >&2 && exit 2 ;;
        esac
    done
    exit
fi

platform=$2
tools=$DENSEQP_TOOLS/$platform
maturin=$DENSEQP_TOOLS/maturin
export CARGO_TARGET_DIR="$TARGET_DIR/packaging" PATH="$RUST/bin:$PATH" PIP_DISABLE_PIP_VERSION_CHECK=1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/packages"

scripts/require.sh pkg-config python3-venv
[ -x "$maturin/bin/maturin" ] || { python3 -m venv "$maturin" && "$maturin/bin/pip" install --quiet maturin; }

# $oldest runs a program on the oldest system that the packages are for.
case $platform in
    windows)
        name=denseqp-$VERSION-windows-x86_64 tag=win_amd64 policy=
        scripts/cross/conda.sh "$tools/python" --platform win-64 python=3.11
        python=$tools/python/python.exe oldest=$DENSEQP_EMULATOR
        ;;
    *)
        name=denseqp-$VERSION-linux-$platform tag=manylinux2014_$platform policy='--compatibility manylinux2014'
        subdir=linux-${platform#x86_}
        scripts/cross/conda.sh "$tools/glibc" "sysroot_$subdir=2.17"
        # This Python and the libgcc beside it are built for that glibc.
        scripts/cross/conda.sh "$tools/python" --platform "$subdir" python=3.11 'libgcc<16'
        sysroot=$tools/glibc/$platform-conda-linux-gnu/sysroot
        printf '#!/bin/sh\nexec %s "$@"\n' "$CC --sysroot=$sysroot -B$sysroot/usr/lib64 -L$sysroot/usr/lib64 -L$tools/python/lib" >"$tools/old-cc"
        chmod +x "$tools/old-cc"
        export CC="$tools/old-cc" "CARGO_TARGET_$(echo "$CARGO_BUILD_TARGET" | tr a-z- A-Z_)_LINKER=$tools/old-cc"
        python=$tools/python/bin/python3
        # Even on x86-64, as that glibc's loader cannot start Python when it is called as a command.
        scripts/require.sh qemu-aarch64
        oldest="qemu-$platform -L $sysroot -E LD_LIBRARY_PATH=$sysroot/lib64:$tools/python/lib"
        ;;
esac

build_archive() {
    stage=$work/stage/$name documents=$work/stage/$name/share/doc/denseqp
    make --no-print-directory install "PREFIX=$stage" DESTDIR= >/dev/null
    mkdir -p "$documents"
    cp -R README.md LICENSE-* docs "$documents"
    # The crates that are compiled in ask for their notices to go along.
    cargo tree --package denseqp-command --edges normal,no-proc-macro --prefix none | awk '{ print $1 "-" substr($2, 2) }' | sort -u | while read -r crate; do
        for file in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$crate"/LICEN[CS]E*; do
            [ ! -f "$file" ] || { printf '\n==== %s, %s\n\n' "$crate" "${file##*/}" && cat "$file"; }
        done
    done >"$documents/THIRD-PARTY-NOTICES"
    if [ "$platform" = windows ]; then
        # Import libraries for Microsoft's linker.
        for list in "$stage"/lib/*.def; do
            "$RUST"/lib/rustlib/x86_64-unknown-linux-gnu/bin/rust-lld -flavor link -machine:x64 "-def:$list" "-out:${list%.def}.lib"
        done
        (cd "$work/stage" && python3 -m zipfile --create "$work/packages/$name.zip" "$name")
    else
        tar --owner=0 --group=0 -czf "$work/packages/$name.tar.gz" -C "$work/stage" "$name"
    fi
    rm -rf "$work/stage"
}

# prints TEXT COMMAND...: requires that the command succeeds, and prints that text.
prints() {
    text=$1
    shift
    # Under wine, Python takes only pipes for its streams.
    output=$(: | "$@" 2>&1) && case $output in *"$text"*) return ;; esac
    printf '%s\n' "$output" >&2
    echo "$name: \`$*\` has not printed \"$text\"." >&2
    exit 1
}

# shellcheck disable=SC2046,SC2086
try_archive() {
    python3 -c 'import shutil, sys; shutil.unpack_archive(sys.argv[1])' "$work/packages/$name".*
    export PKG_CONFIG_PATH="$PWD/$name/lib/pkgconfig" WINEPATH="$PWD/$name/bin;${WINEPATH:-}"
    lib=$PWD/$name/lib
    for libraries in "$(pkg-config --libs denseqp)" \
        "$(pkg-config --libs --static denseqp | sed "s|-ldenseqp |$lib/libdenseqp.a |")" $(find "$lib" -name denseqp.lib); do
        $CC "$checkout/c_examples/solve.c" $(pkg-config --cflags denseqp) $libraries -o c.exe
        prints 'x 0.5 1.5' $oldest ./c.exe
    done
    prints PLANT $oldest "$(find "$name/bin" -name denseqp -o -name denseqp.exe)" "$checkout/command/tests/frozen/plant.mps"
    # The Fortran runtime at hand needs its own C library.
    for choice in denseqp-nag 'denseqp-nag-ilp64 -fdefault-integer-8'; do
        set -- $choice
        $FC ${2:-} "$checkout/fortran_examples/e04nff.f90" $(pkg-config --cflags --libs "$1") -o fortran.exe
        prints 0.03703165 "$DENSEQP_EMULATOR" ./fortran.exe
    done
}

# NumPy 2 needs more than wine 8 and glibc 2.17 have.
try_wheel() {
    "$maturin/bin/pip" install --quiet --no-compile --target site --platform "$tag" --python-version 3.11 \
        --only-binary :all: "$work/packages"/*.whl 'numpy<2'
    solve='import denseqp
print(denseqp.solve([[2, 0], [0, 2]], [-2, -4], lower=0, A=[[1, 1]], row_upper=[2]).x.round(9))'
    for system in "$oldest" "$DENSEQP_EMULATOR"; do
        # shellcheck disable=SC2086
        prints '[0.5 1.5]' env -u OPENBLAS_CORETYPE "PYTHONHOME=$tools/python" PYTHONPATH=site $system "$python" -B -c "$solve"
    done
}

build_archive
# shellcheck disable=SC2086
"$maturin/bin/maturin" build --release --quiet --target "$CARGO_BUILD_TARGET" $policy --out "$work/packages"
mkdir -p "$work/elsewhere" "$TARGET_DIR/dist"
cd "$work/elsewhere"
try_archive
try_wheel
for package in "$work/packages"/*; do
    mv "$package" "$TARGET_DIR/dist"
    echo "$TARGET_DIR/dist/${package##*/} has solved its problems."
done
