#!/bin/sh
# with.sh aarch64|windows|msvc|macos|x86_64 COMMAND...: runs a command with the tools for that platform, on
# x86-64 Debian or Ubuntu, and first installs those that are missing. It sets CARGO, its target, CC, CXX, FC
# and the binary tools, and DENSEQP_EMULATOR to what runs their programs.
# Rust is of the oldest version that Cargo.toml allows, unless RUST_VERSION names another.
set -eu
platform=$1
shift
here=$(cd "$(dirname "$0")" && pwd)
checkout=$here/../..
tools=${DENSEQP_TOOLS:-$(cd "$checkout" && pwd)/target/tools}
: "${RUST_VERSION:=$(sed -n 's/^rust-version = "\(.*\)"/\1.0/p' "$checkout/Cargo.toml")}"
rust=$tools/rust-$RUST_VERSION
bin=$tools/$platform
mkdir -p "$bin"

# Several runs may start at once, and one installs at a time.
exec 9>"$tools/lock"
flock 9

# script NAME LINE: a command in this platform's folder. Another run may be using the old one.
script() {
    printf '#!/bin/sh\n%s\n' "$2" >"$bin/$1.$$"
    chmod +x "$bin/$1.$$"
    mv "$bin/$1.$$" "$bin/$1"
}

gnu_tools() {
    export CC="$1gcc" CXX="$1g++" FC="$1gfortran" AR="$1ar" OBJCOPY="$1objcopy"
}

aarch64() {
    target=aarch64-unknown-linux-gnu
    "$checkout/scripts/require.sh" aarch64-linux-gnu-gfortran aarch64-linux-gnu-g++ qemu-aarch64 >&2
    gnu_tools aarch64-linux-gnu-
    script run 'exec qemu-aarch64 -L /usr/aarch64-linux-gnu "$@"'
}

x86_64() {
    target=x86_64-unknown-linux-gnu
    "$checkout/scripts/require.sh" gfortran g++ >&2
    gnu_tools ''
    script run 'exec "$@"'
}

windows() {
    target=x86_64-pc-windows-gnu
    "$checkout/scripts/require.sh" x86_64-w64-mingw32-gfortran x86_64-w64-mingw32-g++ wine >&2
    gnu_tools x86_64-w64-mingw32-
    folder_of() { dirname "$(realpath "$($FC -print-file-name="$1")")"; }
    export WINEPREFIX="$bin/wine" WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe='
    WINEPATH="$(folder_of libgfortran-5.dll);$(folder_of libwinpthread-1.dll)"
    export WINEPATH
    # A heap at a random address now and then covers a page that Wine needs, and a program fails to start.
    fixed_addresses=$(setarch -R true 2>/dev/null && echo setarch -R) || true
    script run "exec $fixed_addresses wine \"\$@\""
    # Wine's own processes start now, and stay. Started by a test, they would hold its pipes open.
    mkdir -p "$WINEPREFIX"
    if wineserver --persistent </dev/null >/dev/null 2>&1; then trap 'wineserver --kill' EXIT; fi
    wineboot </dev/null >"$bin/wineboot.log" 2>&1
    dll=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -f "$dll" ] || $CC -shared -Wall -Wextra -Werror "$here/bcryptprimitives.c" -o "$dll" -ladvapi32
}

# Enough for `cargo check`.
msvc() {
    target=x86_64-pc-windows-msvc CC=link.exe
}

# Apple's own linker and binary tools, with zig's copies of clang and of the system's headers.
macos() {
    target=aarch64-apple-darwin
    "$here/conda.sh" "$bin/apple" ld64_osx-arm64 cctools_impl_osx-arm64
    sdk=$bin/sdk zig=$bin/zig/ziglang
    if [ ! -d "$sdk" ]; then
        "$checkout/scripts/require.sh" python3-venv >&2
        python3 -m venv "$bin/venv"
        "$bin/venv/bin/pip" install --quiet --no-compile --upgrade --target "$bin/zig" ziglang==0.14.1
        mkdir -p "$sdk/usr/lib"
        ln -s "$zig/lib/libc/include/any-macos-any" "$sdk/usr/include"
        for name in System c m iconv; do ln -s "$zig/lib/libc/darwin/libSystem.tbd" "$sdk/usr/lib/lib$name.tbd"; done
    fi
    for tool in ar ld nm otool ranlib; do
        ln -sf "$bin"/apple/bin/arm64-apple-darwin*-$tool "$bin/$tool"
    done
    script cc "exec '$zig/zig' clang --start-no-unused-arguments --target=arm64-apple-macos11 -isysroot '$sdk' \
-isystem '$zig/lib/include' --ld-path='$bin/ld' -mlinker-version=956 --end-no-unused-arguments \"\$@\""
    script run 'echo "Nothing here runs programs for macOS." >&2; exit 1'
    export CC="$bin/cc" FC=no-fortran AR="$bin/ar" NM="$bin/nm" OTOOL="$bin/otool" SDKROOT="$sdk"
}

case $platform in
    aarch64 | windows | msvc | macos | x86_64) $platform ;;
    *) echo "There is no platform $platform." >&2 && exit 2 ;;
esac
export RUST_VERSION
"$here/rust.sh" "$rust" "$target"
script "cargo-$RUST_VERSION" "PATH='$rust/bin':\$PATH exec '$rust/bin/cargo' \"\$@\""
flock --unlock 9
exec 9>&-

export RUST="$rust" CARGO_BUILD_TARGET="$target" CARGO="$bin/cargo-$RUST_VERSION" DENSEQP_EMULATOR="$bin/run"
setting=CARGO_TARGET_$(echo "$target" | tr a-z- A-Z_)
export "${setting}_LINKER=$CC" "${setting}_RUNNER=$DENSEQP_EMULATOR"
"$@"
