! The Fortran 2003 interface of denseqp, which solves dense quadratic programs:
!
!     minimize  c'x + x'Hx/2   subject to   lower <= x <= upper,  row_lower <= Ax <= row_upper
!
! denseqp_minimize takes ordinary arrays. The constants, types and C functions before it are those
! of denseqp.h. A .mod file suits one compiler; for any other, compile this file with your program.
!
! Generated from src/ffi/c_api by `make headers`.

module denseqp
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: denseqp_minimize, denseqp_default_options, denseqp_set_option, denseqp_message
  public :: denseqp_method, denseqp_string

  ! What denseqp_version returns in the library that came with this file.
  integer(c_int32_t), parameter, public :: DENSEQP_HEADER_VERSION = 1000
  ! Status: a strong local minimizer, global if the problem is convex. With no objective, a
  ! feasible point.
  integer(c_int32_t), parameter, public :: DENSEQP_OPTIMAL = 0
  ! Status: the problem is convex, and x is one of many global minimizers.
  integer(c_int32_t), parameter, public :: DENSEQP_WEAK_MINIMUM = 1
  ! Status: the problem is not convex; x is stationary, but perhaps no minimizer.
  integer(c_int32_t), parameter, public :: DENSEQP_DEAD_POINT = 2
  ! Status: the objective falls without limit along the result's ray.
  integer(c_int32_t), parameter, public :: DENSEQP_UNBOUNDED = 3
  ! Status: no point is feasible, as the result's certificate proves.
  integer(c_int32_t), parameter, public :: DENSEQP_INFEASIBLE = 4
  ! Status: no verdict passed the final check; x is the best point that the solve has seen.
  integer(c_int32_t), parameter, public :: DENSEQP_INACCURATE = 5
  ! Status: an iteration limit was reached.
  integer(c_int32_t), parameter, public :: DENSEQP_ITERATION_LIMIT = 6
  ! Status: the reduced Hessian would outgrow maximum_degrees_of_freedom.
  integer(c_int32_t), parameter, public :: DENSEQP_DEGREES_OF_FREEDOM_LIMIT = 7
  ! Status: the time limit was reached.
  integer(c_int32_t), parameter, public :: DENSEQP_TIME_LIMIT = 8
  ! Status: a callback asked to stop.
  integer(c_int32_t), parameter, public :: DENSEQP_STOPPED = 9
  ! Error: a pointer is NULL, or a size, a code, a weight or a struct's size is invalid.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_ARGUMENT = -1
  ! Error: the data hold NaN, or an infinity anywhere but in a bound or a weight.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_NOT_FINITE = -2
  ! Error: a pair of bounds admits no finite value.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_BOUNDS = -3
  ! Error: an option is unknown or out of range.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_OPTION = -4
  ! Error: the workspace is too small or misaligned.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_WORKSPACE = -5
  ! Error: reuse is set, but the workspace holds no earlier solve with this n and m.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_NO_PREVIOUS_SOLVE = -6
  ! Error: the sizes overflow what can be addressed.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_TOO_LARGE = -7
  ! Error: memory could not be allocated.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_OUT_OF_MEMORY = -8
  ! Error: the products from h_product are not those of a symmetric matrix.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_NOT_SYMMETRIC = -9
  ! Error: there is no solution to differentiate, or h_product has stopped the work on it.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_NO_SOLUTION = -10
  ! Error: a bug in the library.
  integer(c_int32_t), parameter, public :: DENSEQP_ERROR_INTERNAL = -99
  ! Derivative: the solution is differentiable.
  integer(c_int32_t), parameter, public :: DENSEQP_REGULAR = 0
  ! Derivative: the point is degenerate, so it holds only for changes that keep the working set optimal.
  integer(c_int32_t), parameter, public :: DENSEQP_ONE_SIDED = 1
  ! Derivative: the point is a weak minimum or a dead point, so it is one of many, if there is any.
  integer(c_int32_t), parameter, public :: DENSEQP_NOT_UNIQUE = 2
  ! State: below its lower bound by more than the feasibility tolerance, or by any amount for a soft row.
  integer(c_int32_t), parameter, public :: DENSEQP_BELOW_LOWER = -2
  ! State: above its upper bound, likewise.
  integer(c_int32_t), parameter, public :: DENSEQP_ABOVE_UPPER = -1
  ! State: satisfied and not in the working set, though it may lie on a bound.
  integer(c_int32_t), parameter, public :: DENSEQP_INACTIVE = 0
  ! State: in the working set at its lower bound.
  integer(c_int32_t), parameter, public :: DENSEQP_AT_LOWER = 1
  ! State: in the working set at its upper bound.
  integer(c_int32_t), parameter, public :: DENSEQP_AT_UPPER = 2
  ! State: in the working set as an equality.
  integer(c_int32_t), parameter, public :: DENSEQP_EQUALITY = 3
  ! State: a variable fixed where it stands, at a weak minimum or a dead point.
  integer(c_int32_t), parameter, public :: DENSEQP_TEMPORARILY_FIXED = 4
  ! The bytes of a result's message, with its NUL.
  integer(c_int32_t), parameter, public :: DENSEQP_MESSAGE_SIZE = 256
  ! method: try a faster method first, and fall back on the primal one.
  integer(c_int32_t), parameter, public :: DENSEQP_METHOD_AUTO = 0
  ! method: the primal active-set method alone, whose iterates stay feasible once they are.
  integer(c_int32_t), parameter, public :: DENSEQP_METHOD_PRIMAL = 1
  ! For the options that say so, a value that is worked out from the problem or the other options.
  integer(c_int32_t), parameter, public :: DENSEQP_AUTOMATIC = -1
  ! phase: reducing the sum of violations.
  integer(c_int32_t), parameter, public :: DENSEQP_PHASE_FEASIBILITY = 1
  ! phase: reducing the objective, through feasible points.
  integer(c_int32_t), parameter, public :: DENSEQP_PHASE_OPTIMALITY = 2
  ! phase: a round of a faster method, whose point may be infeasible.
  integer(c_int32_t), parameter, public :: DENSEQP_PHASE_ROUND = 3
  ! h_form: h holds the upper triangle of H. The rest of h is not read.
  integer(c_int32_t), parameter, public :: DENSEQP_H_UPPER = 0
  ! h_form: h holds the lower triangle of H. The rest of h is not read.
  integer(c_int32_t), parameter, public :: DENSEQP_H_LOWER = 1
  ! h_form: h holds an upper trapezoidal R with H = R'R. The rest of h is not read.
  integer(c_int32_t), parameter, public :: DENSEQP_H_FACTOR = 2
  ! h_form: h holds any matrix F, and |b - Fx|^2 / 2 takes the place of x'Hx / 2.
  integer(c_int32_t), parameter, public :: DENSEQP_H_LEAST_SQUARES = 3
  ! reuse: solve afresh.
  integer(c_int32_t), parameter, public :: DENSEQP_REUSE_NOTHING = 0
  ! reuse: start from the last solve's point and working set. Anything but n and m may have changed.
  integer(c_int32_t), parameter, public :: DENSEQP_REUSE_WORKING_SET = 1
  ! reuse: keep its factorizations too, for the same H and A. Should they have changed so that the
  ! answer fails the final check, the solve starts afresh.
  integer(c_int32_t), parameter, public :: DENSEQP_REUSE_FACTORS = 2
  ! The bytes of a result's method, with its NUL.
  integer(c_int32_t), parameter, public :: DENSEQP_METHOD_SIZE = 64

  ! A change in the data of a problem, for denseqp_jvp. Zero the struct and set size. Each array has
  ! the shape of the problem's own; NULL is no change. To move an equality, change both its bounds.
  type, bind(c), public :: denseqp_perturbation
    ! sizeof(denseqp_perturbation).
    integer(c_size_t) :: size = 0
    ! Read as the problem's h_form says. Where the problem has no h, it is n by n.
    type(c_ptr) :: h = c_null_ptr
    ! The leading dimension of h; 0 means its number of rows.
    integer(c_int64_t) :: ldh = 0
    type(c_ptr) :: b = c_null_ptr
    type(c_ptr) :: c = c_null_ptr
    type(c_ptr) :: a = c_null_ptr
    ! The leading dimension of a; 0 means m.
    integer(c_int64_t) :: lda = 0
    type(c_ptr) :: lower = c_null_ptr
    type(c_ptr) :: upper = c_null_ptr
    type(c_ptr) :: row_lower = c_null_ptr
    type(c_ptr) :: row_upper = c_null_ptr
    ! m values, even if the problem has one weight for all rows.
    type(c_ptr) :: row_l1 = c_null_ptr
    ! Likewise.
    type(c_ptr) :: row_l2 = c_null_ptr
  end type

  ! Where denseqp_vjp puts the gradients, with the shapes of a denseqp_perturbation. Zero the struct,
  ! set size, and point the arrays that you want at memory of your own. An equality's gradient goes
  ! to the bound that holds it, and the other's is zero.
  type, bind(c), public :: denseqp_gradients
    ! sizeof(denseqp_gradients).
    integer(c_size_t) :: size = 0
    ! All of it is written. The gradient for a symmetric H is symmetric.
    type(c_ptr) :: h = c_null_ptr
    ! The leading dimension of h; 0 means its number of rows.
    integer(c_int64_t) :: ldh = 0
    type(c_ptr) :: b = c_null_ptr
    type(c_ptr) :: c = c_null_ptr
    type(c_ptr) :: a = c_null_ptr
    ! The leading dimension of a; 0 means m.
    integer(c_int64_t) :: lda = 0
    type(c_ptr) :: lower = c_null_ptr
    type(c_ptr) :: upper = c_null_ptr
    type(c_ptr) :: row_lower = c_null_ptr
    type(c_ptr) :: row_upper = c_null_ptr
    ! m values. For one weight for all rows, take their sum.
    type(c_ptr) :: row_l1 = c_null_ptr
    ! Likewise.
    type(c_ptr) :: row_l2 = c_null_ptr
  end type

  ! The state of a solve at the start of a phase, or after an iteration.
  type, bind(c), public :: denseqp_progress
    ! The library's sizeof(denseqp_progress).
    integer(c_size_t) :: size = 0
    ! The iterations so far.
    integer(c_int64_t) :: iteration = 0
    ! The objective; 0 in DENSEQP_PHASE_FEASIBILITY, which does not evaluate it.
    real(c_double) :: objective = 0
    ! The sum of the violations.
    real(c_double) :: infeasibility = 0
    ! The number of violated constraints.
    integer(c_int64_t) :: violated = 0
    ! The number of constraints in the working set.
    integer(c_int64_t) :: active = 0
    ! One of DENSEQP_PHASE_*.
    integer(c_int64_t) :: phase = 0
  end type

  ! Call denseqp_options_init, then assign fields or call denseqp_options_parse. The keyword of a
  ! number is its name with blanks for underscores. A value out of range is an error.
  type, bind(c), public :: denseqp_options
    ! Set by denseqp_options_init.
    integer(c_size_t) :: size = 0
    ! One of DENSEQP_METHOD_*; as a string, Auto (the default) or Primal.
    integer(c_int32_t) :: method = 0
    ! 1 (Yes) solves an infeasible problem on to the least sum of violations. Default 0 (No).
    integer(c_int32_t) :: minimum_sum_of_infeasibilities = 0
    ! The largest absolute violation that counts as feasible. At least 2^-53; default 1.05e-8.
    real(c_double) :: feasibility_tolerance = 0
    ! The largest absolute error in an element of the gradient's balance at an optimum, which
    ! includes a multiplier of the wrong sign. At least 2^-53; default 1.05e-8.
    real(c_double) :: optimality_tolerance = 0
    ! A pivot of the reduced Hessian below this fraction of the largest counts as zero. Positive;
    ! default 1.11e-14.
    real(c_double) :: rank_tolerance = 0
    ! A cold start holds the constraints within this times 1 + |bound| of a bound. From 0 to 1;
    ! default 0.01.
    real(c_double) :: crash_tolerance = 0
    ! A bound of this magnitude or more is no bound. Positive; default 1e20.
    real(c_double) :: infinite_bound = 0
    ! A longer step means that the problem is unbounded. Positive; default DENSEQP_AUTOMATIC, the
    ! larger of infinite_bound and 1e20.
    real(c_double) :: infinite_step = 0
    ! Seconds of elapsed time, setup included. At least 0; default INFINITY.
    real(c_double) :: time_limit = 0
    ! The limit on iterations before a feasible point. At least 0; default DENSEQP_AUTOMATIC, the
    ! larger of 50 and 5 (n + m), and 20 times that with DENSEQP_METHOD_AUTO.
    integer(c_int64_t) :: feasibility_iteration_limit = 0
    ! The limit on all other iterations, likewise. Its keyword is also Iteration Limit.
    integer(c_int64_t) :: optimality_iteration_limit = 0
    ! Iterations between tests of the working set's residuals. Positive; default 50.
    integer(c_int64_t) :: check_frequency = 0
    ! The length of the first anti-cycling cycle. Positive; default 5; from 9999999, none.
    integer(c_int64_t) :: expand_frequency = 0
    ! The largest order of the reduced Hessian. Positive; default DENSEQP_AUTOMATIC, no limit.
    integer(c_int64_t) :: maximum_degrees_of_freedom = 0
    ! What is reported: from 1 the final table, from 5 the iterations instead, from 10 both, and
    ! from 20 every iterate too. Default 0, nothing.
    integer(c_int64_t) :: print_level = 0
    ! Called at the start of each phase and after each iteration; default NULL.
    type(c_funptr) :: progress = c_null_funptr
    ! Where the report goes; default NULL, for C's stdout.
    type(c_funptr) :: report = c_null_funptr
    ! Passed to progress, report and poll.
    type(c_ptr) :: user = c_null_ptr
    ! Called whenever progress would be, and also in long work between iterations, such as a first
    ! factorization. The place to look for Ctrl-C; default NULL.
    type(c_funptr) :: poll = c_null_funptr
    ! 1 (Yes) reads the clock for the result's solve_time, which slows the smallest re-solves by
    ! several percent. Default 0 (No).
    integer(c_int64_t) :: measure_time = 0
    ! Negative eigenvalues of H down to this fraction of its largest element count as none: a convex
    ! matrix takes its place, whose elements differ by no more. 1e-6 suits data in single
    ! precision. Any positive value also settles the result's is_global. From 0 to 1; default 0.
    real(c_double) :: convexity_tolerance = 0
  end type

  ! Minimize c'x + x'Hx / 2 subject to lower <= x <= upper and row_lower <= Ax <= row_upper.
  !
  ! Zero the struct, then set size, n and the parts that the problem has. H need not be definite.
  ! With no objective, the solver looks for a feasible point. Matrices are column-major. No array is
  ! changed, or remembered after the call.
  type, bind(c), public :: denseqp_problem
    ! sizeof(denseqp_problem).
    integer(c_size_t) :: size = 0
    ! The number of variables, at least 1.
    integer(c_int64_t) :: n = 0
    ! The number of rows of A.
    integer(c_int64_t) :: m = 0
    ! The quadratic term, as h_form says; NULL for none, or for h_product.
    type(c_ptr) :: h = c_null_ptr
    ! The leading dimension of h; 0 means its number of rows.
    integer(c_int64_t) :: ldh = 0
    ! The rows of R or F, which have n columns. For a triangle, the order of the leading block
    ! outside which H is zero; 0 means n.
    integer(c_int64_t) :: h_rows = 0
    ! One of DENSEQP_H_*.
    integer(c_int32_t) :: h_form = 0
    ! 0 or 1: the first index in messages, and in the column that h_product is told.
    integer(c_int32_t) :: index_base = 0
    ! H as a callback, in place of h.
    type(c_funptr) :: h_product = c_null_funptr
    ! Passed to h_product.
    type(c_ptr) :: h_user = c_null_ptr
    ! For least squares, h_rows values; NULL for zeros.
    type(c_ptr) :: b = c_null_ptr
    ! The linear term, n values; NULL for none.
    type(c_ptr) :: c = c_null_ptr
    ! The m by n matrix A. It is not read if m is 0.
    type(c_ptr) :: a = c_null_ptr
    ! The leading dimension of a; 0 means m.
    integer(c_int64_t) :: lda = 0
    ! n lower bounds; NULL for none. A bound of -infinite_bound or less, such as -INFINITY, is none.
    type(c_ptr) :: lower = c_null_ptr
    ! n upper bounds; NULL for none. A bound of infinite_bound or more is none.
    type(c_ptr) :: upper = c_null_ptr
    ! m lower bounds on Ax, likewise. Equal bounds make an equality.
    type(c_ptr) :: row_lower = c_null_ptr
    ! m upper bounds on Ax, likewise.
    type(c_ptr) :: row_upper = c_null_ptr
    ! The starting point, feasible or not; NULL for the origin or, with reuse, the last point.
    type(c_ptr) :: x0 = c_null_ptr
    ! n + m states that give the first working set; NULL lets the solver choose, and is required
    ! with reuse. A poor choice is repaired.
    type(c_ptr) :: states0 = c_null_ptr
    ! One of DENSEQP_REUSE_*: what to take from the last solve in the workspace, however it ended.
    integer(c_int64_t) :: reuse = 0
    ! Weights that make rows soft: one may be violated by v, at a cost of l1 v + l2 v^2 / 2. A row
    ! with a weight of 1e20 or more, such as INFINITY, stays hard. NULL is all zeros, unless both are.
    type(c_ptr) :: row_l1 = c_null_ptr
    ! The weights l2. Either kind may change in a re-solve.
    type(c_ptr) :: row_l2 = c_null_ptr
    ! The values in row_l1: 1 for the same weight on every row, or m. 0 means m.
    integer(c_int64_t) :: row_l1_count = 0
    ! The values in row_l2, likewise.
    integer(c_int64_t) :: row_l2_count = 0
  end type

  ! The answer. Zero the struct, set size, and point the arrays that you want at memory of your own.
  !
  ! A status of 0 or more comes with a point: without a verdict, the best that is known. After an
  ! error only status and message have changed; if size itself is invalid, not even those.
  !
  ! Arrays of n + m elements have the bounds on x first, then the rows; C stands for the identity
  ! stacked on A. An output may be the same array as an input, such as x0.
  type, bind(c), public :: denseqp_result
    ! sizeof(denseqp_result).
    integer(c_size_t) :: size = 0
    ! Receives the n variables.
    type(c_ptr) :: x = c_null_ptr
    ! Receives the m values of Ax.
    type(c_ptr) :: ax = c_null_ptr
    ! Receives n + m values y with gradient = C'y: at an optimum, at least 0 on a lower bound and
    ! at most 0 on an upper one. A soft row's is at most l1 in magnitude, or l1 + l2 v if it is
    ! violated by v. Where x is infeasible, the gradient is that of the violations.
    type(c_ptr) :: multipliers = c_null_ptr
    ! Receives the n + m states, such as DENSEQP_AT_LOWER.
    type(c_ptr) :: states = c_null_ptr
    ! Receives n + m values y, which are zeros unless the status is DENSEQP_INFEASIBLE. Then C'y
    ! = 0, yet the positive elements times their lower bounds and the negative ones times their
    ! upper bounds have a positive sum. So the nonzeros name the constraints in conflict.
    type(c_ptr) :: certificate = c_null_ptr
    ! Receives n values, which are zeros unless the status is DENSEQP_UNBOUNDED. Then they are a
    ! direction from x that stays feasible while the objective falls without limit.
    type(c_ptr) :: ray = c_null_ptr
    ! What denseqp_solve returned.
    integer(c_int32_t) :: status = 0
    ! 1 if x is feasible to within the tolerance, else 0. Soft rows do not count, here or in
    ! infeasibility and primal_residual.
    integer(c_int32_t) :: feasible = 0
    ! The iterations of all phases and methods.
    integer(c_int64_t) :: iterations = 0
    ! The objective at x, feasible or not, with the soft rows' penalties. NaN if h_product stopped
    ! the solve before it was known.
    real(c_double) :: objective = 0
    ! The sum of the violations that exceed the tolerance.
    real(c_double) :: infeasibility = 0
    ! The largest violation of a bound or row.
    real(c_double) :: primal_residual = 0
    ! The largest element of |gradient - C'y|, or of a multiplier with the wrong sign.
    real(c_double) :: dual_residual = 0
    ! The status in words. For an error, it names the argument, index and value.
    character(kind=c_char) :: message(DENSEQP_MESSAGE_SIZE) = c_null_char
    ! The seconds that elapsed, callbacks included, if the option measure_time is set; else 0.
    real(c_double) :: solve_time = 0
    ! The methods that ran, in order, such as "dual" or "dual+primal". The others are "descent",
    ! "block" and "simplex", and later versions may have more. Empty if the solve was halted in its
    ! setup.
    character(kind=c_char) :: method(DENSEQP_METHOD_SIZE) = c_null_char
    ! If the problem has weights, receives the m amounts by which the rows are violated; else zeros.
    type(c_ptr) :: violations = c_null_ptr
    ! 1 if x is known to be a global minimizer, since the solve has found the problem to be convex;
    ! else 0. Not every method needs to: a positive convexity_tolerance has that settled.
    integer(c_int64_t) :: is_global = 0
    ! 0, unless the ray has a negative curvature so slight that rounding H may have caused it: then
    ! that along a unit direction, over the largest element of H. See convexity_tolerance.
    real(c_double) :: slight_curvature = 0
  end type

  ! Returns 0 to go on; anything else stops the solve.
  public :: denseqp_progress_callback
  abstract interface
    function denseqp_progress_callback(progress, user) bind(c)
      import
      type(denseqp_progress), intent(in) :: progress
      type(c_ptr), value :: user
      integer(c_int32_t) :: denseqp_progress_callback
    end function
  end interface

  ! Returns 0 to go on; anything else stops the solve. It may be called very often.
  public :: denseqp_poll_callback
  abstract interface
    function denseqp_poll_callback(user) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int32_t) :: denseqp_poll_callback
    end function
  end interface

  ! Takes one line of a report, without its line end. The text lasts only for the call.
  public :: denseqp_report_callback
  abstract interface
    subroutine denseqp_report_callback(line, user) bind(c)
      import
      type(c_ptr), value :: line
      type(c_ptr), value :: user
    end subroutine
  end interface

  ! Sets hx to H times x, both of length n, and returns 0; anything else stops the solve. If column
  ! is not negative, x is that column of the identity, which may save work.
  public :: denseqp_hessian_callback
  abstract interface
    function denseqp_hessian_callback(n, x, column, hx, user) bind(c)
      import
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(n)
      integer(c_int64_t), value :: column
      real(c_double), intent(out) :: hx(n)
      type(c_ptr), value :: user
      integer(c_int32_t) :: denseqp_hessian_callback
    end function
  end interface

  ! Solves a problem. Returns its status, which is negative if the input was refused.
  !
  ! options may be NULL for the defaults. With a NULL workspace, the library allocates one for the
  ! call. Otherwise workspace has workspace_size bytes, at least denseqp_workspace_size(n, m), is
  ! aligned for doubles, and overlaps no other argument; neither its contents nor its address affect
  ! the answer, and a copy of it at another address serves as well. Such a solve allocates nothing
  ! unless it prints, but for one buffer of a few megabytes for matrix products, which a thread
  ! allocates once: at the latest in its first solve of this size with DENSEQP_METHOD_PRIMAL.
  !
  ! Any number of threads may solve at once, each with its own result and workspace.
  public :: denseqp_solve
  interface
    function denseqp_solve(problem, options, result, workspace, workspace_size) bind(c)
      import
      type(denseqp_problem), intent(in) :: problem
      type(denseqp_options), intent(in) :: options
      type(denseqp_result), intent(inout) :: result
      type(c_ptr), value :: workspace
      integer(c_size_t), value :: workspace_size
      integer(c_int32_t) :: denseqp_solve
    end function
  end interface

  ! Sets dx, of length n, to the change in x for a change in the data: the product with the Jacobian
  ! of the last solve in the workspace, whose problem and options these must be. It takes the final
  ! working set as fixed, allocates no more than a solve, and leaves the workspace fit for a re-solve.
  ! dx overlaps no other argument.
  !
  ! Returns DENSEQP_REGULAR, DENSEQP_ONE_SIDED or DENSEQP_NOT_UNIQUE; or an error, with dx unchanged.
  ! Unless it is NULL, message receives as much of that in words as fits in message_size bytes.
  public :: denseqp_jvp
  interface
    function denseqp_jvp(problem, options, perturbation, dx, workspace, workspace_size, message, message_size) bind(c)
      import
      type(denseqp_problem), intent(in) :: problem
      type(denseqp_options), intent(in) :: options
      type(denseqp_perturbation), intent(in) :: perturbation
      real(c_double), intent(inout) :: dx(*)
      type(c_ptr), value :: workspace
      integer(c_size_t), value :: workspace_size
      character(kind=c_char), intent(inout) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: denseqp_jvp
    end function
  end interface

  ! Writes the gradients of w'x by the data, for w of length n: the product with the transpose of that
  ! Jacobian. The gradients overlap no other argument. All else is as for denseqp_jvp.
  public :: denseqp_vjp
  interface
    function denseqp_vjp(problem, options, w, gradients, workspace, workspace_size, message, message_size) bind(c)
      import
      type(denseqp_problem), intent(in) :: problem
      type(denseqp_options), intent(in) :: options
      real(c_double), intent(in) :: w(*)
      type(denseqp_gradients), intent(in) :: gradients
      type(c_ptr), value :: workspace
      integer(c_size_t), value :: workspace_size
      character(kind=c_char), intent(inout) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: denseqp_vjp
    end function
  end interface

  ! The bytes of workspace that serve any problem with at most n variables and m rows; 0 if the
  ! sizes are invalid or too large. The figure may differ between versions of the library.
  public :: denseqp_workspace_size
  interface
    function denseqp_workspace_size(n, m) bind(c)
      import
      integer(c_int64_t), value :: n
      integer(c_int64_t), value :: m
      integer(c_size_t) :: denseqp_workspace_size
    end function
  end interface

  ! Sets every option to its default; size is sizeof *options. Returns 0, or DENSEQP_ERROR_ARGUMENT
  ! for a NULL pointer or an impossible size.
  public :: denseqp_options_init
  interface
    function denseqp_options_init(options, size) bind(c)
      import
      type(denseqp_options), intent(inout) :: options
      integer(c_size_t), value :: size
      integer(c_int32_t) :: denseqp_options_init
    end function
  end interface

  ! Applies keyword strings, one a line, such as "Feasibility Tolerance = 1e-9", to options that
  ! have been initialized. Case does not matter, an asterisk starts a comment, and "Defaults" resets
  ! all but the callbacks. Returns 0, or an error, in which case no option changes.
  !
  ! Unless it is NULL, message receives as much of the reason as fits in message_size bytes.
  public :: denseqp_options_parse
  interface
    function denseqp_options_parse(options, text, message, message_size) bind(c)
      import
      type(denseqp_options), intent(inout) :: options
      character(kind=c_char), intent(in) :: text(*)
      character(kind=c_char), intent(inout) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: denseqp_options_parse
    end function
  end interface

  ! 1 if status is DENSEQP_OPTIMAL, DENSEQP_WEAK_MINIMUM or DENSEQP_DEAD_POINT, else 0.
  public :: denseqp_is_solved
  interface
    function denseqp_is_solved(status) bind(c)
      import
      integer(c_int32_t), value :: status
      integer(c_int32_t) :: denseqp_is_solved
    end function
  end interface

  ! A few words on a status or an error. The text is never NULL, and is not to be freed.
  public :: denseqp_status_text
  interface
    function denseqp_status_text(status) bind(c)
      import
      integer(c_int32_t), value :: status
      type(c_ptr) :: denseqp_status_text
    end function
  end interface

  ! The library's version, as 1000000 major + 1000 minor + patch. Compare DENSEQP_HEADER_VERSION.
  public :: denseqp_version
  interface
    function denseqp_version() bind(c)
      import
      integer(c_int32_t) :: denseqp_version
    end function
  end interface

  ! The library's version as text, such as "1.2.3".
  public :: denseqp_version_text
  interface
    function denseqp_version_text() bind(c)
      import
      type(c_ptr) :: denseqp_version_text
    end function
  end interface

  interface denseqp_workspace_size
    procedure denseqp_workspace_size
    module procedure workspace_size_32
  end interface

  interface
    pure function strlen(string) bind(c, name='strlen')
      import
      type(c_ptr), value, intent(in) :: string
      integer(c_size_t) :: strlen
    end function
  end interface

  character(kind=c_char), parameter :: bytes(1) = [c_null_char]

contains

  ! Solves a problem in size(x) variables, with size(a, 1) rows. The other arguments are the fields
  ! of denseqp_problem and denseqp_result, and are best passed by keyword. Arrays may be sections.
  ! Indices in messages count from 1, and a report goes to the standard output unit by default.
  !
  ! workspace is a whole array of at least denseqp_workspace_size(n, m) / 8 elements. row_l1 and
  ! row_l2 have an element for each row, or one for all.
  !
  ! With a workspace, the solve is followed by denseqp_jvp if perturbation and dx are present, and by
  ! denseqp_vjp if w and gradients are; their sizes are set here. regularity receives what those
  ! return. If that is an error, the result's message has the reason.
  recursive subroutine denseqp_minimize(x, result, h, c, a, lower, upper, row_lower, row_upper, &
      h_form, b, h_product, h_user, x0, states0, reuse, options, workspace, ax, multipliers, &
      states, certificate, ray, row_l1, row_l2, violations, perturbation, dx, w, gradients, regularity)
    real(c_double), intent(inout) :: x(:)
    type(denseqp_result), intent(out) :: result
    real(c_double), intent(in), optional :: h(:, :), c(:), a(:, :), lower(:), upper(:), &
        row_lower(:), row_upper(:), b(:), x0(:), row_l1(:), row_l2(:), w(:)
    integer(c_int32_t), intent(in), optional :: h_form, states0(:), reuse
    procedure(denseqp_hessian_callback), optional :: h_product
    type(c_ptr), intent(in), optional :: h_user
    type(denseqp_options), intent(in), optional :: options
    real(c_double), intent(inout), optional :: workspace(:), ax(:), multipliers(:), &
        certificate(:), ray(:), violations(:), dx(:)
    integer(c_int32_t), intent(inout), optional :: states(:)
    type(denseqp_perturbation), intent(in), optional :: perturbation
    type(denseqp_gradients), intent(in), optional :: gradients
    integer(c_int32_t), intent(out), optional :: regularity
    type(denseqp_problem) :: problem
    type(denseqp_options) :: chosen
    integer(c_size_t) :: workspace_size
    integer :: n, m

    problem%size = size(transfer(problem, bytes))
    result%size = size(transfer(result, bytes))
    n = size(x)
    m = 0
    if (present(a)) m = size(a, 1)
    problem%n = n
    problem%m = m
    problem%index_base = 1
    if (present(h_form)) problem%h_form = h_form
    if (present(h_product)) problem%h_product = c_funloc(h_product)
    if (present(h_user)) problem%h_user = h_user
    if (present(reuse)) problem%reuse = reuse

    if (present(h)) then
      problem%h_rows = size(h, 1)
      if (problem%h_form <= DENSEQP_H_LOWER) call expect('size(h, 1)', size(h, 1), n)
      call expect('size(h, 2)', size(h, 2), n)
      if (present(b)) call expect('size(b)', size(b), size(h, 1))
    end if
    if (present(a)) call expect('size(a, 2)', size(a, 2), n)
    if (present(c)) call expect('size(c)', size(c), n)
    if (present(lower)) call expect('size(lower)', size(lower), n)
    if (present(upper)) call expect('size(upper)', size(upper), n)
    if (present(row_lower)) call expect('size(row_lower)', size(row_lower), m)
    if (present(row_upper)) call expect('size(row_upper)', size(row_upper), m)
    if (present(x0)) call expect('size(x0)', size(x0), n)
    if (present(states0)) call expect('size(states0)', size(states0), n + m)
    if (present(ax)) call expect('size(ax)', size(ax), m)
    if (present(multipliers)) call expect('size(multipliers)', size(multipliers), n + m)
    if (present(states)) call expect('size(states)', size(states), n + m)
    if (present(certificate)) call expect('size(certificate)', size(certificate), n + m)
    if (present(ray)) call expect('size(ray)', size(ray), n)
    if (present(row_l1)) call count_weights('size(row_l1)', size(row_l1), problem%row_l1_count)
    if (present(row_l2)) call count_weights('size(row_l2)', size(row_l2), problem%row_l2_count)
    if (present(violations)) call expect('size(violations)', size(violations), m)
    if (present(dx)) call expect('size(dx)', size(dx), n)
    if (present(w)) call expect('size(w)', size(w), n)
    if (present(dx) .neqv. present(perturbation)) call refuse('perturbation and dx go together')
    if (present(w) .neqv. present(gradients)) call refuse('w and gradients go together')
    if (present(regularity)) regularity = DENSEQP_ERROR_NO_SOLUTION
    if (result%status < 0) return

    if (present(options)) then
      chosen = options
    else
      chosen = denseqp_default_options()
    end if
    if (.not. c_associated(chosen%report)) chosen%report = c_funloc(print_line)
    workspace_size = 0
    if (present(workspace)) workspace_size = 8 * size(workspace, kind=c_size_t)
    call solve_contiguous(problem, chosen, result, workspace_size, x, h, c, a, lower, upper, &
        row_lower, row_upper, b, x0, states0, workspace, ax, multipliers, states, certificate, ray, &
        row_l1, row_l2, violations, perturbation, dx, w, gradients, regularity)

  contains

    subroutine count_weights(name, actual, count)
      character(len=*), intent(in) :: name
      integer, intent(in) :: actual
      integer(c_int64_t), intent(out) :: count

      count = actual
      if (actual /= 1) call expect(name, actual, m)
    end subroutine

    subroutine expect(name, actual, expected)
      character(len=*), intent(in) :: name
      integer, intent(in) :: actual, expected
      character(len=DENSEQP_MESSAGE_SIZE - 1) :: text

      if (actual == expected) return
      write (text, '(a, " is ", i0, ", but must be ", i0)') name, actual, expected
      call refuse(trim(text))
    end subroutine

    subroutine refuse(text)
      character(len=*), intent(in) :: text

      if (result%status < 0) return
      result%status = DENSEQP_ERROR_ARGUMENT
      result%message(:len(text)) = transfer(text, bytes)
    end subroutine
  end subroutine

  ! Fortran 2003 takes the address only of an array that is known to have no gaps.
  recursive subroutine solve_contiguous(problem, options, result, workspace_size, x, h, c, a, &
      lower, upper, row_lower, row_upper, b, x0, states0, workspace, ax, multipliers, states, &
      certificate, ray, row_l1, row_l2, violations, perturbation, dx, w, gradients, regularity)
    type(denseqp_problem), intent(inout) :: problem
    type(denseqp_options), intent(in) :: options
    type(denseqp_result), intent(inout) :: result
    integer(c_size_t), intent(in) :: workspace_size
    real(c_double), intent(in), optional, target :: h(*), c(*), a(*), lower(*), upper(*), &
        row_lower(*), row_upper(*), b(*), x0(*), row_l1(*), row_l2(*), w(*)
    integer(c_int32_t), intent(in), optional, target :: states0(*)
    real(c_double), intent(inout), optional, target :: x(*), workspace(*), ax(*), &
        multipliers(*), certificate(*), ray(*), violations(*), dx(*)
    integer(c_int32_t), intent(inout), optional, target :: states(*)
    type(denseqp_perturbation), intent(in), optional :: perturbation
    type(denseqp_gradients), intent(in), optional :: gradients
    integer(c_int32_t), intent(inout), optional :: regularity
    type(denseqp_result) :: pointing
    type(denseqp_perturbation) :: change
    type(denseqp_gradients) :: wanted
    character(kind=c_char) :: reason(DENSEQP_MESSAGE_SIZE)
    integer(c_int32_t) :: status, code

    problem%h = address(h)
    problem%c = address(c)
    problem%a = address(a)
    problem%lower = address(lower)
    problem%upper = address(upper)
    problem%row_lower = address(row_lower)
    problem%row_upper = address(row_upper)
    problem%b = address(b)
    problem%x0 = address(x0)
    problem%row_l1 = address(row_l1)
    problem%row_l2 = address(row_l2)
    if (present(states0)) problem%states0 = c_loc(states0)
    pointing = result
    pointing%x = address(x)
    pointing%ax = address(ax)
    pointing%multipliers = address(multipliers)
    pointing%certificate = address(certificate)
    pointing%ray = address(ray)
    pointing%violations = address(violations)
    if (present(states)) pointing%states = c_loc(states)
    status = denseqp_solve(problem, options, pointing, address(workspace), workspace_size)
    result = denseqp_result(size=pointing%size, status=status, feasible=pointing%feasible, &
        iterations=pointing%iterations, objective=pointing%objective, method=pointing%method, &
        infeasibility=pointing%infeasibility, primal_residual=pointing%primal_residual, &
        dual_residual=pointing%dual_residual, message=pointing%message, solve_time=pointing%solve_time, &
        is_global=pointing%is_global, slight_curvature=pointing%slight_curvature)
    if (status < 0 .or. .not. (present(dx) .or. present(w))) return

    code = DENSEQP_REGULAR
    if (present(dx)) then
      change = perturbation
      change%size = size(transfer(change, bytes))
      code = denseqp_jvp(problem, options, change, dx, address(workspace), workspace_size, reason, &
          size(reason, kind=c_size_t))
    end if
    if (present(w) .and. code >= 0) then
      wanted = gradients
      wanted%size = size(transfer(wanted, bytes))
      code = denseqp_vjp(problem, options, w, wanted, address(workspace), workspace_size, reason, &
          size(reason, kind=c_size_t))
    end if
    if (present(regularity)) regularity = code
    if (code < 0) result%message = reason
  end subroutine

  type(c_ptr) function address(array)
    real(c_double), optional, target :: array(*)

    address = c_null_ptr
    if (present(array)) address = c_loc(array)
  end function

  subroutine print_line(line, user) bind(c, name='')
    use, intrinsic :: iso_fortran_env, only: output_unit
    type(c_ptr), value :: line, user

    ! The argument is there for other callbacks.
    if (c_associated(user)) continue
    write (output_unit, '(a)') denseqp_string(line)
  end subroutine

  ! Options that may be assigned to, or passed to denseqp_set_option.
  function denseqp_default_options() result(options)
    type(denseqp_options) :: options
    integer(c_int32_t) :: status

    status = denseqp_options_init(options, size(transfer(options, bytes), kind=c_size_t))
  end function

  ! Applies a keyword string. status becomes 0 or an error, and message the reason for an error.
  subroutine denseqp_set_option(options, text, status, message)
    type(denseqp_options), intent(inout) :: options
    character(len=*), intent(in) :: text
    integer(c_int32_t), intent(out) :: status
    character(len=*), intent(out), optional :: message
    type(denseqp_result) :: reason

    status = denseqp_options_parse(options, trim(text) // c_null_char, reason%message, &
        int(DENSEQP_MESSAGE_SIZE, c_size_t))
    if (present(message)) message = denseqp_message(reason)
  end subroutine

  pure integer function length(string)
    character(kind=c_char), intent(in) :: string(:)

    do length = 0, size(string) - 1
      if (string(length + 1) == c_null_char) return
    end do
  end function

  ! The status in words. For an error, it names the argument, index and value.
  function denseqp_message(result) result(text)
    type(denseqp_result), intent(in) :: result
    character(len=length(result%message)) :: text

    text = transfer(result%message, text)
  end function

  ! The methods that ran, in order, such as 'dual' or 'dual+primal'.
  function denseqp_method(result) result(text)
    type(denseqp_result), intent(in) :: result
    character(len=length(result%method)) :: text

    text = transfer(result%method, text)
  end function

  ! A string from C, such as a report's line or what denseqp_status_text returns.
  function denseqp_string(string) result(text)
    type(c_ptr), intent(in) :: string
    character(len=strlen(string)) :: text
    character(kind=c_char), pointer :: characters(:)

    call c_f_pointer(string, characters, [len(text)])
    text = transfer(characters, text)
  end function

  function workspace_size_32(n, m) result(workspace_size)
    integer(c_int32_t), intent(in) :: n, m
    integer(c_size_t) :: workspace_size

    workspace_size = denseqp_workspace_size(int(n, c_int64_t), int(m, c_int64_t))
  end function
end module
