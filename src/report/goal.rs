//! How messages name a problem and the end of its solve.

use crate::model::Status;

/// The class of a problem, as messages name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Feasible,
    Linear,
    Quadratic,
    LeastSquares,
}

impl Goal {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Feasible => "FP",
            Self::Linear => "LP",
            Self::Quadratic => "QP",
            Self::LeastSquares => "LS",
        }
    }

    /// How a solve ended, in a sentence.
    pub(crate) fn verdict(self, status: Status) -> &'static str {
        match (status, self) {
            (Status::Optimal, Self::Feasible) => "Feasible point found.",
            (Status::Optimal, Self::Linear) => "Optimal LP solution.",
            (Status::Optimal, Self::Quadratic) => "Optimal QP solution.",
            (Status::Optimal, Self::LeastSquares) => "Optimal LS solution.",
            (Status::WeakMinimum, _) => "Optimal solution is not unique.",
            (Status::DeadPoint, _) => "Iterations terminated at a dead point.",
            (Status::Unbounded, Self::Linear) => "LP solution is unbounded.",
            (Status::Unbounded, Self::LeastSquares) => "LS solution is unbounded.",
            (Status::Unbounded, _) => "QP solution is unbounded.",
            (Status::Infeasible, _) => "No feasible point for the linear constraints.",
            (Status::Inaccurate, _) => {
                "Cannot satisfy the working set constraints to the accuracy requested."
            }
            (Status::IterationLimit, _) => "Too many iterations.",
            (Status::DegreesOfFreedomLimit, _) => "Reduced Hessian exceeds assigned dimension.",
            (Status::TimeLimit, _) => "Time limit reached.",
            (Status::Stopped, _) => "Stopped by a callback.",
        }
    }
}
