#!/bin/sh
# require.sh TOOL...: installs each missing tool with the system's package manager, or else prints
# the command that would. A tool's package has its name, unless it is listed here.
set -eu

is_present() {
    case $1 in
        gfortran) command -v "${FC:-gfortran}" ;;
        flang-*) command -v "flang-new-${1#flang-}" ;;
        python3-venv) python3 -c 'import ensurepip' ;;
        python3-dev) python3 -c 'import os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' ;;
        eigen) pkg-config --exists eigen3 ;;
        mpi) command -v mpicc && command -v mpirun ;;
        *) command -v "$1" ;;
    esac >/dev/null 2>&1
}

package() {
    case $manager:$1 in
        dnf:gfortran) echo gcc-gfortran ;;
        zypper:gfortran | pacman:gfortran) echo gcc-fortran ;;
        dnf:g++ | zypper:g++) echo gcc-c++ ;;
        pacman:g++ | brew:g++ | brew:gfortran) echo gcc ;;
        apk:pkg-config | pacman:pkg-config) echo pkgconf ;;
        dnf:python3-dev | zypper:python3-dev) echo python3-devel ;;
        apt-get:eigen) echo libeigen3-dev ;;
        dnf:eigen | zypper:eigen) echo eigen3-devel ;;
        apk:eigen) echo eigen-dev ;;
        apt-get:mpi) echo libopenmpi-dev openmpi-bin ;;
        dnf:mpi | zypper:mpi) echo openmpi-devel ;;
        apk:mpi) echo openmpi-dev ;;
        *:mpi) echo openmpi ;;
        apt-get:aarch64-linux-gnu-*) echo "${1##*-}-aarch64-linux-gnu" libc6-dev-arm64-cross ;;
        apt-get:x86_64-w64-mingw32-*) echo "${1##*-}-mingw-w64-x86-64-win32" ;;
        apt-get:qemu-aarch64) echo qemu-user ;;
        apt-get:wine) echo wine wine64 ;;
        *) echo "$1" ;;
    esac
}

manager=
for candidate in apt-get dnf zypper pacman apk brew; do
    if is_present $candidate; then manager=$candidate && break; fi
done

missing=
for tool in "$@"; do
    is_present "$tool" || missing="$missing $(package "$tool")"
done
[ -n "$missing" ] || exit 0

sudo=
[ "$(id -u)" = 0 ] || [ "$manager" = brew ] || sudo='sudo '
case $manager in
    apt-get) command="${sudo}apt-get update -q; ${sudo}apt-get install -qy --no-install-recommends" ;;
    dnf | zypper) command="$sudo$manager install -y" ;;
    pacman) command="${sudo}pacman -S --needed --noconfirm" ;;
    apk) command="${sudo}apk add" ;;
    brew) command="brew install" ;;
    *) echo "Please install$missing, and try again." >&2 && exit 1 ;;
esac

# sudo may ask for a password only where somebody can answer.
if [ -z "$sudo" ] || sudo -n true 2>/dev/null || { [ -t 0 ] && is_present sudo; }; then
    echo "Installing$missing with $manager."
    DEBIAN_FRONTEND=noninteractive sh -c "$command$missing" && exit 0
fi
printf 'Could not install%s. Run this, and try again:\n    %s\n' "$missing" "$command$missing" >&2
exit 1
