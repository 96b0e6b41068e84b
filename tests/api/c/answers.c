/* Every form of problem, and every kind of answer. */
#include "check.h"

/* A copy with three more rows, in which all that is not to be read is NaN. */
static double *padded(const double *matrix, int rows, int columns, int upper, int lower) {
    static double copies[2][(MOST + 3) * MOST];
    double *copy = copies[upper && lower];
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < rows + 3; i++)
            copy[i + j * (rows + 3)] = i < rows && (upper || i >= j) && (lower || i <= j) ? matrix[i + j * rows] : NAN;
    return copy;
}

static void forms(void) {
    for (int n = 1; n < MOST; n += 6)
        for (int form = DENSEQP_H_UPPER; form <= DENSEQP_H_FACTOR + 1; form++) {
            qp *q = random_qp(n, n / 2, n);
            q->problem.a = padded(q->a, q->m, n, 1, 1), q->problem.lda = q->m + 3, q->problem.ldh = n + 3;
            q->problem.index_base = n % 4 == 1, q->options.method = n % 12 == 1;
            if (form > DENSEQP_H_FACTOR) {
                use_callback(q);
            } else {
                int is_lower = form == DENSEQP_H_LOWER;
                q->problem.h = padded(form == DENSEQP_H_FACTOR ? q->r : q->h, n, n, !is_lower, is_lower);
                q->problem.h_form = form, q->problem.h_rows = form == DENSEQP_H_FACTOR ? n : 0;
            }
            CHECK(solve(q) == DENSEQP_OPTIMAL);
            check_optimal(q, 0);
        }
}

static void least_squares(void) {
    static double f[200 * 12], b[200];
    for (int rows = 5; rows <= 200; rows += 39) {
        qp *q = random_qp(12, 4, rows);
        double constant = 0;
        memset(q->h, 0, sizeof q->h), memset(q->c, 0, sizeof q->c);
        for (int k = 0; k < rows; k++) {
            b[k] = 3 * uniform(), constant += b[k] * b[k] / 2;
            for (int j = 0; j < 12; j++) f[k + j * 200] = uniform(), q->c[j] -= f[k + j * 200] * b[k];
            for (int j = 0; j < 144; j++) q->h[j] += f[k + j % 12 * 200] * f[k + j / 12 * 200];
        }
        q->problem.h = f, q->problem.h_rows = rows, q->problem.ldh = 200, q->problem.b = b, q->problem.c = NULL;
        q->problem.h_form = DENSEQP_H_LEAST_SQUARES;
        solve(q), check_optimal(q, constant);
    }
}

/* Each bit of the mask leaves one part out. */
static void absent_parts(void) {
    for (int mask = 0; mask < 64; mask++) {
        qp *q = random_qp(9, 5, mask);
        const double **parts[] = {&q->problem.lower, &q->problem.upper, &q->problem.row_lower, &q->problem.row_upper};
        for (int part = 0; part < 4; part++) {
            if (!(mask >> part & 1)) continue;
            for (int k = 0; k < (part < 2 ? 9 : 5); k++) ((double *)*parts[part])[k] = part % 2 ? INFINITY : -INFINITY;
            *parts[part] = NULL;
        }
        if (mask & 16) q->problem.c = NULL, memset(q->c, 0, sizeof q->c);
        if (mask & 32 && (mask & 16 || !(mask & 3))) q->problem.h = NULL, memset(q->h, 0, sizeof q->h);
        solve(q), check_optimal(q, 0);

        denseqp_result bare = {.size = sizeof bare};
        CHECK(denseqp_solve(&q->problem, NULL, &bare, NULL, 0) == q->result.status);
        CHECK(bare.objective == q->result.objective);
    }
}

static void leading_block(void) {
    qp *q = random_qp(9, 3, 1);
    for (int j = 0; j < 81; j++) q->h[j] *= j % 9 < 4 && j / 9 < 4;
    q->problem.h = padded(q->h, 9, 4, 1, 0), q->problem.ldh = 12, q->problem.h_rows = 4;
    solve(q), check_optimal(q, 0);
}

static void weak_minimum_and_dead_point(void) {
    double flat[] = {1, 0, 0, 0}, saddle[] = {0, 1, 1, 0}, lower[] = {0, 0}, upper[] = {1, 1};
    denseqp_problem problem = {.size = sizeof problem, .n = 2, .h = flat, .lower = lower, .upper = upper};
    denseqp_result result = {.size = sizeof result};
    CHECK(denseqp_solve(&problem, NULL, &result, NULL, 0) == DENSEQP_WEAK_MINIMUM);
    problem.h = saddle;
    CHECK(denseqp_solve(&problem, NULL, &result, NULL, 0) == DENSEQP_DEAD_POINT);
    CHECK(strstr(result.message, "dead point"));
}

static void certificate(void) {
    for (int n = 2; n < 50; n += 3) {
        qp *q = random_qp(n, n + 1, n);
        make_infeasible(q);
        q->options.minimum_sum_of_infeasibilities = n % 2;
        CHECK(solve(q) == DENSEQP_INFEASIBLE);
        check_point(q, 0);
        double gap = 0, *y = q->out.certificate;
        for (int j = 0; j < n; j++) NEAR(combination(q, y, j), 0);
        for (int k = 0; k < n + q->m; k++) gap += y[k] * (y[k] > 0 ? q->lower[k] : q->upper[k]);
        CHECK(gap > 1e-6);
        if (n % 2) NEAR(q->result.infeasibility, 0.25);
    }
}

static void ray(void) {
    for (int n = 4; n < 50; n += 3) {
        qp *q = random_qp(n, n / 3, n);
        for (int j = 0; j < n * n; j++) q->h[j] *= j % n < 2 && j / n < 2;
        for (int j = 0; j < n; j++) q->lower[j] = -INFINITY, q->upper[j] = j ? INFINITY : 1;
        CHECK(solve(q) == DENSEQP_UNBOUNDED && q->result.feasible);
        double slope = 0, *d = q->out.ray, length = 0;
        for (int j = 0; j < n; j++) slope += q->c[j] * d[j], length = hypot(length, d[j]);
        CHECK(slope < -1e-3 * length);
        NEAR(d[0] / length, 0), NEAR(d[1] / length, 0);
        for (int k = n; k < n + q->m; k++) NEAR(along(q, k, d) / length, 0);
    }
}

static void start_from_the_outputs(void) {
    qp *q = random_qp(30, 20, 1);
    CHECK(solve(q) == DENSEQP_OPTIMAL && q->result.iterations > 0);
    q->problem.x0 = q->out.x, q->problem.states0 = q->out.states;
    CHECK(solve(q) == DENSEQP_OPTIMAL && q->result.iterations == 0);
    check_optimal(q, 0);
    for (int k = 0; k < 50; k++) q->out.states[k] = k % 7 - 2;
    solve(q), check_optimal(q, 0);
}

static void method_and_time(void) {
    qp *q = random_qp(20, 15, 1);
    solve(q);
    CHECK(!strcmp(q->result.method, "dual") && q->result.solve_time == 0);
    q->options.method = DENSEQP_METHOD_PRIMAL, q->options.measure_time = 1;
    solve(q);
    CHECK(!strcmp(q->result.method, "primal") && q->result.solve_time > 0);
    q->options.method = DENSEQP_METHOD_AUTO, q->options.measure_time = 0;
    q->options.minimum_sum_of_infeasibilities = 1, make_infeasible(q);
    solve(q);
    CHECK(!strcmp(q->result.method, "dual+primal") && q->result.solve_time == 0);
}

int main(int argc, char **argv) {
    CASE(forms);
    CASE(least_squares);
    CASE(absent_parts);
    CASE(leading_block);
    CASE(weak_minimum_and_dead_point);
    CASE(certificate);
    CASE(ray);
    CASE(start_from_the_outputs);
    CASE(method_and_time);
    return 3;
}
