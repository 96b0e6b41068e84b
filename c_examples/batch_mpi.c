/* A batch over MPI ranks, which may be on many machines.
 *
 *     mpicc batch_mpi.c $(pkg-config --cflags --libs denseqp) && mpirun -n 2 ./a.out
 */
#include <mpi.h>
#include <stdlib.h>

#include "scenario.h"

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    double mine[SCENARIOS] = {0}, cost[SCENARIOS];
    size_t size = denseqp_workspace_size(PLANTS, 1);
    void *workspace = malloc(size);
    for (int k = rank; k < SCENARIOS; k += ranks) mine[k] = solve_scenario(k, workspace, size);
    free(workspace);

    MPI_Reduce(mine, cost, SCENARIOS, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0) {
        printf("ranks %d\n", ranks);
        for (int k = 0; k < SCENARIOS; k++) printf("cost %.10f\n", cost[k]);
    }
    MPI_Finalize();
    return 0;
}
