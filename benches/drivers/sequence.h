/* What the drivers of re-solves share. solvers/sequences.py mirrors struct sequence. */
#include "driver.h"

/* Problems with the same H and A. The other arrays hold one step after another. */
struct sequence {
    int n, m, steps, first; /* the steps before the first are not timed */
    double *h, *a, *c, *bl, *bu; /* a is in the memory order that the solver prefers */
    double *l1, *l2;             /* of the rows, which are hard where l1 is infinite; or NULL */
    double *x, *y;               /* out, with Hx + c = (I, A')y */
    int *solved, *iterations;    /* out */
};

/* Returns the CPU seconds of the timed steps. Step 0 sets the solver up. */
double run_sequence(struct sequence *job, int variant);
