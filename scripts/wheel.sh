#!/bin/sh
# wheel.sh VENV [REQUIREMENT...]: builds the Python wheel into target/python/wheels, and installs it
# in the virtual environment VENV, which is made if need be, along with the requirements.
set -eu
cd "$(dirname "$0")/.."
venv=$1
shift
# Apart from the C libraries, whose files in target/release have the same names.
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$PWD/target}/python"
export PIP_DISABLE_PIP_VERSION_CHECK=1

[ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
"$venv/bin/pip" install --quiet maturin numpy "$@"
rm -rf "$CARGO_TARGET_DIR/wheels"
PATH="$(cd "$venv/bin" && pwd):$PATH" maturin build --release --quiet
"$venv/bin/pip" install --quiet --force-reinstall --no-deps "$CARGO_TARGET_DIR"/wheels/*.whl
