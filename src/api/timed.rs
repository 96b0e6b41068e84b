//! The solve that every interface for new code calls. The legacy routines never read the clock.

use std::time::Instant;

use crate::model::{Error, Observer, Options, Problem, Solution, Start};
use crate::{dump, solver};

/// Solves `problem` in the caller's `workspace`, without allocating.
///
/// The workspace's contents and alignment do not matter, unless `start` refers to the previous
/// solve: all that is kept between solves is kept there, and a copy of it serves as well.
///
/// # Errors
/// Bad input, named by the [`Error`].
#[inline]
pub fn solve_in<'w>(
    workspace: &'w mut [f64],
    problem: &Problem<'_>,
    options: &Options,
    start: Start<'_>,
    observer: &mut dyn Observer,
) -> Result<Solution<'w>, Error> {
    dump::around(workspace, (problem, options, start), |workspace, problem| {
        if !options.measure_time {
            return solver::solve_in(workspace, problem, options, start, observer);
        }
        let began = Instant::now();
        let solution = solver::solve_in(workspace, problem, options, start, observer)?;
        Ok(Solution { solve_time: Some(began.elapsed()), ..solution })
    })
}
