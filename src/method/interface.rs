//! What the solver knows of a method.

use crate::linalg::Arena;
use crate::model::Status;
use crate::state::{System, Task};
use crate::verify::Findings;

pub trait ActiveSetMethod {
    /// The doubles of memory that a run takes, with `n` variables and `m` rows. Zero if the method
    /// applies to no problem of those sizes.
    fn space(&self, n: usize, m: usize) -> usize;

    /// Whether it takes such a problem.
    fn applies(&self, facts: &Facts) -> bool;

    /// Solves the [`System`] of the point's working set with the factors that a run has left in `memory`, or with
    /// new ones unless they `are_kept`. False if it cannot.
    fn responds(&self, task: &mut Task, memory: Arena, system: &mut System, are_kept: bool)
    -> bool;

    /// Works from the task's point, and leaves its result there. `memory` keeps its factors.
    fn run(&self, task: &mut Task, memory: Arena, launch: Launch) -> Outcome;
}

/// What can be told of a problem before any method has run.
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    pub n: usize,
    pub m: usize,
    pub objective: Objective,
    /// Whether a Cholesky factorization has failed for this Hessian, in an earlier solve.
    pub is_known_singular: bool,
    /// Whether it stands in for the caller's, which is convex only to within a tolerance.
    pub is_convexified: bool,
    /// Whether `H` is too small beside `c` to matter within [`DISTANT_BOUND`](crate::tolerance::DISTANT_BOUND).
    pub is_nearly_linear: bool,
    /// Whether most variables have no curvature, and few are fixed by equalities.
    pub is_mostly_linear: bool,
    pub is_diagonal: bool,
    /// Whether rows are few, and many variables are likely to end on a bound.
    pub is_pressed: bool,
    /// Whether any row is soft, and whether any has a quadratic penalty.
    pub is_soft: bool,
    pub may_stiffen: bool,
    /// Whether the problem is all but free of kinks and hard inequalities, and has more violated rows than variables.
    pub is_smooth: bool,
}

/// The form of the objective: with a Hessian, that of the Hessian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    Constant,
    Linear,
    Array,
    Callback,
    Factor,
}

/// Where a run's first working set comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Launch {
    /// The method chooses.
    Cold,
    /// The same, and the memory is as this method left it for the same matrices. Only the dual method is told so.
    Again,
    /// The point's states.
    Warm,
    /// The same, and the memory is as this method left it for the same matrices.
    Factored,
    /// The constraints that are on their bounds, so that `x` stays where it is. A method that cannot
    /// keep `x` takes this for `Warm`.
    InPlace,
}

/// How a run ends.
#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    /// The point is a strong or a weak minimum, and has passed the final check.
    Solved(Status, Findings),
    /// The same if `H` is convex. If not, the next method should go on from the point.
    SolvedIfConvex(Status, Findings),
    /// The point's proof is a certificate of infeasibility, which is yet to be checked.
    Contradiction,
    /// The method has ended with this status, which is yet to be checked.
    Claim(Status),
    /// A closer look has shown that the method does not suit the problem or the start. The point
    /// is the start.
    Declined,
    /// The next method should go on from the point and its working set.
    HandOver,
    /// The next method should begin again, from the caller's start.
    Restart,
}
