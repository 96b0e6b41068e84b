/* A program as Microsoft's and Intel's compilers make them: with upper-case names, stubs before
 * imported routines, and another C runtime than the library's. */
#include <windows.h>

#include "check.h"

typedef void hessian(const int *, const int *, const double *, const int *, const double *, double *);
hessian E04NFU;
void E04NHF(const char *, size_t), X04BAF(const int *, const char *, size_t);
void E04NFF(const int *, const int *, const double *, const int *, const double *, const double *,
            const double *, const double *, const int *, hessian *, int *, double *, int *, double *, double *,
            double *, int *, const int *, double *, const int *, int *);

/* Minimizes |x|^2 - 2 x1 - 4 x2, and returns IFAIL. */
static int solve(hessian *qphess, int ldh, int ifail) {
    const int n = 2, none = 0, one = 1, room = 100;
    const double h[] = {2, 0, 0, 2}, c[] = {-2, -4}, bl[] = {-9, -9}, bu[] = {9, 9};
    double x[] = {0, 0}, clamda[2], work[100], obj;
    int istate[2], iwork[100], iter;
    E04NHF("Nolist", 6), E04NHF("Print Level 0", 13);
    E04NFF(&n, &none, NULL, &one, bl, bu, c, h, &ldh, qphess, istate, x, &iter, &obj, NULL, clamda, iwork, &room,
           work, &room, &ifail);
    CLOSE(x[1], ifail == 0 ? 2 : 0);
    return ifail;
}

static void twice(const int *n, const int *j, const double *h, const int *ldh, const double *x, double *hx) {
    (void)j, (void)h, (void)ldh;
    EACH(i, *n) hx[i] = 2 * x[i];
}

/* The jumps of an incremental link, and one through a pointer to a routine of the program's own. */
hessian *own = twice;
hessian incremental, indirect;
__asm__(".text\n.globl incremental, indirect\n"
        "incremental: .byte 0xe9\n.long E04NFU - . - 4\n"
        "indirect: jmp *own(%rip)");

/* LDH is checked only for the stock routine. */
static void stock(void) {
    CHECK(solve(E04NFU, 2, 1) == 0 && solve(E04NFU, 1, 1) == 6);
    CHECK(solve(incremental, 2, 1) == 0 && solve(incremental, 1, 1) == 6);
    CHECK(solve(twice, 1, 1) == 0 && solve(indirect, 1, 1) == 0);
}

static int (*universal_puts)(const char *);
static void farewell(void) { universal_puts("exit handler"); }

static void universal_crt(void) {
    const int six = 6;
    int (*at_exit)(void (*)(void));
    HMODULE crt = LoadLibraryA("ucrtbase.dll");
    universal_puts = (int (*)(const char *))(void (*)(void))GetProcAddress(crt, "puts");
    at_exit = (int (*)(void (*)(void)))(void (*)(void))GetProcAddress(crt, "_crt_atexit");
    at_exit(farewell);
    universal_puts("one"), X04BAF(&six, "two", 3), universal_puts("three");
    solve(E04NFU, 1, 0);
}

int main(int argc, char **argv) {
    CASE(stock);
    CASE(universal_crt);
    return 3;
}
