/* Solves from arrays whose columns have gaps, cold and then warm, and prints x exactly. */
#include <denseqp.h>
#include <math.h>
#include <stdio.h>

enum { N = 40, LD = 43 };

int main(void) {
    static double h[LD * N], a[LD * N], c[N], upper[LD], x[N];
    static int32_t states[N + LD];
    for (int m = 1; m < LD; m += 19) {
        for (int j = 0; j < N; j++) {
            c[j] = sin(3.0 * j + m);
            for (int i = 0; i < LD; i++) {
                h[i + j * LD] = i > j ? NAN : (i == j ? 20 : 0) + cos(1.0 * i * j) / 3;
                a[i + j * LD] = i < m ? sin((i + 1.0) * (j + 1) * j) : NAN;
                upper[i] = -1;
            }
        }
        denseqp_problem problem = {.size = sizeof problem, .n = N, .m = m, .h = h, .ldh = LD,
                                   .c = c, .a = a, .lda = LD, .row_upper = upper};
        for (int warm = 0; warm < 2; warm++) {
            denseqp_result result = {.size = sizeof result, .x = x, .states = states};
            if (!denseqp_is_solved(denseqp_solve(&problem, NULL, &result, NULL, 0))) return 1;
            for (int j = 0; j < N; j++) printf("%.17g%c", x[j], j + 1 < N ? ' ' : '\n');
            problem.x0 = x, problem.states0 = states, c[0] += 1;
        }
    }
    return 0;
}
