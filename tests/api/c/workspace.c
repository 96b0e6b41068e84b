/* The caller's workspace, re-solving in it, and the memory that a solve may touch. */
#include "check.h"

#ifdef _WIN32
#include <windows.h>
enum { READ = PAGE_READONLY, WRITE = PAGE_READWRITE };
static size_t page_size(void) { return 4096; }
static char *reserve(size_t bytes) { return VirtualAlloc(NULL, bytes, MEM_RESERVE, PAGE_NOACCESS); }
static int allow(char *pages, size_t bytes, int access) {
    DWORD old;
    return VirtualAlloc(pages, bytes, MEM_COMMIT, WRITE) && VirtualProtect(pages, bytes, access, &old);
}
#else
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "allocations.h"
enum { READ = PROT_READ, WRITE = PROT_READ | PROT_WRITE };
static size_t page_size(void) { return (size_t)sysconf(_SC_PAGESIZE); }
static char *reserve(size_t bytes) { return mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); }
static int allow(char *pages, size_t bytes, int access) { return mprotect(pages, bytes, access) == 0; }
#endif

static size_t size;
static void *workspace;

static qp *with_workspace(int n, int m, long seed) {
    free(workspace);
    workspace = malloc(size = denseqp_workspace_size(n, m));
    return random_qp(n, m, seed);
}

static int32_t again(qp *q, int reuse) { return q->problem.reuse = reuse, solve_in(q, workspace, size); }

static void same_bits(void) {
    static qp first;
    for (int n = 5; n < MOST; n += 23) {
        qp *q = random_qp(n, n / 2, n);
        size_t needed = denseqp_workspace_size(n, n / 2);
        char *memory = malloc(needed + 64);
        solve(q), first = *q;
        for (int offset = 0; offset < 64; offset += 8) {
            memset(memory, 255 - 5 * offset, needed + 64);
            solve_in(q, memory + offset, needed);
            CHECK(!memcmp(q, &first, sizeof first));
        }
        free(memory);
    }
}

static void resolving(void) {
    for (int method = DENSEQP_METHOD_AUTO; method <= DENSEQP_METHOD_PRIMAL; method++) {
        qp *q = with_workspace(40, 30, 1);
        use_callback(q), q->options.method = method;
        CHECK(again(q, DENSEQP_REUSE_NOTHING) == DENSEQP_OPTIMAL);
        int64_t cold = q->result.iterations, cold_products = q->products;

        q->c[0] += 1e-3, q->upper[45] += 1e-3, q->products = 0;
        again(q, DENSEQP_REUSE_FACTORS), check_optimal(q, 0);
        CHECK(q->result.iterations <= 2 && 4 * q->products < cold_products);
        CHECK(cold > 2 || method == DENSEQP_METHOD_AUTO); /* one round may do it all */

        q->h[0] += 1e-3, q->a[0] += 1e-3;
        again(q, DENSEQP_REUSE_WORKING_SET), check_optimal(q, 0);
        CHECK(q->result.iterations <= 2);
    }
}

static void resolving_after_a_setback(void) {
    for (int round = 0; round < 40; round++) {
        qp *q = with_workspace(6 + round, 8, round);
        int reuse = 1 + round % 2, last = q->n + q->m - 1;
        q->options.method = round / 2 % 2;
        make_infeasible(q);
        double unreachable = q->lower[last];
        CHECK(again(q, DENSEQP_REUSE_NOTHING) == DENSEQP_INFEASIBLE);
        for (int setback = 0; setback < 4; setback++) {
            q->lower[last] = -INFINITY;
            again(q, reuse), check_optimal(q, 0);
            for (int j = 0; j < q->n; j++) q->c[j] = 8 * uniform();
            switch (setback) {
                case 0: q->lower[last] = unreachable, CHECK(again(q, reuse) == DENSEQP_INFEASIBLE); break;
                case 1: q->options.progress = stop_at_once, CHECK(again(q, reuse) == DENSEQP_STOPPED); break;
                case 2: q->lower[last] = NAN, CHECK(again(q, reuse) == DENSEQP_ERROR_NOT_FINITE); break;
            }
            q->options.progress = NULL;
        }
    }
}

/* A copy that begins just after, or ends just before, a page that may not be touched. */
static void *fenced(const void *values, size_t bytes, int at_end, int protection) {
    size_t page = page_size(), inside = (bytes / page + 1) * page;
    char *map = reserve(inside + 2 * page);
    char *copy = map + page + (at_end ? inside - bytes : 0);
    CHECK(allow(map + page, inside, WRITE));
    if (values) memcpy(copy, values, bytes);
    CHECK(allow(map + page, inside, protection));
    return copy;
}

static void guard_pages(void) {
#define INPUT(array, count) (array = fenced(array, sizeof *array * (size_t)(count), at_end, READ))
#define OUTPUT(array, count) (array = fenced(array, sizeof *array * (size_t)(count), at_end, WRITE))
    for (int round = 0; round < 120; round++) {
        int n = 1 + round * 7 % 71, m = round % 9, at_end = round % 2, form = round / 2 % 4;
        qp *q = random_qp(n, m, round);
        denseqp_problem *p = &q->problem;
        denseqp_options *o = &q->options;
        denseqp_result *r = &q->result;
        if (m > 1 && round % 5 == 0) make_infeasible(q);
        p->h_form = form, p->h_rows = n, p->x0 = q->c, o->method = round / 8 % 2;
        if (form == DENSEQP_H_LEAST_SQUARES) p->b = q->c, INPUT(p->b, n);
        if (round % 3 == 0) p->states0 = q->out.states, INPUT(p->states0, n + m);
        INPUT(p->h, n * n), INPUT(p->a, m * n), INPUT(p->c, n), INPUT(p->x0, n);
        INPUT(p->lower, n), INPUT(p->upper, n), INPUT(p->row_lower, m), INPUT(p->row_upper, m);
        OUTPUT(r->x, n), OUTPUT(r->ax, m), OUTPUT(r->multipliers, n + m), OUTPUT(r->states, n + m);
        OUTPUT(r->certificate, n + m), OUTPUT(r->ray, n);
        INPUT(p, 1), INPUT(o, 1), OUTPUT(r, 1);
        size_t needed = denseqp_workspace_size(n, m);
        int32_t status = denseqp_solve(p, o, r, fenced(NULL, needed, at_end, WRITE), needed);
        CHECK(m > 1 && round % 5 == 0 ? status == DENSEQP_INFEASIBLE : denseqp_is_solved(status));
    }
}

#ifndef _WIN32
static int32_t go_on(const denseqp_progress *progress, void *user) { return (void)progress, (void)user, 0; }

/* Once, in the first round, the thread may allocate its buffer for matrix products. */
static void no_allocation(void) {
    int has_buffer = 0;
    for (int round = 0; round < 2; round++)
        for (int n = 3; n < MOST; n += 19) {
            qp *q = with_workspace(n, n, n);
            long before = allocations;
            q->options.progress = go_on, q->options.time_limit = 1e3, q->problem.upper = NULL;
            CHECK(again(q, DENSEQP_REUSE_NOTHING) == DENSEQP_OPTIMAL);
            q->c[0] += 1;
            CHECK(again(q, DENSEQP_REUSE_FACTORS) == DENSEQP_OPTIMAL);
            q->problem.h_form = DENSEQP_H_LEAST_SQUARES, q->problem.h_rows = n, q->problem.b = q->c;
            CHECK(again(q, DENSEQP_REUSE_NOTHING) == DENSEQP_OPTIMAL);
            make_infeasible(q);
            CHECK(again(q, DENSEQP_REUSE_WORKING_SET) == DENSEQP_INFEASIBLE);
            q->c[0] = NAN;
            CHECK(again(q, DENSEQP_REUSE_NOTHING) == DENSEQP_ERROR_NOT_FINITE);
            CHECK(allocations == before || (round == 0 && !has_buffer++));
            CHECK(solve(random_qp(n, n, n)) == DENSEQP_OPTIMAL && allocations > before);
        }
}

static void no_threads(void) {
    char line[256];
    int threads = 0;
    CHECK(solve(random_qp(MOST, MOST, 1)) == DENSEQP_OPTIMAL);
    FILE *status = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, status)) sscanf(line, "Threads: %d", &threads);
    CHECK(threads == 1);
}

static void capped_memory(void) {
    qp *q = with_workspace(MOST, MOST, 1);
    denseqp_problem large = {.size = sizeof large, .n = 20000};
    const struct rlimit limit = {256 << 20, 256 << 20};
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    CHECK(denseqp_solve(&large, NULL, &q->result, NULL, 0) == DENSEQP_ERROR_OUT_OF_MEMORY);
    CHECK(strstr(q->result.message, "could not allocate"));

    /* With nothing left at all, a solve in the caller's workspace still works. */
    for (size_t block = 1 << 20; block > 0; block /= 2)
        while (malloc(block)) {}
    CHECK(solve(q) == DENSEQP_ERROR_OUT_OF_MEMORY);
    again(q, DENSEQP_REUSE_NOTHING), check_optimal(q, 0);
}
#endif

int main(int argc, char **argv) {
    CASE(same_bits);
    CASE(resolving);
    CASE(resolving_after_a_setback);
    CASE(guard_pages);
#ifndef _WIN32
    CASE(no_allocation);
    CASE(no_threads);
    CASE(capped_memory);
#endif
    return 3;
}
