//! Gathers a solve's record, before and after it runs.

use super::folder::{FOLDER, Folder};
use super::record::{Ending, Previous, Record};
use super::recorder::{Recorder, copy};
use crate::model::{Error, Hessian, Options, Problem, Solution, Start, WorkingSet};
use crate::solver::{last_answer, workspace_len};
use crate::state::{check_shapes, check_weights};

type Call<'a> = (&'a Problem<'a>, &'a Options, Start<'a>);

/// Has `solve` solve the problem, which it must do with these options and this start, and saves that if it should.
#[inline(always)]
pub fn around<'w>(
    workspace: &'w mut [f64],
    call: Call<'_>,
    solve: impl FnOnce(&'w mut [f64], &Problem<'_>) -> Result<Solution<'w>, Error>,
) -> Result<Solution<'w>, Error> {
    match &*FOLDER {
        None => solve(workspace, call.0),
        Some(folder) => capture(folder, workspace, call, solve),
    }
}

/// Whether the parts fit together. Bad numbers in them are then part of the record.
fn is_whole((problem, options, start): Call<'_>, len: usize) -> bool {
    workspace_len(problem.variables, problem.rows()).is_ok_and(|needed| needed <= len)
        && options
            .validate()
            .and(check_shapes(problem, start.x))
            .and(check_weights(problem))
            .is_ok()
}

#[cold]
#[inline(never)]
fn capture<'w>(
    folder: &Folder,
    workspace: &'w mut [f64],
    call @ (problem, options, start): Call<'_>,
    solve: impl FnOnce(&'w mut [f64], &Problem<'_>) -> Result<Solution<'w>, Error>,
) -> Result<Solution<'w>, Error> {
    if folder.is_full() || !is_whole(call, workspace.len()) {
        return solve(workspace, problem);
    }
    let last = start.refers_to_previous().then(|| last_answer(workspace, problem)).flatten();
    let with_factors = matches!(start.working_set, WorkingSet::PreviousWithFactors);
    let previous = last.and_then(|(x, states)| {
        Some(Previous { x: copy(x)?, states: copy(states)?, with_factors })
    });
    let recorder = match problem.hessian {
        Hessian::Operator(operator) => Some(Recorder::new(operator, problem.variables)),
        _ => None,
    };
    let hessian = recorder.as_ref().map_or(problem.hessian, |it| Hessian::Operator(it));
    let outcome = solve(workspace, &problem.hessian(hessian));

    let is_solved = outcome.is_ok_and(|it| it.status.is_solved());
    if (folder.takes_solved || !is_solved) && start.refers_to_previous() == previous.is_some() {
        folder.save(|out| {
            let states: Option<Vec<_>> = match start.working_set {
                WorkingSet::Given(state_of) => {
                    Some((0..problem.variables + problem.rows()).map(state_of).collect())
                }
                _ => None,
            };
            let has_reused = start.has_same_matrices || problem.reduction.is_some();
            Record {
                problem,
                options,
                callback: recorder.as_ref().map(Recorder::complete).as_ref(),
                x0: start.x,
                states0: states.as_deref(),
                previous: previous.as_ref(),
                ending: Some(&Ending::new(outcome.as_ref().ok(), has_reused)),
                labels: &[],
            }
            .write(out)
        });
    }
    outcome
}
