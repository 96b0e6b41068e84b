//! The options, with their defaults and ranges.

use std::time::Duration;

use super::Error;

/// The relative rounding error of one operation, 2⁻⁵³.
pub(crate) const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;
const SQRT_UNIT_ROUNDOFF: f64 = 1.053_671_212_772_350_9e-8;

/// Which methods a solve may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Try a faster method first, and fall back on the primal one.
    #[default]
    Auto,
    /// The two-phase, inertia-controlling primal active-set method alone.
    Primal,
}

/// The options of a solve. Start from [`Options::default`], then assign fields or call
/// [`Options::set`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which methods may be used.
    pub method: Method,
    /// The largest absolute violation that counts as feasible. At least 2⁻⁵³; default 1.05e-8.
    pub feasibility_tolerance: f64,
    /// The largest absolute error in an element of the gradient's balance at an optimum, which
    /// includes a multiplier of the wrong sign. At least 2⁻⁵³; default 1.05e-8.
    pub optimality_tolerance: f64,
    /// A pivot of the reduced Hessian below this fraction of the largest ends its positive
    /// definite part. It also sets the numerical rank of a factor. Positive; default 1.11e-14.
    pub rank_tolerance: f64,
    /// A cold start holds the constraints within `crash_tolerance * (1 + |bound|)` of a bound.
    /// From 0 to 1; default 0.01.
    pub crash_tolerance: f64,
    /// A bound of this magnitude or more is no bound. Positive; default 1e20.
    pub infinite_bound: f64,
    /// A longer step means that the problem is unbounded. Positive; `None` is the larger of
    /// `infinite_bound` and 1e20.
    pub infinite_step: Option<f64>,
    /// The limit on iterations before a feasible point; `None` is `max(50, 5(n + rows))`, and 20
    /// times that under [`Method::Auto`].
    pub feasibility_iteration_limit: Option<usize>,
    /// The limit on all other iterations, likewise.
    pub optimality_iteration_limit: Option<usize>,
    /// A limit on the iterations of both phases together; `None` is no such limit.
    pub total_iteration_limit: Option<usize>,
    /// A limit on elapsed time, which holds in the setup too; `None` is no limit.
    pub time_limit: Option<Duration>,
    /// Iterations between tests of the working set's residuals. Positive; default 50.
    pub check_frequency: usize,
    /// The length of the first anti-cycling cycle. Positive; default 5;
    /// [`Options::NO_ANTI_CYCLING`] or more turns anti-cycling off.
    pub expand_frequency: usize,
    /// Whether an infeasible problem is solved on to the least sum of violations. Default no.
    pub minimum_sum_of_infeasibilities: bool,
    /// The largest order that the reduced Hessian may reach. Positive; `None` is no limit.
    pub maximum_degrees_of_freedom: Option<usize>,
    /// What goes to [`Callbacks::report`](crate::Callbacks::report): from 1 the final table, from 5
    /// the iterations instead, from 10 both, and from 20 every iterate too. Default 0, nothing.
    pub print_level: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Options {
    /// The defaults, as a constant.
    pub const DEFAULT: Self = Self {
        method: Method::Auto,
        feasibility_tolerance: SQRT_UNIT_ROUNDOFF,
        optimality_tolerance: SQRT_UNIT_ROUNDOFF,
        rank_tolerance: 100.0 * UNIT_ROUNDOFF,
        crash_tolerance: 0.01,
        infinite_bound: 1e20,
        infinite_step: None,
        feasibility_iteration_limit: None,
        optimality_iteration_limit: None,
        total_iteration_limit: None,
        time_limit: None,
        check_frequency: 50,
        expand_frequency: 5,
        minimum_sum_of_infeasibilities: false,
        maximum_degrees_of_freedom: None,
        print_level: 0,
    };

    /// The `expand_frequency` from which anti-cycling is off.
    pub const NO_ANTI_CYCLING: usize = 9_999_999;

    /// Each phase's default limit, for `constraints` bounds and rows together.
    pub(crate) fn default_iteration_limit(constraints: usize) -> usize {
        constraints.saturating_mul(5).max(50)
    }

    /// `infinite_step`, with its default worked out.
    pub(crate) fn step_limit(&self) -> f64 {
        self.infinite_step.unwrap_or(self.infinite_bound.max(Self::DEFAULT.infinite_bound))
    }

    /// Tests every value against its range, as a solve does first.
    ///
    /// # Errors
    /// [`Error::Option`] for the first value out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let require = |name, value: f64, holds: bool, range| {
            if holds { Ok(()) } else { Err(Error::Option { name, value, range }) }
        };
        let tolerance = |name, value: f64| {
            let holds = (UNIT_ROUNDOFF..f64::INFINITY).contains(&value);
            require(name, value, holds, "finite and at least 2^-53")
        };
        let positive = |name, value: f64| require(name, value, value > 0.0, "positive");
        tolerance("feasibility_tolerance", self.feasibility_tolerance)?;
        tolerance("optimality_tolerance", self.optimality_tolerance)?;
        positive("rank_tolerance", self.rank_tolerance)?;
        let crash = self.crash_tolerance;
        require("crash_tolerance", crash, (0.0..=1.0).contains(&crash), "from 0 to 1")?;
        positive("infinite_bound", self.infinite_bound)?;
        positive("infinite_step", self.infinite_step.unwrap_or(1.0))?;
        positive("check_frequency", self.check_frequency as f64)?;
        positive("expand_frequency", self.expand_frequency as f64)?;
        positive("maximum_degrees_of_freedom", self.maximum_degrees_of_freedom.unwrap_or(1) as f64)
    }
}
