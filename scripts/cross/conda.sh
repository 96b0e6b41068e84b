#!/bin/sh
# conda.sh FOLDER ARGUMENT...: installs packages from conda-forge in FOLDER, unless that has been done.
set -eu
folder=$1
shift
[ "$(cat "$folder/installed" 2>/dev/null)" != "$*" ] || exit 0
if ! command -v micromamba >/dev/null; then
    echo "Please install micromamba (https://mamba.readthedocs.io), which fetches $*." >&2
    exit 1
fi
echo "Installing $* with micromamba." >&2
rm -rf "$folder"
micromamba create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge "$@" >&2
echo "$*" >"$folder/installed"
