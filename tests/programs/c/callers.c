/* What callers pass, and what they get back. */
#define _GNU_SOURCE
#include "traps.h"

#include "call.h"

static void check_minimizer(const call *q) {
    CLOSE(q->x[0], 0.5), CLOSE(q->x[1], 1.5), CLOSE(q->x[2], 2), CLOSE(q->ax[0], 4), CLOSE(q->obj, -12.5);
    CHECK(q->istate[0] == 0 && q->istate[1] == 0 && q->istate[2] == 2 && q->istate[3] == 2);
    CHECK(q->clamda[0] == 0 && q->clamda[1] == 0);
    CLOSE(q->clamda[2], -1), CLOSE(q->clamda[3], -1);
}

static void refused(call q, integer code) {
    call before = q;
    CHECK(solve(&q, -1) == code && q.iter == 0);
    CHECK(memcmp(q.x, before.x, sizeof q.x) == 0 && memcmp(q.istate, before.istate, sizeof q.istate) == 0);
}

static void nan_product(const integer *n, const integer *j, const double *h, const integer *ldh,
                        const double *x, double *hx) {
    e04nfu_(n, j, h, ldh, x, hx);
    hx[1] = NAN;
}

static void bad_input(void) {
    call q;
    q = fresh(), q.n = 0, refused(q, 6);
    q = fresh(), q.nclin = -1, refused(q, 6);
    q = fresh(), q.lda = 0, refused(q, 6);
    q = fresh(), q.ldh = 2, refused(q, 6);
    q = fresh(), q.liwork = 8, refused(q, 6);
    q = fresh(), q.lwork = 46, refused(q, 6);
    q = fresh(), q.bl[1] = 3, refused(q, 6);
    q = fresh(), q.bl[3] = 5, refused(q, 6);
    q = fresh(), q.bl[2] = q.bu[2] = 1e20, refused(q, 6);
    q = fresh(), q.bu[3] = NAN, refused(q, 6);
    q = fresh(), q.a[4] = INFINITY, refused(q, 6);
    q = fresh(), q.h[7] = NAN, refused(q, 6);
    q = fresh(), q.c[0] = -INFINITY, refused(q, 6);
    q = fresh(), q.x[2] = NAN, refused(q, 6);
    q = fresh(), q.qphess = nan_product, refused(q, 6);
    q = fresh(), option("Warm Start"), refused(q, 6);
    q = fresh(), option("Problem Type = QP7"), refused(q, 7);
}

static void workspace(void) {
    call q = fresh();
    option("Problem Type = QP1");
    q.lwork = 6 * 3 + 5;
    CHECK(solve(&q, 1) == 0);
    q.lwork--;
    CHECK(solve(&q, 1) == 6);
    q = fresh(), q.nclin = 0, q.ax[0] = 5, q.lwork = 3 * 3 + 8 * 3;
    CHECK(solve(&q, 1) == 0 && q.ax[0] == 5);
    q.lwork--;
    CHECK(solve(&q, 1) == 6);
    option("Print Level = 1");
    q.liwork = q.lwork = 1;
    CHECK(solve(&q, 1) == 6);
}

static void outcomes(void) {
    call q = fresh();
    CHECK(solve(&q, 0) == 0);
    check_minimizer(&q);

    q = fresh(), option("LP"), q.c[0] = q.c[1] = q.c[2] = -1;
    CHECK(solve(&q, -1) == 1);
    CLOSE(q.obj, -4);

    q = fresh(), q.h[0] = -2, q.bl[0] = -INFINITY, q.x[0] = -5;
    CHECK(solve(&q, -1) == 2 && isfinite(q.obj) && isfinite(q.x[0]));

    q = fresh(), option("Minimum Sum of Infeasibilities = Yes"), q.a[0] = q.a[2] = q.a[4] = 0.5, q.bu[3] = -1;
    CHECK(solve(&q, -1) == 3 && q.istate[3] == -1);
    CLOSE(q.obj, 1);

    q = fresh(), option("Iteration Limit = 0");
    CHECK(solve(&q, -1) == 4 && q.iter == 0 && q.obj == 0);

    q = fresh(), option("Maximum Degrees of Freedom = 1"), q.bu[2] = q.bu[3] = 9;
    CHECK(solve(&q, -1) == 5);

    q = fresh(), option("FP"), q.bl[3] = 3, q.c[0] = q.h[0] = NAN;
    CHECK(solve(&q, -1) == 0 && q.obj == 0 && q.ax[0] >= 3 - 1e-8);
}

static void hard_failure(void) {
    call q = fresh();
    printf("before\n");
    q.n = -1;
    solve(&q, 0);
    printf("after\n");
}

static void warm_start(void) {
    call q = fresh();
    CHECK(solve(&q, 0) == 0);
    option("Warm Start");
    CHECK(solve(&q, 0) == 0 && q.iter <= 1);
    check_minimizer(&q);
    for (integer state = -2; state <= 4; state++) {
        for (int j = 0; j < 4; j++) q.istate[j] = state;
        CHECK(solve(&q, 0) == 0);
        check_minimizer(&q);
    }
}

/* One routine that trusts JTHCOL, and one that ignores it. */
static void trusting(const integer *n, const integer *j, const double *h, const integer *ldh,
                     const double *x, double *hx) {
    for (int i = 0; *j > 0 && i < *n; i++) CHECK(x[i] == (i + 1 == *j));
    e04nfu_(n, j, h, ldh, x, hx);
}

static void ignoring(const integer *n, const integer *j, const double *h, const integer *ldh,
                     const double *x, double *hx) {
    const integer general = 0 * *j;
    e04nfu_(n, &general, h, ldh, x, hx);
}

static void problem_types(void) {
    const double h[9] = {2, NAN, NAN, 1, 3, NAN, -1, 0.5, 4};
    const char *types[] = {"QP1", "QP2", "QP3", "QP4"};
    const denseqp_e04nff_qphess routines[] = {e04nfu_, trusting, ignoring};
    for (int type = 0; type < 4; type++) {
        for (int rows = 0; rows <= 3; rows++) {
            for (int routine = 0; routine < 3; routine++) {
                call q = fresh();
                char text[32];
                sprintf(text, "Hessian Rows = %d", rows);
                option(types[type]), option(text);
                for (int k = 0; k < 9; k++) q.h[k] = k % 3 < rows && (type >= 2 || k / 3 < rows) ? h[k] : NAN;
                if (type % 2 == 0) q.c[0] = NAN;
                q.bl[3] = 1, q.qphess = routines[routine];
                CHECK(solve(&q, 1) <= 1 && q.ifail >= 0);

                /* Stationarity, with the Hessian as the problem type defines it. */
                for (int i = 0; i < 3; i++) {
                    double gradient = type % 2 ? q.c[i] : 0;
                    for (int j = 0; j < 3; j++) {
                        int low = i < j ? i : j, high = i + j - low;
                        if (type < 2 && high < rows) gradient += h[low + 3 * high] * q.x[j];
                        for (int k = 0; type >= 2 && k <= low && k < rows; k++)
                            gradient += h[k + 3 * i] * h[k + 3 * j] * q.x[j];
                    }
                    CLOSE(gradient, q.clamda[i] + q.clamda[3]);
                }
            }
        }
    }
}

static void aliased_and_null(void) {
    /* One array for the linear term and x, and one dummy for all that is unused. */
    call q = fresh();
    const integer none = 0, one = 1;
    double dummy = NAN;
    e04nff_(&q.n, &none, &dummy, &one, q.bl, q.bu, q.c, q.h, &q.ldh, e04nfu_, q.istate, q.c, &q.iter, &q.obj,
            &dummy, q.clamda, q.istate, &q.liwork, &dummy, &q.lwork, &q.ifail);
    CHECK(q.ifail == 0 && isnan(dummy));
    CLOSE(q.c[0], 1), CLOSE(q.c[1], 2), CLOSE(q.c[2], 2);

    option("FP");
    e04nff_(&q.n, &none, NULL, &one, q.bl, q.bu, NULL, NULL, &one, NULL, q.istate, q.x, &q.iter, &q.obj, NULL,
            q.clamda, NULL, &q.liwork, NULL, &q.lwork, &q.ifail);
    CHECK(q.ifail == 0);
    q.ifail = -1;
    e04nff_(&q.n, &none, NULL, &one, NULL, q.bu, NULL, NULL, &one, NULL, q.istate, q.x, &q.iter, &q.obj, NULL,
            q.clamda, NULL, &q.liwork, NULL, &q.lwork, &q.ifail);
    CHECK(q.ifail == 6);
}

static void in_callers_environment(const integer *n, const integer *j, const double *h, const integer *ldh,
                                   const double *x, double *hx) {
    volatile double one = 1, tiny = 1e-300;
    CHECK(one + tiny > one);
    tiny *= tiny;
    e04nfu_(n, j, h, ldh, x, hx);
}

static void floating_point(void) {
    call nearest = fresh(), q = nearest;
    CHECK(solve(&nearest, 0) == 0);
    fesetround(FE_UPWARD), feclearexcept(FE_ALL_EXCEPT), enable_traps();
    option("Rank Tolerance = 1D-320"), option("Rank Tolerance = 0");
    CHECK(solve(&q, 0) == 0 && fetestexcept(FE_ALL_EXCEPT) == 0);
    CHECK(memcmp(q.x, nearest.x, sizeof q.x) == 0);
    q.qphess = in_callers_environment;
    CHECK(solve(&q, 0) == 0 && fetestexcept(FE_UNDERFLOW));
    q.qphess = e04nfu_, q.h[0] = NAN;
    CHECK(solve(&q, 1) == 6);
}

static integer initialize(const char *name, integer liwsav, integer *iwsav, double *rwsav) {
    static integer lwsav[120];
    const integer lcwsav = 1, llwsav = 120, lrwsav = 475;
    integer ifail = -1;
    char cwsav[80];
    e04wbf_(name, cwsav, &lcwsav, lwsav, &llwsav, iwsav, &liwsav, rwsav, &lrwsav, &ifail, strlen(name), 80);
    return ifail;
}

static void saved_arrays(void) {
    static integer iwsav[610], copied_iwsav[610], lwsav[120];
    static double rwsav[475], copied_rwsav[475];
    const char *names[] = {"E04NFA", "e04nf ", "nagf_opt_qp_dense_solve", "NAG_OPT_QP_DENSE_SOLVE", "qp_dense_solve"};
    call q = fresh();
    integer inform;
#define E04NFA(iwsav, rwsav) \
    (q.ifail = -1, e04nfa_(&q.n, &q.nclin, q.a, &q.lda, q.bl, q.bu, q.c, q.h, &q.ldh, e54nfu_, q.istate, q.x, \
                           &q.iter, &q.obj, q.ax, q.clamda, NULL, &q.liwork, NULL, &q.lwork, NULL, NULL, lwsav, \
                           iwsav, rwsav, &q.ifail), q.ifail)
    CHECK(initialize("E04NFA", 609, iwsav, rwsav) == 1 && initialize("E04XYA", 610, iwsav, rwsav) == 1);
    CHECK(E04NFA(iwsav, rwsav) == 6);
    e04nha_("LP", lwsav, iwsav, rwsav, &inform, 2);
    CHECK(inform == 5);
    for (int i = 0; i < 5; i++) CHECK(initialize(names[i], 610, iwsav, rwsav) == 0);

    /* The two families are independent, and the arrays may move. The length may be an int's. */
    option("FP");
    CHECK(E04NFA(iwsav, rwsav) == 0);
    check_minimizer(&q);
    e04nha_("LPX", lwsav, iwsav, rwsav, &inform, 2 + ((size_t)0xdead << 32));
    CHECK(inform == 0);
    memcpy(copied_iwsav, iwsav, sizeof iwsav), memcpy(copied_rwsav, rwsav, sizeof rwsav);
    CHECK(initialize("E04NFA", 610, iwsav, rwsav) == 0 && E04NFA(copied_iwsav, copied_rwsav) == 0);
    CLOSE(q.obj, -20);
}

int main(int argc, char **argv) {
    CASE(bad_input);
    CASE(workspace);
    CASE(outcomes);
    CASE(hard_failure);
    CASE(warm_start);
    CASE(problem_types);
    CASE(aliased_and_null);
    CASE(floating_point);
    CASE(saved_arrays);
    return 3;
}
