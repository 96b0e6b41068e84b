/* Times denseqp_solve in one workspace. The variant is the value of reuse after the first step. */
#include <denseqp.h>
#include <stdlib.h>

#include "sequence.h"

double run_sequence(struct sequence *job, int variant) {
    int n = job->n, count = n + job->m;
    size_t size = denseqp_workspace_size(n, job->m);
    void *workspace = malloc(size);
    denseqp_problem problem = {.size = sizeof problem, .n = n, .m = job->m, .h = job->h, .a = job->a,
                               .row_l1 = job->l1, .row_l2 = job->l2};
    denseqp_result result = {.size = sizeof result};
    double start = 0;

    for (int k = 0; k < job->steps; k++) {
        if (k == job->first) start = cpu_seconds();
        if (k == 1) problem.reuse = variant;
        problem.c = job->c + k * n, problem.lower = job->bl + k * count, problem.upper = job->bu + k * count;
        problem.row_lower = problem.lower + n, problem.row_upper = problem.upper + n;
        result.x = job->x + k * n, result.multipliers = job->y + k * count;
        job->solved[k] = denseqp_is_solved(denseqp_solve(&problem, NULL, &result, workspace, size));
        job->iterations[k] = (int)result.iterations;
    }
    double seconds = cpu_seconds() - start;

    free(workspace);
    return seconds;
}
