#!/bin/sh
# test.sh aarch64|windows|macos|compilers HOST_TEST...: the tests for another platform, or with old
# compilers. HOST_TEST is the command that runs the host's tests, which compile and start the programs.
set -eu
cd "$(dirname "$0")/../.."
platform=$1
shift
with=$PWD/scripts/cross/with.sh
# A folder for each, so that they can run side by side.
export DENSEQP_CROSS="$TARGET_DIR/cross/$platform"
unset MAKEFLAGS

# cross PLATFORM COMMAND ARGUMENT...: cargo for that platform, with the settings of `make test`.
cross() {
    other=$1 command=$2
    shift 2
    # shellcheck disable=SC2016
    "$with" "$other" sh -c '"$CARGO" "$@"' - "$command" --release --config tests/checked.toml --target-dir "$DENSEQP_CROSS" "$@"
}
optimization=--config=profile.release.package.denseqp.opt-level
runner="--config=target.'cfg(all())'.runner=['$with', '$platform']"

# try_command PLATFORM: it solves an MPS file and leaves a dump, which it then replays.
try_command() {
    rm -rf "$DENSEQP_CROSS/dumps"
    cross "$1" build --package denseqp-command
    command=$(find "$DENSEQP_CROSS"/*/release -maxdepth 1 -name denseqp -o -name denseqp.exe)
    DENSEQP_DUMP=$DENSEQP_CROSS/dumps DENSEQP_DUMP_WHEN=always "$with" "$1" sh -c '"$DENSEQP_EMULATOR" "$1" "$2" && "$DENSEQP_EMULATOR" "$1" "$3"' \
        - "$command" command/tests/frozen/plant.mps "$DENSEQP_CROSS/dumps/denseqp-001.json" | grep 'the same bits'
}

case $platform in
    aarch64 | windows)
        skipped=$(awk -v it="$platform" '$1 == it || $1 == "both" { print "--skip", $2 }' scripts/cross/skipped.txt)
        # Wine runs at full speed. Under qemu there are fewer cases, and even the unit tests repay optimizing.
        level=0
        [ "$platform" = windows ] || { level=1 && export DENSEQP_SCALE="${DENSEQP_SCALE:-0.2}"; }
        cross "$platform" test --lib "$optimization=$level"
        # shellcheck disable=SC2086
        cross "$platform" test --test solver -- $skipped
        cross "$platform" build
        # shellcheck disable=SC2086
        "$@" "$runner" --test programs --test api -- $skipped
        if [ "$platform" = windows ]; then
            "$@" "$runner" --test programs -- --ignored platforms::windows::
            # A long has 32 bits there, so a conversion that other systems need would look useless.
            cross msvc clippy --all-targets -- -D warnings -A clippy::useless_conversion
        fi
        try_command "$platform"
        ;;
    macos)
        # Nothing is run, so nothing need be optimized.
        cross macos build --config profile.release.opt-level=0 "$optimization=0"
        "$@" "$runner" --test programs -- --ignored platforms::macos::
        cross macos clippy --config profile.release.opt-level=0 -- -D warnings
        cross macos build --config profile.release.opt-level=0 "$optimization=0" --package denseqp-command
        ;;
    compilers)
        cross x86_64 check --workspace
        flock "$DENSEQP_TOOLS/lock" scripts/require.sh flang-16
        flock "$DENSEQP_TOOLS/lock" scripts/cross/conda.sh "$DENSEQP_TOOLS/gfortran-7" gfortran_impl_linux-64=7.5.0
        GFORTRAN_7=$DENSEQP_TOOLS/gfortran-7 "$@" --test programs -- --ignored platforms::gfortran_7::
        FLANG=flang-new-16 LIBRARY_PATH=/usr/lib/llvm-16/lib "$@" --test programs -- options_files:: units::
        ;;
esac
