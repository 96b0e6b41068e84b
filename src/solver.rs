//! One solve, from checking the input to the verified answer.

use crate::model::{Error, Observer, Options, Problem, Solution, Start};

/// The doubles of workspace that any problem with these sizes needs.
///
/// # Errors
/// [`Error::NoVariables`] or [`Error::TooLarge`].
pub fn workspace_len(variables: usize, rows: usize) -> Result<usize, Error> {
    Err(Error::TooLarge { variables, rows })
}

/// Solves `problem` in the caller's `workspace`, without allocating.
///
/// The workspace's contents and alignment do not matter, unless `start` refers to the previous
/// solve: all that is kept between solves is kept there.
///
/// # Errors
/// Bad input, named by the [`Error`].
pub fn solve_in<'w>(
    _workspace: &'w mut [f64],
    _problem: &Problem<'_>,
    _options: &Options,
    _start: Start<'_>,
    _observer: &mut dyn Observer,
) -> Result<Solution<'w>, Error> {
    Err(Error::NoVariables)
}
