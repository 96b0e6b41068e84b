/* Keyword strings, limits and callbacks. */
#include "check.h"

#include "../../programs/c/traps.h"

static void keywords(void) {
    denseqp_options defaults, typed, parsed;
    denseqp_options_init(&defaults, sizeof defaults);
    defaults.progress = stop_at_once, defaults.user = &defaults;
    typed = parsed = defaults;
#define SAME(text, field, value)                                                             \
    CHECK(typed.field != (value) && denseqp_options_parse(&parsed, text, NULL, 0) == 0), \
        typed.field = (value), CHECK(!memcmp(&typed, &parsed, sizeof typed))
    SAME("Method = Primal", method, DENSEQP_METHOD_PRIMAL);
    SAME("minimum sum of infeasibilities = yes", minimum_sum_of_infeasibilities, 1);
    SAME("feasibility tolerance = 1.0D-9 * a comment", feasibility_tolerance, 1e-9);
    SAME("optimality tolerance = 1e-7", optimality_tolerance, 1e-7);
    SAME("rank tolerance = 1e-10", rank_tolerance, 1e-10);
    SAME("crash tolerance = 0", crash_tolerance, 0);
    SAME("infinite bound = 1e30", infinite_bound, 1e30);
    SAME("infinite step = 1e10", infinite_step, 1e10);
    SAME("time limit = 0.25", time_limit, 0.25);
    SAME("feasibility iteration limit = 0", feasibility_iteration_limit, 0);
    SAME("optimality iteration limit = 7", optimality_iteration_limit, 7);
    SAME("Iteration Limit = 8", optimality_iteration_limit, 8);
    SAME("check frequency = 3", check_frequency, 3);
    SAME("expand frequency = 4", expand_frequency, 4);
    SAME("maximum degrees of freedom = 2", maximum_degrees_of_freedom, 2);
    SAME("measure time = yes", measure_time, 1);
    SAME("\r\nprint level = 5\r\n* nothing\n", print_level, 5);
    CHECK(denseqp_options_parse(&parsed, "Defaults", NULL, 0) == 0 && !memcmp(&parsed, &defaults, sizeof parsed));
}

static void large_counts_survive_parsing(void) {
    denseqp_options options;
    denseqp_options_init(&options, sizeof options);
    options.expand_frequency = INT64_MAX, options.feasibility_iteration_limit = INT64_MAX - 1;
    CHECK(denseqp_options_parse(&options, "Check Frequency = 1e30", NULL, 0) == 0);
    CHECK(options.expand_frequency == INT64_MAX && options.feasibility_iteration_limit == INT64_MAX - 1);
    CHECK(options.check_frequency == UINT32_MAX);
}

static void refused_strings(void) {
    const char *cases[][2] = {{"Method = Primal\nCrash Tolerance = 2", "Crash Tolerance is 2.0, but must be from 0 to 1"},
                              {"Iteration Limit = -1", "at least 0"},
                              {"Problem Type = LP", "\"Problem Type = LP\""},
                              {"Method = Simplex", "Auto, Primal"},
                              {"%s%n \xff", "%s%n"}};
    denseqp_options options, before;
    char message[200];
    denseqp_options_init(&options, sizeof options), before = options;
    for (int k = 0; k < 5; k++) {
        CHECK(denseqp_options_parse(&options, cases[k][0], message, sizeof message) == DENSEQP_ERROR_OPTION);
        CHECK(strstr(message, cases[k][1]) && !memcmp(&options, &before, sizeof before));
    }
    memset(message, '#', sizeof message);
    CHECK(denseqp_options_parse(&options, NULL, message, 5) == DENSEQP_ERROR_ARGUMENT);
    CHECK(!memcmp(message, "text\0#", 6));
    CHECK(denseqp_options_parse(NULL, "Defaults", NULL, 9) == DENSEQP_ERROR_ARGUMENT);
}

struct watch {
    denseqp_progress last;
    int calls, polls, stop_from, lines;
};

static int32_t watch(const denseqp_progress *progress, void *user) {
    struct watch *w = user;
    CHECK(progress->size == sizeof *progress && progress->iteration >= w->last.iteration);
    CHECK((progress->infeasibility > 0) == (progress->violated > 0) || progress->phase == DENSEQP_PHASE_ROUND);
    w->last = *progress;
    return ++w->calls == w->stop_from;
}

static void progress(void) {
    for (int method = DENSEQP_METHOD_AUTO; method <= DENSEQP_METHOD_PRIMAL; method++) {
        qp *q = random_qp(20, 15, 2);
        struct watch all = {.stop_from = 0};
        q->options.method = method;
        solve(q);
        double unwatched[20];
        memcpy(unwatched, q->out.x, sizeof unwatched);
        q->options.progress = watch, q->options.user = &all;
        CHECK(solve(q) == DENSEQP_OPTIMAL && all.calls > 1 && !memcmp(unwatched, q->out.x, sizeof unwatched));
        if (method == DENSEQP_METHOD_PRIMAL) NEAR(all.last.objective, q->result.objective);

        int feasible_stops = 0;
        for (int calls = 1; calls < all.calls; calls++) {
            struct watch some = {.stop_from = calls};
            q->options.user = &some;
            CHECK(solve(q) == DENSEQP_STOPPED && some.calls == calls);
            check_point(q, 0);
            CHECK(q->result.feasible || some.last.phase != DENSEQP_PHASE_OPTIMALITY);
            feasible_stops += q->result.feasible;
        }
        if (method == DENSEQP_METHOD_PRIMAL) CHECK(0 < feasible_stops && feasible_stops < all.calls - 1);
    }
}

static int32_t count_polls(void *user) {
    struct watch *w = user;
    return ++w->polls == w->stop_from;
}

/* A small solve polls at each iteration. A larger one can be stopped before its first. */
static void polls(void) {
    for (int method = DENSEQP_METHOD_AUTO; method <= DENSEQP_METHOD_PRIMAL; method++) {
        qp *q = random_qp(20, 15, 2);
        struct watch seen = {.stop_from = 0};
        q->options.method = method, q->options.poll = count_polls, q->options.user = &seen;
        q->options.progress = watch;
        CHECK(denseqp_options_parse(&q->options, "Check Frequency = 40", NULL, 0) == 0);
        CHECK(solve(q) == DENSEQP_OPTIMAL && seen.polls > 1 && seen.polls == seen.calls);
        seen = (struct watch){.stop_from = 2}, q->options.progress = NULL;
        CHECK(solve(q) == DENSEQP_STOPPED && seen.polls == 2);

        q = random_qp(MOST, MOST, 2), seen = (struct watch){.stop_from = 1};
        q->options.method = method, q->options.poll = count_polls, q->options.user = &seen;
        q->options.progress = watch;
        CHECK(solve(q) == DENSEQP_STOPPED && seen.polls == 1 && seen.calls == 0);
        check_point(q, 0);
    }
}

static int32_t tiring_product(int64_t n, const double *x, int64_t column, double *hx, void *user) {
    qp *q = user;
    CHECK(q->products < 3);
    product(n, x, column, hx, q);
    return q->products == 3;
}

static void limits(void) {
    qp *q = random_qp(20, 15, 2);
    q->options.time_limit = 0;
    CHECK(solve(q) == DENSEQP_TIME_LIMIT), check_point(q, 0);
    q->options.time_limit = 1e300, q->options.feasibility_iteration_limit = q->options.optimality_iteration_limit = 1;
    CHECK(solve(q) == DENSEQP_OPTIMAL && q->result.iterations == 1);
    q->options.method = DENSEQP_METHOD_PRIMAL;
    CHECK(solve(q) == DENSEQP_ITERATION_LIMIT), check_point(q, 0);
    q = random_qp(20, 0, 2), q->options.maximum_degrees_of_freedom = 1, q->options.method = DENSEQP_METHOD_PRIMAL;
    CHECK(solve(q) == DENSEQP_DEGREES_OF_FREEDOM_LIMIT), check_point(q, 0);
    q = random_qp(20, 15, 2), use_callback(q), q->problem.h_product = tiring_product;
    CHECK(solve(q) == DENSEQP_STOPPED && isfinite(q->out.x[0]));
}

static void take_line(const char *line, void *user) {
    CHECK(!strchr(line, '\n'));
    ((struct watch *)user)->lines += strstr(line, "Optimal QP solution") || strstr(line, "Itn ");
}

/* Prints one report alone, between two lines of its own. */
static void reports(void) {
    qp *q = random_qp(3, 1, 1);
    struct watch seen = {.lines = 0};
    puts("before");
    solve(q);
    q->options.report = take_line, q->options.progress = watch, q->options.user = &seen;
    CHECK(solve(q) == DENSEQP_OPTIMAL && seen.lines == 0);
    int calls = seen.calls;
    seen = (struct watch){.lines = 0}, q->options.print_level = 10;
    CHECK(solve(q) == DENSEQP_OPTIMAL && seen.lines >= 2 && seen.calls == calls);
    q->options.report = NULL, q->options.progress = NULL, q->options.print_level = 1;
    solve(q);
    puts("after");
}

static int32_t nested_solve(const denseqp_progress *progress, void *user) {
    double h = 2, c = -4, x;
    denseqp_problem problem = {.size = sizeof problem, .n = 1, .h = &h, .c = &c};
    denseqp_result result = {.size = sizeof result, .x = &x};
    CHECK(fegetround() == FE_UPWARD && denseqp_solve(&problem, NULL, &result, NULL, 0) == DENSEQP_OPTIMAL);
    NEAR(x, 2);
    return (void)progress, ++*(int *)user, 0;
}

static void callers_environment(void) {
    qp *q = random_qp(40, 30, 3);
    int calls = 0;
    q->options.progress = nested_solve, q->options.user = &calls;
    fesetround(FE_UPWARD), enable_traps();
    CHECK(solve(q) == DENSEQP_OPTIMAL && calls > 0 && fegetround() == FE_UPWARD);
    q->c[0] = q->options.time_limit = NAN;
    CHECK(solve(q) == DENSEQP_ERROR_OPTION);
    CHECK(denseqp_options_parse(&q->options, "Time Limit = 1e999", NULL, 0) == DENSEQP_ERROR_OPTION);
}

int main(int argc, char **argv) {
    CASE(keywords);
    CASE(large_counts_survive_parsing);
    CASE(refused_strings);
    CASE(progress);
    CASE(polls);
    CASE(limits);
    CASE(reports);
    CASE(callers_environment);
    return 3;
}
