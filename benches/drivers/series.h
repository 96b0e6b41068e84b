/* A series of problems with the same sizes and bounds, and no rows, each solved once from the
   origin. suites/least_squares.py mirrors struct series. */
#include "driver.h"

struct series {
    int count, m, n;
    double *matrices, *vectors; /* m by n in column order, and m long, for each problem */
    double *bl, *bu;
    const char *library, *options; /* for denseqp; each option ends with a newline */
    double *x, *y;                 /* out: n for each problem, with gradient = y */
    int solved, iterations;        /* out: sums over the series */
};

/* Returns the CPU seconds of all the repeats together. */
double run_series(struct series *series, int repeats);
