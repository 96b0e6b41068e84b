//! A solver that owns its workspace.

use std::fmt;

use super::callbacks::Callbacks;
use crate::model::{Error, Options, Problem, Solution, Start, WorkingSet};
use crate::solver::workspace_len;

/// Solves problems one after another, and remembers the last for a quick re-solve.
///
/// Its workspace grows to fit the largest problem, and after that a solve allocates nothing, but
/// for one buffer for matrix products, once on each thread. Use one solver for each thread.
#[derive(Default)]
pub struct Solver {
    /// The options of the next solve.
    pub options: Options,
    workspace: Vec<f64>,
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
            if matches!(start.working_set, WorkingSet::Previous | WorkingSet::PreviousWithFactors) {
                return Err(Error::NoPreviousSolve);
            }
            self.workspace = zeros(len)?;
        }
        callbacks.solve_in(&mut self.workspace, problem, &self.options, start)
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("options", &self.options).finish_non_exhaustive()
    }
}

/// `vec!` leaves untouched the pages that a solve never uses, but aborts where memory is short, so
/// a trial comes first.
fn zeros(len: usize) -> Result<Vec<f64>, Error> {
    let mut trial = Vec::<f64>::new();
    trial
        .try_reserve_exact(len)
        .map_err(|_| Error::OutOfMemory { bytes: len * size_of::<f64>() })?;
    drop(std::hint::black_box(trial));
    Ok(vec![0.0; len])
}
