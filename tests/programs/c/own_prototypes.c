/* A program that has nag.h for the traditional interface, and its own prototypes with int. */
#include <nag.h>

#ifdef __cplusplus
extern "C" {
#endif
void e04mhf_(const char *, int);
void e04mff_(int *, int *, double *, int *, double *, double *, double *, int *, double *, int *, double *,
             double *, double *, int *, int *, double *, int *, int *);
#ifdef __cplusplus
}
#endif

int main(void) {
    int n = 2, k = 0, lda = 1, istate[2], iter, iwork[7], liwork = 7, lwork = 15, ifail = 0;
    double bl[] = {-1, -1}, bu[] = {2, 2}, c[] = {1, -1}, x[] = {0, 0}, obj, clamda[2], work[15];
    e04mhf_("Nolist", 6);
    e04mhf_("Print Level 0", 13);
    e04mff_(&n, &k, NULL, &lda, bl, bu, c, istate, x, &iter, &obj, NULL, clamda, iwork, &liwork, work, &lwork, &ifail);
    return sizeof(Integer) != sizeof(long) || ifail != 0 || istate[0] != 1 || istate[1] != 2;
}
