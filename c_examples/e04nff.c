/* Calls the Fortran entry point E04NFF from C or C++: a nonconvex QP with 7 variables and 7 rows.
 *     cc e04nff.c $(pkg-config --cflags --libs denseqp-nag)
 */
#include <denseqp_legacy.h>
#include <stdio.h>
#include <string.h>

enum { N = 7, NCLIN = 7, LIWORK = 2 * N + 3, LWORK = 2 * N * N + 8 * N + 5 * NCLIN };

/* Each inner array is a column. */
static const double a[N][NCLIN] = {
    {1, .15, .03, .02, .02, .70, .02}, {1, .04, .05, .04, .03, .75, .06},
    {1, .02, .08, .01, 0, .80, .08},   {1, .04, .02, .02, 0, .75, .12},
    {1, .02, .06, .02, .01, .80, .02}, {1, .01, .01, 0, 0, .97, .01},
    {1, .03, 0, 0, 0, 0, .97}};
static const double h[N][N] = {
    {2}, {0, 2}, {0, 0, 2}, {0, 0, 2, 2}, {0, 0, 0, 0, 2}, {0, 0, 0, 0, 0, -2}, {0, 0, 0, 0, 0, -2, -2}};
static const double c[N] = {-.02, -.2, -.2, -.2, -.2, .04, .04};

/* The bounds on x, and then those on Ax; from 1e20 a bound is none. */
static const double bl[N + NCLIN] = {-.01, -.1,   -.01,  -.04,  -.1,   -.01,   -.01,
                                     -.13, -1e20, -1e20, -1e20, -1e20, -.0992, -.003};
static const double bu[N + NCLIN] = {.01,  .15,    .03,    .02,    .05,    1e20, 1e20,
                                     -.13, -.0049, -.0064, -.0037, -.0012, 1e20, .002};

static void set_option(const char *option) { e04nhf_(option, strlen(option)); }

static void print_reals(const char *label, const double *values, int count) {
    printf("%s", label);
    for (int i = 0; i < count; i++) printf(" %.8f", values[i]);
    printf("\n");
}

int main(void) {
    const denseqp_integer n = N, nclin = NCLIN, liwork = LIWORK, lwork = LWORK;
    denseqp_integer istate[N + NCLIN], iwork[LIWORK], iter, ifail = -1;
    double x[N] = {-.01, -.03, 0, -.01, -.1, .02, .01};
    double obj, ax[NCLIN], clamda[N + NCLIN], work[LWORK];

    set_option("Nolist");
    set_option("Print Level = 0");
    e04nff_(&n, &nclin, a[0], &nclin, bl, bu, c, h[0], &n, e04nfu_, istate, x, &iter, &obj, ax, clamda,
            iwork, &liwork, work, &lwork, &ifail);
    printf("IFAIL %d\n", (int)ifail);
    if (ifail != 0) return 1;

    print_reals("OBJ", &obj, 1);
    print_reals("X", x, N);
    printf("ISTATE");
    for (int j = 0; j < N + NCLIN; j++) printf(" %d", (int)istate[j]);
    printf("\n");
    print_reals("CLAMDA", clamda, N + NCLIN);
    return 0;
}
