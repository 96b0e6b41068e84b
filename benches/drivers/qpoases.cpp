// Times qpOASES with its "default" or its "mpc" options, as the variant says.
#include <cstring>
#include <qpOASES.hpp>
#include <vector>

#include "driver.h"

using namespace qpOASES;

template <class Solver, class... Data>
static void solve(Solver &&solver, const Options &options, job *job, Data... data) {
    int_t changes = 1000000;
    solver.setOptions(options);
    job->verdict = solver.init(data..., changes) == SUCCESSFUL_RETURN ? SOLVED : FAILED;
    job->iterations = changes;
    solver.getPrimalSolution(job->x);
    solver.getDualSolution(job->y);
}

double run(job *job, int repeats) {
    Options options;
    if (std::strcmp(job->variant, "mpc") == 0) options.setToMPC();
    options.printLevel = PL_NONE;
    const HessianType types[] = {HST_ZERO, HST_POSDEF, HST_SEMIDEF, HST_INDEF};
    const HessianType type = types[job->curvature];
    const int n = job->n, m = job->m;
    std::vector<double> copy(job->h, job->h + n * n);
    double *h = type == HST_ZERO ? nullptr : copy.data();

    const double start = cpu_seconds();
    for (int k = 0; k < repeats; k++) {
        if (m == 0)
            solve(QProblemB(n, type), options, job, h, job->c, job->bl, job->bu);
        else
            solve(QProblem(n, m, type), options, job, h, job->c, job->a, job->bl, job->bu,
                  job->bl + n, job->bu + n);
        // qpOASES regularizes the caller's Hessian in place.
        for (int j = 0; j < n * n; j += n + 1) copy[j] = job->h[j];
    }
    return cpu_seconds() - start;
}
