//! One solve, for any routine and any edge: the remaining checks, the solver, and the results.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::arguments::{Arguments, Host};
use super::call::Call;
use super::factor::Factor;
use super::fault::Fault;
use super::listing::Listing;
use super::objective::{Objective, put_back};
use super::store::Store;
use super::units::Units;
use super::workspace::Workspace;
use crate::dump;
use crate::keywords::Key;
use crate::model::{
    Argument, ConstraintState, Detail, Hessian, Iteration, Observer, Problem, Silent, Start,
    WorkingSet,
};
use crate::report::{Channel, Monitor};
use crate::solver::{solve_in, workspace_len};

/// Solves a call that `store` has made, with the report on Fortran's units.
#[inline]
pub fn solve_on_units(
    store: &Store,
    call: &Call,
    arguments: &mut impl Arguments,
    host: &Host,
    units: &impl Units,
) -> Result<(), Fault> {
    let Some([advisory, summary, log]) = report_units(store, units) else {
        return solve(call, arguments, host, None);
    };
    let monitor = match log {
        ..0 => Monitor::Off,
        _ if log == advisory => Monitor::Main,
        _ => Monitor::Separate,
    };
    let sink = &mut |channel, text: &str| {
        units.write(if channel == Channel::Monitor { log } else { advisory }, text);
        if channel == Channel::Iterations && summary >= 0 {
            units.write(summary, text);
        }
    };
    let (routine, level) = (call.routine.name, store.print_level());
    let listing = Listing { routine, has_parameters: true, level, monitor, sink, watcher: None };
    solve(call, arguments, host, Some(listing))
}

/// The units for the report, for a copy of its iteration lines and for the long log, each negative if
/// there is none. `None` if the solve is silent.
#[inline]
fn report_units(store: &Store, units: &impl Units) -> Option<[i32; 3]> {
    if store.print_level() == 0 {
        return None;
    }
    let [advisory, summary] = store.output_units(units);
    let log = store.unit(Key::MonitoringFile).unwrap_or(-1);
    Some([advisory, summary, log]).filter(|all| all.iter().any(|&unit| unit >= 0))
}

/// Nothing is written unless the solve has run. A caller with several faults is told of the first,
/// so the order of the checks is part of the interface.
// Inlined, so that a silent solve of a tiny problem pays for nothing that a listing needs.
#[inline(always)]
pub(crate) fn solve(
    call: &Call,
    arguments: &mut impl Arguments,
    host: &Host,
    listing: Option<Listing>,
) -> Result<(), Fault> {
    let (n, notation) = (call.n, call.notation);
    if call.returns_objective() {
        notation.size("M", call.sizes.m, 1)?;
    }
    let operator = host.operator.filter(|_| call.kind.has_hessian());
    let is_stored = call.kind.has_hessian() && operator.is_none();
    let objective = if is_stored { Some(Objective::view(call, arguments)?) } else { None };
    let mut report = None;
    let mut watcher = listing.and_then(|listing| listing.open(call, &mut report));

    let a = arguments.matrix(Argument::Constraints)?;
    let (lower, row_lower) = vector(call, arguments, Argument::Lower)?.split_at(n);
    let (upper, row_upper) = vector(call, arguments, Argument::Upper)?.split_at(n);
    let mut problem = Problem::new(n).bounds(lower, upper).constraints(a, row_lower, row_upper);
    problem.is_strict = true;
    if call.kind.has_linear_term() {
        problem = problem.linear(vector(call, arguments, Argument::Linear)?);
    }
    call.check_work_lengths()?;
    arguments.absent_output().map_or(Ok(()), |name| Err(notation.absent(name)))?;
    let x = vector(call, arguments, Argument::Start)?;
    let states = if call.is_warm() { notation.present("ISTATE", arguments.states())? } else { &[] };
    notation.check_states(states)?;
    let given = |j: usize| warm_state(states[j].into());
    let start =
        Start::new(if call.is_warm() { WorkingSet::Given(&given) } else { WorkingSet::Cold });

    let copy_len = objective.as_ref().map_or(0, Objective::copy_len);
    let len = workspace_len(n, call.rows).map_err(Fault::no_memory)?;
    let len = if call.returns_objective() { len.max(Factor::space(n)) } else { len };
    let len = len.saturating_add(copy_len);
    let mut workspace = Workspace::new(len, host.allocate).map_err(Fault::no_memory)?;
    let (copy, memory) = workspace.0.split_at_mut(copy_len);
    let mut copied = None;
    problem.hessian = match &objective {
        None => operator.map_or(Hessian::Zero, Hessian::Operator),
        Some(objective) if copy_len == 0 => objective.in_place(call),
        Some(objective) => *copied.insert(objective.copy(call, copy, memory)?),
    };

    let mut options = Cow::Borrowed(&call.outline.options);
    if call.returns_objective() {
        // The solver compares pivots, which are the squares of a factor's diagonal elements.
        if !matches!(problem.hessian, Hessian::Symmetric(_)) {
            options.to_mut().rank_tolerance = options.rank_tolerance.powi(2).max(f64::MIN_POSITIVE);
        }
        if let Some(watcher) = &mut watcher
            && let Some(factor) = Factor::new(problem.hessian, n, memory, &|| host.asks_to_stop())
        {
            watcher.rank(factor.rank(options.rank_tolerance.sqrt()));
        }
    }

    let silent: &mut dyn Observer = &mut Silent;
    let observer = watcher.as_deref_mut().map_or(silent, |it| it);
    let solution = dump::around(memory, (&problem, &options, start.at(x)), |memory, problem| {
        solve_in(memory, problem, &options, start.at(x), &mut Stoppable(observer, host))
    });
    let solution = solution.as_ref().map_err(|&error| call.reword(error))?;
    if let Some(watcher) = watcher {
        watcher.conclusion(&problem, &options, solution);
    }

    let status = solution.status;
    arguments.put_solution(solution)?;
    if call.returns_objective() {
        put_back(call, arguments, host, copied, memory)?;
    }
    Fault::unless_optimal(status, call.goal())
}

// Each use names its part, so that the edge's choice among its arrays folds away.
#[inline(always)]
fn vector<'a>(call: &Call, all: &'a impl Arguments, part: Argument) -> Result<&'a [f64], Fault> {
    all.vector(part).ok_or_else(|| call.absent(part))
}

/// What a valid element of ISTATE asks of a warm start.
fn warm_state(code: i64) -> ConstraintState {
    ConstraintState::from_code(code as i32).filter(|state| state.is_active()).unwrap_or_default()
}

/// An observer, with the host's stop check.
struct Stoppable<'a>(&'a mut dyn Observer, &'a Host<'a>);

impl Observer for Stoppable<'_> {
    fn detail(&self) -> Detail {
        self.0.detail().max(self.1.stop_check.map_or(Detail::Nothing, |_| Detail::Summary))
    }

    fn iteration(&mut self, iteration: &Iteration<'_>) -> ControlFlow<()> {
        if self.0.detail() > Detail::Nothing {
            self.0.iteration(iteration)?;
        }
        self.poll()
    }

    fn poll(&mut self) -> ControlFlow<()> {
        self.1.stop_check.map_or(ControlFlow::Continue(()), |check| check())
    }
}
