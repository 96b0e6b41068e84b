/* Times DAQP's re-solves: new c and bounds in a workspace that keeps its factors and working set.
 * Its soft rows need a positive l2. */
#include <math.h>
#include <stdlib.h>

#include "api.h"
#include "sequence.h"
#include "utils.h"

double run_sequence(struct sequence *job, int variant) {
    int n = job->n, count = n + job->m, *sense = calloc(count, sizeof(int));
    DAQPProblem problem = {.n = n, .m = count, .ms = n, .H = job->h, .f = job->c, .A = job->a,
                           .bupper = job->bu, .blower = job->bl, .sense = sense};
    DAQPWorkspace work = {0};
    double start = 0;
    (void)variant;
    for (int i = 0; job->l1 && i < job->m; i++)
        if (isfinite(job->l1[i])) sense[n + i] = DAQP_SOFT;
    if (setup_daqp(&problem, &work, NULL) < 0) return free(sense), 0;
    work.settings->iter_limit = 1000000;
    if (job->l1) {
        daqp_allocate_soft_weights(&work);
        for (int i = 0; i < job->m; i++) {
            work.w_ls[n + i] = work.w_us[n + i] = job->l1[i];
            work.rho_ls[n + i] = work.rho_us[n + i] = 1 / job->l2[i];
        }
        daqp_refresh_soft_weights(&work);
    }

    for (int k = 0; k < job->steps; k++) {
        DAQPResult result = {.x = job->x + k * n, .lam = job->y + k * count};
        if (k == job->first) start = cpu_seconds();
        problem.f = job->c + k * n, problem.blower = job->bl + k * count, problem.bupper = job->bu + k * count;
        if (k > 0) daqp_update_ldp(DAQP_UPDATE_v | DAQP_UPDATE_d, &work, &problem);
        daqp_solve(&result, &work);
        job->solved[k] = result.exitflag > 0, job->iterations[k] = result.iter;
    }
    double seconds = cpu_seconds() - start;

    for (int k = 0; k < job->steps * count; k++) job->y[k] = -job->y[k];
    free_daqp_workspace(&work), free_daqp_ldp(&work), free(sense);
    return seconds;
}
