//! The answers to rounding error. A *failure* is an event that exact arithmetic rules out: singular
//! factors, a point that they cannot put on its face, or a refinement that loses feasibility. A conflict
//! of constraints that agree to within their tolerances counts too. Each makes the method more careful:
//!
//! | failures | effect |
//! | --- | --- |
//! | 1 to 6 | each quarters the share of the tolerance that a step may use |
//! | 1 | a reset leaves alone the residuals that are rounding error |
//! | 3 | and also those that are within the tolerance |
//! | 32 | bounds that plainly conflict are shifted no more |
//! | 41 | the run ends as inaccurate |

use crate::model::ConstraintState as State;

const MOST_DAMPED: usize = 6;
const INEXACT_FROM: usize = 3;
const UNSHIFTED_FROM: usize = 32;
const MOST_FAILURES: usize = 40;
const MOST_RECLAIMS: usize = 8;
/// Refinements, beyond one for each variable, after which the slopes that keep turning up are taken
/// for rounding error.
const USEFUL_REFINEMENTS: usize = 30;

/// The residuals of the working set that a reset leaves, since correcting them has cost feasibility.
#[derive(Clone, Copy)]
pub enum Spared {
    Nothing,
    RoundingError,
    Tolerance,
}

#[derive(Default)]
pub struct Recovery {
    failures: usize,
    refinements: usize,
    ignored_rays: usize,
    reclaims: usize,
    /// The constraint that was dropped since the last step, and the state that it had.
    dropped: Option<(usize, State)>,
    is_zigzagging: bool,
}

impl Recovery {
    pub fn fail(&mut self) {
        self.failures += 1;
    }

    pub fn has_failed(&self) -> bool {
        self.failures > 0
    }

    /// Whether the run must end, after so many `iterations` of its own. Whatever limits the caller
    /// sets, a cycle that only rounding error sustains must not go on for ever.
    pub fn is_exhausted(&self, iterations: usize, constraints: usize) -> bool {
        self.failures > MOST_FAILURES
            || iterations.max(self.refinements) > 10_000 + 200 * constraints
            || self.ignored_rays > constraints
    }

    /// The less a step may overshoot, the less a reset moves `x`, and the less it can undo.
    pub fn damping(&self) -> f64 {
        0.25_f64.powi(self.failures.min(MOST_DAMPED) as i32)
    }

    pub fn spared(&self) -> Spared {
        match self.failures {
            0 => Spared::Nothing,
            1..INEXACT_FROM => Spared::RoundingError,
            _ => Spared::Tolerance,
        }
    }

    /// The share of the unused tolerance that a shift of the bounds takes. It grows, so that few
    /// shifts are needed.
    pub fn shift_share(&self) -> f64 {
        (1.0 - 0.8_f64.powi(self.failures as i32 + 1)) / 2.0
    }

    /// Two conflicts can undo each other's shifts for ever.
    pub fn shifts_in_vain(&self) -> bool {
        self.failures >= UNSHIFTED_FROM
    }

    pub fn note_refinement(&mut self) {
        self.refinements += 1;
    }

    pub fn refines_in_vain(&self, variables: usize) -> bool {
        self.refinements > USEFUL_REFINEMENTS + variables
    }

    /// Other steps can creep along such a ray for ever, so they are counted.
    pub fn note_ignored_ray(&mut self) {
        self.ignored_rays += 1;
    }

    /// Whether rows on their bounds may be taken back once more. Rounding error could release them for ever.
    pub fn may_reclaim(&self) -> bool {
        self.reclaims < MOST_RECLAIMS
    }

    pub fn note_reclaim(&mut self) {
        self.reclaims += 1;
    }

    pub fn note_drop(&mut self, constraint: usize, state: State) {
        self.dropped = Some((constraint, state));
    }

    /// Whether a step that has met `blocker` went back into the constraint that was dropped for it.
    /// That shows that `x` was not stationary.
    pub fn note_step(&mut self, blocker: Option<(usize, State)>, is_phase_two: bool) -> bool {
        let went_back = self.dropped.take().is_some_and(|dropped| Some(dropped) == blocker);
        if is_phase_two {
            self.is_zigzagging = went_back || (self.is_zigzagging && blocker.is_some());
        }
        went_back
    }

    /// From such a step until a full one, no reduced gradient is too small to follow.
    pub fn is_zigzagging(&self) -> bool {
        self.is_zigzagging
    }
}
