//! Every tolerance that is not an option, each with its *scale*, the quantity that it is a share of,
//! and its reason. The *terms* of a sum are the sum of the magnitudes that went into it. Figures that
//! only trade one kind of work for another stand with their methods. For one that no property needs,
//! `tests/solver/tolerances.rs` has a case.

use crate::model::{Options, Problem, UNIT_ROUNDOFF as EPS};

// Rounding error. The scale is the terms.

/// What a method expects in a sum: a few roundings of each term.
pub const NOISE: f64 = 16.0 * EPS;
/// What the final check allows in a row's value, beyond the tolerance. It is above [`NOISE`], so that
/// what a method accepts is not refused for the order of a sum.
pub const PRIMAL_ROUNDING: f64 = 4.0 * NOISE;
/// The most of that which a method takes, where constraints agree to no less.
pub const MOST_ROUNDING: f64 = PRIMAL_ROUNDING - NOISE;
/// What may be in a slope, a multiplier, or the sums that cancel in a proof. It is larger, since `c`
/// and `H` are most often sums that the caller has rounded.
pub const DUAL_ROUNDING: f64 = 32.0 * NOISE;
/// A curvature below this is no rounding error of the data, but that of a direction, squared.
pub const CERTAIN_FLATNESS: f64 = 4.0 * DUAL_ROUNDING * DUAL_ROUNDING;
/// The least slope that proves a ray, where the curvature is zero to rounding error and where it is
/// certainly so. Forming `F'F` can leave a slope of about `√NOISE`.
pub const PROVING_SLOPES: [f64; 2] = [1e-5, 1e-7];

/// Whether `lower` is above `upper` by rounding error alone, so that they stand for an equality at `lower`. The final
/// check allows that much. Bounds on either side of zero have cancelled, and are taken to have had terms of one.
#[inline]
pub fn barely_cross((lower, upper): (f64, f64), problem: &Problem, options: &Options) -> bool {
    let allowance = || match lower >= 0.0 && upper <= 0.0 {
        true => NOISE.min(options.feasibility_tolerance / 2.0),
        false => NOISE * lower.abs().min(upper.abs()),
    };
    lower > upper && !problem.is_strict && lower - upper <= allowance()
}

// The final check.

/// Of a proof's largest element: the others below each of these are left out, one after another,
/// since a method cannot tell them from rounding error.
pub const PROOF_PRUNINGS: [f64; 4] = [NOISE, 0.0, 1e-12, 1e-9];
/// Of the objective: the rounding error beyond which it is summed again in twice the precision.
pub const OBJECTIVE_ROUNDING: f64 = 1e-10;
/// Of the objective: what the constraints' rounding errors may be worth at a minimum. With more, the
/// point is a minimizer of another problem.
pub const EXCUSED_WORTH: f64 = 1e-4;
/// Of a target's sum of squares: what the rounding error of `x` may leave unfitted, where the
/// objective is too near zero to be a scale.
pub const EXACT_FIT: f64 = 1e-10;
/// Of the feasibility tolerance: a variable that is outside a bound by less is put on it, since
/// callers take roots and logarithms of it. More would disturb the rows.
pub const CLIPPED_SHARE: f64 = 1e-6;

/// A difference in the objective that is too small to count against an answer. A point within the
/// default tolerances can be 1e-7 off.
pub fn objective_leeway(options: &Options, objective: f64) -> f64 {
    options.optimality_tolerance.max(1e-7) * (1.0 + objective.abs())
}

/// Of the largest terms: the residuals at which a derivative needs no more refinement.
pub const DERIVATIVE_ERROR: f64 = 1e-13;

// Curvature.

/// Of a direction's length: its error from orthogonal factors, which shows as false curvature.
pub const DIRECTION_ERROR: f64 = 128.0 * EPS;
/// The most that nearly dependent rows are taken to raise that to, lest true curvature be lost.
pub const WORST_DIRECTION_ERROR: f64 = 1e-9;
/// Of the size of `H`: a smaller pivot may be amplified rounding error. A blocked factorization ends
/// there, and the direction is examined alone.
pub const DOUBTFUL_PIVOT: f64 = 1e-11;
/// Of its element of `H`: a Cholesky factorization without pivoting can pass a singular matrix, but
/// only with a pivot this many times smaller.
pub const SUSPECT_GROWTH: f64 = 1e5;
/// The largest condition of `F'F` at which refinement still repairs the dual method's inverse.
pub const FACTOR_CONDITION: f64 = 1e9;
/// Of the size of `H`: the least curvature at which the `R` of a factor can grow a row at a time. The
/// seminormal equations lose all digits near the unit roundoff.
pub const SEMINORMAL_CURVATURE: f64 = 1e-13;
/// Of the size of `H`: it counts as convex if adding this to its diagonal makes it definite. That
/// covers the rounding error of a Gram matrix.
pub const CONVEXITY_SHIFT: f64 = 1e-12;
/// Of the size of `H`: a ray with less negative curvature may owe it to data in single precision.
pub const SLIGHT_CURVATURE: f64 = 1e-5;
/// Of the curvature with a stiff row: if less is left without it, that is measured, and not found by subtraction.
pub const CANCELLED_GROWTH: f64 = 1e-2;
/// Of its curvature before: a direction that has less once it is conjugate has suffered cancellation,
/// and is corrected again.
pub const CANCELLED_CURVATURE: f64 = 1e-4;
/// Of the size of a callback's `H`: one that differs from its transpose by more is refused. Less is
/// left to the final check, as the noise of a finite difference or of single precision.
pub const ASYMMETRY: f64 = 1e-5;

/// Of its terms: the curvature of a factor at which its rank is cut. Below that a step fits noise, and
/// makes `x` so large that its rounding error spoils the fit. The margin is there because these
/// directions are no singular vectors, and must fit as well as an SVD truncated at the rank tolerance.
pub fn rank_cut(options: &Options) -> f64 {
    1e-9 * options.rank_tolerance.max(Options::DEFAULT.rank_tolerance)
}

// Angles. The scale is the lengths of the normals and directions.

/// The cosine below which a constraint cannot block a direction, and so the sine below which it
/// depends on the working set: the error of a direction.
pub const LEAST_PIVOT: f64 = 1e-12;
/// The sine below which a row of a cold start is left out, as it has no reason to accept an
/// ill-conditioned working set.
pub const CRASH_DEPENDENCE: f64 = 1e-4;

// Feasibility. The scale is the feasibility tolerance, unless another is named.

/// The largest shift of a bound that makes a problem feasible. The rest is left for the steps.
pub const MOST_SHIFT: f64 = 0.99;
/// A contradiction that would take this much to close is no rounding error.
pub const PLAIN_GAP: f64 = 0.1;
/// Errors in `x` are judged as if it were at least this long, so that they do not vanish with it.
pub const RESOLVED_TOLERANCES: f64 = 1e6;
/// Of `x`, in our own units: a violation that changes the answer, even within the tolerance.
pub const NOTABLE_VIOLATION: f64 = 1e-7;
/// Of the gradient: between resets, a smaller multiplier may be the error of its updates.
pub const DRIFT: f64 = 1e-11;

/// Whether the error left after a `correction` is below the rounding error of an `x` of this `size`,
/// if refinement gains at least a quarter of the digits (`accurately`) or half of them at each step.
pub fn is_converged(correction: f64, size: f64, accurately: bool) -> bool {
    let half_digits = f64::EPSILON.sqrt();
    correction <= size * if accurately { half_digits * half_digits.sqrt() } else { half_digits }
}

// Sizes of `x`, in our own units unless another scale is named.

/// From here on, rounding error is about as large as the default tolerances, and may hide a slope
/// or a contradiction.
pub const DIVERGENCE: f64 = 1e7;
/// Of the start: a point that is no further out is as large as the caller expects.
pub const BEYOND_START: f64 = 1e3;
/// From a start this large, a smaller one may give an answer with more correct digits.
pub const FAR_START: f64 = 1e4;
/// In the caller's units, such a number means "no bound", so a warm start does not jump to it.
pub const HUGE_BOUND: f64 = 1e8;
/// Where a dual method imagines a missing bound: far, but short of [`DIVERGENCE`].
pub const DISTANT_BOUND: f64 = 1e6;

// Scaling. Each is a ratio of sizes; below it, a pass over the matrices would gain nothing.

/// Of the largest column to another, from which the variables are scaled.
pub const COLUMN_IMBALANCE: f64 = 128.0;
/// Of the largest cost to another, from which a callback is asked for its whole diagonal.
pub const COST_IMBALANCE: f64 = 1e6;
/// Of a row's norm to one, either way, from which the rows are scaled.
pub const ROW_IMBALANCE: f64 = 1024.0;
/// The same for the objective, which matters only because squares overflow.
pub const OBJECTIVE_IMBALANCE: f64 = 1e20;
/// Of the largest new scale to the least, after a failed check. More would trust noise.
pub const SKEEL_RANGE: f64 = 1e6;

// Presolve.

/// Of one plus the two sides: a row that misses its bound by more is examined alone.
pub const PLAIN_CONFLICT: f64 = 1e-5;
/// Of the largest element of its row: a slack with a smaller one would magnify that row's errors.
pub const SLACK_PIVOT: f64 = 1e-3;

// The fast methods. The scale is the size of `x`, or of the gradient's terms, unless another is named.

/// What they ignore at first, and after each refinement: the errors of an explicit inverse.
pub const FAST_RESOLUTIONS: [f64; 3] = [1e-10, 1e-13, NOISE];
/// The errors at which they may stop, likewise: those that the primal method would have. From the
/// second refinement on, they can expect no better.
pub const CONVERGED_ERRORS: [f64; 3] = [2e-13, 2e-13, 1e-11];
/// Of the caller's tolerances: a residual below this is not worth refining.
pub const CONVERGED_SHARE: f64 = 1e-3;
/// The same for the duality gap, which is a sum over all the residuals.
pub const CONVERGED_GAP: f64 = 0.1;
/// Of its typical size: a smaller element of a tableau is what cancellation left of zero.
pub const TABLEAU_DEPENDENCE: f64 = 1e-11;
/// What is smaller might be the tableau's error alone. Such a multiplier or curvature is left to the
/// primal method, such a rate blocks no step, and such a pivot is not taken unless a step needs it.
pub const CLEARLY_POSITIVE: f64 = 1e-9;
/// Of its typical size: a smaller pivot would cost too many digits, and is taken together with another.
pub const STABLE_PIVOT: f64 = 1e-5;
/// Of its element of `H`: where `H` is nearly singular, a variable with a smaller Cholesky pivot counts
/// as flat. That bounds the condition of the tableau.
pub const FLAT_PIVOT: f64 = 1e-4;
/// Of what the tolerances could close: a narrower gap in a certificate is left to the primal method.
pub const PLAIN_CONTRADICTION: f64 = 10.0;
/// Of what `x` now calls for: a coarser resolution, from a far start, is renewed before the check.
pub const STALE_RESOLUTION: f64 = 1e3;
/// The least multiplier that the simplex method leaves an inequality, until it is optimal: well above
/// what it ignores, and below the multipliers that decide most problems.
pub const PERTURBATION: f64 = 1e-8;
/// Of an earlier point's violation: a dual method that ends with more has broken down.
pub const BREAKDOWN: f64 = 100.0;
/// A round that moves `x` by less, beyond the feasibility tolerance, has only corrected it, and is
/// not an iteration.
pub const LEAST_MOVE: f64 = 1e-9;
/// Of the objective: a feasible start that is no further above a dual method's bound is all but optimal.
pub const CLOSED_GAP: f64 = 1e-6;
/// A first round that moves `x` by less may have moved it by an ill-conditioned inverse alone.
pub const SLIGHT_MOVE: f64 = 1e-4;

/// The share of the gradient that a round's multipliers may leave unbalanced, and still be reported.
pub const SHOWN_IMBALANCE: f64 = 1e-7;
