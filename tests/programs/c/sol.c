/* What callers of LSSOL and QPOPT do. It is C and C++. */
#include <denseqp_sol.h>

#include "check.h"

static const int zero = 0, one = 1, two = 2, leniw = 7, lenw = 99;
static const double bl[] = {-1e8, -1e11, -1e11, -1}, bu[] = {1e8, 1.5, 1e11, 1}, c[] = {-2, -4};
static int istate[4], iw[7], inform, iter;
static double x[2], obj, clamda[4], w[99];

typedef struct {
    int calls;
    double curvature;
} Model;

static void product(const int *n, const int *ldh, const int *jthcol, const double *h, const double *v, double *hv,
                    int *its_iw, const int *its_leniw, double *its_w, const int *its_lenw) {
    Model *model = (Model *)h;
    CHECK(*n == 2 && *ldh == 1 && (*jthcol == 0 || v[*jthcol - 1] == 1));
    CHECK(its_iw == iw && *its_leniw == leniw && its_w == w && *its_lenw == lenw && iw[0] == 11 && w[0] == 12);
    EACH(j, 2) hv[j] = model->curvature * v[j];
    model->calls++;
}

static void wrapper(const int *n, const int *ldh, const int *jthcol, const double *h, const double *v, double *hv,
                    int *iw, const int *leniw, double *w, const int *lenw) {
    qphess_(n, ldh, jthcol, h, v, hv, iw, leniw, w, lenw);
    EACH(j, 2) hv[j] *= 2;
}

static void qp(const double *h, const int *ldh, denseqp_qpopt_qphess hessian) {
    x[0] = x[1] = 0, inform = 0;
    qpopt_(&two, &zero, &one, ldh, NULL, bl, bu, c, h, hessian, istate, x, &inform, &iter, &obj, NULL, clamda, iw,
           &leniw, w, &lenw);
}

static void habits(void) {
    /* No NUL, and a length of which only a short is set. */
    const char buffer[] = {'S', 'u', 'm', 'm', 'a', 'r', 'y', ' ', 'f', 'i', 'l', 'e', ' ', '0', 'x'};
    qpprm_(buffer, 0x7654321000eu), lsoptn_(buffer, 14);

    Model model = {0, 2};
    iw[0] = 11, w[0] = 12;
    qp((const double *)&model, &one, product);
    CHECK(inform == 0 && model.calls > 0 && istate[1] == 2);
    CLOSE(x[0], 1), CLOSE(x[1], 1.5);

    const double root[] = {1, 99, 0, 2};
    qpprm_("Problem type QP4", 16), qp(root, &two, wrapper);
    CLOSE(x[0], 1), CLOSE(x[1], 0.5);

    /* A Cholesky factor, a row of zeros, and a warm start from the first call. */
    const double rows[] = {1, 0, 1, 0};
    lsoptn_("Problem type = QP4", 18), lsoptn_("Warm start", 10);
    istate[1] = 0;
    EACH(call, 2) {
        double factor[] = {1, 99, 0, 2};
        int kx[] = {1, 2};
        lssol_(&two, &two, &two, &two, &two, rows, bl, bu, c, istate, kx, x, factor, NULL, &inform, &iter, &obj,
               clamda, iw, &leniw, w, &lenw);
        CHECK(inform == 0 && (iter == 0) == call);
        CLOSE(x[0], 2), CLOSE(x[1], 1);
    }
}

/* INFORM is 0 on entry, which stops nothing. */
static void failures(void) {
    const double flat[] = {0, 0, 0, 0};
    qpprmi_("Print level", &zero, 11), qpprmr_("Infinite bound size", &bu[0], 19);
    qp(flat, &two, qphess_), CHECK(inform == 2);
    qp(flat, &one, qphess_), CHECK(inform == 6);
    qpopt_(&two, &zero, &one, &two, NULL, bl, bu, c, flat, qphess_, istate, x, &inform, &iter, &obj, NULL, clamda,
           iw, &leniw, w, &one);
    qpprm_("Print nothing %s", 16);
}

int main(int argc, char **argv) {
    CASE(habits);
    CASE(failures);
    return 1;
}
