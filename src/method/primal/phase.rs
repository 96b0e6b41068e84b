//! What is being minimized, and how far that has come.
//!
//! ```text
//!                 no violation is left
//!   Feasibility ------------------------> Optimality(Unsettled) <--> Optimality(Minimized)
//!        |      <------------------------          ^                          |
//!        |        a reset finds one                |                          | a correction
//!        v                                         |                          v is blocked
//!     Elastic                                      +---- a step ---- Optimality(Improvable)
//! ```

use crate::model;
use crate::state::{Instance, Penalty};

/// Where a run stops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    FeasiblePoint,
    Minimizer,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// Phase 1, which minimizes the sum of violations and keeps what is satisfied.
    Feasibility,
    /// The same once the problem has proved infeasible: any constraint may be violated.
    Elastic,
    /// Phase 2, which minimizes the objective.
    Optimality(Subspace),
}

/// What is known of the objective over the curved directions `Z_R`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subspace {
    /// The reduced gradient tells whether a Newton step is due.
    Unsettled,
    /// `x` minimizes it.
    Minimized,
    /// Refinement has shown that a Newton step gains, however small the reduced gradient.
    Improvable,
}

/// Which constraints may be violated, and at what [`Penalty`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prices {
    /// None that is satisfied. The soft rows are ignored.
    Restoring,
    /// Every hard one, at one for each unit of the caller's.
    Elastic,
    /// The soft rows, at their weights.
    Callers,
}

impl Prices {
    #[inline(always)]
    pub fn of(self, instance: &Instance, j: usize) -> Option<Penalty> {
        match (self, instance.penalty(j)) {
            (Self::Callers, penalty) => penalty,
            (_, Some(_)) => Some(Penalty::NONE),
            (Self::Elastic, None) => Some(Penalty { linear: instance.scale[j], quadratic: 0.0 }),
            (Self::Restoring, None) => None,
        }
    }

    /// Whether a step may take any constraint from one piece to another.
    pub fn allow_crossing(self, instance: &Instance) -> bool {
        self == Self::Elastic || (self == Self::Callers && instance.has_soft_rows())
    }
}

impl Phase {
    pub fn is_optimality(self) -> bool {
        matches!(self, Self::Optimality(_))
    }

    /// The phase that the limits and the observer know.
    pub fn public(self) -> model::Phase {
        if self.is_optimality() { model::Phase::Optimality } else { model::Phase::Feasibility }
    }

    /// Forgets `knowledge` of the subspace, if that is what is known. False if it was not.
    pub fn forget(&mut self, knowledge: Subspace) -> bool {
        let was_known = *self == Self::Optimality(knowledge);
        if was_known {
            *self = Self::Optimality(Subspace::Unsettled);
        }
        was_known
    }
}
