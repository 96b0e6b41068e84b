/* Counts allocations by standing in front of the C library's allocator. */
#define _GNU_SOURCE
#include <malloc.h>
#include <nag.h>
#include <sys/resource.h>

#include "call.h"

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t),
    *__libc_memalign(size_t, size_t);
static volatile long allocations;
void *malloc(size_t size) { return allocations++, __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return allocations++, __libc_calloc(count, size); }
void *realloc(void *block, size_t size) { return allocations++, __libc_realloc(block, size); }
int posix_memalign(void **block, size_t alignment, size_t size) {
    return allocations++, (*block = __libc_memalign(alignment, size)) == NULL;
}

static void twice(const integer *n, const integer *j, const double *h, const integer *ldh, const double *x,
                  double *hx) {
    (void)j, (void)h, (void)ldh;
    for (int i = 0; i < *n; i++) hx[i] = 2 * x[i];
}

/* The siblings, with a permuted trapezoid whose factor is returned, and arrays that are the library's. */
static void siblings(call q) {
    static Nag_E04_Opt options;
    static NagError fail;
    double a[] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, b[] = {1, 2, 3};
    long kx[] = {2, 3, 1};
    if (!options.state) e04xxc(&options);
    options.list = Nag_FALSE, options.print_level = Nag_NoPrint, options.prob = Nag_LS3, options.hessian = Nag_TRUE;
    e04ncc(3, 3, 0, NULL, 0, q.bl, q.bu, NULL, b, a, 3, kx, q.x, &q.obj, &options, NULL, &fail);
    CLOSE(q.obj, 0.5);
    options.prob = Nag_LP, q.c[0] = 0;
    e04mfc(3, 0, NULL, 0, q.bl, q.bu, q.c, q.x, &q.obj, &options, NULL, &fail);
    CHECK(fail.code == NW_SOLN_NOT_UNIQUE);
}

static void repeated(void) {
    for (int round = 0; round < 3; round++) {
        long before = allocations;
        call q = fresh();
        siblings(q);
        CHECK(solve(&q, 1) == 0);
        q.qphess = twice;
        CHECK(solve(&q, 1) == 0);
        q.bu[3] = -1, option("Feasibility Tolerance = 1.0D-9");
        CHECK(solve(&q, 1) == 3);
        CHECK((allocations > before) == (round == 0));
    }
}

/* Minimize |x|^2 - x1 - x2 - ... for -1 <= x <= 1. */
static integer solve_large(integer n) {
    const integer none = 0, one = 1, large = 2000000000;
    double *v = calloc(5 * (size_t)n, sizeof *v), *bl = v, *bu = v + n, *c = v + 2 * n, *x = v + 3 * n, obj;
    integer *istate = calloc((size_t)n, sizeof *istate), iter = 5, ifail = -1;
    for (int i = 0; i < n; i++) bl[i] = c[i] = -1, bu[i] = 1;
    e04nff_(&n, &none, NULL, &one, bl, bu, c, NULL, &one, twice, istate, x, &iter, &obj, NULL, v + 4 * n, NULL,
            &large, NULL, &large, &ifail);
    CLOSE(x[n - 1], ifail == 0 ? 0.5 : 0);
    free(v), free(istate);
    return ifail;
}

static void kept(void) {
    fresh();
    for (integer n = 100; n <= 900; n += 200) CHECK(solve_large(n) == 0);
    struct mallinfo2 heap = mallinfo2();
    printf("KEPT %zu\n", heap.uordblks + heap.hblkhd);
}

static void exhausted(void) {
    const struct rlimit limit = {256 << 20, 256 << 20};
    fresh();
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    CHECK(solve_large(20000) == -999 && solve_large(10) == 0);
}

/* As the first call of the process, which has yet to find out whose e04nfu_ it was given. */
static void absurd(void) {
    const struct rlimit limit = {256 << 20, 256 << 20};
    call q = fresh();
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    q.n = 2000000000;
    CHECK(solve(&q, 1) == 6);
    /* Work arrays that bear N out, so that LDH is the one fault but for the lack of memory. */
    option("Problem Type = QP1");
    q.n = 100000000, q.liwork = q.lwork = 2000000000;
    CHECK(solve(&q, 1) == 6);
    q = fresh();
    CHECK(solve(&q, 1) == 0);
}

int main(int argc, char **argv) {
    CASE(repeated);
    CASE(kept);
    CASE(exhausted);
    CASE(absurd);
    return 3;
}
