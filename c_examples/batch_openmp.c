/* A batch over threads, each with a workspace of its own.
 *
 *     cc -fopenmp batch_openmp.c $(pkg-config --cflags --libs denseqp)
 */
#include <stdlib.h>

#include "scenario.h"

int main(void) {
    double cost[SCENARIOS];
#pragma omp parallel
    {
        size_t size = denseqp_workspace_size(PLANTS, 1);
        void *workspace = malloc(size);
#pragma omp for schedule(dynamic)
        for (int k = 0; k < SCENARIOS; k++) cost[k] = solve_scenario(k, workspace, size);
        free(workspace);
    }
    for (int k = 0; k < SCENARIOS; k++) printf("cost %.10f\n", cost[k]);
    return 0;
}
