/* The first release's interface, as a program of that time relies on it. Never edit this file. */
#include <denseqp.h>
#include <string.h>

#define NUMBER(name, value) typedef char name##_is_fixed[DENSEQP_##name == (value) ? 1 : -1];
/* Offsets are those of a 64-bit platform. */
#define FIELD(record, type, name, offset)                                          \
    {                                                                              \
        type *field = &record.name;                                                \
        if (sizeof(void *) == 8 && (char *)field - (char *)&record != offset) return __LINE__; \
    }

NUMBER(OPTIMAL, 0) NUMBER(WEAK_MINIMUM, 1) NUMBER(DEAD_POINT, 2) NUMBER(UNBOUNDED, 3) NUMBER(INFEASIBLE, 4)
NUMBER(INACCURATE, 5) NUMBER(ITERATION_LIMIT, 6) NUMBER(DEGREES_OF_FREEDOM_LIMIT, 7) NUMBER(TIME_LIMIT, 8)
NUMBER(STOPPED, 9) NUMBER(ERROR_ARGUMENT, -1) NUMBER(ERROR_NOT_FINITE, -2) NUMBER(ERROR_BOUNDS, -3)
NUMBER(ERROR_OPTION, -4) NUMBER(ERROR_WORKSPACE, -5) NUMBER(ERROR_NO_PREVIOUS_SOLVE, -6)
NUMBER(ERROR_TOO_LARGE, -7) NUMBER(ERROR_OUT_OF_MEMORY, -8) NUMBER(ERROR_NOT_SYMMETRIC, -9)
NUMBER(ERROR_INTERNAL, -99) NUMBER(BELOW_LOWER, -2) NUMBER(ABOVE_UPPER, -1) NUMBER(INACTIVE, 0)
NUMBER(AT_LOWER, 1) NUMBER(AT_UPPER, 2) NUMBER(EQUALITY, 3) NUMBER(TEMPORARILY_FIXED, 4)
NUMBER(METHOD_AUTO, 0) NUMBER(METHOD_PRIMAL, 1) NUMBER(AUTOMATIC, -1) NUMBER(PHASE_FEASIBILITY, 1)
NUMBER(PHASE_OPTIMALITY, 2) NUMBER(PHASE_ROUND, 3) NUMBER(H_UPPER, 0) NUMBER(H_LOWER, 1) NUMBER(H_FACTOR, 2)
NUMBER(H_LEAST_SQUARES, 3) NUMBER(REUSE_NOTHING, 0) NUMBER(REUSE_WORKING_SET, 1) NUMBER(REUSE_FACTORS, 2)
NUMBER(MESSAGE_SIZE, 256)

typedef int32_t (*hessian_callback)(int64_t, const double *, int64_t, double *, void *);
typedef int32_t (*progress_callback)(const denseqp_progress *, void *);
typedef void (*report_callback)(const char *, void *);

static denseqp_problem problem;
static denseqp_options options;
static denseqp_result result;
static denseqp_progress progress;

static int line_of_a_moved_field(void) {
    FIELD(problem, size_t, size, 0) FIELD(problem, int64_t, n, 8) FIELD(problem, int64_t, m, 16)
    FIELD(problem, const double *, h, 24) FIELD(problem, int64_t, ldh, 32) FIELD(problem, int64_t, h_rows, 40)
    FIELD(problem, int32_t, h_form, 48) FIELD(problem, int32_t, index_base, 52)
    FIELD(problem, hessian_callback, h_product, 56) FIELD(problem, void *, h_user, 64)
    FIELD(problem, const double *, b, 72) FIELD(problem, const double *, c, 80)
    FIELD(problem, const double *, a, 88) FIELD(problem, int64_t, lda, 96)
    FIELD(problem, const double *, lower, 104) FIELD(problem, const double *, upper, 112)
    FIELD(problem, const double *, row_lower, 120) FIELD(problem, const double *, row_upper, 128)
    FIELD(problem, const double *, x0, 136) FIELD(problem, const int32_t *, states0, 144)
    FIELD(problem, int64_t, reuse, 152)
    FIELD(progress, size_t, size, 0) FIELD(progress, int64_t, iteration, 8)
    FIELD(progress, double, objective, 16) FIELD(progress, double, infeasibility, 24)
    FIELD(progress, int64_t, violated, 32) FIELD(progress, int64_t, active, 40)
    FIELD(progress, int64_t, phase, 48)
    FIELD(options, size_t, size, 0) FIELD(options, int32_t, method, 8)
    FIELD(options, int32_t, minimum_sum_of_infeasibilities, 12)
    FIELD(options, double, feasibility_tolerance, 16) FIELD(options, double, optimality_tolerance, 24)
    FIELD(options, double, rank_tolerance, 32) FIELD(options, double, crash_tolerance, 40)
    FIELD(options, double, infinite_bound, 48) FIELD(options, double, infinite_step, 56)
    FIELD(options, double, time_limit, 64) FIELD(options, int64_t, feasibility_iteration_limit, 72)
    FIELD(options, int64_t, optimality_iteration_limit, 80) FIELD(options, int64_t, check_frequency, 88)
    FIELD(options, int64_t, expand_frequency, 96) FIELD(options, int64_t, maximum_degrees_of_freedom, 104)
    FIELD(options, int64_t, print_level, 112) FIELD(options, progress_callback, progress, 120)
    FIELD(options, report_callback, report, 128) FIELD(options, void *, user, 136)
    FIELD(result, size_t, size, 0) FIELD(result, double *, x, 8) FIELD(result, double *, ax, 16)
    FIELD(result, double *, multipliers, 24) FIELD(result, int32_t *, states, 32)
    FIELD(result, double *, certificate, 40) FIELD(result, double *, ray, 48)
    FIELD(result, int32_t, status, 56) FIELD(result, int32_t, feasible, 60)
    FIELD(result, int64_t, iterations, 64) FIELD(result, double, objective, 72)
    FIELD(result, double, infeasibility, 80) FIELD(result, double, primal_residual, 88)
    FIELD(result, double, dual_residual, 96) FIELD(result, char, message[0], 104)
    return 0;
}

int main(void) {
    int32_t (*solve)(const denseqp_problem *, const denseqp_options *, denseqp_result *, void *, size_t) = denseqp_solve;
    size_t (*workspace_size)(int64_t, int64_t) = denseqp_workspace_size;
    int32_t (*init)(denseqp_options *, size_t) = denseqp_options_init;
    int32_t (*parse)(denseqp_options *, const char *, char *, size_t) = denseqp_options_parse;
    int32_t (*is_solved)(int32_t) = denseqp_is_solved, (*version)(void) = denseqp_version;
    const char *(*status_text)(int32_t) = denseqp_status_text, *(*version_text)(void) = denseqp_version_text;
    double h = 2, c = -4, upper = 1, x = 0;

    if (line_of_a_moved_field()) return line_of_a_moved_field();
    /* The sizes of that release, which every later library must take. */
    problem.size = offsetof(denseqp_problem, reuse) + sizeof problem.reuse;
    result.size = offsetof(denseqp_result, message) + sizeof result.message;
    problem.n = 1, problem.h = &h, problem.c = &c, problem.upper = &upper, result.x = &x;
    return init(&options, offsetof(denseqp_options, user) + sizeof options.user) ||
           parse(&options, "Method = Primal", NULL, 0) || !is_solved(solve(&problem, &options, &result, NULL, 0)) ||
           x != 1 || strcmp(status_text(DENSEQP_OPTIMAL), result.message) || !workspace_size(1, 0) ||
           version() != DENSEQP_HEADER_VERSION || !strchr(version_text(), '.');
}
