# What the libraries are called on $SYSTEM, and what they need. cmake/denseqpTargets.cmake has the same.

# files_of NAME: sets the shared library's own name, the one that a program records, and the one that
# -lNAME finds.
files_of() {
    case $SYSTEM in
        linux) shared=lib$1.so.$VERSION recorded=lib$1.so.$ABI linked=lib$1.so ;;
        macos) shared=lib$1.$VERSION.dylib recorded=lib$1.$ABI.dylib linked=lib$1.dylib ;;
        windows) shared=$1.dll recorded=$1.dll linked=lib$1.dll.a ;;
    esac
}

case $SYSTEM in
    linux) system_libraries='-lpthread -lm -ldl' ;;
    macos) system_libraries=-lm ;;
    windows) system_libraries='-lntdll -lws2_32 -luserenv -ldbghelp' ;;
esac
