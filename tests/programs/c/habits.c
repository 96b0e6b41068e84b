/* What existing programs do with the thread-safe routines, on the kinds of problem that they solve. */
#include <denseqp_legacy.h>

#include "check.h"

enum { N = 27, ROWS = 120 };
typedef denseqp_integer integer;

/* The matrices are by columns, and larger than any problem here. */
static struct {
    integer n, nclin;
    double a[N][ROWS], h[N][N], c[N], bl[N + ROWS], bu[N + ROWS];
} p;
static double x[N], obj, ax[ROWS], clamda[N + ROWS], rwsav[475];
static integer istate[N + ROWS], iter, lwsav[120], iwsav[610];
static const integer lda = ROWS, ldh = N;
static integer liwork = 100, ample = 100000;

static void initialize(const char *name) {
    const integer lengths[] = {1, 120, 610, 475};
    integer *unset = malloc(sizeof *unset);
    char cwsav[80];
    e04wbf_(name, cwsav, lengths, lwsav, lengths + 1, iwsav, lengths + 2, rwsav, lengths + 3, unset, strlen(name), 80);
    CHECK(*unset == 0), free(unset);
}

static void start(integer n, integer nclin, double lower, double upper) {
    memset(&p, 0, sizeof p), memset(x, 0, sizeof x), initialize("E04NFA");
    p.n = n, p.nclin = nclin;
    EACH(j, n + nclin) p.bl[j] = lower, p.bu[j] = upper;
}

static void option(const char *text) {
    integer inform;
    e04nha_(text, lwsav, iwsav, rwsav, &inform, strlen(text));
    CHECK(inform == 0);
}

typedef enum { MF, NC, NF } routine;

/* Returns IFAIL, having checked that the inputs are unchanged and the outputs finite. */
static integer solve(routine which) {
    static char before[sizeof p];
    static double h[N][N];
    const integer lwork = which == NC && p.nclin == 0 && ample > 10 * p.n ? 10 * p.n : ample;
    integer ifail = -1, kx[N];
    double b[N] = {0};
    EACH(j, p.n) kx[j] = j + 1;
    memcpy(before, &p, sizeof p), memcpy(h, p.h, sizeof h);
    if (which == MF)
        e04mfa_(&p.n, &p.nclin, p.a[0], &lda, p.bl, p.bu, p.c, istate, x, &iter, &obj, ax, clamda, NULL, &liwork,
                NULL, &lwork, lwsav, iwsav, rwsav, &ifail);
    if (which == NC)
        e04nca_(&p.n, &p.n, &p.nclin, &lda, &ldh, p.a[0], p.bl, p.bu, p.c, istate, kx, x, h[0], b, &iter, &obj,
                clamda, NULL, &liwork, NULL, &lwork, lwsav, iwsav, rwsav, &ifail);
    if (which == NF)
        e04nfa_(&p.n, &p.nclin, p.a[0], &lda, p.bl, p.bu, p.c, p.h[0], &ldh, e54nfu_, istate, x, &iter, &obj, ax,
                clamda, NULL, &liwork, NULL, &lwork, iwsav, NULL, lwsav, iwsav, rwsav, &ifail);
    CHECK(memcmp(before, &p, sizeof p) == 0 && isfinite(obj));
    EACH(j, p.n) CHECK(isfinite(x[j] + clamda[j]));
    return ifail;
}

/* For a convex problem, feasibility and a zero duality gap prove that x is a minimizer. */
static void check_minimizer(void) {
    double gap = 0;
    EACH(j, p.n + p.nclin) {
        double value = j < p.n ? x[j] : 0;
        if (j >= p.n) EACH(i, p.n) value += p.a[i][j - p.n] * x[i];
        CHECK(value > p.bl[j] - 1.1e-8 && value < p.bu[j] + 1.1e-8);
        if (clamda[j] != 0) gap += fabs(clamda[j] * (value - (clamda[j] > 0 ? p.bl[j] : p.bu[j])));
    }
    CHECK(gap < 1e-7);
    EACH(j, p.n) {
        double gradient = p.c[j];
        EACH(i, p.n) gradient += p.h[j][i] * x[i];
        EACH(i, p.nclin) gradient -= p.a[j][i] * clamda[p.n + i];
        CLOSE(gradient, clamda[j]);
    }
}

static void add_outer_products(int count) {
    EACH(k, count) {
        double row[N];
        EACH(j, p.n) row[j] = uniform();
        EACH(i, p.n) EACH(j, p.n) p.h[i][j] += row[i] * row[j];
    }
}

/* Weights that sum to one and have a given return, at the least variance. */
static void portfolio(double lower, double upper) {
    start(12, 2, lower, upper), add_outer_products(20);
    EACH(j, p.n) p.a[j][0] = 1, p.a[j][1] = 0.01 * j;
    p.bl[12] = p.bu[12] = 1, p.bl[13] = p.bu[13] = 0.07;
}

static void portfolios(void) {
    for (routine which = NC; which <= NF; which++) {
        portfolio(0, 1), option("QP1"), option("Feasibility Tolerance 1D-12"), option("Rank Tolerance 1D-12");
        CHECK(solve(which) == 0), check_minimizer();

        /* A control loop leaves Warm Start on from its first call, and sets its options once. */
        portfolio(0, 1), option("QP1"), option("Warm Start"), memset(istate, 0, sizeof istate);
        EACH(step, 20) p.bl[13] = p.bu[13] = 0.01 + 0.004 * step, CHECK(solve(which) == 0), check_minimizer();
        CHECK(solve(which) == 0 && iter <= 1);
    }
}

static void absent_bounds(void) {
    const double spellings[] = {1e20, 1e25, 1e30, 1e300, 1e8, 1e9, 1e10};
    for (routine which = NC; which <= NF; which++) {
        double first[N];
        portfolio(0, 0), option("QP1");
        EACH(k, 14) {
            const double none = spellings[k % 7];
            option(none == 1e300 ? "Infinite Bound Size = 1.0D+300" : "Infinite Bound Size = 1.0D+20");
            /* From the origin, and from every lower bound at once where that is finite. */
            EACH(j, p.n) p.bl[j] = -none, p.bu[j] = none, x[j] = k >= 11 ? -none : 0;
            CHECK(solve(which) == 0);
            if (k == 0) check_minimizer(), memcpy(first, x, sizeof x);
            EACH(j, p.n) CHECK(fabs(x[j] - first[j]) < 1e-12);
        }
    }
}

/* The line that is nearest to t^2 on [-1, 1] is 1/2, at a distance of 1/2; small costs pull it aside. */
static void minimax(void) {
    for (routine which = MF; which <= NF; which++) {
        start(3, 2 * 59, -1e20, 1e20), option("LP");
        p.c[0] = p.c[1] = 1e-7, p.c[2] = 1;
        EACH(i, p.nclin) {
            const double t = i / 2 / 29.0 - 1;
            p.a[0][i] = 1, p.a[1][i] = t, p.a[2][i] = i % 2 ? 1 : -1;
            (i % 2 ? p.bl : p.bu)[3 + i] = t * t;
        }
        CHECK(solve(which) == 0), check_minimizer();
        CLOSE(x[0], 0.5), CLOSE(x[1], 0), CLOSE(x[2], 0.5);
        option("FP"), x[2] = 0, p.bu[2] = 0.6;
        CHECK(solve(which) == 0 && obj == 0 && x[2] > 0.5 - 2e-8);
        p.bu[2] = 0.4;
        CHECK(solve(which) == 3 && obj > 0);
    }
}

/* Free variables that are only ordered, and a cost that falls without end. */
static void ill_posed(void) {
    for (routine which = MF; which <= NF; which++) {
        start(24, 6, -1e20, 1e20), option(which == MF ? "LP" : "QP2");
        EACH(i, 6) p.a[i][i] = 1, p.a[i + 1][i] = -1, p.bu[24 + i] = 0;
        EACH(j, 24) p.c[j] = uniform();
        if (which != MF) add_outer_products(5);
        CHECK(solve(which) == 2);
    }
}

static void many_small_solves(void) {
    EACH(k, 400) {
        start(24 + k % 4, 0, 0, 1), initialize("E04NCA"), option("Problem Type = QP2"), add_outer_products(5);
        EACH(j, p.n) p.c[j] = k % 8 < 4 ? uniform() : -p.h[j][0] - p.h[j][1];
        const integer ifail = solve(NC);
        CHECK(ifail == 0 || (ifail == 1 && k % 8 >= 4)), check_minimizer();
    }
}

static void arrays_of_another_solver(void) {
    integer inform;
    portfolio(0, 1), initialize("lp_solve");
    e04mha_("Iters 90", lwsav, iwsav, rwsav, &inform, 8);
    CHECK(inform == 0 && solve(NF) == 0 && obj > 0), check_minimizer();
    e04mha_("Iters 0", lwsav, iwsav, rwsav, &inform, 7), memset(x, 0, sizeof x);
    CHECK(solve(NF) == 4);
}

/* With 5 variables and 0, 2 and 6 rows. Where the documented length is uncertain, less is accepted. */
static void work_arrays(void) {
    const struct {
        routine which;
        const char *type;
        integer liwork, lwork[3];
    } cases[] = {{MF, "LP", 13, {36, 63, 115}}, {MF, "FP", 13, {30, 40, 60}},  {NC, "LS1", 5, {45, 107, 131}},
                 {NC, "QP2", 5, {50, 112, 136}}, {NC, "LS4", 5, {30, 40, 60}}, {NC, "LP", 5, {30, 40, 60}}};
    EACH(k, 6) EACH(size, 3) {
        start(5, size * (size + 1), -1, 1);
        e04nea_(cases[k].type, lwsav, iwsav, rwsav, &iter, strlen(cases[k].type));
        liwork = cases[k].liwork, ample = cases[k].lwork[size];
        CHECK(solve(cases[k].which) <= 1);
        ample--, CHECK(solve(cases[k].which) == 6);
        ample++, liwork--, CHECK(solve(cases[k].which) == 6);
    }
}

int main(int argc, char **argv) {
    CASE(work_arrays);
    CASE(portfolios);
    CASE(absent_bounds);
    CASE(minimax);
    CASE(ill_posed);
    CASE(many_small_solves);
    CASE(arrays_of_another_solver);
    return 3;
}
