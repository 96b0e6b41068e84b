/* What the drivers of re-solves share. suites/resolve.py mirrors struct sequence. */
#include "driver.h"

/* Problems with the same H and A. The other arrays hold one step after another. */
struct sequence {
    int n, m, steps;
    double *h, *a, *c, *bl, *bu; /* a is in the memory order that the solver prefers */
    double *x, *y;               /* out, with Hx + c = (I, A')y */
    int *solved, *iterations;    /* out */
};

/* Returns the CPU seconds of all the steps but the first, which sets the solver up. */
double run_sequence(struct sequence *job, int variant);
