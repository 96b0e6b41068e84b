/* A call of E04NFF on a small problem. */
#include <denseqp_legacy.h>

#include "check.h"

typedef denseqp_integer integer;

typedef struct {
    integer n, nclin, lda, ldh, liwork, lwork, iter, ifail, istate[4];
    double a[6], bl[4], bu[4], c[3], h[9], x[3], obj, ax[1], clamda[4];
    denseqp_e04nff_qphess qphess;
} call;

static inline void option(const char *text) { e04nhf_(text, strlen(text)); }

/* Minimize |x|^2 - 2 x1 - 4 x2 - 6 x3 for 0 <= x <= 2 and x1 + x2 + x3 <= 4, from the origin. The
 * minimizer is (0.5, 1.5, 2). What must not be read is NaN, or out of range. */
static inline call fresh(void) {
    call q = {3, 1, 2, 3, 9, 47, -7, 1, {77, 77, 77, 77}, {1, NAN, 1, NAN, 1, NAN}, {0, 0, 0, -1e20},
              {2, 2, 2, 4}, {-2, -4, -6}, {2, NAN, NAN, 0, 2, NAN, 0, 0, 2}, {0, 0, 0}, NAN, {NAN},
              {NAN, NAN, NAN, NAN}, e04nfu_};
    option("Nolist");
    option("Defaults");
    option("Print Level = 0");
    return q;
}

static inline integer solve(call *q, integer ifail) {
    integer iwork[1];
    double work[1];
    q->ifail = ifail;
    e04nff_(&q->n, &q->nclin, q->a, &q->lda, q->bl, q->bu, q->c, q->h, &q->ldh, q->qphess, q->istate,
            q->x, &q->iter, &q->obj, q->ax, q->clamda, iwork, &q->liwork, work, &q->lwork, &q->ifail);
    return q->ifail;
}
