/* Minimize (x1 - 1)^2 + (x2 - 2)^2 subject to x >= 0 and x1 + x2 <= 2.
 *
 *     cc solve.c $(pkg-config --cflags --libs denseqp)
 */
#include <denseqp.h>
#include <stdio.h>

int main(void) {
    double h[] = {2, 0, 0, 2}, c[] = {-2, -4}, lower[] = {0, 0}, a[] = {1, 1}, row_upper[] = {2}, x[2];
    denseqp_problem problem = {.size = sizeof problem, .n = 2, .m = 1, .h = h, .c = c,
                               .lower = lower, .a = a, .row_upper = row_upper};
    denseqp_result result = {.size = sizeof result, .x = x};

    if (!denseqp_is_solved(denseqp_solve(&problem, NULL, &result, NULL, 0))) {
        fprintf(stderr, "%s\n", result.message);
        return 1;
    }
    printf("%s\nx %g %g\n", result.message, x[0], x[1]);
    return 0;
}
