#!/bin/sh
# wheel.sh VENV [REQUIREMENT...]: builds the Python wheel into target/wheels, and installs it
# in the virtual environment VENV, which is made if need be, along with the requirements.
set -eu
cd "$(dirname "$0")/.."
venv=$1
shift
wheels=${CARGO_TARGET_DIR:-target}/wheels
export PIP_DISABLE_PIP_VERSION_CHECK=1

[ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
"$venv/bin/pip" install --quiet --no-compile maturin numpy "$@"
rm -rf "$wheels"
PATH="$(cd "$venv/bin" && pwd):$PATH" maturin build --release --quiet
"$venv/bin/pip" install --quiet --force-reinstall --no-deps "$wheels"/*.whl
