/* Soft rows, derivatives, and Hessians that are convex but for rounding. */
#include "check.h"

static void soft_rows(void) {
    qp *q = random_qp(6, 5, 1);
    double l1[5] = {3, INFINITY, 1e20, 0, 3}, l2 = 2, violations[5], penalty = 0, own = 0;
    make_infeasible(q);
    q->result.violations = violations;
    CHECK(solve(q) == DENSEQP_INFEASIBLE && violations[0] == 0 && violations[4] == 0 && !q->result.is_global);
    q->problem.row_l1 = l1, q->problem.row_l2 = &l2, q->problem.row_l2_count = 1;
    CHECK(solve(q) == DENSEQP_OPTIMAL && q->result.feasible && q->result.is_global);
    CHECK(violations[0] + violations[4] >= 0.25 - 1e-8 && violations[1] == 0 && violations[2] == 0);
    for (int i = 0; i < 5; i++) {
        double v = violations[i], value = along(q, 6 + i, q->out.x);
        NEAR(v, fmax(0, fmax(q->lower[6 + i] - value, value - q->upper[6 + i])));
        if (v > 0) NEAR(fabs(q->out.y[6 + i]), l1[i] + l2 * v), penalty += l1[i] * v + l2 * v * v / 2;
    }
    for (int j = 0; j < 6; j++) {
        double curved = 0;
        for (int i = 0; i < 6; i++) curved += q->h[j + i * 6] * q->out.x[i];
        NEAR(q->c[j] + curved, combination(q, q->out.y, j));
        own += (q->c[j] + curved / 2) * q->out.x[j];
    }
    NEAR(q->result.objective, own + penalty);

    q->problem.row_l2_count = 2;
    CHECK(solve(q) == DENSEQP_ERROR_ARGUMENT && !strcmp(q->result.message, "row_l2_count is 2, but must be 0, 1 or m"));
    q->problem.row_l2 = NULL, l1[3] = -1;
    CHECK(solve(q) == DENSEQP_ERROR_ARGUMENT && strstr(q->result.message, "row_l1[3] is -1.0"));
    l1[3] = NAN, q->problem.index_base = 1;
    CHECK(solve(q) == DENSEQP_ERROR_NOT_FINITE && strstr(q->result.message, "row_l1[4] is NaN"));
}

/* In each form of H. The matrices have gaps, and NaN where they must not be read. */
static void derivatives(void) {
    enum { N = 7, M = 4, LD = 9 };
    size_t size = denseqp_workspace_size(N, M);
    void *workspace = malloc(size);
    for (int form = DENSEQP_H_UPPER; form <= DENSEQP_H_LEAST_SQUARES + 1; form++) {
        qp *q = random_qp(N, M, 2);
        double dh[N * LD], da[N * LD], dc[N], gh[N * LD], ga[N * LD], gc[N], w[N], dx[N], x[N], step = 1e-7;
        char message[DENSEQP_MESSAGE_SIZE];
        int is_factor = form == DENSEQP_H_FACTOR || form == DENSEQP_H_LEAST_SQUARES;
        if (form > DENSEQP_H_LEAST_SQUARES) use_callback(q);
        else q->problem.h_form = form, q->problem.h = is_factor ? q->r : q->h, q->problem.h_rows = N;
        for (int j = 0; j < N; j++) {
            dc[j] = uniform(), w[j] = uniform();
            for (int i = 0; i < LD; i++) {
                int is_read = i < N && (form == DENSEQP_H_LEAST_SQUARES || (form == DENSEQP_H_LOWER ? i >= j : i <= j));
                dh[i + j * LD] = is_read ? uniform() : NAN, da[i + j * LD] = i < M ? uniform() : NAN;
                gh[i + j * LD] = ga[i + j * LD] = 7;
            }
        }
        denseqp_perturbation change = {.size = sizeof change, .h = dh, .ldh = LD, .a = da, .lda = LD, .c = dc};
        denseqp_gradients gradients = {.size = sizeof gradients, .h = gh, .ldh = LD, .a = ga, .lda = LD, .c = gc};
        CHECK(solve_in(q, workspace, size) == DENSEQP_OPTIMAL);
        CHECK(denseqp_jvp(&q->problem, NULL, &change, dx, workspace, size, NULL, 0) == DENSEQP_REGULAR);
        CHECK(denseqp_vjp(&q->problem, &q->options, w, &gradients, workspace, size, message, sizeof message) == 0);
        CHECK(!strcmp(message, "the solution is differentiable"));

        double balance = 0, *h = is_factor ? q->r : q->h;
        for (int j = 0; j < N; j++) {
            balance += gc[j] * dc[j] - w[j] * dx[j], q->c[j] += step * dc[j], x[j] = q->out.x[j];
            for (int i = 0; i < M; i++) balance += ga[i + j * LD] * da[i + j * LD], q->a[i + j * M] += step * da[i + j * LD];
            for (int i = 0; i < N; i++) {
                double element = !isnan(dh[i + j * LD]) ? dh[i + j * LD] : is_factor ? 0 : dh[j + i * LD];
                balance += gh[i + j * LD] * element, h[i + j * N] += step * element;
            }
            CHECK(gh[N + j * LD] == 7 && ga[M + j * LD] == 7);
        }
        NEAR(balance, 0);
        CHECK(solve(q) == DENSEQP_OPTIMAL);
        for (int j = 0; j < N; j++) CHECK(fabs((q->out.x[j] - x[j]) / step - dx[j]) < 1e-5);
    }
    free(workspace);
}

static void refused_derivatives(void) {
    qp *q = random_qp(3, 2, 3);
    size_t size = denseqp_workspace_size(3, 2);
    void *workspace = calloc(size, 1);
    double dx[3] = {7, 7, 7}, bad[3] = {0, NAN, 0};
    char text[DENSEQP_MESSAGE_SIZE];
    denseqp_perturbation change = {.size = sizeof change};
    denseqp_gradients gradients = {.size = sizeof gradients, .c = dx};
#define JVP(change, dx, workspace) denseqp_jvp(&q->problem, NULL, change, dx, workspace, size, text, sizeof text)
#define VJP(w) denseqp_vjp(&q->problem, NULL, w, &gradients, workspace, size, text, sizeof text)
    CHECK(JVP(&change, dx, workspace) == DENSEQP_ERROR_NO_SOLUTION && strstr(text, "has not been solved"));
    CHECK(solve_in(q, workspace, size) == DENSEQP_OPTIMAL);
    CHECK(JVP(&change, dx, NULL) == DENSEQP_ERROR_NO_SOLUTION && strstr(text, "workspace is NULL"));
    CHECK(JVP(NULL, dx, workspace) == DENSEQP_ERROR_ARGUMENT && !strcmp(text, "perturbation is NULL"));
    CHECK(JVP(&change, NULL, workspace) == DENSEQP_ERROR_ARGUMENT && !strcmp(text, "dx is NULL"));
    change.upper = bad;
    CHECK(JVP(&change, dx, workspace) == DENSEQP_ERROR_NOT_FINITE && !strcmp(text, "upper[1] is NaN"));
    change.b = q->c;
    CHECK(JVP(&change, dx, workspace) == DENSEQP_ERROR_ARGUMENT && strstr(text, "b is set"));
    CHECK(VJP(bad) == DENSEQP_ERROR_NOT_FINITE && !strcmp(text, "w[1] is NaN"));
    gradients.a = dx, gradients.lda = 1;
    CHECK(VJP(q->c) == DENSEQP_ERROR_ARGUMENT && !strcmp(text, "lda is 1, but must be at least 2"));
    gradients.a = NULL;
    make_infeasible(q);
    CHECK(solve_in(q, workspace, size) == DENSEQP_INFEASIBLE);
    CHECK(VJP(q->c) == DENSEQP_ERROR_NO_SOLUTION && strstr(text, "\"infeasible\""));
    CHECK(dx[0] == 7 && dx[1] == 7 && dx[2] == 7);
    free(workspace);
}

static void slight_curvature(void) {
    double h[] = {1, 0, 0, -5e-9};
    qp *q = random_qp(2, 0, 4);
    q->problem = (denseqp_problem){.size = sizeof q->problem, .n = 2, .h = h};
    CHECK(solve(q) == DENSEQP_UNBOUNDED && strstr(q->result.message, "set convexity_tolerance"));
    CHECK(fabs(q->result.slight_curvature + 5e-9) < 1e-15);
    CHECK(denseqp_options_parse(&q->options, "Convexity Tolerance = 1e-6", NULL, 0) == 0);
    CHECK(solve(q) == DENSEQP_WEAK_MINIMUM && q->result.is_global && q->result.slight_curvature == 0);
}

int main(int argc, char **argv) {
    CASE(soft_rows);
    CASE(derivatives);
    CASE(refused_derivatives);
    CASE(slight_curvature);
    return 2;
}
