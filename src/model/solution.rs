//! What a solve returns.

use std::ffi::CStr;
use std::fmt;
use std::time::Duration;

use super::methods::Methods;

/// How a solve ended. Every status comes with a point.
///
/// The first five are *verdicts*, which are checked on the caller's own data. Each residual in that
/// check is allowed its tolerance, and the rounding error of its own terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A strong local minimizer, global if the problem is convex. With no objective, a feasible point.
    Optimal,
    /// The problem is convex, and this is one of many global minimizers.
    WeakMinimum,
    /// The problem is not convex; the first-order conditions hold but the sufficient ones do not.
    DeadPoint,
    /// The objective falls without limit along [`Solution::ray`].
    Unbounded,
    /// No point is feasible, as [`Solution::certificate`] proves.
    Infeasible,
    /// No verdict passed the final check. The point is the best that the solve has seen.
    Inaccurate,
    /// An iteration limit was reached; [`Solution::feasible`] tells in which phase.
    IterationLimit,
    /// The reduced Hessian would outgrow `maximum_degrees_of_freedom`.
    DegreesOfFreedomLimit,
    /// The time limit was reached.
    TimeLimit,
    /// The observer or the Hessian's callback asked to stop.
    Stopped,
}

impl Status {
    /// Whether the point passed the first-order optimality conditions.
    pub fn is_solved(self) -> bool {
        matches!(self, Self::Optimal | Self::WeakMinimum | Self::DeadPoint)
    }

    /// The number that stands for this status in C, Fortran and Python.
    pub const fn code(self) -> i32 {
        self as i32
    }

    /// The status with this [`code`](Self::code), if there is one.
    pub fn from_code(code: i32) -> Option<Self> {
        use Status::*;
        #[rustfmt::skip]
        let all = [
            Optimal, WeakMinimum, DeadPoint, Unbounded, Infeasible, Inaccurate, IterationLimit,
            DegreesOfFreedomLimit, TimeLimit, Stopped,
        ];
        all.into_iter().find(|status| status.code() == code)
    }

    /// Its name in Python and in JSON, such as `weak_minimum`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::WeakMinimum => "weak_minimum",
            Self::DeadPoint => "dead_point",
            Self::Unbounded => "unbounded",
            Self::Infeasible => "infeasible",
            Self::Inaccurate => "inaccurate",
            Self::IterationLimit => "iteration_limit",
            Self::DegreesOfFreedomLimit => "degrees_of_freedom_limit",
            Self::TimeLimit => "time_limit",
            Self::Stopped => "stopped",
        }
    }

    /// The description, as C too can take it.
    pub(crate) fn text(self) -> &'static CStr {
        match self {
            Self::Optimal => c"optimal",
            Self::WeakMinimum => c"optimal, but not unique",
            Self::DeadPoint => c"dead point: stationary, but perhaps no minimizer",
            Self::Unbounded => c"unbounded",
            Self::Infeasible => c"infeasible",
            Self::Inaccurate => c"the requested accuracy could not be reached",
            Self::IterationLimit => c"iteration limit reached",
            Self::DegreesOfFreedomLimit => c"limit on the degrees of freedom reached",
            Self::TimeLimit => c"time limit reached",
            Self::Stopped => c"stopped by a callback",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text().to_string_lossy())
    }
}

/// Where a bound or a row stands.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::NoUninit, bytemuck::CheckedBitPattern,
)]
#[repr(u8)]
pub enum ConstraintState {
    /// Satisfied and not in the working set, though it may lie on a bound.
    #[default]
    Inactive,
    /// In the working set at its lower bound.
    AtLower,
    /// In the working set at its upper bound.
    AtUpper,
    /// In the working set as an equality.
    Equality,
    /// A variable fixed where it stands, at a weak minimum or a dead point.
    TemporarilyFixed,
    /// Below its lower bound by more than the feasibility tolerance; or a soft row that is charged for
    /// being below, by however little.
    BelowLower,
    /// Above its upper bound, likewise.
    AboveUpper,
}

impl ConstraintState {
    /// Whether the constraint is in the working set, on one of its bounds.
    pub fn is_active(self) -> bool {
        matches!(self, Self::AtLower | Self::AtUpper | Self::Equality)
    }

    /// The number that stands for this state in C, Fortran and Python.
    pub const fn code(self) -> i32 {
        match self {
            Self::BelowLower => -2,
            Self::AboveUpper => -1,
            other => other as i32,
        }
    }

    /// The state with this [`code`](Self::code), if there is one.
    pub fn from_code(code: i32) -> Option<Self> {
        use ConstraintState::*;
        [BelowLower, AboveUpper, Inactive, AtLower, AtUpper, Equality, TemporarilyFixed]
            .into_iter()
            .find(|state| state.code() == code)
    }
}

/// The outcome of a solve, borrowed from its workspace.
///
/// With `C` for the identity stacked on `A`, vectors of length `n + rows` follow the rows of `C`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Solution<'w> {
    /// How the solve ended.
    pub status: Status,
    /// The answer or, without a verdict, the best point.
    pub x: &'w [f64],
    /// `A x`.
    pub ax: &'w [f64],
    /// `y` with `gradient = C'y`: at an optimum, at least zero on a lower bound and at most zero on
    /// an upper one. A soft row's is at most `l1` in magnitude, or `l1 + l2·v` if it is violated by `v`; the
    /// gradient leaves the penalties out. Where `x` is infeasible, it is that of the sum of violations.
    pub multipliers: &'w [f64],
    /// The state of each bound and row.
    pub states: &'w [ConstraintState],
    /// The objective at `x`, feasible or not, with the penalties of the soft rows. NaN if the Hessian's
    /// callback stopped the solve before it was known.
    pub objective: f64,
    /// Whether `x` is feasible to within the tolerance. Here and in the next two, soft rows do not count.
    pub feasible: bool,
    /// The sum of the violations that exceed the tolerance.
    pub infeasibility: f64,
    /// The largest violation of a bound or row.
    pub primal_residual: f64,
    /// The largest element of `|gradient - C'y|`, or of a multiplier with the wrong sign.
    pub dual_residual: f64,
    /// The iterations of all phases and methods.
    pub iterations: usize,
    /// The methods that ran.
    pub methods: Methods,
    /// The time that elapsed, callbacks included, if [`measure_time`](crate::Options::measure_time)
    /// asks for it.
    pub solve_time: Option<Duration>,
    /// For [`Status::Infeasible`], `y` with `C'y = 0` whose positive elements times their lower
    /// bounds and negative elements times their upper bounds have a positive sum.
    pub certificate: Option<&'w [f64]>,
    /// For [`Status::Unbounded`], a direction from `x` that stays feasible while the objective falls.
    pub ray: Option<&'w [f64]>,
    /// If the problem has [weights](crate::Problem::row_l1), by how much each row is violated. That is
    /// zero unless its state is [`ConstraintState::BelowLower`] or [`ConstraintState::AboveUpper`].
    pub violations: Option<&'w [f64]>,
    /// Whether `x` is known to be a global minimizer, since the solve has found the problem to be convex. Not
    /// every method needs to; a positive [`convexity_tolerance`](crate::Options::convexity_tolerance) has that settled.
    pub is_global: bool,
    /// If the ray has a negative curvature so slight that rounding `H` may have caused it: that along a unit
    /// direction, over the largest element of `H`.
    pub slight_curvature: Option<f64>,
}

impl Solution<'_> {
    /// The status in words, with advice if there is any.
    pub fn message(&self) -> impl fmt::Display + use<> {
        Message(self.status, self.slight_curvature)
    }
}

/// The convexity tolerance that suits a Gram matrix of `f32`.
const SINGLE_PRECISION: f64 = 1e-6;

struct Message(Status, Option<f64>);

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(status, Some(curvature)) = self else { return self.0.fmt(f) };
        // The ray need not be the direction of the least eigenvalue.
        let advised = (-10.0 * curvature).max(SINGLE_PRECISION);
        write!(
            f,
            "{status}, but the ray's curvature is only {curvature:.1e} times the largest element of H; \
             if H is convex but for rounding, set convexity_tolerance to {advised:.0e} or more"
        )
    }
}
