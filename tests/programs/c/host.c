/* Loads Fortran code as an interpreter would: `host PLUGIN`, or `host DENSEQP PLUGIN`. */
#include <stdio.h>

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlerror() "a library is missing"
#define ROUTINE(library, name) (void (*)(void))GetProcAddress(library, name)
#else
#include <dlfcn.h>
#define ROUTINE(library, name) __extension__(void (*)(void)) dlsym(library, name)
#endif

int main(int argc, char **argv) {
    void *library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
    if (library && argc > 2) library = dlopen(argv[2], RTLD_NOW | RTLD_GLOBAL);
    if (!library) return fprintf(stderr, "%s\n", dlerror());
    void (*print_only)(void) = ROUTINE(library, "print_only");
    print_only();
    return 0;
}
