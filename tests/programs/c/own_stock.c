/* With c/own_stock_user.c: a program's own E04NFU, for which H is four times the identity. */
void e04nfu_(const int *n, const int *jthcol, const double *h, const int *ldh, const double *x, double *hx) {
    (void)n, (void)jthcol, (void)h, (void)ldh, *hx = 4 * *x;
}
