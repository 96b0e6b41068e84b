/* Each fault gets its code and a message that names it, and changes no output. */
#include <stddef.h>

#include "check.h"

static qp *q;
static denseqp_problem *p;
static denseqp_options *o;
static void *workspace;
static size_t size;

static void prepare(void) {
    q = random_qp(4, 3, 1), p = &q->problem, o = &q->options, workspace = NULL, size = 0;
    memset(&q->out, 0x55, sizeof q->out);
    q->result.iterations = 7, q->result.objective = 7, q->result.feasible = 7;
}

static void refused(int32_t code, const char *message) {
    static qp before;
    before = *q;
    int32_t status = solve_in(q, workspace, size);
    if (status != code || !strstr(q->result.message, message))
        printf("wanted %d, %s\n   got %d, %s\n", code, message, status, q->result.message), exit(1);
    before.result.status = code, before.products = q->products;
    memcpy(before.result.message, q->result.message, DENSEQP_MESSAGE_SIZE);
    CHECK(!memcmp(&before, q, sizeof before));
}

#define REFUSED(spoil, code, message) (prepare(), spoil, refused(DENSEQP_ERROR_##code, message))

static void arguments(void) {
    static const int32_t states[7] = {0, 1, 5};
    REFUSED(p->size = 0, ARGUMENT, "problem.size is 0");
    REFUSED(p->size = SIZE_MAX, ARGUMENT, "problem.size is");
    REFUSED(o->size = 8, ARGUMENT, "options.size is 8: call denseqp_options_init");
    REFUSED(p->n = 0, ARGUMENT, "n is 0, but must be at least 1");
    REFUSED(p->m = -1, ARGUMENT, "m is -1");
    REFUSED(p->a = NULL, ARGUMENT, "a is NULL");
    REFUSED(p->lda = 2, ARGUMENT, "lda is 2, but must be at least 3");
    REFUSED(p->ldh = -4, ARGUMENT, "ldh is -4");
    REFUSED(p->h_form = 4, ARGUMENT, "h_form is 4");
    REFUSED(p->h_rows = 5, ARGUMENT, "h_rows is 5, but must be at most 4");
    REFUSED(p->h_form = DENSEQP_H_FACTOR, ARGUMENT, "h_rows is 0");
    REFUSED((p->h_form = DENSEQP_H_FACTOR, p->h_rows = 2, p->h = NULL), ARGUMENT, "h is NULL");
    REFUSED(p->h_product = product, ARGUMENT, "h and h_product are both set");
    REFUSED(p->b = q->c, ARGUMENT, "b is set");
    REFUSED(p->index_base = 2, ARGUMENT, "index_base is 2");
    REFUSED(p->reuse = 3, ARGUMENT, "reuse is 3");
    REFUSED(p->states0 = states, ARGUMENT, "states0[2] is 5");

    prepare();
    CHECK(denseqp_solve(NULL, NULL, &q->result, NULL, 0) == DENSEQP_ERROR_ARGUMENT);
    CHECK(!strcmp(q->result.message, "problem is NULL"));
    CHECK(denseqp_solve(p, NULL, NULL, NULL, 0) == DENSEQP_ERROR_ARGUMENT);
    denseqp_result unset = {0}, zeros = {0};
    CHECK(denseqp_solve(p, NULL, &unset, NULL, 0) == DENSEQP_ERROR_ARGUMENT && !memcmp(&unset, &zeros, sizeof zeros));
}

static void sizes_that_overflow(void) {
    const int64_t huge[] = {INT64_MAX, INT64_MAX / 2 + 1, INT64_MAX / 8 + 1};
    for (int k = 0; k < 3; k++) {
        REFUSED(p->n = huge[k], TOO_LARGE, "too large");
        REFUSED(p->m = huge[k], TOO_LARGE, "too large");
        REFUSED(p->lda = huge[k], TOO_LARGE, "a, with lda");
        REFUSED(p->ldh = huge[k], TOO_LARGE, "h, with ldh");
        REFUSED((p->h_form = DENSEQP_H_LEAST_SQUARES, p->h_rows = huge[k]), TOO_LARGE, "h, with ldh");
        CHECK(denseqp_workspace_size(huge[k], 0) == 0 && denseqp_workspace_size(1, huge[k]) == 0);
    }
    REFUSED(p->n = INT64_C(1) << 32, TOO_LARGE, "4294967296 variables");
    CHECK(denseqp_workspace_size(0, 1) == 0 && denseqp_workspace_size(1, -1) == 0);
}

static void data(void) {
    static const double x0[4] = {0, 0, 0, -INFINITY};
    REFUSED(q->h[1 + 2 * 4] = NAN, NOT_FINITE, "h[1, 2] is NaN");
    REFUSED((q->h[2 + 1 * 4] = NAN, p->h_form = DENSEQP_H_LOWER), NOT_FINITE, "h[2, 1] is NaN");
    REFUSED((q->a[2] = INFINITY, p->index_base = 1), NOT_FINITE, "a[3, 1] is inf");
    REFUSED(q->c[3] = NAN, NOT_FINITE, "c[3] is NaN");
    REFUSED(q->upper[5] = NAN, NOT_FINITE, "row_upper[1] is NaN");
    REFUSED((q->lower[2] = NAN, p->upper = NULL), NOT_FINITE, "lower[2] is NaN");
    REFUSED(p->x0 = x0, NOT_FINITE, "x0[3] is -inf");
    REFUSED((p->h_form = DENSEQP_H_LEAST_SQUARES, p->h_rows = 4, p->b = x0), NOT_FINITE, "b[3] is -inf");
    REFUSED(q->lower[1] = 2, BOUNDS, "lower[1] = 2.0 is above upper[1] = 1.0");
    REFUSED(q->lower[6] = q->upper[6] = 1e20, BOUNDS, "row_lower[2] = 1e20 and row_upper[2] = 1e20");
    REFUSED((use_callback(q), q->h[0] = q->h[4] = q->h[8] = q->h[12] = NAN), NOT_FINITE, "h_product's hx[0] is NaN");
    REFUSED((use_callback(q), q->h[1] = 9, p->x0 = q->c, p->lower = p->upper = NULL), NOT_SYMMETRIC, "not symmetric");
}

static void options(void) {
#define OUT_OF_RANGE(field, value) REFUSED(o->field = value, OPTION, "option " #field " is")
    OUT_OF_RANGE(method, 2);
    OUT_OF_RANGE(minimum_sum_of_infeasibilities, -1);
    OUT_OF_RANGE(feasibility_tolerance, 0);
    OUT_OF_RANGE(optimality_tolerance, NAN);
    OUT_OF_RANGE(rank_tolerance, -1);
    OUT_OF_RANGE(crash_tolerance, 1.5);
    OUT_OF_RANGE(infinite_bound, 0);
    OUT_OF_RANGE(infinite_step, -2);
    OUT_OF_RANGE(time_limit, -1);
    OUT_OF_RANGE(time_limit, NAN);
    OUT_OF_RANGE(feasibility_iteration_limit, -2);
    OUT_OF_RANGE(optimality_iteration_limit, INT64_MIN);
    OUT_OF_RANGE(check_frequency, 0);
    OUT_OF_RANGE(expand_frequency, -1);
    OUT_OF_RANGE(maximum_degrees_of_freedom, 0);
    OUT_OF_RANGE(print_level, -1);
    OUT_OF_RANGE(measure_time, 2);
    OUT_OF_RANGE(convexity_tolerance, -1);
    REFUSED(o->optimality_iteration_limit = -2, OPTION, "at least 0, or DENSEQP_AUTOMATIC");
    REFUSED(o->maximum_degrees_of_freedom = -2, OPTION, "positive, or DENSEQP_AUTOMATIC");
}

static void workspaces(void) {
    size_t needed = denseqp_workspace_size(4, 3);
    char *memory = calloc(needed + 8, 1);
    REFUSED((workspace = memory, size = needed - 1), WORKSPACE, "are needed");
    REFUSED((workspace = memory + 4, size = needed), WORKSPACE, "not a multiple of 8");
    REFUSED(p->reuse = DENSEQP_REUSE_FACTORS, NO_PREVIOUS_SOLVE, "workspace is NULL");
    for (int reuse = DENSEQP_REUSE_WORKING_SET; reuse <= DENSEQP_REUSE_FACTORS; reuse++) {
        REFUSED((workspace = memory, size = needed, p->reuse = reuse), NO_PREVIOUS_SOLVE, "no earlier solve");
        CHECK(solve_in(random_qp(4, 2, 1), memory, needed) == DENSEQP_OPTIMAL);
    }
    REFUSED((workspace = memory, size = needed, p->reuse = 1, p->states0 = q->out.states), ARGUMENT, "both set");
    free(memory);
}

/* As from a program that was compiled against a later header. */
static void larger_structs(void) {
    struct { denseqp_problem known; double later; } problem = {random_qp(4, 3, 1)->problem, 0};
    struct { denseqp_options known; double later; } options = {.later = 1};
    struct { denseqp_result known; double *later; } result = {{.size = sizeof result}, NULL};
    problem.known.size = sizeof problem;
    CHECK(denseqp_options_init(&options.known, sizeof options) == 0 && options.later == 0);
    CHECK(denseqp_options_parse(&options.known, "Defaults", NULL, 0) == 0 && options.known.size == sizeof options);
    CHECK(denseqp_solve(&problem.known, &options.known, &result.known, NULL, 0) == DENSEQP_OPTIMAL);
    problem.later = 1;
    CHECK(denseqp_solve(&problem.known, &options.known, &result.known, NULL, 0) == DENSEQP_ERROR_ARGUMENT);
    CHECK(strstr(result.known.message, "problem sets a field"));
    CHECK(denseqp_options_init(&options.known, 8) == DENSEQP_ERROR_ARGUMENT);
    CHECK(denseqp_options_init(NULL, sizeof options) == DENSEQP_ERROR_ARGUMENT);
}

/* As from a program that was compiled against the first header. */
static void smaller_structs(void) {
    enum { PROBLEM = 160, OPTIONS = 144, RESULT = 360 };
    q = random_qp(4, 3, 1), o = &q->options;
    memset((char *)o + OPTIONS, 0x55, sizeof *o - OPTIONS);
    memset((char *)&q->result + RESULT, 0x55, sizeof q->result - RESULT);
    memset((char *)&q->problem + PROBLEM, 0x55, sizeof q->problem - PROBLEM);
    q->result.size = RESULT, q->problem.size = PROBLEM;
    CHECK(denseqp_options_init(o, OPTIONS) == 0 && denseqp_options_parse(o, "Measure Time Yes", NULL, 0) == 0);
    solve(q), check_optimal(q, 0);
    for (size_t at = OPTIONS; at < sizeof *o; at++) CHECK(((char *)o)[at] == 0x55);
    for (size_t at = RESULT; at < sizeof q->result; at++) CHECK(((char *)&q->result)[at] == 0x55);
}

int main(int argc, char **argv) {
    CASE(arguments);
    CASE(sizes_that_overflow);
    CASE(data);
    CASE(options);
    CASE(workspaces);
    CASE(larger_structs);
    CASE(smaller_structs);
    return 3;
}
