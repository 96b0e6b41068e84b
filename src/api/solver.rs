//! A solver that owns its workspace.

use std::fmt;

use super::callbacks::Callbacks;
use crate::dump::Previous;
use crate::model::{
    Error, Gradients, Options, Perturbation, Problem, Regularity, Solution, Start, WorkingSet,
};
use crate::solver::{jvp_in, set_last_answer, vjp_in, workspace_len};

/// Solves problems one after another, and remembers the last for a quick re-solve.
///
/// Its workspace grows to fit the largest problem, and after that a solve allocates nothing, but
/// for one buffer for matrix products, once on each thread. Use one solver for each thread.
#[derive(Default)]
pub struct Solver {
    /// The options of the next solve.
    pub options: Options,
    pub(super) workspace: Vec<f64>,
}

impl Solver {
    /// A solver with the default options and no workspace yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A solver with room for any problem of up to these sizes.
    ///
    /// # Errors
    /// [`Error::NoVariables`], [`Error::TooLarge`] or [`Error::OutOfMemory`].
    pub fn with_capacity(variables: usize, rows: usize) -> Result<Self, Error> {
        Ok(Self { workspace: zeros(workspace_len(variables, rows)?)?, ..Self::new() })
    }

    /// Solves `problem` from a cold start at the origin.
    ///
    /// ```
    /// use denseqp::{Problem, Solver};
    ///
    /// // The best line through three points, among those that do not fall.
    /// let (f, b) = ([[1.0, 0.0], [1.0, 1.0], [1.0, 2.0]], [3.0, 2.0, 1.0]);
    /// let (lower, upper) = ([f64::NEG_INFINITY, 0.0], [f64::INFINITY; 2]);
    /// let problem = Problem::new(2).least_squares(&f, &b).bounds(&lower, &upper);
    /// let x = Solver::new().solve(&problem)?.x.to_vec();
    /// assert!((x[0] - 2.0).abs() < 1e-12 && x[1] == 0.0);
    /// # Ok::<(), denseqp::Error>(())
    /// ```
    ///
    /// # Errors
    /// Bad input, named by the [`Error`].
    pub fn solve(&mut self, problem: &Problem<'_>) -> Result<Solution<'_>, Error> {
        self.solve_with(problem, Start::default(), Callbacks::new())
    }

    /// Solves `problem` from the last solve's point, working set and factorizations. This is for
    /// the same `H` and `A`; see [`WorkingSet::PreviousWithFactors`]. If they have changed, start
    /// from [`WorkingSet::Previous`] instead.
    ///
    /// ```
    /// use denseqp::{Problem, Solver};
    ///
    /// let problem = Problem::new(1).quadratic(&[[1.0]]).bounds(&[0.0], &[5.0]);
    /// let mut solver = Solver::new();
    /// assert_eq!(solver.solve(&problem.linear(&[-9.0]))?.x, [5.0]);
    /// assert_eq!(solver.resolve(&problem.linear(&[-2.0]))?.x, [2.0]);
    /// # Ok::<(), denseqp::Error>(())
    /// ```
    ///
    /// # Errors
    /// Bad input, or [`Error::NoPreviousSolve`] unless the last solve had the same sizes.
    pub fn resolve(&mut self, problem: &Problem<'_>) -> Result<Solution<'_>, Error> {
        self.solve_with(problem, Start::new(WorkingSet::PreviousWithFactors), Callbacks::new())
    }

    /// Solves `problem` from any start, with callbacks.
    ///
    /// # Errors
    /// Bad input, named by the [`Error`].
    pub fn solve_with(
        &mut self,
        problem: &Problem<'_>,
        start: Start<'_>,
        callbacks: Callbacks<'_>,
    ) -> Result<Solution<'_>, Error> {
        let len = workspace_len(problem.variables, problem.rows())?;
        if self.workspace.len() < len {
            if start.refers_to_previous() {
                return Err(Error::NoPreviousSolve);
            }
            self.workspace = zeros(len)?;
        }
        callbacks.solve_in(&mut self.workspace, problem, &self.options, start)
    }

    /// Forgets its last solve for that of a dump, which fits `problem`, and returns the start that refers to it.
    #[doc(hidden)]
    pub fn recall(
        &mut self,
        problem: &Problem<'_>,
        previous: &Previous,
    ) -> Result<Start<'static>, Error> {
        self.workspace = zeros(workspace_len(problem.variables, problem.rows())?)?;
        set_last_answer(&mut self.workspace, problem, &previous.x, &previous.states);
        Ok(Start::new(if previous.with_factors {
            WorkingSet::PreviousWithFactors
        } else {
            WorkingSet::Previous
        }))
    }

    /// Sets `dx` to the change in `x` for a `change` in the data: the product with the Jacobian of the last
    /// solve, whose `problem` this must be. It uses that solve's factors where it can, and then keeps them.
    ///
    /// ```
    /// use denseqp::{Perturbation, Problem, Regularity, Solver};
    ///
    /// let problem = Problem::new(1).quadratic(&[[2.0]]).linear(&[-4.0]);
    /// let (mut solver, mut change, mut dx) = (Solver::new(), Perturbation::default(), [0.0]);
    /// solver.solve(&problem)?;
    /// change.linear = Some(&[1.0]);
    /// assert_eq!(solver.jvp(&problem, &change, &mut dx)?, Regularity::Regular);
    /// assert!((dx[0] + 0.5).abs() < 1e-15);
    /// # Ok::<(), denseqp::Error>(())
    /// ```
    ///
    /// # Errors
    /// Bad input, or [`Error::NoSolution`].
    pub fn jvp(
        &mut self,
        problem: &Problem<'_>,
        change: &Perturbation<'_>,
        dx: &mut [f64],
    ) -> Result<Regularity, Error> {
        jvp_in(&mut self.workspace, (problem, &self.options), change, dx)
    }

    /// Writes the `gradients` of `w'x` by the data: the product with the transpose of that Jacobian.
    ///
    /// # Errors
    /// Bad input, or [`Error::NoSolution`].
    pub fn vjp(
        &mut self,
        problem: &Problem<'_>,
        w: &[f64],
        gradients: &mut Gradients<'_>,
    ) -> Result<Regularity, Error> {
        vjp_in(&mut self.workspace, (problem, &self.options), w, gradients)
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("options", &self.options).finish_non_exhaustive()
    }
}

/// `vec!` leaves untouched the pages that a solve never uses, but aborts where memory is short, so
/// a trial comes first.
pub(super) fn zeros(len: usize) -> Result<Vec<f64>, Error> {
    let mut trial = Vec::<f64>::new();
    trial
        .try_reserve_exact(len)
        .map_err(|_| Error::OutOfMemory { bytes: len * size_of::<f64>() })?;
    drop(std::hint::black_box(trial));
    Ok(vec![0.0; len])
}
