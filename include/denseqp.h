/* denseqp solves dense quadratic programs, convex or not:
 *
 *     minimize  c'x + x'Hx/2   subject to   lower <= x <= upper,  row_lower <= Ax <= row_upper
 *
 *     denseqp_problem problem = {.size = sizeof problem, .n = 2, .h = h, .c = c, .lower = lower};
 *     denseqp_result result = {.size = sizeof result, .x = x};
 *     if (!denseqp_is_solved(denseqp_solve(&problem, NULL, &result, NULL, 0))) puts(result.message);
 *
 * The library keeps no state between calls, starts no thread, and prints only when asked. Callbacks
 * run on the calling thread and may call the library. They must return: no longjmp, no exception.
 *
 * Names and numbers here never change. Later versions may add statuses, errors (which are always
 * negative), and fields at the end of a struct; its size tells the library which the caller has.
 *
 * Generated from src/ffi/c_api by `make headers`.
 */

#ifndef DENSEQP_H
#define DENSEQP_H

#include <stddef.h>
#include <stdint.h>

/* What denseqp_version returns in the library that came with this file. */
#define DENSEQP_HEADER_VERSION 1000

/**
 * Status: a strong local minimizer, global if the problem is convex. With no objective, a
 * feasible point.
 */
#define DENSEQP_OPTIMAL 0

/** Status: the problem is convex, and x is one of many global minimizers. */
#define DENSEQP_WEAK_MINIMUM 1

/** Status: the problem is not convex; x is stationary, but perhaps no minimizer. */
#define DENSEQP_DEAD_POINT 2

/** Status: the objective falls without limit along the result's ray. */
#define DENSEQP_UNBOUNDED 3

/** Status: no point is feasible, as the result's certificate proves. */
#define DENSEQP_INFEASIBLE 4

/** Status: no verdict passed the final check; x is the best point that the solve has seen. */
#define DENSEQP_INACCURATE 5

/** Status: an iteration limit was reached. */
#define DENSEQP_ITERATION_LIMIT 6

/** Status: the reduced Hessian would outgrow maximum_degrees_of_freedom. */
#define DENSEQP_DEGREES_OF_FREEDOM_LIMIT 7

/** Status: the time limit was reached. */
#define DENSEQP_TIME_LIMIT 8

/** Status: a callback asked to stop. */
#define DENSEQP_STOPPED 9

/** Error: a pointer is NULL, or a size, a code, a weight or a struct's size is invalid. */
#define DENSEQP_ERROR_ARGUMENT -1

/** Error: the data hold NaN, or an infinity anywhere but in a bound or a weight. */
#define DENSEQP_ERROR_NOT_FINITE -2

/** Error: a pair of bounds admits no finite value. */
#define DENSEQP_ERROR_BOUNDS -3

/** Error: an option is unknown or out of range. */
#define DENSEQP_ERROR_OPTION -4

/** Error: the workspace is too small or misaligned. */
#define DENSEQP_ERROR_WORKSPACE -5

/** Error: reuse is set, but the workspace holds no earlier solve with this n and m. */
#define DENSEQP_ERROR_NO_PREVIOUS_SOLVE -6

/** Error: the sizes overflow what can be addressed. */
#define DENSEQP_ERROR_TOO_LARGE -7

/** Error: memory could not be allocated. */
#define DENSEQP_ERROR_OUT_OF_MEMORY -8

/** Error: the products from h_product are not those of a symmetric matrix. */
#define DENSEQP_ERROR_NOT_SYMMETRIC -9

/** Error: there is no solution to differentiate, or h_product has stopped the work on it. */
#define DENSEQP_ERROR_NO_SOLUTION -10

/** Error: a bug in the library. */
#define DENSEQP_ERROR_INTERNAL -99

/** Derivative: the solution is differentiable. */
#define DENSEQP_REGULAR 0

/** Derivative: the point is degenerate, so it holds only for changes that keep the working set optimal. */
#define DENSEQP_ONE_SIDED 1

/** Derivative: the point is a weak minimum or a dead point, so it is one of many, if there is any. */
#define DENSEQP_NOT_UNIQUE 2

/** State: below its lower bound by more than the feasibility tolerance, or by any amount for a soft row. */
#define DENSEQP_BELOW_LOWER -2

/** State: above its upper bound, likewise. */
#define DENSEQP_ABOVE_UPPER -1

/** State: satisfied and not in the working set, though it may lie on a bound. */
#define DENSEQP_INACTIVE 0

/** State: in the working set at its lower bound. */
#define DENSEQP_AT_LOWER 1

/** State: in the working set at its upper bound. */
#define DENSEQP_AT_UPPER 2

/** State: in the working set as an equality. */
#define DENSEQP_EQUALITY 3

/** State: a variable fixed where it stands, at a weak minimum or a dead point. */
#define DENSEQP_TEMPORARILY_FIXED 4

/** The bytes of a result's message, with its NUL. */
#define DENSEQP_MESSAGE_SIZE 256

/** method: try a faster method first, and fall back on the primal one. */
#define DENSEQP_METHOD_AUTO 0

/** method: the primal active-set method alone, whose iterates stay feasible once they are. */
#define DENSEQP_METHOD_PRIMAL 1

/** For the options that say so, a value that is worked out from the problem or the other options. */
#define DENSEQP_AUTOMATIC -1

/** phase: reducing the sum of violations. */
#define DENSEQP_PHASE_FEASIBILITY 1

/** phase: reducing the objective, through feasible points. */
#define DENSEQP_PHASE_OPTIMALITY 2

/** phase: a round of a faster method, whose point may be infeasible. */
#define DENSEQP_PHASE_ROUND 3

/** h_form: h holds the upper triangle of H. The rest of h is not read. */
#define DENSEQP_H_UPPER 0

/** h_form: h holds the lower triangle of H. The rest of h is not read. */
#define DENSEQP_H_LOWER 1

/** h_form: h holds an upper trapezoidal R with H = R'R. The rest of h is not read. */
#define DENSEQP_H_FACTOR 2

/** h_form: h holds any matrix F, and |b - Fx|^2 / 2 takes the place of x'Hx / 2. */
#define DENSEQP_H_LEAST_SQUARES 3

/** reuse: solve afresh. */
#define DENSEQP_REUSE_NOTHING 0

/** reuse: start from the last solve's point and working set. Anything but n and m may have changed. */
#define DENSEQP_REUSE_WORKING_SET 1

/**
 * reuse: keep its factorizations too, for the same H and A. Should they have changed so that the
 * answer fails the final check, the solve starts afresh.
 */
#define DENSEQP_REUSE_FACTORS 2

/** The bytes of a result's method, with its NUL. */
#define DENSEQP_METHOD_SIZE 64

/**
 * Sets hx to H times x, both of length n, and returns 0; anything else stops the solve. If column
 * is not negative, x is that column of the identity, which may save work.
 */
typedef int32_t (*denseqp_hessian_callback)(int64_t n,
                                            const double *x,
                                            int64_t column,
                                            double *hx,
                                            void *user);

/**
 * Minimize c'x + x'Hx / 2 subject to lower <= x <= upper and row_lower <= Ax <= row_upper.
 *
 * Zero the struct, then set size, n and the parts that the problem has. H need not be definite.
 * With no objective, the solver looks for a feasible point. Matrices are column-major. No array is
 * changed, or remembered after the call.
 */
typedef struct denseqp_problem {
  /** sizeof(denseqp_problem). */
  size_t size;
  /** The number of variables, at least 1. */
  int64_t n;
  /** The number of rows of A. */
  int64_t m;
  /** The quadratic term, as h_form says; NULL for none, or for h_product. */
  const double *h;
  /** The leading dimension of h; 0 means its number of rows. */
  int64_t ldh;
  /**
   * The rows of R or F, which have n columns. For a triangle, the order of the leading block
   * outside which H is zero; 0 means n.
   */
  int64_t h_rows;
  /** One of DENSEQP_H_*. */
  int32_t h_form;
  /** 0 or 1: the first index in messages, and in the column that h_product is told. */
  int32_t index_base;
  /** H as a callback, in place of h. */
  denseqp_hessian_callback h_product;
  /** Passed to h_product. */
  void *h_user;
  /** For least squares, h_rows values; NULL for zeros. */
  const double *b;
  /** The linear term, n values; NULL for none. */
  const double *c;
  /** The m by n matrix A. It is not read if m is 0. */
  const double *a;
  /** The leading dimension of a; 0 means m. */
  int64_t lda;
  /** n lower bounds; NULL for none. A bound of -infinite_bound or less, such as -INFINITY, is none. */
  const double *lower;
  /** n upper bounds; NULL for none. A bound of infinite_bound or more is none. */
  const double *upper;
  /** m lower bounds on Ax, likewise. Equal bounds make an equality. */
  const double *row_lower;
  /** m upper bounds on Ax, likewise. */
  const double *row_upper;
  /** The starting point, feasible or not; NULL for the origin or, with reuse, the last point. */
  const double *x0;
  /**
   * n + m states that give the first working set; NULL lets the solver choose, and is required
   * with reuse. A poor choice is repaired.
   */
  const int32_t *states0;
  /** One of DENSEQP_REUSE_*: what to take from the last solve in the workspace, however it ended. */
  int64_t reuse;
  /**
   * Weights that make rows soft: one may be violated by v, at a cost of l1 v + l2 v^2 / 2. A row
   * with a weight of 1e20 or more, such as INFINITY, stays hard. NULL is all zeros, unless both are.
   */
  const double *row_l1;
  /** The weights l2. Either kind may change in a re-solve. */
  const double *row_l2;
  /** The values in row_l1: 1 for the same weight on every row, or m. 0 means m. */
  int64_t row_l1_count;
  /** The values in row_l2, likewise. */
  int64_t row_l2_count;
} denseqp_problem;

/** The state of a solve at the start of a phase, or after an iteration. */
typedef struct denseqp_progress {
  /** The library's sizeof(denseqp_progress). */
  size_t size;
  /** The iterations so far. */
  int64_t iteration;
  /** The objective; 0 in DENSEQP_PHASE_FEASIBILITY, which does not evaluate it. */
  double objective;
  /** The sum of the violations. */
  double infeasibility;
  /** The number of violated constraints. */
  int64_t violated;
  /** The number of constraints in the working set. */
  int64_t active;
  /** One of DENSEQP_PHASE_*. */
  int64_t phase;
} denseqp_progress;

/** Returns 0 to go on; anything else stops the solve. */
typedef int32_t (*denseqp_progress_callback)(const struct denseqp_progress *progress, void *user);

/** Takes one line of a report, without its line end. The text lasts only for the call. */
typedef void (*denseqp_report_callback)(const char *line, void *user);

/** Returns 0 to go on; anything else stops the solve. It may be called very often. */
typedef int32_t (*denseqp_poll_callback)(void *user);

/**
 * Call denseqp_options_init, then assign fields or call denseqp_options_parse. The keyword of a
 * number is its name with blanks for underscores. A value out of range is an error.
 */
typedef struct denseqp_options {
  /** Set by denseqp_options_init. */
  size_t size;
  /** One of DENSEQP_METHOD_*; as a string, Auto (the default) or Primal. */
  int32_t method;
  /** 1 (Yes) solves an infeasible problem on to the least sum of violations. Default 0 (No). */
  int32_t minimum_sum_of_infeasibilities;
  /** The largest absolute violation that counts as feasible. At least 2^-53; default 1.05e-8. */
  double feasibility_tolerance;
  /**
   * The largest absolute error in an element of the gradient's balance at an optimum, which
   * includes a multiplier of the wrong sign. At least 2^-53; default 1.05e-8.
   */
  double optimality_tolerance;
  /**
   * A pivot of the reduced Hessian below this fraction of the largest counts as zero. Positive;
   * default 1.11e-14.
   */
  double rank_tolerance;
  /**
   * A cold start holds the constraints within this times 1 + |bound| of a bound. From 0 to 1;
   * default 0.01.
   */
  double crash_tolerance;
  /** A bound of this magnitude or more is no bound. Positive; default 1e20. */
  double infinite_bound;
  /**
   * A longer step means that the problem is unbounded. Positive; default DENSEQP_AUTOMATIC, the
   * larger of infinite_bound and 1e20.
   */
  double infinite_step;
  /** Seconds of elapsed time, setup included. At least 0; default INFINITY. */
  double time_limit;
  /**
   * The limit on iterations before a feasible point. At least 0; default DENSEQP_AUTOMATIC, the
   * larger of 50 and 5 (n + m), and 20 times that with DENSEQP_METHOD_AUTO.
   */
  int64_t feasibility_iteration_limit;
  /** The limit on all other iterations, likewise. Its keyword is also Iteration Limit. */
  int64_t optimality_iteration_limit;
  /** Iterations between tests of the working set's residuals. Positive; default 50. */
  int64_t check_frequency;
  /** The length of the first anti-cycling cycle. Positive; default 5; from 9999999, none. */
  int64_t expand_frequency;
  /** The largest order of the reduced Hessian. Positive; default DENSEQP_AUTOMATIC, no limit. */
  int64_t maximum_degrees_of_freedom;
  /**
   * What is reported: from 1 the final table, from 5 the iterations instead, from 10 both, and
   * from 20 every iterate too. Default 0, nothing.
   */
  int64_t print_level;
  /** Called at the start of each phase and after each iteration; default NULL. */
  denseqp_progress_callback progress;
  /** Where the report goes; default NULL, for C's stdout. */
  denseqp_report_callback report;
  /** Passed to progress, report and poll. */
  void *user;
  /**
   * Called whenever progress would be, and also in long work between iterations, such as a first
   * factorization. The place to look for Ctrl-C; default NULL.
   */
  denseqp_poll_callback poll;
  /**
   * 1 (Yes) reads the clock for the result's solve_time, which slows the smallest re-solves by
   * several percent. Default 0 (No).
   */
  int64_t measure_time;
  /**
   * Negative eigenvalues of H down to this fraction of its largest element count as none: a convex
   * matrix takes its place, whose elements differ by no more. 1e-6 suits data in single
   * precision. Any positive value also settles the result's is_global. From 0 to 1; default 0.
   */
  double convexity_tolerance;
} denseqp_options;

/**
 * The answer. Zero the struct, set size, and point the arrays that you want at memory of your own.
 *
 * A status of 0 or more comes with a point: without a verdict, the best that is known. After an
 * error only status and message have changed; if size itself is invalid, not even those.
 *
 * Arrays of n + m elements have the bounds on x first, then the rows; C stands for the identity
 * stacked on A. An output may be the same array as an input, such as x0.
 */
typedef struct denseqp_result {
  /** sizeof(denseqp_result). */
  size_t size;
  /** Receives the n variables. */
  double *x;
  /** Receives the m values of Ax. */
  double *ax;
  /**
   * Receives n + m values y with gradient = C'y: at an optimum, at least 0 on a lower bound and
   * at most 0 on an upper one. A soft row's is at most l1 in magnitude, or l1 + l2 v if it is
   * violated by v. Where x is infeasible, the gradient is that of the violations.
   */
  double *multipliers;
  /** Receives the n + m states, such as DENSEQP_AT_LOWER. */
  int32_t *states;
  /**
   * Receives n + m values y, which are zeros unless the status is DENSEQP_INFEASIBLE. Then C'y
   * = 0, yet the positive elements times their lower bounds and the negative ones times their
   * upper bounds have a positive sum. So the nonzeros name the constraints in conflict.
   */
  double *certificate;
  /**
   * Receives n values, which are zeros unless the status is DENSEQP_UNBOUNDED. Then they are a
   * direction from x that stays feasible while the objective falls without limit.
   */
  double *ray;
  /** What denseqp_solve returned. */
  int32_t status;
  /**
   * 1 if x is feasible to within the tolerance, else 0. Soft rows do not count, here or in
   * infeasibility and primal_residual.
   */
  int32_t feasible;
  /** The iterations of all phases and methods. */
  int64_t iterations;
  /**
   * The objective at x, feasible or not, with the soft rows' penalties. NaN if h_product stopped
   * the solve before it was known.
   */
  double objective;
  /** The sum of the violations that exceed the tolerance. */
  double infeasibility;
  /** The largest violation of a bound or row. */
  double primal_residual;
  /** The largest element of |gradient - C'y|, or of a multiplier with the wrong sign. */
  double dual_residual;
  /** The status in words. For an error, it names the argument, index and value. */
  char message[DENSEQP_MESSAGE_SIZE];
  /** The seconds that elapsed, callbacks included, if the option measure_time is set; else 0. */
  double solve_time;
  /**
   * The methods that ran, in order, such as "dual" or "dual+primal". The others are "descent",
   * "block" and "simplex", and later versions may have more. Empty if the solve was halted in its
   * setup.
   */
  char method[DENSEQP_METHOD_SIZE];
  /** If the problem has weights, receives the m amounts by which the rows are violated; else zeros. */
  double *violations;
  /**
   * 1 if x is known to be a global minimizer, since the solve has found the problem to be convex;
   * else 0. Not every method needs to: a positive convexity_tolerance has that settled.
   */
  int64_t is_global;
  /**
   * 0, unless the ray has a negative curvature so slight that rounding H may have caused it: then
   * that along a unit direction, over the largest element of H. See convexity_tolerance.
   */
  double slight_curvature;
} denseqp_result;

/**
 * A change in the data of a problem, for denseqp_jvp. Zero the struct and set size. Each array has
 * the shape of the problem's own; NULL is no change. To move an equality, change both its bounds.
 */
typedef struct denseqp_perturbation {
  /** sizeof(denseqp_perturbation). */
  size_t size;
  /** Read as the problem's h_form says. Where the problem has no h, it is n by n. */
  const double *h;
  /** The leading dimension of h; 0 means its number of rows. */
  int64_t ldh;
  const double *b;
  const double *c;
  const double *a;
  /** The leading dimension of a; 0 means m. */
  int64_t lda;
  const double *lower;
  const double *upper;
  const double *row_lower;
  const double *row_upper;
  /** m values, even if the problem has one weight for all rows. */
  const double *row_l1;
  /** Likewise. */
  const double *row_l2;
} denseqp_perturbation;

/**
 * Where denseqp_vjp puts the gradients, with the shapes of a denseqp_perturbation. Zero the struct,
 * set size, and point the arrays that you want at memory of your own. An equality's gradient goes
 * to the bound that holds it, and the other's is zero.
 */
typedef struct denseqp_gradients {
  /** sizeof(denseqp_gradients). */
  size_t size;
  /** All of it is written. The gradient for a symmetric H is symmetric. */
  double *h;
  /** The leading dimension of h; 0 means its number of rows. */
  int64_t ldh;
  double *b;
  double *c;
  double *a;
  /** The leading dimension of a; 0 means m. */
  int64_t lda;
  double *lower;
  double *upper;
  double *row_lower;
  double *row_upper;
  /** m values. For one weight for all rows, take their sum. */
  double *row_l1;
  /** Likewise. */
  double *row_l2;
} denseqp_gradients;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Solves a problem. Returns its status, which is negative if the input was refused.
 *
 * options may be NULL for the defaults. With a NULL workspace, the library allocates one for the
 * call. Otherwise workspace has workspace_size bytes, at least denseqp_workspace_size(n, m), is
 * aligned for doubles, and overlaps no other argument; neither its contents nor its address affect
 * the answer, and a copy of it at another address serves as well. Such a solve allocates nothing
 * unless it prints, but for one buffer of a few megabytes for matrix products, which a thread
 * allocates once: at the latest in its first solve of this size with DENSEQP_METHOD_PRIMAL.
 *
 * Any number of threads may solve at once, each with its own result and workspace.
 */
int32_t denseqp_solve(const struct denseqp_problem *problem,
                      const struct denseqp_options *options,
                      struct denseqp_result *result,
                      void *workspace,
                      size_t workspace_size);

/**
 * Sets dx, of length n, to the change in x for a change in the data: the product with the Jacobian
 * of the last solve in the workspace, whose problem and options these must be. It takes the final
 * working set as fixed, allocates no more than a solve, and leaves the workspace fit for a re-solve.
 * dx overlaps no other argument.
 *
 * Returns DENSEQP_REGULAR, DENSEQP_ONE_SIDED or DENSEQP_NOT_UNIQUE; or an error, with dx unchanged.
 * Unless it is NULL, message receives as much of that in words as fits in message_size bytes.
 */
int32_t denseqp_jvp(const struct denseqp_problem *problem,
                    const struct denseqp_options *options,
                    const struct denseqp_perturbation *perturbation,
                    double *dx,
                    void *workspace,
                    size_t workspace_size,
                    char *message,
                    size_t message_size);

/**
 * Writes the gradients of w'x by the data, for w of length n: the product with the transpose of that
 * Jacobian. The gradients overlap no other argument. All else is as for denseqp_jvp.
 */
int32_t denseqp_vjp(const struct denseqp_problem *problem,
                    const struct denseqp_options *options,
                    const double *w,
                    const struct denseqp_gradients *gradients,
                    void *workspace,
                    size_t workspace_size,
                    char *message,
                    size_t message_size);

/**
 * The bytes of workspace that serve any problem with at most n variables and m rows; 0 if the
 * sizes are invalid or too large. The figure may differ between versions of the library.
 */
size_t denseqp_workspace_size(int64_t n, int64_t m);

/**
 * Sets every option to its default; size is sizeof *options. Returns 0, or DENSEQP_ERROR_ARGUMENT
 * for a NULL pointer or an impossible size.
 */
int32_t denseqp_options_init(struct denseqp_options *options, size_t size);

/**
 * Applies keyword strings, one a line, such as "Feasibility Tolerance = 1e-9", to options that
 * have been initialized. Case does not matter, an asterisk starts a comment, and "Defaults" resets
 * all but the callbacks. Returns 0, or an error, in which case no option changes.
 *
 * Unless it is NULL, message receives as much of the reason as fits in message_size bytes.
 */
int32_t denseqp_options_parse(struct denseqp_options *options,
                              const char *text,
                              char *message,
                              size_t message_size);

/** 1 if status is DENSEQP_OPTIMAL, DENSEQP_WEAK_MINIMUM or DENSEQP_DEAD_POINT, else 0. */
int32_t denseqp_is_solved(int32_t status);

/** A few words on a status or an error. The text is never NULL, and is not to be freed. */
const char *denseqp_status_text(int32_t status);

/** The library's version, as 1000000 major + 1000 minor + patch. Compare DENSEQP_HEADER_VERSION. */
int32_t denseqp_version(void);

/** The library's version as text, such as "1.2.3". */
const char *denseqp_version_text(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DENSEQP_H */
