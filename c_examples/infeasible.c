/* A blend that cannot be made. The certificate's nonzeros say which requirements are in conflict. */
#include <denseqp.h>
#include <math.h>
#include <stdio.h>

enum { N = 3, M = 3 };

int main(void) {
    const char *names[N + M] = {"oats", "barley", "soy", "total", "protein", "fibre"};
    double cost[N] = {2, 1.5, 4}, lower[N] = {0, 0, 0}, upper[N] = {100, 100, 20};
    double a[M * N] = {1, 0.12, 0.10, /* barley */ 1, 0.12, 0.05, /* soy */ 1, 0.44, 0.06};
    double row_lower[M] = {100, 20, -INFINITY}, row_upper[M] = {100, INFINITY, 15}, y[N + M];
    denseqp_problem problem = {.size = sizeof problem, .n = N, .m = M, .c = cost, .a = a,
                               .lower = lower, .upper = upper, .row_lower = row_lower, .row_upper = row_upper};
    denseqp_result result = {.size = sizeof result, .certificate = y};

    int32_t status = denseqp_solve(&problem, NULL, &result, NULL, 0);
    puts(result.message);
    if (status != DENSEQP_INFEASIBLE) return 1;
    for (int j = 0; j < N + M; j++) {
        if (y[j] > 0) printf("conflict: %s >= %g\n", names[j], j < N ? lower[j] : row_lower[j - N]);
        if (y[j] < 0) printf("conflict: %s <= %g\n", names[j], j < N ? upper[j] : row_upper[j - N]);
    }
    return 0;
}
