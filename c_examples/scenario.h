/* The batch that batch_openmp.c and batch_mpi.c solve: share out each of many demands among power
 * plants, at the least cost. Plant j makes up to 10 units, and x of them cost (j + 1) x^2 / 2.
 */
#include <denseqp.h>
#include <math.h>
#include <stdio.h>

enum { PLANTS = 8, SCENARIOS = 64 };

/* The least cost of one scenario, or NaN. */
static double solve_scenario(int scenario, void *workspace, size_t size) {
    double h[PLANTS * PLANTS] = {0}, lower[PLANTS] = {0}, upper[PLANTS], ones[PLANTS], demand = scenario + 1;
    for (int j = 0; j < PLANTS; j++) h[j + j * PLANTS] = j + 1, upper[j] = 10, ones[j] = 1;
    denseqp_problem problem = {.size = sizeof problem, .n = PLANTS, .m = 1, .h = h, .lower = lower,
                               .upper = upper, .a = ones, .row_lower = &demand};
    denseqp_result result = {.size = sizeof result};
    if (denseqp_is_solved(denseqp_solve(&problem, NULL, &result, workspace, size))) return result.objective;
    fprintf(stderr, "scenario %d: %s\n", scenario, result.message);
    return NAN;
}
