/* A random problem with every output, and a judge that knows only the problem's data. */
#define _GNU_SOURCE
#include <denseqp.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(holds) ((holds) ? (void)0 : (printf("line %d: %s\n", __LINE__, #holds), exit(1)))
#define NEAR(value, expected) CHECK(fabs((value) - (expected)) <= 1e-8)
#define CASE(name) if (argc == 2 && !strcmp(argv[1], #name)) return name(), 0

enum { MOST = 80 };

/* H = R'R, where R is upper triangular; all three are stored in full, without gaps. */
typedef struct {
    int n, m;
    double h[MOST * MOST], r[MOST * MOST], a[MOST * MOST], c[MOST], lower[2 * MOST], upper[2 * MOST];
    struct {
        double x[MOST], ax[MOST], y[2 * MOST], certificate[2 * MOST], ray[MOST];
        int32_t states[2 * MOST];
    } out;
    denseqp_problem problem;
    denseqp_options options;
    denseqp_result result;
    int products;
} qp;

/* The numbers of POSIX's drand48, which Windows lacks, spread from -1 to 1. */
static uint64_t random_state;
static inline double uniform(void) {
    random_state = (random_state * 0x5deece66d + 11) & 0xffffffffffff;
    return ldexp((double)random_state, -47) - 1;
}

/* Strictly convex and feasible, though not at the origin. The next call overwrites it. */
static inline qp *random_qp(int n, int m, long seed) {
    static qp storage;
    qp *q = memset(&storage, 0, sizeof storage);
    random_state = (uint64_t)seed << 16 | 0x330e;
    q->n = n, q->m = m;
    for (int j = 0; j < n; j++) {
        for (int i = 0; i <= j; i++) q->r[i + j * n] = i == j ? 2 + uniform() : uniform() / sqrt(n);
        for (int i = 0; i < m; i++) q->a[i + j * m] = uniform(), q->lower[n + i] += q->a[i + j * m] / 2;
        q->c[j] = 8 * uniform(), q->lower[j] = -1, q->upper[j] = 1;
    }
    for (int i = n; i < n + m; i++) q->upper[i] = q->lower[i] + 0.5, q->lower[i] -= 0.5;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            for (int k = 0; k < n; k++) q->h[i + j * n] += q->r[k + i * n] * q->r[k + j * n];
    q->problem = (denseqp_problem){.size = sizeof q->problem, .n = n, .m = m, .h = q->h, .c = q->c, .a = q->a,
                                   .lower = q->lower, .upper = q->upper,
                                   .row_lower = q->lower + n, .row_upper = q->upper + n};
    q->result = (denseqp_result){.size = sizeof q->result, .x = q->out.x, .ax = q->out.ax,
                                 .multipliers = q->out.y, .states = q->out.states,
                                 .certificate = q->out.certificate, .ray = q->out.ray};
    CHECK(denseqp_options_init(&q->options, sizeof q->options) == 0);
    return q;
}

static inline int32_t product(int64_t n, const double *x, int64_t column, double *hx, void *user) {
    qp *q = user;
    q->products++;
    for (int i = 0; i < n; i++) {
        CHECK(column < 0 || x[i] == (i + q->problem.index_base == column));
        hx[i] = 0;
        for (int j = 0; j < n; j++) hx[i] += q->h[i + j * n] * x[j];
    }
    return 0;
}

static inline void use_callback(qp *q) { q->problem.h = NULL, q->problem.h_product = product, q->problem.h_user = q; }

static inline int32_t solve_in(qp *q, void *workspace, size_t size) {
    int32_t status = denseqp_solve(&q->problem, &q->options, &q->result, workspace, size);
    CHECK(status == q->result.status);
    return status;
}

static inline int32_t solve(qp *q) { return solve_in(q, NULL, 0); }

/* Element j of the normal of constraint k. */
static inline double normal(const qp *q, int k, int j) { return k < q->n ? k == j : q->a[k - q->n + j * q->m]; }

static inline double along(const qp *q, int k, const double *x) {
    double sum = 0;
    for (int j = 0; j < q->n; j++) sum += normal(q, k, j) * x[j];
    return sum;
}

static inline double combination(const qp *q, const double *y, int j) {
    double sum = 0;
    for (int k = 0; k < q->n + q->m; k++) sum += normal(q, k, j) * y[k];
    return sum;
}

/* What every status from 0 promises. constant is the part of the objective that H and c lack. */
static inline void check_point(const qp *q, double constant) {
    double worst = 0, objective = constant;
    for (int k = 0; k < q->n + q->m; k++) {
        double value = along(q, k, q->out.x);
        if (k >= q->n) NEAR(q->out.ax[k - q->n], value);
        worst = fmax(worst, fmax(q->lower[k] - value, value - q->upper[k]));
    }
    for (int j = 0; j < q->n; j++) {
        objective += q->c[j] * q->out.x[j];
        for (int i = 0; i < q->n; i++) objective += q->out.x[i] * q->h[i + j * q->n] * q->out.x[j] / 2;
    }
    NEAR(q->result.objective, objective);
    NEAR(q->result.primal_residual, worst);
    CHECK(q->result.feasible == (worst <= q->options.feasibility_tolerance));
    CHECK(q->result.feasible ? q->result.infeasibility == 0 : q->result.infeasibility >= worst - 1e-8);
    CHECK(!strcmp(q->result.message, denseqp_status_text(q->result.status)));
}

static inline void check_optimal(const qp *q, double constant) {
    CHECK(denseqp_is_solved(q->result.status) && q->result.feasible && q->result.dual_residual < 1e-8);
    check_point(q, constant);
    for (int j = 0; j < q->n; j++) {
        double gradient = q->c[j];
        for (int i = 0; i < q->n; i++) gradient += q->h[j + i * q->n] * q->out.x[i];
        NEAR(gradient, combination(q, q->out.y, j));
        CHECK(q->out.ray[j] == 0);
    }
    for (int k = 0; k < q->n + q->m; k++) {
        double y = q->out.y[k], value = along(q, k, q->out.x);
        switch (q->out.states[k]) {
            case DENSEQP_AT_LOWER: NEAR(value, q->lower[k]), CHECK(y > -1e-8); break;
            case DENSEQP_AT_UPPER: NEAR(value, q->upper[k]), CHECK(y < 1e-8); break;
            case DENSEQP_EQUALITY: CHECK(q->lower[k] == q->upper[k]); break;
            default: NEAR(y, 0);
        }
        CHECK(q->out.certificate[k] == 0);
    }
}

/* Makes the last row a copy of the first, with a range above the first's. */
static inline void make_infeasible(qp *q) {
    int first = q->n, last = q->n + q->m - 1;
    for (int j = 0; j < q->n; j++) q->a[q->m - 1 + j * q->m] = q->a[j * q->m];
    q->lower[last] = q->upper[first] + 0.25, q->upper[last] = q->upper[first] + 1;
}

static inline int32_t stop_at_once(const denseqp_progress *progress, void *user) {
    return (void)progress, (void)user, 1;
}
