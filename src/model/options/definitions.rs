//! The one definition of each option of a solve.
//!
//! ```text
//! /// Its meaning.
//! field: Type = default, Domain
//!     => (Key = slot, "Name", [spellings], interfaces);
//! ```
//!
//! - The meaning is also the help of Python and of the command, so it uses no terms of Rust.
//! - The slot is the option's place in saved settings, which callers store, so it never changes.
//! - In a spelling, capitals are what must be written, and a word without any may be left out. Of
//!   the options that a string fits, the one that takes the most words wins, and then the lowest slot.
//! - An option without the second line is for Rust alone.

/// Passes all definitions to the macro `$derive`. From them come `Options` with its defaults and
/// checks, the table of keywords, and the conversions of settings and of C's struct.
#[rustfmt::skip]
macro_rules! with_definitions { ($derive:ident) => { $derive! {
    /// Which methods may be used: `auto`, the default, tries faster ones before the primal method, and
    /// `primal` runs that alone.
    method: Method = Method::Auto, Choice(&[("Auto", 0), ("Primal", 1)])
        => (Method = 18, "Method", ["MEthod"], ALL);

    /// The largest absolute violation that counts as feasible. At least 2^-53; default 1.05e-8.
    feasibility_tolerance: f64 = SQRT_UNIT_ROUNDOFF, Tolerance
        => (FeasibilityTolerance = 6, "Feasibility Tolerance", ["Feasibility tolerance"], ALL);

    /// The largest absolute error in an element of the gradient's balance at an optimum, which
    /// includes a multiplier of the wrong sign. At least 2^-53; default 1.05e-8.
    optimality_tolerance: f64 = SQRT_UNIT_ROUNDOFF, Tolerance
        => (OptimalityTolerance = 7, "Optimality Tolerance", ["Optimality tolerance"], NATIVE | QP | LP);

    /// A pivot of the reduced Hessian below this fraction of the largest ends its positive
    /// definite part. It also sets the numerical rank of a factor. Positive; default 1.11e-14.
    rank_tolerance: f64 = 100.0 * UNIT_ROUNDOFF, Positive
        => (RankTolerance = 17, "Rank Tolerance", ["Rank tolerance"], NATIVE | QP | LS);

    /// A cold start holds the constraints within `crash_tolerance * (1 + |bound|)` of a bound.
    /// From 0 to 1; default 0.01.
    crash_tolerance: f64 = 0.01, Fraction
        => (CrashTolerance = 2, "Crash Tolerance", ["CRash tolerance"], ALL);

    /// A bound of this magnitude or more is no bound. Positive; default 1e20.
    infinite_bound: f64 = 1e20, Positive
        => (InfiniteBound = 9, "Infinite Bound Size", ["INfinite Bound size"], ALL);

    /// A longer step means that the problem is unbounded. Positive; the default is the larger of
    /// `infinite_bound` and 1e20.
    infinite_step: Option<f64> = None, Positive
        => (InfiniteStep = 10, "Infinite Step Size", ["INfinite Step size"], ALL);

    /// The limit on iterations before a feasible point. The default is `max(50, 5(n + rows))`, and 20
    /// times that unless `method` is `primal`.
    feasibility_iteration_limit: Option<usize> = None, Count
        => (FeasibilityIterationLimit = 4, "Feasibility Phase Iteration Limit",
            ["Feasibility Phase iterations iters itns limit", "Feasibility Iterations limit"], ALL);

    /// The limit on all other iterations, with the same default.
    optimality_iteration_limit: Option<usize> = None, Count
        => (OptimalityIterationLimit = 5, "Optimality Phase Iteration Limit",
            ["Optimality Phase iterations iters itns limit", "Optimality Iterations limit",
             "ITerations limit", "ITers limit", "ITns limit"], ALL);

    /// A limit on the iterations of both phases together. The default is none.
    total_iteration_limit: Option<usize> = None, Count;

    /// A limit on the seconds that elapse, which holds in the setup too. The default is none.
    time_limit: Option<Duration> = None, NonNegative
        => (TimeLimit = 19, "Time Limit", ["Time limit"], NATIVE);

    /// Iterations between tests of the working set's residuals. Positive; default 50.
    check_frequency: usize = 50, PositiveCount
        => (CheckFrequency = 0, "Check Frequency", ["CHeck frequency"], NATIVE | QP | LP);

    /// The length of the first anti-cycling cycle. Positive; default 5;
    /// 9999999 or more turns anti-cycling off.
    expand_frequency: usize = 5, PositiveCount
        => (ExpandFrequency = 3, "Expand Frequency", ["EXpand frequency"], NATIVE | QP | LP);

    /// Whether an infeasible problem is solved on to the least sum of violations. Default no.
    minimum_sum_of_infeasibilities: bool = false, NO_OR_YES
        => (MinimumSum = 13, "Minimum Sum of Infeasibilities", ["MInimum sum of infeasibilities"],
            NATIVE | QP | LP);

    /// The largest order that the reduced Hessian may reach. Positive; the default is no limit.
    maximum_degrees_of_freedom: Option<usize> = None, PositiveCount
        => (MaximumDegreesOfFreedom = 12, "Maximum Degrees of Freedom",
            ["MAximum degrees of freedom"], NATIVE | QP);

    /// What the report shows: from 1 the final table, from 5
    /// the iterations instead, from 10 both, and from 20 every iterate too. Default 0, nothing.
    print_level: usize = 0, Count
        => (PrintLevel = 15, "Print Level", ["PRInt level"], ALL);

    /// Whether to read the clock for the solution's `solve_time`, which
    /// slows the smallest re-solves by several percent. Default no.
    measure_time: bool = false, NO_OR_YES
        => (MeasureTime = 21, "Measure Time", ["MEAsure time"], NATIVE);

    /// Negative eigenvalues of `H` down to this fraction of its largest element count as none: a convex matrix
    /// takes its place, whose elements differ by no more. 1e-6 suits data in single precision. Any
    /// positive value also settles the solution's `is_global`. From 0 to 1; default 0.
    convexity_tolerance: f64 = 0.0, Fraction
        => (ConvexityTolerance = 24, "Convexity Tolerance", ["CONvexity tolerance"], NATIVE);
} } }

pub(crate) use with_definitions;
