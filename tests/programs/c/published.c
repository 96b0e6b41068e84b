/* A published example (lp, ls, qp or nf) through one form of its routine: f, a, or the traditional c.
 * It is C and C++, and includes the headers from their folder. */
#include <denseqp_legacy.h>
#include <nag/nag.h>
#include <nag/nag_stdlib.h>
#include <nag/nag_string.h>
#include <nag/nage04.h>

#include "check.h"

#define INF 1e25

/* The matrices are by rows. */
typedef struct {
    denseqp_integer m, n, nclin, lwork;
    double a[49], h[90], b[10], c[9], bl[14], bu[14], x[9];
} example;

static const example lp = {
    7, 7, 7, 182,
    {1, 1, 1, 1, 1, 1, 1, .15, .04, .02, .04, .02, .01, .03, .03, .05, .08, .02, .06, .01, 0, .02, .04, .01, .02,
     .02, 0, 0, .02, .03, 0, 0, .01, 0, 0, .7, .75, .8, .75, .8, .97, 0, .02, .06, .08, .12, .02, .01, .97},
    {2, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0,
     0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, -2, -2, 0, 0, 0, 0, 0, 0, -2},
    {0}, {-.02, -.2, -.2, -.2, -.2, .04, .04},
    {-.01, -.1, -.01, -.04, -.1, -.01, -.01, -.13, -INF, -INF, -INF, -INF, -.0992, -.003},
    {.01, .15, .03, .02, .05, INF, INF, -.13, -.0049, -.0064, -.0037, -.0012, INF, .002},
    {-.01, -.03, 0, -.01, -.1, .02, .01}};

#define ROWS {1, 1, 1, 1, 1, 1, 1, 1, 4, 1, 2, 3, 4, -2, 1, 1, 1, 1, 1, -1, 1, -1, 1, 1, 1, 1, 1}

static const example ls = {
    10, 9, 3, 261, ROWS,
    {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 1, 1, 1, 1, 2, 0, 0, 1, 1, 3, 1, 1, 1, -1, -1, -3, 1, 1, 1,
     4, 1, 1, 1, 1, 1, 1, 1, 1, 3, 1, 1, 1, 1, 1, 1, 1, 2, 1, 1, 0, 0, 0, -1, 1, 1, 1, 1, 0, 1,
     1, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 1, 2, 2, 3, 1, 0, 1, 1, 1, 1, 0, 2, 2},
    {1, 1, 1, 1, 1, 1, 1, 1, 1, 1}, {0},
    {0, 0, -INF, 0, 0, 0, 0, 0, 0, 2, -INF, 1}, {2, 2, 2, 2, 2, 2, 2, 2, 2, INF, 2, 4},
    {1, .5, .3333, .25, .2, .1667, .1428, .125, .1111}};

static const example qp = {
    9, 9, 3, 270, ROWS,
    {2, 1, 1, 1, 1, 0, 0, 0, 0, 0, 2, 1, 1, 1, 0, 0, 0, 0, 0, 0, 2, 1, 1, 0, 0, 0, 0,
     0, 0, 0, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 2},
    {0}, {-4, -1, -1, -1, -1, -1, -1, -.1, -.3},
    {-2, -2, -2, -2, -2, -2, -2, -2, -2, -2, -2, -2}, {2, 2, 2, 2, 2, 2, 2, 2, 2, 1.5, 1.5, 4}, {0}};

static void show(const example *e, int code, double obj, const long *states, const double *multipliers) {
    printf("IFAIL %d\nOBJ %.17g\n", code, obj);
    for (int j = 0; j < e->n; j++) printf("X %.17g\n", e->x[j]);
    for (int j = 0; j < e->n + e->nclin; j++) printf("ISTATE %ld\nCLAMDA %.17g\n", states[j], multipliers[j]);
}

static void traditional(example e, const char *name) {
    Nag_E04_Opt options;
    NagError fail;
    Nag_Comm comm;
    long *kx = NAG_ALLOC(e.n, Integer);
    double obj;
    INIT_FAIL(fail);
    e04xxc(&options);
    if (strcmp(name, "qp") == 0) options.prob = Nag_QP2, options.max_iter = 30;
    if (strcmp(name, "lp") == 0)
        nag_opt_lp(e.n, e.nclin, e.a, e.n, e.bl, e.bu, e.c, e.x, &obj, &options, &comm, &fail);
    else if (strcmp(name, "nf") == 0)
        e04nfc(e.n, e.nclin, e.a, e.n, e.bl, e.bu, e.c, e.h, e.n, NULLFN, e.x, &obj, &options, &comm, &fail);
    else
        nag_opt_lin_lsq(e.m, e.n, e.nclin, e.a, e.n, e.bl, e.bu, e.c, e.b, e.h, e.n, kx, e.x, &obj, &options,
                        &comm, &fail);
    show(&e, fail.code, obj, options.state, options.lambda);
    e04xzc(&options, "", &fail);
    NAG_FREE(kx);
    CHECK(fail.code == NE_NOERROR && !options.state && !options.ax && !options.lambda && !kx);
}

static void transpose(const double *from, int rows, int columns, double *to) {
    for (int k = 0; k < rows * columns; k++) to[k / columns + k % columns * rows] = from[k];
}

/* The upper triangle of H, packed by columns. */
static void packed(const denseqp_integer *n, const denseqp_integer *jthcol, const double *h,
                   const denseqp_integer *ldh, const double *x, double *hx) {
    CHECK(*jthcol >= 0 && *ldh == *n * (*n + 1) / 2);
    for (int j = 0; j < *n; j++) {
        for (int i = 0; i < j; i++, h++) hx[i] += *h * x[j], hx[j] += *h * x[i];
        hx[j] += *h++ * x[j];
    }
}

static void fortran(example e, const char *name, int is_thread_safe) {
    const denseqp_integer one = 1, lengths[] = {120, 610, 475}, liwork = 17;
    denseqp_integer lw[120], iw[610], iwork[17], istate[14], kx[9], iter, inform = 0, ifail = 0;
    double rw[475], a[49], h[90], ax[7], clamda[14], work[270], obj;
    const int is_lp = strcmp(name, "lp") == 0;
    const char *type = is_lp ? "LP " : strcmp(name, "qp") == 0 ? "QP2" : "LS1";
    char cw[80];
    long states[14];
    transpose(e.a, e.nclin, e.n, a), transpose(e.h, e.m, e.n, h);
    e04wbf_(is_lp ? "e04mf" : "e04nc", cw, &one, lw, lengths, iw, lengths + 1, rw, lengths + 2, &ifail, 5, 80);
#define LP_ARGUMENTS &e.n, &e.nclin, a, &e.nclin, e.bl, e.bu, e.c, istate, e.x, &iter, &obj, ax, clamda, WORK
#define LS_ARGUMENTS \
    &e.m, &e.n, &e.nclin, &e.nclin, &e.m, a, e.bl, e.bu, e.c, istate, kx, e.x, h, e.b, &iter, &obj, clamda, WORK
#define WORK iwork, &liwork, work, &e.lwork
    if (strcmp(name, "nf") == 0) {
        const denseqp_integer ldh = 28, lwork = 189;
        for (int j = 0, k = 0; j < e.n; j++)
            for (int i = 0; i <= j; i++) h[k++] = e.h[i * e.n + j];
        e04nff_(&e.n, &e.nclin, a, &e.nclin, e.bl, e.bu, e.c, h, &ldh, packed, istate, e.x, &iter, &obj, ax,
                clamda, iwork, &liwork, work, &lwork, &ifail);
    } else if (is_thread_safe) {
        (is_lp ? e04mha_ : e04nea_)(type, lw, iw, rw, &inform, 3);
        is_lp ? e04mfa_(LP_ARGUMENTS, lw, iw, rw, &ifail) : e04nca_(LS_ARGUMENTS, lw, iw, rw, &ifail);
    } else {
        /* Each solver has options of its own. */
        (is_lp ? e04mhf_ : e04nef_)(type, 3);
        (is_lp ? e04nef_ : e04mhf_)("FP", 2), e04nhf_("FP", 2);
        is_lp ? e04mff_(LP_ARGUMENTS, &ifail) : e04ncf_(LS_ARGUMENTS, &ifail);
    }
    CHECK(inform == 0);
    for (int j = 0; j < e.n + e.nclin; j++) states[j] = istate[j];
    show(&e, ifail, obj, states, clamda);
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    const example *e = strcmp(argv[1], "ls") == 0 ? &ls : strcmp(argv[1], "qp") == 0 ? &qp : &lp;
    argv[2][0] == 'c' ? traditional(*e, argv[1]) : fortran(*e, argv[1], argv[2][0] == 'a');
    return 0;
}
