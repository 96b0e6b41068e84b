/* What callers of the traditional C interface pass, and what they get back. */
#include <nag.h>
#include <nag_string.h>
#include <nage04.h>

#include "check.h"

typedef struct {
    Integer n, nclin, tda, tdh;
    double a[4], bl[4], bu[4], c[3], h[12], x[3], objf;
    denseqp_nag_qphess qphess;
    Nag_E04_Opt options;
} call;

static NagError fail;
static Nag_Comm *comm;

/* Minimize |x|^2 - 2 x1 - 4 x2 - 6 x3 for 0 <= x <= 2 and x1 + x2 + x3 <= 4, from the origin. The
 * minimizer is (0.5, 1.5, 2). What must not be read is NaN. */
static call fresh(void) {
    const double a[] = {1, 1, 1, NAN}, h[] = {2, 0, 0, NAN, NAN, 2, 0, NAN, NAN, NAN, 2, NAN};
    call q;
    q.n = 3, q.nclin = 1, q.tda = q.tdh = 4, q.objf = 77, q.qphess = NULLFN;
    memcpy(q.a, a, sizeof a), memcpy(q.h, h, sizeof h);
    for (int j = 0; j < 3; j++) q.bl[j] = q.x[j] = 0, q.bu[j] = 2, q.c[j] = -2 - 2 * j;
    q.bl[3] = -1e20, q.bu[3] = 4;
    nag_opt_init(&q.options);
    q.options.list = FALSE, q.options.print_level = Nag_NoPrint;
    return q;
}

static int solve(call *q) {
    nag_opt_qp_dense_solve(q->n, q->nclin, q->a, q->tda, q->bl, q->bu, q->c, q->h, q->tdh, q->qphess, q->x,
                           &q->objf, &q->options, comm, &fail);
    return fail.code;
}

static void release(call *q) { nag_opt_free(&q->options, "all", NAGERR_DEFAULT); }

static void check_minimizer(const call *q) {
    const Nag_E04_Opt *o = &q->options;
    CLOSE(q->x[0], 0.5), CLOSE(q->x[1], 1.5), CLOSE(q->x[2], 2), CLOSE(o->ax[0], 4), CLOSE(q->objf, -12.5);
    CHECK(o->state[0] == 0 && o->state[1] == 0 && o->state[2] == 2 && o->state[3] == 2);
    CLOSE(o->lambda[0], 0), CLOSE(o->lambda[2], -1), CLOSE(o->lambda[3], -1);
}

static void expect(int code) { CHECK(fail.code == code), puts(fail.message); }

static void refused(call q, int code) {
    call before = q;
    solve(&q), expect(code);
    CHECK(memcmp(q.x, before.x, sizeof q.x) == 0 && q.objf == 77 && !q.options.lambda);
}

static void bad_input(void) {
    long states[] = {0, 0, 5, 0};
    call q;
    q = fresh(), q.n = 0, refused(q, NE_INT_ARG_LT);
    q = fresh(), q.nclin = -1, refused(q, NE_INT_ARG_LT);
    q = fresh(), q.tda = 2, refused(q, NE_2_INT_ARG_LT);
    q = fresh(), q.tdh = 2, refused(q, NE_2_INT_ARG_LT);
    q = fresh(), q.bl[1] = 3, refused(q, NE_BOUND);
    q = fresh(), q.bl[3] = 5, refused(q, NE_BOUND_LCON);
    q = fresh(), q.h[6] = NAN, refused(q, NE_BAD_PARAM);
    q = fresh(), q.x[2] = INFINITY, refused(q, NE_BAD_PARAM);
    q = fresh(), memset(&q.options, 0, sizeof q.options), refused(q, NE_OPT_NOT_INIT);
    q = fresh(), memset((char *)(&q.options + 1) - 64, 0, 64), refused(q, NE_OPT_NOT_INIT);
    q = fresh(), q.options.prob = Nag_LS1, refused(q, NE_BAD_PARAM);
    q = fresh(), q.options.print_level = (Nag_PrintType)Nag_Warm, refused(q, NE_BAD_PARAM);
    q = fresh(), q.options.max_iter = -1, refused(q, NE_INVALID_INT_RANGE_1);
    q = fresh(), q.options.hrows = 4, refused(q, NE_INVALID_INT_RANGE_1);
    q = fresh(), q.options.ftol = NAN, refused(q, NE_INVALID_REAL_RANGE_F);
    q = fresh(), q.options.crash_tol = 2, refused(q, NE_INVALID_REAL_RANGE_FF);
    q = fresh(), q.options.start = Nag_Warm, refused(q, NE_WARM_START);
    q.options.state = states, refused(q, NE_STATE_VAL);
    q = fresh(), q.options.list = TRUE, strcpy(q.options.outfile, "no/such"), refused(q, NE_NOT_APPEND_FILE);

    q = fresh();
    e04nfc(3, 0, NULL, 0, q.bl, q.bu, NULL, q.h, 4, NULLFN, q.x, &q.objf, &q.options, comm, &fail);
    expect(NE_CVEC_NULL);
    e04nfc(3, 0, NULL, 0, q.bl, q.bu, q.c, NULL, 0, NULLFN, q.x, &q.objf, &q.options, comm, &fail);
    expect(NE_H_NULL);
    e04xzc(&q.options, "x", &fail), expect(NE_BAD_PARAM);
    q.options.prob = Nag_QP2;
    nag_opt_lp_solve(3, 0, NULL, 0, q.bl, q.bu, q.c, q.x, &q.objf, &q.options, comm, &fail);
    expect(NE_BAD_PARAM);
}

static void ends(call q, int code) {
    CHECK(solve(&q) == code && isfinite(q.objf + q.x[0] + q.options.ax[0] + q.options.lambda[3]));
    puts(fail.message), release(&q);
}

static void outcomes(void) {
    call q = fresh();
    ends(q, NE_NOERROR);
    q = fresh(), q.options.prob = Nag_LP, q.c[0] = q.c[1] = q.c[2] = -1, ends(q, 291);
    q = fresh(), q.h[0] = -2, q.bl[0] = -1e25, q.x[0] = -5, ends(q, 292);
    q = fresh(), q.bu[3] = -1, ends(q, 293);
    q = fresh(), q.options.max_iter = 0, ends(q, NW_TOO_MANY_ITER);
    q = fresh(), q.bl[3] = 3, q.options.fmax_iter = 0, q.options.crash_tol = 0, q.bl[2] = -1, q.a[2] = 0, q.x[1] = 1;
    q.options.prob = Nag_FP, q.options.denseqp_primal = TRUE, ends(q, NW_TOO_MANY_ITER);
    q = fresh(), q.options.max_df = 1, q.bu[2] = q.bu[3] = 9, ends(q, NE_HESS_TOO_BIG);
    q = fresh(), q.h[0] = -2, q.h[5] = q.c[1] = 0, q.bu[3] = 9, ends(q, NW_DEAD_POINT);
    q = fresh(), q.h[0] = -2, q.bl[0] = -1e10, q.x[0] = -5, q.options.inf_bound = 1e10, ends(q, NE_UNBOUNDED);
    CHECK(NW_SOLN_NOT_UNIQUE == 291 && NE_UNBOUNDED == 292 && NW_NOT_FEASIBLE == 293);
}

static void arrays(void) {
    long states[4] = {0};
    double lambda[4];
    call q = fresh();
    /* Members of other solvers are ignored, and so are tolerances below what can be had. */
    q.options.minor_print_level = Nag_NoPrint, q.options.print_deriv = Nag_D_NoPrint;
    q.options.print_gcheck = q.options.print_80ch = Nag_FALSE, q.options.print_iter = -3;
    q.options.output_level = Nag_NoOutput, q.options.rank_tol = 0, q.options.ftol = 1e-20;

    /* The library's arrays grow with the problem, but then cannot give a warm start. */
    q.n = 1, q.nclin = 0;
    CHECK(solve(&q) == NE_NOERROR);
    q.n = 3, q.nclin = 1, q.options.start = Nag_Warm;
    solve(&q), expect(NE_WARM_START);
    q.options.start = Nag_Cold;
    CHECK(solve(&q) == NE_NOERROR && q.options.iter > 0), check_minimizer(&q);
    q.options.start = Nag_Warm;
    CHECK(solve(&q) == NE_NOERROR && q.options.iter <= 1), check_minimizer(&q);

    /* The caller's arrays are used and never freed, and those that they replace are not lost. */
    e04xzc(&q.options, "lambda", &fail);
    CHECK(fail.code == NE_NOERROR && !q.options.lambda && q.options.ax);
    q.options.state = states, q.options.lambda = lambda;
    CHECK(solve(&q) == NE_NOERROR), check_minimizer(&q);
    release(&q), release(&q);
    CHECK(q.options.state == states && q.options.lambda == lambda && !q.options.ax);

    /* Nor is an array freed twice. */
    CHECK(solve(&q) == NE_NOERROR);
    NAG_FREE(q.options.ax), release(&q);
}

static void NAG_CALL twice(Integer n, Integer jthcol, const double h[], Integer tdh, const double x[],
                           double hx[], Nag_Comm *shared) {
    static Integer calls;
    calls = shared->first ? 1 : calls + 1;
    CHECK(shared->nf == calls && shared->flag == 0 && tdh == -5 && h[0] == 2);
    for (Integer i = 0; i < n; i++) CHECK(jthcol == 0 || x[i] == (i + 1 == jthcol)), hx[i] = 2 * x[i];
    if (shared == comm && ++shared->user[0] == shared->iuser[0]) shared->flag = -9;
}

static void callback(void) {
    Nag_Comm unset;
    double calls = 0;
    Integer last = 0;
    call q = fresh();
    q.qphess = twice, q.tdh = -5;
    CHECK(solve(&q) == NE_NOERROR), check_minimizer(&q);
    unset.user = &calls, unset.iuser = &last, comm = &unset;
    CHECK(solve(&q) == NE_NOERROR && q.options.nf == calls && calls > 0), check_minimizer(&q);
    calls = 0, last = 2;
    solve(&q), expect(NE_USER_STOP);
    CHECK(fail.errnum == -9 && calls == 2 && isfinite(q.x[0]));
    release(&q);
}

static void factor_types(void) {
    /* With one row (1, 1, 0) in the factor, x3 is left to the linear term. */
    call q = fresh();
    q.options.prob = Nag_QP4, q.options.hrows = 1, q.h[0] = q.h[1] = 1, q.h[5] = q.h[10] = NAN;
    q.c[0] = 0, q.c[1] = -1;
    CHECK(solve(&q) == NE_NOERROR);
    CLOSE(q.x[0], 0), CLOSE(q.x[1], 1), CLOSE(q.x[2], 2), CLOSE(q.objf, -12.5);
    release(&q);
}

static void NAG_CALL watcher(const Nag_Search_State *st, Nag_Comm *shared) {
    CHECK(st->n == 3 && st->nclin == 1 && st->bu[3] == 4 && shared->it_prt != shared->sol_prt);
    CLOSE(st->ax[0], st->x[0] + st->x[1] + st->x[2]);
    if (st->first) printf("FIRST %ld\n", st->iter);
    if (shared->it_prt) printf("ITERATION %ld\n", st->iter);
    if (shared->sol_prt) printf("FINAL %ld %g %ld %g\n", st->iter, st->f, st->state[3], st->lambda[3]);
    CHECK((st->endstate == Nag_Optimal) == shared->sol_prt);
}

static void printing(void) {
    call silent = fresh();
    silent.options.denseqp_primal = TRUE;
    solve(&silent), release(&silent);
    for (int level = Nag_NoPrint; level <= Nag_Soln_Iter_Full; level++) {
        call q = fresh();
        q.options.denseqp_primal = TRUE;
        q.options.print_level = (Nag_PrintType)level, q.options.list = level == Nag_NoPrint;
        printf("LEVEL\n");
        CHECK(solve(&q) == NE_NOERROR && memcmp(q.x, silent.x, sizeof q.x) == 0);
        strcpy(q.options.outfile, "report");
        if (level <= Nag_Soln) solve(&q);
        release(&q);
    }
}

static void print_fun(void) {
    call q = fresh();
    q.options.print_level = Nag_Soln_Iter, q.options.print_fun = watcher;
    CHECK(solve(&q) == NE_NOERROR), release(&q);
}

static void defaults(void) {
    call q = fresh();
    puts("before");
    e04nfc(3, 1, q.a, 4, q.bl, q.bu, q.c, q.h, 4, NULLFN, q.x, &q.objf, E04_DEFAULT, NAGCOMM_NULL, NAGERR_DEFAULT);
    CLOSE(q.objf, -12.5), puts("after");
}

static void NAG_CALL handler(const char *message, int code, const char *routine) {
    printf("handler %d %s %s\n", code == NE_INT_ARG_LT, routine, message);
}

static void failing(void) {
    call q = fresh();
    q.n = -4;
    SET_FAIL(fail), fail.handler = handler;
    solve(&q);
    e04mfc(0, 0, NULL, 0, q.bl, q.bu, q.c, q.x, &q.objf, &q.options, NAGCOMM_NULL, NAGERR_DEFAULT);
    puts("survived");
}

int main(int argc, char **argv) {
    CASE(bad_input);
    CASE(outcomes);
    CASE(arrays);
    CASE(callback);
    CASE(factor_types);
    CASE(printing);
    CASE(print_fun);
    CASE(defaults);
    CASE(failing);
    return 3;
}
