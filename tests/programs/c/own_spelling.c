/* A program whose e04nfu, without the underscore, wraps the stock routine and doubles H. */
#include "check.h"

typedef void Product(const int *, const int *, const double *, const int *, const double *, double *);
Product e04nfu_;
void e04nhf_(const char *, size_t);
void e04nff_(int *, int *, double *, int *, double *, double *, double *, double *, int *, Product *, int *,
             double *, int *, double *, double *, double *, int *, int *, double *, int *, int *);

void e04nfu(const int *n, const int *jthcol, const double *h, const int *ldh, const double *x, double *hx) {
    e04nfu_(n, jthcol, h, ldh, x, hx);
    hx[0] *= 2;
}

void e04nhf(const char *option) { e04nhf_(option, strlen(option)); }

int main(void) {
    int one = 1, k = 0, istate, iter, iwork[5], liwork = 5, lwork = 9, ifail = 0;
    double bl = -9, bu = 9, c = -4, h = 1, x = 0, obj, clamda, work[9];
    e04nhf("Nolist"), e04nhf("Print Level 0");
    e04nff_(&one, &k, NULL, &one, &bl, &bu, &c, &h, &one, e04nfu, &istate, &x, &iter, &obj, NULL, &clamda, iwork,
            &liwork, work, &lwork, &ifail);
    CLOSE(x, 2);
    return 0;
}
