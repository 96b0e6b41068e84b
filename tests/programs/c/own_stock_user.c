/* Names the E04NFU of c/own_stock.c through denseqp's header. */
#include <denseqp_legacy.h>

int main(void) {
    denseqp_integer one = 1, k = 0, istate, iter, iwork[5], liwork = 5, lwork = 9, ifail = 0;
    double bl = -9, bu = 9, c = -4, h = 1, x = 0, obj, clamda, work[9];
    e04nhf_("Nolist", 6), e04nhf_("Print Level 0", 13);
    e04nff_(&one, &k, NULL, &one, &bl, &bu, &c, &h, &one, e04nfu_, &istate, &x, &iter, &obj, NULL, &clamda, iwork,
            &liwork, work, &lwork, &ifail);
    return x != 1;
}
