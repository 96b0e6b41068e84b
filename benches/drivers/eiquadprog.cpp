// Times eiquadprog's "fast" solver. Its interface is made for control loops, which size it once,
// so that and the conversion to one-sided rows happen before the clock starts.
#include <eiquadprog/eiquadprog-fast.hpp>
#include <vector>

#include "driver.h"

using Eigen::MatrixXd;
using Eigen::VectorXd;
using namespace eiquadprog::solvers;

namespace {

// One side of a bound or a row: sign * (its value - limit) is zero, or at least zero.
struct Side {
    int index;
    double sign, limit;
};

struct Rows {
    MatrixXd normals;
    VectorXd offsets;

    Rows(const job &job, const std::vector<Side> &sides)
        : normals(MatrixXd::Zero(sides.size(), job.n)), offsets(sides.size()) {
        for (size_t k = 0; k < sides.size(); k++) {
            const Side &side = sides[k];
            if (side.index < job.n)
                normals(k, side.index) = side.sign;
            else
                normals.row(k) =
                    side.sign * VectorXd::Map(job.a + (side.index - job.n) * job.n, job.n);
            offsets[k] = -side.sign * side.limit;
        }
    }
};

}  // namespace

double run(job *job, int repeats) {
    const int n = job->n;
    std::vector<Side> equal, unequal;
    for (int j = 0; j < n + job->m; j++) {
        if (job->bl[j] == job->bu[j]) {
            equal.push_back({j, 1, job->bl[j]});
            continue;
        }
        if (job->bl[j] > -NO_BOUND) unequal.push_back({j, 1, job->bl[j]});
        if (job->bu[j] < NO_BOUND) unequal.push_back({j, -1, job->bu[j]});
    }
    const Rows ce(*job, equal), ci(*job, unequal);
    const MatrixXd h = MatrixXd::Map(job->h, n, n);
    const VectorXd c = VectorXd::Map(job->c, n);
    VectorXd x = VectorXd::Zero(n);
    EiquadprogFast solver;
    solver.reset(n, equal.size(), unequal.size());
    solver.setMaxIter(1000000);
    EiquadprogFast_status status = EIQUADPROG_FAST_MAX_ITER_REACHED;

    const double start = cpu_seconds();
    for (int k = 0; k < repeats; k++)
        status = solver.solve_quadprog(h, c, ce.normals, ce.offsets, ci.normals, ci.offsets, x);
    const double seconds = cpu_seconds() - start;

    // Its other statuses do not tell an infeasible problem from an H that is not definite.
    job->verdict = status == EIQUADPROG_FAST_OPTIMAL ? SOLVED : FAILED;
    job->iterations = solver.getIteratios();
    VectorXd::Map(job->x, n) = x;
    VectorXd::Map(job->y, n + job->m).setZero();
    for (size_t k = 0; job->verdict == SOLVED && k < solver.getActiveSetSize(); k++) {
        const Side &side = k < equal.size() ? equal[k] : unequal[solver.getActiveSet()[k]];
        job->y[side.index] += side.sign * solver.getLagrangeMultipliers()[k];
    }
    return seconds;
}
