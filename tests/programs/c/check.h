/* What the test programs share: checks that end a program with their line, and seeded numbers. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(2)))
#define CLOSE(value, expected) CHECK(fabs((value) - (expected)) <= 1e-9)

#define EACH(i, count) for (int i = 0; i < (count); i++)

/* From -1 to 1. */
static inline double uniform(void) {
    static unsigned long long seed = 1;
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (double)(seed >> 11) / 4503599627370496.0 - 1;
}

/* Runs the case that the program's argument names. */
#define CASE(name) \
    if (argc > 1 && strcmp(argv[1], #name) == 0) return name(), 0
