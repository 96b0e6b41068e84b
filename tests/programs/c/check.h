/* Checks that end the program with their line. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(2)))
#define CLOSE(value, expected) CHECK(fabs((value) - (expected)) <= 1e-9)

/* Runs the case that the program's argument names. */
#define CASE(name) \
    if (argc > 1 && strcmp(argv[1], #name) == 0) return name(), 0
