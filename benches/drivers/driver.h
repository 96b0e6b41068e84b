/* What every native driver shares. A driver repeats a cold solve and times it, so that no
   Python runs while the clock does. solvers/native.py mirrors struct job. */
#include <time.h>

#define NO_BOUND 1e20

enum curvature { ZERO, DEFINITE, SEMIDEFINITE, INDEFINITE };
enum verdict { FAILED, SOLVED, INFEASIBLE, UNBOUNDED };

struct job {
    int n, m, curvature;
    double *h, *c, *a, *bl, *bu, *x0; /* a is in the memory order that the solver prefers */
    double tolerance;                 /* zero asks for the solver's defaults */
    const char *variant;              /* each driver says what this means */
    double *x, *y;                    /* out, with Hx + c = (I, A')y */
    int verdict, iterations;          /* out */
};

#ifdef __cplusplus
extern "C"
#endif
/* Returns the CPU seconds of all the repeats together. */
double run(struct job *job, int repeats);

/* The thread's clock, because the process's advances only by ticks while a time limit is armed. */
static inline double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
