//! Every tolerance that is not an option. Those in multiples of the unit roundoff are relative to
//! the *terms* of the quantity that they judge: the sum of the magnitudes that went into it.

use crate::model::{Options, UNIT_ROUNDOFF as EPS};

/// The rounding error that a method expects in a sum.
pub const NOISE: f64 = 16.0 * EPS;
/// The rounding error that the final check allows in a row's value, beyond the tolerance. It is
/// above [`NOISE`], so that what a method accepts is not refused for the order of a sum.
pub const PRIMAL_ROUNDING: f64 = 4.0 * NOISE;
/// The most of that which a method takes, where constraints agree to no less.
pub const MOST_ROUNDING: f64 = PRIMAL_ROUNDING - NOISE;
/// A slope below this may be rounding error in the caller's own data, so the direction is level.
pub const LEVEL_SLOPE: f64 = 32.0 * NOISE;
/// The rounding error that the final check allows in a multiplier or a dual residual.
pub const DUAL_ROUNDING: f64 = 32.0 * NOISE;
/// The same in the sums that cancel in a certificate or a ray.
pub const PROOF_ROUNDING: f64 = DUAL_ROUNDING;
/// The shares of a proof's largest element below which the others are left out, in turn.
pub const PROOF_PRUNINGS: [f64; 4] = [NOISE, 0.0, 1e-12, 1e-9];
/// A curvature below this share of its terms is no rounding error of the data: it is zero.
pub const CERTAIN_FLATNESS: f64 = 4.0 * PROOF_ROUNDING * PROOF_ROUNDING;
/// The share of its terms from which a slope proves a ray, where the curvature is zero to rounding
/// error and where it is certainly so. Forming `F'F` can leave a slope of about `√NOISE`.
pub const PROVING_SLOPES: [f64; 2] = [1e-5, 1e-7];
/// The relative rounding error that a reported objective may have.
pub const OBJECTIVE_ROUNDING: f64 = 1e-10;
/// The share of the objective that the constraints' rounding errors may be worth, at a minimum.
pub const EXCUSED_WORTH: f64 = 1e-4;
/// The share of a target's sum of squares that the rounding error of `x` may leave unfitted.
pub const EXACT_FIT: f64 = 1e-10;

/// A difference in the objective that is too small to hold against an answer.
pub fn objective_leeway(options: &Options, objective: f64) -> f64 {
    const LEAST_SHARE: f64 = 1e-7;
    options.optimality_tolerance.max(LEAST_SHARE) * (1.0 + objective.abs())
}

/// The relative error of a computed direction, which shows as false curvature.
pub const DIRECTION_ERROR: f64 = 128.0 * EPS;
/// The most that nearly dependent rows are taken to raise that error to.
pub const WORST_DIRECTION_ERROR: f64 = 1e-9;
/// A pivot of the reduced Hessian below this fraction of `H` may be amplified rounding error. Its
/// direction is left out of a blocked factorization, and examined alone.
pub const DOUBTFUL_PIVOT: f64 = 1e-11;
/// The share of its terms below which a factor's curvature is *faint*. Where it fits noise, a step
/// along such a direction makes `x` so large that its rounding error spoils the fit.
///
/// The margin below the rank tolerance is there because these directions are no singular vectors,
/// and the fit must still be as good as that of an SVD which is truncated at the tolerance.
pub fn rank_cut(options: &Options) -> f64 {
    const MARGIN: f64 = 1e-9;
    MARGIN * options.rank_tolerance.max(Options::DEFAULT.rank_tolerance)
}
/// How much further down that cut goes, each time that a slope beyond it must be followed.
pub const RANK_CUT_STEP: f64 = 1e-2;
/// The least curvature, over the size of `H`, at which the `R` of a factor can grow a row at a time.
pub const SEMINORMAL_CURVATURE: f64 = 1e-13;
/// `H` counts as convex if adding this fraction of its size to the diagonal makes it definite.
pub const CONVEXITY_SHIFT: f64 = 1e-12;

/// The cosine between a normal and a direction below which the constraint cannot block it.
pub const LEAST_PIVOT: f64 = 1e-12;
/// The sine below which a row given to a warm start depends on those before it.
pub const WARM_DEPENDENCE: f64 = 1e-11;
/// The same for a cold start, which has no reason to accept an ill-conditioned working set.
pub const CRASH_DEPENDENCE: f64 = 1e-4;
/// The cosine up to which a ray may lean on a constraint.
pub const RAY_LEANING: f64 = 1e-9;

/// A free variable that strays past a bound by less than this share of the feasibility tolerance
/// is put on the bound, since callers take roots and logarithms of it.
pub const CLIPPED_SHARE: f64 = 1e-6;
/// Callers write "no bound" as a number from this magnitude on, so a warm start does not jump to it.
pub const HUGE_BOUND: f64 = 1e8;

/// Variables are scaled when one column is this much smaller than the largest.
pub const COLUMN_IMBALANCE: f64 = 128.0;
/// A callback is asked for its diagonal, to choose scales by, when a cost is this much smaller.
pub const COST_IMBALANCE: f64 = 1e6;
/// Rows are scaled when a norm is this far from one.
pub const ROW_IMBALANCE: f64 = 1024.0;
/// The objective is scaled when its size is this far from one, long before squares overflow.
pub const OBJECTIVE_IMBALANCE: f64 = 1e20;
/// New scales after a failed check differ by about this much at most, and are not worth having if
/// they differ by less than the other.
pub const SKEEL_RANGE: f64 = 1e6;
pub const LEAST_SKEEL_RANGE: f64 = 4.0;
/// A callback whose `H` differs from its transpose by this fraction of its size is refused. Less
/// is left to the final check, as the noise of a finite difference or of single precision.
pub const ASYMMETRY: f64 = 1e-5;
/// A Newton step whose exact line search differs from one by more than this has not arrived.
pub const NEWTON_MISMATCH: f64 = 1e-3;
/// A direction whose curvature falls below this fraction when it is made conjugate is corrected again.
pub const CANCELLED_CURVATURE: f64 = 1e-4;
/// Between resets, a multiplier below this fraction of the gradient may be accumulated error.
pub const DRIFT: f64 = 1e-11;
/// The largest share of its tolerance by which a bound is shifted to make a problem feasible.
pub const MOST_SHIFT: f64 = 0.99;
/// A contradiction that would take this share of its tolerances to close is no rounding error.
pub const PLAIN_GAP: f64 = 0.1;
/// A violation of this share of `x`, in our own units, is worth removing even within the tolerance.
pub const NOTABLE_VIOLATION: f64 = 1e-7;
/// A violation of so many tolerances is no rounding error of a step.
pub const GROSS_VIOLATION: f64 = 1e4;
/// Rounding error in `x` is judged as if `x` were at least this many feasibility tolerances long.
pub const RESOLVED_TOLERANCES: f64 = 1e6;
/// From this size of `x`, slopes and contradictions may be lost in rounding error. A point is astray
/// if it is also so many times further out than the start.
pub const DIVERGENCE: f64 = 1e7;
pub const BEYOND_START: f64 = 1e3;
/// From this size of a start, a smaller one may give a sharper answer.
pub const FAR_START: f64 = 1e4;

// The fast methods. Their errors are relative to the size of `x`, or of the gradient's terms.

/// What they overlook at first, and after each refinement.
pub const FAST_RESOLUTIONS: [f64; 3] = [1e-10, 1e-13, NOISE];
/// The errors at which they may stop, likewise. The last refinement can do no better.
pub const CONVERGED_ERRORS: [f64; 3] = [2e-13, 2e-13, 1e-11];
/// The share of the tolerances that their residuals may use, while a refinement is left.
pub const CONVERGED_SHARE: f64 = 1e-3;
/// The rate, relative to that of the driven quantity, below which a slot cannot block a step.
pub const FAST_PIVOT: f64 = 1e-9;
/// A tableau's element below this fraction of its typical size is zero.
pub const TABLEAU_DEPENDENCE: f64 = 1e-11;
/// The same for a pivot that no ratio test has chosen, and for one that has a better partner.
pub const FORCED_PIVOT: f64 = 1e-8;
/// A smaller multiplier, or curvature, might be zero. The primal method decides.
pub const CLEAR_MULTIPLIER: f64 = 1e-9;
pub const CLEAR_CURVATURE: f64 = 1e-9;
/// A Cholesky factorization without pivoting can pass a singular matrix, but only with a pivot
/// this much smaller than its element.
pub const SUSPECT_GROWTH: f64 = 1e5;
/// The largest condition of `F'F` at which a factor `F` serves the dual method.
pub const FACTOR_CONDITION: f64 = 1e9;
/// A point that is so many times less feasible than an earlier one shows a breakdown.
pub const BREAKDOWN: f64 = 100.0;
/// How far away a missing bound is imagined.
pub const DISTANT_BOUND: f64 = 1e6;
/// A round that moves `x` by less, beyond the feasibility tolerance, is not an iteration.
pub const LEAST_MOVE: f64 = 1e-9;
/// A first round that moves `x` by less may have moved it by rounding error alone.
pub const SLIGHT_MOVE: f64 = 1e-4;

/// Whether the error left after a `correction` is below the rounding error of an `x` of this `size`,
/// if refinement gains at least a quarter of the digits (`accurately`) or half of them at each step.
pub fn is_converged(correction: f64, size: f64, accurately: bool) -> bool {
    let half_digits = f64::EPSILON.sqrt();
    correction <= size * if accurately { half_digits * half_digits.sqrt() } else { half_digits }
}
