/* For valgrind: a problem that is presolved, in a workspace that is too large to be cleared. */
#include <denseqp.h>
#include <stdio.h>

enum { N = 200 };

int main(void) {
    static double h[N * N], a[N * N], c[N], lower[N], row_upper[N], x[N];
    /* Minimize |x - 3|^2 / 2. The even rows are x[i] <= 1, and the odd ones x[i - 1] + x[i] <= 2. */
    for (int i = 0; i < N; i++) {
        h[i + i * N] = a[i + i * N] = 1, c[i] = -3, row_upper[i] = 1 + i % 2;
        if (i % 2) a[i + (i - 1) * N] = 1;
    }
    denseqp_problem problem = {.size = sizeof problem, .n = N, .m = N, .h = h, .c = c,
                               .lower = lower, .a = a, .row_upper = row_upper};
    denseqp_result result = {.size = sizeof result, .x = x};
    int32_t status = denseqp_solve(&problem, NULL, &result, NULL, 0);
    printf("objective %.12f\n", result.objective);
    return !denseqp_is_solved(status);
}
