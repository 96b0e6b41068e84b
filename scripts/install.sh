#!/bin/sh
# install.sh install|uninstall FOLDER NAME...: the libraries NAME... from FOLDER, all of include/,
# the command in $PROGRAMS, the compiled Fortran modules, and the pkg-config and CMake packages. Run by the Makefile.
set -eu
action=$1 dist=$2
shift 2
root=${DESTDIR:-}$PREFIX
source=$PWD
. "$(dirname "$0")/files.sh"
umask 022

if [ "$action" = uninstall ]; then
    for name in "$@"; do
        rm -f "$root/lib/lib$name".* "$root/lib/lib$name"_beside.* "$root/lib/$name.def" "$root/bin/$name.dll"
    done
    for entry in bin/denseqp bin/denseqp.exe include/denseqp* include/denseqp-nag-ilp64 include/denseqp.mod \
        lib/libdenseqp_fortran.a lib/libdenseqp_sol.a lib/cmake/denseqp; do
        rm -rf "${root:?}/$entry"
    done
    for package in denseqp denseqp-nag denseqp-nag-ilp64 denseqp-sol; do
        rm -f "$root/lib/pkgconfig/$package.pc"
    done
    exit 0
fi

# compile_module SOURCE FOLDER FLAG...: a .mod file suits only the compiler that made it.
compile_module() {
    file=$1 folder=$root/include/$2
    shift 2
    mkdir -p "$folder"
    if command -v "$FC" >/dev/null; then
        (cd "$folder" && "$FC" -fsyntax-only "$@" "$source/include/$file")
    else
        echo "There is no $FC, so $file is installed as source only."
    fi
}

# The module denseqp has procedures too. A program in another language takes nothing from their archive.
compile_own_module() {
    if ! command -v "$FC" >/dev/null; then
        echo "There is no $FC, so denseqp.f90 is installed as source only."
        return
    fi
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    # Optimized, gfortran inspects absent arguments, harmlessly but to valgrind's alarm.
    (cd "$work" && "$FC" -fPIC -c "$source/include/denseqp.f90" && $AR rcs module.a denseqp.o)
    install -m 644 "$work/denseqp.mod" "$root/include"
    install -m 644 "$work/module.a" "$root/lib/libdenseqp_fortran.a"
    module_library=-ldenseqp_fortran
}

# describe PACKAGE LIBRARY DESCRIPTION [CFLAGS [LIBS]]: paths are relative, so that the prefix can be moved.
describe() {
    # shellcheck disable=SC2016
    runpath='-Wl,-rpath,${libdir}' beside='' private=$system_libraries
    case $SYSTEM in
        windows) runpath= ;;
        linux)
            wraps=$(sed 's/PROVIDE(\(.*\) = 0);/,--wrap=\1/' "$dist/lib$2_beside.ld" | tr -d '\n')
            beside="-Wl$wraps \${libdir}/lib$2_beside.ld \${libdir}/lib$2_beside.a $system_libraries"
            # Once any thread function is linked statically, libgfortran calls these without asking for them.
            private="$private -Wl$(printf ',-u,pthread_%s' create join self mutex_init mutex_destroy \
                mutex_trylock cond_init cond_destroy cond_wait cond_broadcast)"
            ;;
    esac
    cat >"$root/lib/pkgconfig/$1.pc" <<END
prefix=\${pcfiledir}/../..
libdir=\${prefix}/lib
includedir=\${prefix}/include
runpath=$runpath
beside=$beside

Name: $1
Description: $3
Version: $VERSION
Cflags: ${4:+$4 }-I\${includedir}
Libs: -L\${libdir} \${runpath} ${5:+$5 }-l$2
Libs.private: $private
END
}

install_library() {
    files_of "$1"
    install -m 644 "$dist/lib$1.a" "$root/lib"
    if [ "$SYSTEM" = windows ]; then
        # Windows looks for a DLL where it looks for programs.
        mkdir -p "$root/bin"
        install -m 755 "$dist/$shared" "$root/bin"
        install -m 644 "$dist/$linked" "$dist/$1.def" "$root/lib"
        return
    fi
    install -m 755 "$dist/$shared" "$root/lib"
    ln -sf "$shared" "$root/lib/$recorded"
    ln -sf "$recorded" "$root/lib/$linked"
    [ "$SYSTEM" != linux ] || install -m 644 "$dist/lib$1"_beside.* "$root/lib"
}

mkdir -p "$root/lib/pkgconfig"
find include -type f | while read -r file; do
    mkdir -p "$root/${file%/*}"
    install -m 644 "$file" "$root/$file"
done

for program in $PROGRAMS; do
    mkdir -p "$root/bin"
    install -m 755 "$program" "$root/bin"
done

for name in "$@"; do
    install_library "$name"
    nag='-I${includedir}/denseqp-nag'
    if [ "$name" = denseqp ]; then
        compile_module denseqp-nag/nag_library.f90 denseqp-nag
        compile_own_module
        describe denseqp "$name" "Dense quadratic programming" "" "${module_library:-}"
        mkdir -p "$root/lib/cmake/denseqp"
        for file in denseqpConfig.cmake denseqpConfigVersion.cmake; do
            sed "s/@VERSION@/$VERSION/; s/@ABI@/$ABI/" "cmake/$file.in" >"$root/lib/cmake/denseqp/$file"
        done
        install -m 644 cmake/denseqpTargets.cmake "$root/lib/cmake/denseqp"
        describe denseqp-nag "$name" "denseqp, for programs that call NAG's e04nf" "$nag"
        install -m 644 "$dist/libdenseqp_sol.a" "$root/lib"
        describe denseqp-sol "$name" "denseqp, for programs that call LSSOL or QPOPT" "" -ldenseqp_sol
    else
        compile_module denseqp-nag/nag_library.f90 denseqp-nag-ilp64 -fdefault-integer-8
        describe denseqp-nag-ilp64 "$name" "As denseqp-nag, with 64-bit integers" \
            "-DDENSEQP_ILP64 $nag-ilp64 $nag"
    fi
done
echo "Installed in $root. For pkg-config: export PKG_CONFIG_PATH=$PREFIX/lib/pkgconfig"
[ "$SYSTEM" != windows ] || echo "For programs to find the DLLs: export PATH=$PREFIX/bin:\$PATH"
