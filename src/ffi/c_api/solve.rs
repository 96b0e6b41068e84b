//! One call of `denseqp_solve`: its workspace, its start and its callbacks.

use std::ffi::{CString, c_void};
use std::ops::ControlFlow;

use super::codes::{DENSEQP_ERROR_NO_PREVIOUS_SOLVE, flow};
use super::message::{Checked, Message};
use super::options::{Options, Progress};
use super::problem::{
    DENSEQP_REUSE_FACTORS, DENSEQP_REUSE_NOTHING, DENSEQP_REUSE_WORKING_SET, Problem,
};
use super::result::Destination;
use super::{tagged, workspace};
use crate::api::Callbacks;
use crate::ffi::boundary::{Caller, allocate, vector};
use crate::ffi::platform::stream::{Standard, Stream};
use crate::model::{self, ConstraintState, Error, Hessian, Iteration, Observer, Start, WorkingSet};
use crate::solver;

/// Solves, stores the solution, and returns its status.
///
/// # Safety
/// The arguments are as `denseqp_solve` documents them; `memory` is its workspace, with the size.
#[inline]
pub(super) unsafe fn solve(
    problem: *const Problem,
    options: *const Options,
    destination: Destination,
    memory: (*mut c_void, usize),
    caller: &Caller,
    message: &mut Message,
) -> Checked<i32> {
    // SAFETY: each struct is null, or has the bytes that its size claims.
    let (given, options) =
        unsafe { (tagged::read(problem, message)?, tagged::read_optional(options, message)?) };
    let (n, m) = given.sizes(message)?;
    let len = workspace::len(n, m).map_err(|error| given.reword(error, message))?;
    let mut own;
    let workspace = if !memory.0.is_null() {
        // SAFETY: the header requires so many bytes there, which overlap no other argument.
        unsafe { workspace::borrow(memory, len, given.reuse == 0, message) }?
    } else if given.reuse == 0 {
        own = allocate(len).map_err(|error| given.reword(error, message))?;
        &mut own[..]
    } else {
        let reason = "reuse is set, but workspace is NULL";
        return Err(message.refuse(DENSEQP_ERROR_NO_PREVIOUS_SOLVE, reason));
    };
    if given.reuse as i32 == DENSEQP_REUSE_WORKING_SET {
        solver::withdraw_factors(workspace);
    }
    let (workspace, spare) = workspace.split_at_mut(len - n - m);

    // SAFETY: the arrays have the lengths that `n` and `m` imply, and nothing writes to them
    // before `store`, by when these views have had their last use.
    let (mut problem, x, states) = unsafe {
        (given.view((n, m), spare, message)?, vector(given.x0, n), given.states(n + m, message)?)
    };
    // SAFETY: the header requires a callback of its type.
    let operator = unsafe { given.operator(caller) };
    if let Some(operator) = &operator {
        problem.hessian = Hessian::Operator(operator);
    }
    let state =
        |j: usize| states.and_then(|s| ConstraintState::from_code(s[j])).unwrap_or_default();
    let working_set = match given.reuse as i32 {
        DENSEQP_REUSE_WORKING_SET => WorkingSet::Previous,
        DENSEQP_REUSE_FACTORS => WorkingSet::PreviousWithFactors,
        DENSEQP_REUSE_NOTHING if states.is_some() => WorkingSet::Given(&state),
        _ => WorkingSet::Cold,
    };

    let start = Start { x, ..Start::new(working_set) };
    let solution = match &options {
        None => Callbacks::new().solve_in(workspace, &problem, &model::Options::DEFAULT, start),
        Some(options) => solve_with(options, caller, workspace, &problem, start),
    };
    let solution = solution.map_err(|error| given.reword(error, message))?;
    // SAFETY: this is the solution of the caller's problem, and it borrows the workspace alone.
    unsafe { destination.store(&solution) };
    if solution.slight_curvature.is_some() {
        message.tell(0, solution.message());
    }
    Ok(solution.status.code())
}

fn solve_with<'w>(
    options: &Options,
    caller: &Caller,
    workspace: &'w mut [f64],
    problem: &model::Problem<'_>,
    start: Start<'_>,
) -> Result<model::Solution<'w>, Error> {
    let mut report = |line: &str| {
        let Some(report) = options.report else {
            return Stream::standard(Standard::Output).print(format!("{line}\n").as_bytes());
        };
        let line = CString::new(line).unwrap_or_default();
        // SAFETY: the header requires a function of this type; `line` is a C string that outlives it.
        caller.run(|| unsafe { report(line.as_ptr(), options.user) });
    };
    let mut callbacks = Callbacks::new().report(&mut report);
    let mut listener = Listener { options, caller };
    if options.progress.is_some() || options.poll.is_some() {
        callbacks = callbacks.progress(&mut listener);
    }
    callbacks.solve_in(workspace, problem, &options.typed()?, start)
}

/// The callbacks that may stop a solve.
struct Listener<'a> {
    options: &'a Options,
    caller: &'a Caller,
}

impl Observer for Listener<'_> {
    fn iteration(&mut self, iteration: &Iteration<'_>) -> ControlFlow<()> {
        if let Some(progress) = self.options.progress {
            let event = Progress::of(iteration);
            // SAFETY: the header requires a function of this type, and `event` outlives the call.
            flow(self.caller.run(|| unsafe { progress(&event, self.options.user) }))?;
        }
        self.poll()
    }

    fn poll(&mut self) -> ControlFlow<()> {
        let Options { poll, user, .. } = *self.options;
        // SAFETY: the header requires a function of this type.
        flow(poll.map_or(0, |poll| self.caller.run(|| unsafe { poll(user) })))
    }
}
