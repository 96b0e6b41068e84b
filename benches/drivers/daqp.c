/* Times DAQP's one-shot solve, which is the entry that eliminates equalities. */
#include <stdlib.h>

#include "api.h"
#include "driver.h"

static enum verdict verdict(int flag) {
    /* It calls equalities that contradict each other overdetermined. */
    if (flag == DAQP_EXIT_INFEASIBLE || flag == DAQP_EXIT_OVERDETERMINED_INITIAL) return INFEASIBLE;
    if (flag == DAQP_EXIT_UNBOUNDED) return UNBOUNDED;
    return flag > 0 ? SOLVED : FAILED;
}

double run(struct job *job, int repeats) {
    /* DAQP pays for each simple bound, finite or not, so free variables at the end get none. */
    int bounded = job->n;
    while (bounded > 0 && job->bl[bounded - 1] <= -NO_BOUND && job->bu[bounded - 1] >= NO_BOUND)
        bounded--;
    int count = bounded + job->m, skipped = job->n - bounded;
    int *sense = calloc(count + 1, sizeof(int));
    double *lower = calloc(3 * count + 1, sizeof(double));
    double *upper = lower + count, *multipliers = upper + count;
    for (int k = 0; k < count; k++) {
        int j = k < bounded ? k : k + skipped;
        lower[k] = job->bl[j] > -NO_BOUND ? job->bl[j] : -DAQP_INF;
        upper[k] = job->bu[j] < NO_BOUND ? job->bu[j] : DAQP_INF;
        sense[k] = lower[k] == upper[k] ? DAQP_ACTIVE | DAQP_IMMUTABLE : 0;
    }
    DAQPProblem problem = {.n = job->n, .m = count, .ms = bounded,
                           .H = job->curvature == ZERO ? NULL : job->h, .f = job->c, .A = job->a,
                           .bupper = upper, .blower = lower, .sense = sense};
    DAQPResult result = {.x = job->x, .lam = multipliers};
    DAQPSettings settings;
    daqp_default_settings(&settings);
    settings.iter_limit = 1000000;
    if (job->tolerance > 0) settings.primal_tol = job->tolerance;

    double start = cpu_seconds();
    for (int k = 0; k < repeats; k++) daqp_quadprog(&result, &problem, &settings);
    double seconds = cpu_seconds() - start;

    for (int k = 0; k < count; k++) job->y[k < bounded ? k : k + skipped] = -multipliers[k];
    job->verdict = verdict(result.exitflag);
    job->iterations = result.iter;
    free(sense);
    free(lower);
    return seconds;
}
