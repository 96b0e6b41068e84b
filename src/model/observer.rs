//! Watching a solve. Watching never changes the answer's bits.

use std::ops::ControlFlow;

use super::ConstraintState;

/// How much an [`Observer`] wants to know. The solver computes nothing beyond it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Detail {
    /// No events at all.
    Nothing,
    /// An [`Iteration`] for the start of each phase and after every iteration.
    Summary,
    /// Also [`Iteration::iterate`].
    Vectors,
}

/// Receives the solver's progress. A closure that takes an [`Iteration`] is one.
pub trait Observer {
    /// Asked once, before the solve.
    fn detail(&self) -> Detail {
        Detail::Summary
    }

    /// Called as [`Detail::Summary`] says, and only for input that passed its checks. A break ends
    /// the solve with [`Status::Stopped`](super::Status::Stopped).
    fn iteration(&mut self, iteration: &Iteration<'_>) -> ControlFlow<()>;

    /// Called now and then in long work between iterations, such as a first factorization, unless
    /// the detail is [`Detail::Nothing`]. It must be quick. A break ends the solve likewise.
    fn poll(&mut self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl<F: FnMut(&Iteration<'_>) -> ControlFlow<()>> Observer for F {
    fn iteration(&mut self, iteration: &Iteration<'_>) -> ControlFlow<()> {
        self(iteration)
    }
}

/// The observer that wants nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Observer for Silent {
    fn detail(&self) -> Detail {
        Detail::Nothing
    }

    fn iteration(&mut self, _: &Iteration<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// What the solver is working on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Phase 1 of the primal method: reducing the sum of violations. If it succeeds, its last event
    /// has no violations, and the first event of phase 2 repeats that event's number.
    Feasibility,
    /// Phase 2 of the primal method: reducing the objective through feasible points.
    #[default]
    Optimality,
    /// A round of a faster method, which changes many constraints; its point may be infeasible.
    /// The step is 1, or 0 where a method begins. A round has no reduced gradient,
    /// single change, artificial constraint, count of wrong signs or triangular factor.
    Round,
}

/// A constraint that entered or left the working set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// A bound or row, with the state that it has, or had, in the working set.
    Constraint(usize, ConstraintState),
    /// An artificial constraint, which fixed a direction without positive curvature.
    Artificial,
}

/// The state after an iteration. A figure that the current method does not have is zero.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Iteration<'a> {
    /// The iterations done so far.
    pub number: usize,
    /// What the solver is working on.
    pub phase: Phase,
    /// The step length along the search direction.
    pub step: f64,
    /// The number of violated constraints.
    pub violated: usize,
    /// The sum of their violations.
    pub infeasibility: f64,
    /// The objective; zero in [`Phase::Feasibility`], which does not evaluate it.
    pub objective: f64,
    /// The norm of the reduced gradient.
    pub reduced_gradient: f64,
    /// The constraint that left the working set.
    pub dropped: Option<Change>,
    /// The constraint that entered it.
    pub added: Option<Change>,
    /// The bounds in the working set.
    pub active_bounds: usize,
    /// The rows in the working set.
    pub active_rows: usize,
    /// The artificial constraints in the working set.
    pub artificial: usize,
    /// The dimension of the subspace that is being searched.
    pub degrees_of_freedom: usize,
    /// How many multipliers had the wrong sign, if this iteration chose among them.
    pub wrong_signs: usize,
    /// The worst of them, as a negative number.
    pub worst_multiplier: f64,
    /// A lower bound on the condition number of the working set.
    pub working_set_condition: f64,
    /// A lower bound on the condition number of the reduced Hessian's factor.
    pub hessian_condition: f64,
    /// The reduced Hessian's last pivot where that is not positive, else one.
    pub last_pivot: f64,
    /// The vectors, for [`Detail::Vectors`].
    pub iterate: Option<Iterate<'a>>,
}

impl Iteration<'_> {
    /// A [`Phase::Round`] with `n` variables, and these states of the bounds and of the rows.
    pub(crate) fn round(step: f64, states: [&[ConstraintState]; 2], n: usize) -> Self {
        let [active_bounds, active_rows] =
            states.map(|part| part.iter().filter(|state| state.is_active()).count());
        Self {
            phase: Phase::Round,
            step,
            active_bounds,
            active_rows,
            degrees_of_freedom: n.saturating_sub(active_bounds + active_rows),
            last_pivot: 1.0,
            ..Self::default()
        }
    }
}

/// The vectors of an [`Iteration`], laid out as in a [`Solution`](super::Solution).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Iterate<'a> {
    /// The current point.
    pub x: &'a [f64],
    /// `A x`.
    pub ax: &'a [f64],
    /// The multipliers that best balance the gradient at `x`: in phase 1, that of the violations.
    pub multipliers: &'a [f64],
    /// False, with multipliers of zero, for a round whose `x` is no minimizer on its working set, and
    /// in phase 1 of a presolved problem.
    pub has_multipliers: bool,
    /// The state of each bound and row.
    pub states: &'a [ConstraintState],
    /// The diagonal of the working set's triangular factor `T`, for the internally scaled problem.
    pub working_set_diagonal: &'a [f64],
    /// The diagonal of the reduced Hessian's factor `R`, likewise.
    pub hessian_diagonal: &'a [f64],
}
