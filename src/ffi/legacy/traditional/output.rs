//! What a C caller sees of a solve: the report on its `outfile`, or calls of its `print_fun`.

use std::ops::ControlFlow;

use super::types::Nag_EndState::*;
use super::types::{Integer, Nag_Search_State};
use crate::compat::codes::Nag_ErrorCode::NE_NOT_APPEND_FILE;
use crate::compat::{Fault, Watcher, merit, shown, whole};
use crate::ffi::platform::stream::{Mode, Standard, Stream};
use crate::model::{
    Change, ConstraintState, Detail, Iteration, Observer, Options, Phase, Problem, Solution, Status,
};
use crate::report::level;

/// The stream that an `outfile` names.
pub(super) fn open(outfile: &[u8]) -> Result<Stream, Fault> {
    match outfile {
        b"stdout" | b"" => Ok(Stream::standard(Standard::Output)),
        b"stderr" => Ok(Stream::standard(Standard::Error)),
        path => Stream::open(path, Mode::Append).map_err(|error| {
            let message = format!("Cannot open \"{}\" for appending: {error}.", shown(path));
            Fault::new(NE_NOT_APPEND_FILE, message)
        }),
    }
}

/// Passes a solve's progress to `print_fun`.
pub(super) struct Relay<'a> {
    /// Calls it with a state that lacks only the bounds, and tells whether that is the final one.
    pub print: &'a dyn Fn(Nag_Search_State, bool),
    pub level: usize,
    /// Whether the problem is to find any feasible point.
    pub is_feasibility: bool,
    pub is_first: bool,
}

impl Relay<'_> {
    /// Completes `scalars` with the point, and calls the function.
    fn show(
        &mut self,
        scalars: Nag_Search_State,
        [x, ax, lambda]: [&[f64]; 3],
        states: &[ConstraintState],
        is_final: bool,
    ) {
        let states: Vec<Integer> = states.iter().map(|&state| state.code().into()).collect();
        let st = Nag_Search_State {
            first: std::mem::take(&mut self.is_first).into(),
            n: whole(x.len()),
            nclin: whole(ax.len()),
            x: x.as_ptr(),
            ax: ax.as_ptr(),
            lambda: lambda.as_ptr(),
            state: states.as_ptr(),
            ..scalars
        };
        (self.print)(st, is_final);
    }
}

impl Observer for Relay<'_> {
    fn detail(&self) -> Detail {
        if self.level < level::ITERATIONS { Detail::Nothing } else { Detail::Vectors }
    }

    fn iteration(&mut self, it: &Iteration<'_>) -> ControlFlow<()> {
        // Phase 2 begins by showing that iteration again, with the objective.
        let is_repeated =
            it.phase == Phase::Feasibility && it.violated == 0 && !self.is_feasibility;
        let Some(point) = it.iterate.filter(|_| !is_repeated) else {
            return ControlFlow::Continue(());
        };
        let number = |change| match change {
            Some(Change::Constraint(index, _)) => whole(index + 1),
            _ => 0,
        };
        let scalars = Nag_Search_State {
            iter: whole(it.number),
            jdel: number(it.dropped),
            jadd: number(it.added),
            step: it.step,
            ninf: whole(it.violated),
            f: if it.violated > 0 { it.infeasibility } else { it.objective },
            bnd: whole(it.active_bounds),
            lin: whole(it.active_rows),
            nart: whole(it.artificial),
            nrz: whole(it.degrees_of_freedom),
            norm_gz: it.reduced_gradient,
            nopt: whole(it.wrong_signs),
            min_lm: it.worst_multiplier,
            condt: it.working_set_condition,
            ..Default::default()
        };
        self.show(scalars, [point.x, point.ax, point.multipliers], point.states, false);
        ControlFlow::Continue(())
    }
}

impl Watcher for Relay<'_> {
    fn conclusion(&mut self, _: &Problem, _: &Options, solution: &Solution) {
        if !level::has_table(self.level) {
            return;
        }
        let endstate = match solution.status {
            Status::Optimal if self.is_feasibility => Nag_Feasible,
            Status::Optimal => Nag_Optimal,
            Status::WeakMinimum => Nag_Weakmin,
            Status::DeadPoint => Nag_Deadpoint,
            Status::Unbounded => Nag_Unbounded,
            Status::Infeasible => Nag_Infeasible,
            Status::IterationLimit => Nag_Too_Many_Iter,
            Status::DegreesOfFreedomLimit => Nag_Hess_Too_Big,
            _ => Nag_EndStateNotSet,
        };
        let &Solution { x, ax, multipliers, states, iterations, .. } = solution;
        let violated = states.iter().filter(|state| state.code() < 0).count();
        let [iter, ninf] = [iterations, violated].map(whole);
        let scalars =
            Nag_Search_State { endstate, iter, ninf, f: merit(solution), ..Default::default() };
        self.show(scalars, [x, ax, multipliers], states, true);
    }
}
