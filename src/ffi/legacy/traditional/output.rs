//! What a C caller sees of a solve: the report on its `outfile`, or calls of its `print_fun`.

use std::ops::ControlFlow;

use super::call::Traditional;
use super::failure::Failure;
use super::failure::Nag_ErrorCode::NE_NOT_APPEND_FILE;
use super::members::PRINT_LEVEL;
use super::structure::Structure;
use super::types::Nag_EndState::*;
use super::types::{Integer, Nag_Comm, Nag_Search_State};
use crate::ffi::legacy::arguments::Whole;
use crate::ffi::legacy::call::{Call, Outline, Watcher, merit};
use crate::ffi::legacy::fault::Fault;
use crate::ffi::platform::stream::{Mode, Standard, Stream};
use crate::keywords::{Key, ProblemType, Settings, decode, printable};
use crate::model::{
    Change, ConstraintState, Detail, Iteration, Observer, Options, Phase, Problem, Solution, Status,
};
use crate::report::{Monitor, Report, level};

type PrintFunction = unsafe extern "C-unwind" fn(*const Nag_Search_State, *mut Nag_Comm);

/// What each `Nag_PrintType` stands for, in order.
const LEVELS: [(usize, Monitor); 8] = [
    (0, Monitor::Off),
    (level::TABLE, Monitor::Off),
    (level::ITERATIONS, Monitor::Off),
    (level::ITERATIONS, Monitor::Main),
    (level::ITERATIONS_AND_TABLE, Monitor::Off),
    (level::ITERATIONS_AND_TABLE, Monitor::Main),
    (level::VECTORS, Monitor::Main),
    (level::DIAGONALS, Monitor::Main),
];
const DEFAULT_LEVEL: usize = 4;

/// The stream that an `outfile` names.
pub(super) fn open(outfile: &[u8]) -> Result<Stream, Failure> {
    match outfile {
        b"stdout" | b"" => Ok(Stream::standard(Standard::Output)),
        b"stderr" => Ok(Stream::standard(Standard::Error)),
        path => Stream::open(path, Mode::Append).map_err(|error| {
            let path = printable(&decode(path));
            Failure::new(
                NE_NOT_APPEND_FILE,
                format!("Cannot open \"{path}\" for appending: {error}."),
            )
        }),
    }
}

/// Writes and flushes. Text that cannot be written is lost, as it must not cost the caller its solution.
pub(super) fn print(stream: &Stream, text: &str) {
    stream.write(text.as_bytes());
    let _ = stream.flush();
}

pub(super) struct Output {
    stream: Stream,
    lists: bool,
    level: usize,
    monitor: Monitor,
    function: Option<PrintFunction>,
}

impl Output {
    /// `None` if the options ask for silence.
    pub(super) fn new(options: Structure, settings: &Settings) -> Result<Option<Self>, Failure> {
        // SAFETY: the structure is initialized.
        let (index, function) =
            unsafe { (PRINT_LEVEL.get(options.pointer())?, (*options.pointer()).print_fun) };
        let (level, monitor) = LEVELS[index.map_or(DEFAULT_LEVEL, |index| index as usize)];
        let lists = settings.is_on(Key::List) == Some(true);
        if level == 0 && !lists {
            return Ok(None);
        }
        Ok(Some(Self { stream: open(&options.outfile())?, lists, level, monitor, function }))
    }

    pub(super) fn watch(
        &self,
        call: &Call<Traditional>,
        outline: &Outline,
        body: impl FnOnce(Option<&mut dyn Watcher>) -> Result<Status, Fault>,
    ) -> Result<Status, Fault> {
        let routine = format!("{}c", call.solver.name);
        let mut sink = |_, text: &str| print(&self.stream, text);
        let mut report: Report = call.report(&routine, self.level, self.monitor, &mut sink);
        if self.lists {
            report.parameters(&call.parameters(outline));
        }
        match self.function {
            _ if self.level == 0 => body(None),
            None => body(Some(&mut report)),
            Some(function) => {
                body(Some(&mut Relay { call, function, level: self.level, is_first: true }))
            }
        }
    }
}

/// Passes a solve's progress to `print_fun`.
struct Relay<'a> {
    call: &'a Call<'a, Traditional<'a>>,
    function: PrintFunction,
    level: usize,
    is_first: bool,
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
        let &Traditional { shared, comm, caller, .. } = self.call.interface;
        let states: Vec<Integer> = states.iter().map(|&state| Whole::from_state(state)).collect();
        let st = Nag_Search_State {
            first: std::mem::take(&mut self.is_first).into(),
            n: Whole::from_count(x.len()),
            nclin: Whole::from_count(ax.len()),
            x: x.as_ptr(),
            ax: ax.as_ptr(),
            bl: shared.bl,
            bu: shared.bu,
            lambda: lambda.as_ptr(),
            state: states.as_ptr(),
            ..scalars
        };
        // SAFETY: the caller supplied the function for this, and `comm` is never null.
        caller.run(|| unsafe {
            ((*comm).it_prt, (*comm).sol_prt) = ((!is_final).into(), is_final.into());
            (*comm).new_lm = (is_final || st.nopt > 0).into();
            (self.function)(&st, comm);
        });
    }
}

impl Observer for Relay<'_> {
    fn detail(&self) -> Detail {
        if self.level < level::ITERATIONS { Detail::Nothing } else { Detail::Vectors }
    }

    fn iteration(&mut self, it: &Iteration<'_>) -> ControlFlow<()> {
        // Phase 2 begins by showing that iteration again, with the objective.
        let is_repeated =
            it.phase == Phase::Feasibility && it.violated == 0 && self.call.kind != ProblemType::Fp;
        let Some(point) = it.iterate.filter(|_| !is_repeated) else {
            return ControlFlow::Continue(());
        };
        let count = Integer::from_count;
        let number = |change| match change {
            Some(Change::Constraint(index, _)) => count(index + 1),
            _ => 0,
        };
        let scalars = Nag_Search_State {
            iter: count(it.number),
            jdel: number(it.dropped),
            jadd: number(it.added),
            step: it.step,
            ninf: count(it.violated),
            f: if it.violated > 0 { it.infeasibility } else { it.objective },
            bnd: count(it.active_bounds),
            lin: count(it.active_rows),
            nart: count(it.artificial),
            nrz: count(it.degrees_of_freedom),
            norm_gz: it.reduced_gradient,
            nopt: count(it.wrong_signs),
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
            Status::Optimal if self.call.kind == ProblemType::Fp => Nag_Feasible,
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
        let is_violated = |&&state: &&_| {
            matches!(state, ConstraintState::BelowLower | ConstraintState::AboveUpper)
        };
        let [iter, ninf] =
            [iterations, states.iter().filter(is_violated).count()].map(Whole::from_count);
        let scalars =
            Nag_Search_State { endstate, iter, ninf, f: merit(solution), ..Default::default() };
        self.show(scalars, [x, ax, multipliers], states, true);
    }
}
