/* Seeded random problems through E04NCA and e04ncc, judged from their own data. Every array is
 * allocated at its least size, and what must not be read is NaN. */
#include <denseqp_legacy.h>
#include <nag.h>

#include "check.h"

enum { FP, LP, QP1, QP2, QP3, QP4, LS1, LS2, LS3, LS4, MOST = 40, MOST_ROWS = 3 };

typedef struct {
    int type, m, n, k, wants_factor, by_rows;
    /* The objective's matrix, as it is passed but by rows; it belongs to the variables through kx. */
    double *a, *b, rows[MOST_ROWS][MOST], c[MOST], bl[MOST + MOST_ROWS], bu[MOST + MOST_ROWS], x[MOST];
    long kx[MOST], states[MOST + MOST_ROWS];
    double obj, multipliers[MOST + MOST_ROWS];
} problem;

static int below(int count) { return (int)((uniform() + 1) / 2 * count); }

static int is_symmetric(int type) { return type == QP1 || type == QP2; }
static int is_trapezoid(int type) { return type == QP3 || type == QP4 || type >= LS3; }
static int has_linear_term(int type) { return type % 2; }

static int is_read(const problem *p, int i, int j) {
    return p->type == LS1 || p->type == LS2 || (p->type > LP && i <= j && (is_trapezoid(p->type) || j < p->m));
}

/* Element (i, j) of the matrix that the type describes, with its columns as stored. */
static double entry(const problem *p, int i, int j) {
    if (is_symmetric(p->type) && i > j) return entry(p, j, i);
    return i < p->m && is_read(p, i, j) ? p->a[i * p->n + j] : 0;
}

static int variable(const problem *p, int j) { return is_trapezoid(p->type) ? (int)p->kx[j] - 1 : j; }

static void hessian(const problem *p, double h[MOST][MOST]) {
    EACH(i, p->n) EACH(j, p->n) {
        double sum = is_symmetric(p->type) ? entry(p, i, j) : 0;
        if (p->type >= QP3) EACH(r, p->m) sum += entry(p, r, i) * entry(p, r, j);
        h[variable(p, i)][variable(p, j)] = sum;
    }
}

/* Returns |b - Ax|^2, and sets the gradient of half of it. */
static double residual(const problem *p, const double *x, double *gradient) {
    double squares = 0;
    EACH(j, p->n) gradient[j] = 0;
    EACH(i, p->m) {
        double r = p->type >= LS1 ? p->b[i] : 0;
        EACH(j, p->n) r -= entry(p, i, j) * x[variable(p, j)];
        EACH(j, p->n) gradient[variable(p, j)] -= entry(p, i, j) * r;
        squares += r * r;
    }
    return squares;
}

static problem make(int type, int m, int n, int rank) {
    static double basis[MOST][MOST];
    problem p;
    memset(&p, 0, sizeof p);
    p.type = type, p.m = m, p.n = n, p.k = below(MOST_ROWS + 1), p.by_rows = below(2);
    p.a = calloc((size_t)(m * n), sizeof *p.a), p.b = calloc((size_t)m, sizeof *p.b);
    EACH(r, rank) EACH(j, n) basis[r][j] = uniform();
    EACH(i, m) EACH(r, rank) {
        double weight = is_symmetric(type) ? basis[r][i % n] : uniform();
        EACH(j, n) p.a[i * n + j] += weight * basis[r][j];
    }
    EACH(i, m) p.b[i] = type >= LS1 ? 3 * uniform() : NAN;
    EACH(i, m) EACH(j, n) if (!is_read(&p, i, j)) p.a[i * n + j] = NAN;
    const int shuffles = below(3);
    EACH(j, n) {
        int other = shuffles ? below(j + 1) : j;
        p.kx[j] = p.kx[other], p.kx[other] = j + 1;
        p.c[j] = has_linear_term(type) ? uniform() : NAN, p.x[j] = 2 * uniform();
        EACH(i, p.k) p.rows[i][j] = uniform();
    }
    /* The origin is feasible, and everything is bounded. */
    EACH(j, n + p.k) p.bl[j] = below(3) ? -1 : 0, p.bu[j] = below(8) ? 1 : 0;
    return p;
}

static void release(problem *p) { free(p->a), free(p->b); }

static double *laid_out(const double *from, int stride, int rows, int columns, const int steps[2]) {
    const int len = rows ? (rows - 1) * steps[0] + (columns - 1) * steps[1] + 1 : 1;
    double *to = malloc((size_t)len * sizeof *to);
    EACH(i, len) to[i] = NAN;
    EACH(i, rows) EACH(j, columns) to[i * steps[0] + j * steps[1]] = from[i * stride + j];
    return to;
}

/* Returns IFAIL, or what stands for it, with the results in a copy of the problem. */
static int solve(const problem *p, problem *out) {
    const int steps[] = {p->by_rows ? p->n + 2 : 1, p->by_rows ? 1 : p->m + 2}, unit[] = {1, 0};
    const int row_steps[] = {p->by_rows ? p->n + 1 : 1, p->by_rows ? 1 : p->k + 1};
    double *a = laid_out(p->a, p->n, p->m, p->n, steps), *c = laid_out(p->rows[0], MOST, p->k, p->n, row_steps);
    denseqp_integer ifail = 1;
    *out = *p, out->b = laid_out(p->b, 1, p->m, 1, unit), out->a = malloc(sizeof *a * (size_t)(p->m * p->n));
    if (p->by_rows) {
        static NagError fail;
        Nag_E04_Opt options;
        e04xxc(&options);
        options.prob = (Nag_ProblemType)(Nag_FP + p->type), options.hessian = p->wants_factor;
        options.list = Nag_FALSE, options.print_level = Nag_NoPrint;
        options.state = out->states, options.lambda = out->multipliers;
        nag_opt_lsq_lincon_solve(p->m, p->n, p->k, p->k ? c : NULL, p->k ? row_steps[0] : 0, p->bl, p->bu,
                                 has_linear_term(p->type) ? p->c : NULL, p->type >= LS1 ? out->b : NULL,
                                 p->type > LP ? a : NULL, steps[0], out->kx, out->x, &out->obj, &options, NULL, &fail);
        ifail = fail.code == NE_NOERROR ? 0 : fail.code == NW_SOLN_NOT_UNIQUE ? 1 : fail.code == NW_NOT_FEASIBLE ? 3 : 6;
        if (ifail == 6) puts(fail.message);
        e04xzc(&options, "all", NAGERR_DEFAULT);
    } else {
        const char *types = "FP LP QP1QP2QP3QP4LS1LS2LS3LS4";
        const denseqp_integer m = p->m, n = p->n, k = p->k, ldc = k + 1, lda = m + 2, one = 1;
        const denseqp_integer lengths[] = {120, 610, 475};
        const denseqp_integer lwork = (k ? 2 * n * n : 0) + (9 + has_linear_term(p->type)) * n + 6 * k;
        denseqp_integer lw[120], iw[610], kx[MOST], states[MOST + MOST_ROWS], iter;
        double rw[475];
        e04wbf_("lsq_lincon_solve", NULL, &one, lw, lengths, iw, lengths + 1, rw, lengths + 2, &ifail, 16, 80);
        e04nea_(types + 3 * p->type, lw, iw, rw, &ifail, 3);
        e04nea_(p->wants_factor ? "Hessian Yes" : "Hessian No ", lw, iw, rw, &ifail, 11);
        if (is_trapezoid(p->type)) EACH(j, n) kx[j] = (denseqp_integer)p->kx[j];
        ifail = p->obj == -1 ? -1 : 1;
        e04nca_(&m, &n, &k, &ldc, &lda, c, p->bl, p->bu, p->c, states, kx, out->x, a, out->b, &iter, &out->obj,
                out->multipliers, NULL, &n, NULL, &lwork, lw, iw, rw, &ifail);
        if (ifail < 6) EACH(j, n + k) out->states[j] = states[j];
        if (ifail < 6 && p->type > LP) EACH(j, n) out->kx[j] = kx[j];
    }
    EACH(i, p->m) EACH(j, p->n) out->a[i * p->n + j] = a[i * steps[0] + j * steps[1]];
    free(a), free(c);
    return ifail;
}

static void check_optimal(const problem *p, const problem *s) {
    static double h[MOST][MOST];
    double gradient[MOST] = {0}, objective = p->type >= QP3 ? residual(p, s->x, gradient) / 2 : 0;
    hessian(p, h);
    EACH(i, p->n) {
        if (is_symmetric(p->type)) EACH(j, p->n) gradient[i] += h[i][j] * s->x[j];
        if (is_symmetric(p->type)) objective += gradient[i] * s->x[i] / 2;
        if (has_linear_term(p->type)) gradient[i] += p->c[i], objective += p->c[i] * s->x[i];
        EACH(r, p->k) gradient[i] -= s->multipliers[p->n + r] * p->rows[r][i];
        CHECK(fabs(gradient[i] - s->multipliers[i]) < 1e-8);
    }
    CLOSE(s->obj, objective);
    EACH(j, p->n + p->k) {
        double value = j < p->n ? s->x[j] : 0, multiplier = s->multipliers[j];
        if (j >= p->n) EACH(i, p->n) value += p->rows[j - p->n][i] * s->x[i];
        CHECK(value > p->bl[j] - 1.1e-8 && value < p->bu[j] + 1.1e-8);
        CHECK(multiplier < 1.1e-8 || (value < p->bl[j] + 1.1e-8 && s->states[j] % 2));
        CHECK(multiplier > -1.1e-8 || (value > p->bu[j] - 1.1e-8 && s->states[j] >= 2));
    }
}

/* The returned factor describes the same objective, so a solve from it has the same value. */
static void check_factor(const problem *p, problem *s) {
    static double h[MOST][MOST], from_factor[MOST][MOST];
    problem again;
    s->type = (p->type >= LS1 ? LS3 : QP3) + has_linear_term(p->type), s->wants_factor = 0;
    hessian(p, h), hessian(s, from_factor);
    EACH(i, p->n) EACH(j, p->n) CLOSE(from_factor[i][j], h[i][j]);
    EACH(i, p->m < p->n ? p->m : p->n) {
        EACH(j, i) CHECK(s->a[i * p->n + j] == 0);
        CHECK(i == 0 || entry(s, i, i) <= entry(s, i - 1, i - 1) * (1 + 1e-12));
        if (p->type >= LS1) EACH(j, p->n) s->b[i] += entry(s, i, j) * s->x[variable(s, j)];
    }
    EACH(j, p->n) s->x[j] = 0;
    CHECK(solve(s, &again) <= 1);
    CHECK(fabs(again.obj - s->obj) < 1e-7);
    release(&again);
}

static void every_type(int cases) {
    EACH(index, cases) {
        const int n = 1 + below(index % 7 ? 9 : MOST), shapes[] = {1 + below(n), n, n + 1 + below(n), 300 + n};
        problem p = make(index % 10, shapes[below(4)], n, below(2) ? n : below(n + 1)), s;
        double squares = 0, gradient[MOST];
        p.wants_factor = below(2);
        printf("CASE %d\n", index);
        CHECK(solve(&p, &s) <= 1);
        check_optimal(&p, &s);
        if (p.type >= LS1) {
            EACH(i, p.m) squares += s.b[i] * s.b[i];
            CLOSE(squares, residual(&p, s.x, gradient));
        }
        if (p.type > LP && p.wants_factor) {
            check_factor(&p, &s);
        } else {
            CHECK(memcmp(p.a, s.a, sizeof *p.a * (size_t)(p.m * n)) == 0);
            if (p.type > LP) EACH(j, n) CHECK(s.kx[j] == variable(&p, j) + 1);
        }
        release(&p), release(&s);
    }
}

static void many(void) { every_type(3000); }
static void few(void) { every_type(60); }

/* B has more elements than the solver's memory, through which the residual passes. */
static void tall(void) {
    EACH(index, 8) {
        problem p = make(LS1 + index % 2, 20000, 2, 2), s;
        CHECK(solve(&p, &s) == 0);
        EACH(i, p.m) CLOSE(s.b[i], p.b[i] - entry(&p, i, 0) * s.x[0] - entry(&p, i, 1) * s.x[1]);
        release(&p), release(&s);
    }
}

/* A = U S V for reflections U and V. LS3 is given the factor that LS1 returns, and its b. */
static void ill_conditioned(void) {
    EACH(index, 200) {
        const int n = 2 + below(MOST - 1), m = n + below(index % 2 ? n : 500);
        problem p = make(LS1, m, n, 0), first, second;
        double planted[MOST], v[MOST], u[MOST + 500], uu = 0, vv = 0, error = 0;
        EACH(j, n) planted[j] = uniform(), v[j] = uniform(), vv += v[j] * v[j], p.bl[j] = -1e10, p.bu[j] = 9;
        EACH(i, m) u[i] = uniform(), uu += u[i] * u[i], p.b[i] = 0;
        EACH(r, n) {
            const double singular = pow(1e7, -r / (n - 1.0));
            EACH(i, m) EACH(j, n)
                p.a[i * n + j] += ((i == r) - 2 * u[i] * u[r] / uu) * singular * ((r == j) - 2 * v[r] * v[j] / vv);
        }
        EACH(i, m) EACH(j, n) p.b[i] += p.a[i * n + j] * planted[j];
        p.k = 0, p.wants_factor = 1;
        CHECK(solve(&p, &first) == 0);
        first.type = LS3;
        EACH(i, n) EACH(j, n) first.b[i] += entry(&first, i, j) * first.x[variable(&first, j)];
        EACH(j, n) error = fmax(error, fabs(first.x[j] - planted[j])), first.x[j] = 0;
        CHECK(solve(&first, &second) == 0);
        EACH(j, n) error = fmax(error, fabs(second.x[j] - planted[j]));
        printf("ERROR %g\n", error);
        release(&p), release(&first), release(&second);
    }
}

static void refused(problem p) {
    for (p.by_rows = 0; p.by_rows < 2; p.by_rows++) {
        problem s;
        p.wants_factor = 1, p.obj = -1;
        CHECK(solve(&p, &s) == 6 && s.obj == -1);
        CHECK(!memcmp(p.a, s.a, sizeof *p.a * (size_t)(p.m * p.n)) && !memcmp(p.b, s.b, sizeof *p.b * (size_t)p.m));
        CHECK(!memcmp(p.x, s.x, sizeof p.x) && !memcmp(p.kx, s.kx, sizeof p.kx));
        release(&s);
    }
    release(&p);
}

static void bad_input(void) {
    problem p;
    p = make(LS1, 4, 3, 3), p.m = 0, refused(p);
    p = make(LS1, 4, 3, 3), p.a[10] = NAN, refused(p);
    p = make(LS2, 4, 3, 3), p.k = 1, p.rows[0][2] = INFINITY, refused(p);
    p = make(LS3, 4, 3, 3), p.kx[0] = 3, p.kx[1] = 1, p.kx[2] = 2, p.a[5] = INFINITY, refused(p);
    p = make(LS4, 6, 3, 3), p.b[5] = NAN, refused(p);
    p = make(QP3, 3, 3, 3), p.kx[0] = p.kx[2] = 2, p.kx[1] = 1, refused(p);
    p = make(LS3, 3, 3, 3), p.kx[0] = 0, refused(p);
}

/* x1 >= 1 is outweighed by two rows that say x1 <= 0, though it holds at the start. */
static void infeasible(void) {
    problem p = make(LS1, 1, 1, 1), s;
    p.k = 2, p.rows[0][0] = p.rows[1][0] = 2, p.x[0] = p.bl[0] = 1, p.bu[0] = 2;
    p.bl[1] = p.bl[2] = -1, p.bu[1] = p.bu[2] = 0;
    for (p.by_rows = 0; p.by_rows < 2; p.by_rows++, release(&s)) CHECK(solve(&p, &s) == 3), CLOSE(s.obj, 1);
    release(&p);
}

int main(int argc, char **argv) {
    CASE(many);
    CASE(few);
    CASE(tall);
    CASE(ill_conditioned);
    CASE(bad_input);
    CASE(infeasible);
    return 3;
}
