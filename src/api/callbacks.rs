//! A solve with a progress observer, a printed report, or both.

use std::fmt;
use std::ops::ControlFlow;

use super::timed::solve_in;
use crate::model::{
    Detail, Error, Hessian, Iteration, Observer, Options, Problem, Silent, Solution, Start,
    WorkingSet,
};
use crate::report::{Goal, Layout, Monitor, Parameters, Report, level::VECTORS};
use crate::solver::workspace_len;

/// Who hears from a solve. The default is nobody.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use denseqp::{Callbacks, Iteration, Problem, Solver, Start, Status};
///
/// let problem = Problem::new(2).linear(&[1.0, -1.0]).bounds(&[-1.0; 2], &[1.0; 2]);
/// let mut solver = Solver::new();
/// solver.options.print_level = 10;
/// let mut stop = |_: &Iteration| ControlFlow::Break(());
/// let mut lines = Vec::new();
/// let mut log = |line: &str| lines.push(line.to_owned());
/// let callbacks = Callbacks::new().progress(&mut stop).report(&mut log);
/// assert_eq!(solver.solve_with(&problem, Start::default(), callbacks)?.status, Status::Stopped);
/// assert!(lines.iter().any(|line| line.contains("Stopped by a callback")));
/// # Ok::<(), denseqp::Error>(())
/// ```
#[derive(Default)]
pub struct Callbacks<'a> {
    progress: Option<&'a mut dyn Observer>,
    report: Option<&'a mut dyn FnMut(&str)>,
}

impl<'a> Callbacks<'a> {
    /// No callbacks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tells `observer` of each iteration, and lets it stop the solve.
    #[must_use]
    pub fn progress(self, observer: &'a mut dyn Observer) -> Self {
        Self { progress: Some(observer), ..self }
    }

    /// Gives `sink` each line of the report that [`Options::print_level`] asks for, without its
    /// line end. Making the lines allocates.
    #[must_use]
    pub fn report(self, sink: &'a mut dyn FnMut(&str)) -> Self {
        Self { report: Some(sink), ..self }
    }

    /// As [`solve_in`], with these callbacks.
    ///
    /// # Errors
    /// Bad input, named by the [`Error`].
    #[inline]
    pub fn solve_in<'w>(
        self,
        workspace: &'w mut [f64],
        problem: &Problem<'_>,
        options: &Options,
        start: Start<'_>,
    ) -> Result<Solution<'w>, Error> {
        let mut silent = Silent;
        let observer = self.progress.unwrap_or(&mut silent);
        match self.report.filter(|_| options.print_level > 0) {
            None => solve_in(workspace, problem, options, start, observer),
            Some(sink) => solve_and_report(workspace, problem, options, start, observer, sink),
        }
    }
}

impl fmt::Debug for Callbacks<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Callbacks").finish_non_exhaustive()
    }
}

fn solve_and_report<'w>(
    workspace: &'w mut [f64],
    problem: &Problem<'_>,
    options: &Options,
    start: Start<'_>,
    observer: &mut dyn Observer,
    sink: &mut dyn FnMut(&str),
) -> Result<Solution<'w>, Error> {
    let n = problem.variables;
    // Sizes that overflow are refused before the report computes with them.
    workspace_len(n, problem.rows())?;
    let (goal, problem_type, hessian_rows) = match problem.hessian {
        _ if !problem.has_objective() => (Goal::Feasible, "FP", 0),
        Hessian::Zero => (Goal::Linear, "LP", 0),
        Hessian::Symmetric(h) | Hessian::Factor(h) => (Goal::Quadratic, "QP", h.rows()),
        Hessian::LeastSquares { matrix, .. } => (Goal::LeastSquares, "LS", matrix.rows()),
        Hessian::Operator(_) => (Goal::Quadratic, "QP", n),
    };
    let level = options.print_level;
    // Only the long log shows vectors, so it then takes the place of the iteration summary.
    let monitor = if level >= VECTORS { Monitor::Main } else { Monitor::Off };
    let mut by_line = |_, text: &str| text.lines().for_each(&mut *sink);
    let mut report = Report::new("denseqp", goal, level, monitor, &mut by_line);
    report.parameters(&Parameters {
        layout: Layout::Quadratic,
        problem_type,
        variables: n,
        rows: problem.rows(),
        hessian_rows,
        warm_start: !matches!(start.working_set, WorkingSet::Cold),
        options,
        monitoring_unit: None,
        workspace: None,
    });
    let detail = observer.detail();
    let mut both = Both(&mut report, observer, detail);
    let solution = solve_in(workspace, problem, options, start, &mut both)?;
    report.conclusion(problem, options, &solution);
    Ok(solution)
}

/// The report, and the caller's observer with the detail that it asked for.
struct Both<'a>(&'a mut dyn Observer, &'a mut dyn Observer, Detail);

impl Observer for Both<'_> {
    fn detail(&self) -> Detail {
        self.0.detail().max(self.2)
    }

    fn iteration(&mut self, iteration: &Iteration<'_>) -> ControlFlow<()> {
        let Self(report, observer, detail) = self;
        report.iteration(iteration)?;
        if *detail == Detail::Nothing {
            ControlFlow::Continue(())
        } else {
            observer.iteration(iteration)
        }
    }

    fn poll(&mut self) -> ControlFlow<()> {
        if self.2 == Detail::Nothing { ControlFlow::Continue(()) } else { self.1.poll() }
    }
}
