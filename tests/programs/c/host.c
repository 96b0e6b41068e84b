/* Loads Fortran code as an interpreter would: `host PLUGIN`, or `host DENSEQP PLUGIN`. */
#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char **argv) {
    void (*print_only)(void);
    void *library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
    if (library && argc > 2) library = dlopen(argv[2], RTLD_NOW | RTLD_GLOBAL);
    if (!library) return fprintf(stderr, "%s\n", dlerror());
    *(void **)&print_only = dlsym(library, "print_only");
    print_only();
    return 0;
}
