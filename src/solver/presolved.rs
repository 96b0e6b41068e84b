//! A solve by way of the [presolved](crate::presolve) problem, which gets a whole solve of its own in
//! the same workspace. Invariant: only the final check on the caller's problem gives a verdict; if it
//! gives none, the caller's problem is solved as it stands.

use std::ops::ControlFlow;

use super::solve::Solve;
use super::verdict::Verdict;
use super::workspace::{Header, Kept, workspace_len};
use crate::linalg::{Arena, LANES, padded};
use crate::model::{
    Change, ConstraintState as State, Detail, Error, Iterate, Iteration, Methods, Observer,
    Options, Phase, Problem, Solution, Start, Status, WorkingSet,
};
use crate::presolve::{Answer, Presolve};
use crate::state::{Allowance, Clock, Output, Task, finite_matrices, is_move};

/// How a problem is solved as it stands.
pub type Solver = for<'w> fn(
    &'w mut [f64],
    &Problem,
    &Options,
    Start,
    &mut dyn Observer,
) -> Result<Solution<'w>, Error>;

/// How the reduced solve has ended. Its answer is in the workspace's output.
#[derive(Clone, Copy)]
pub struct Ending {
    pub status: Status,
    pub iterations: usize,
    pub methods: Methods,
    /// Whether the problem is known to be convex where its equalities hold.
    pub is_convex: bool,
}

/// Solves the reduced problem, if there is one and there is room for it. The `arena` begins with the
/// output.
pub fn solve(
    (header, mut arena): (&mut Header, Arena),
    (problem, options, start): (&Problem, &Options, Start),
    clock: &Clock,
    solver: Solver,
) -> Option<Ending> {
    let (n, constraints) = (problem.variables, problem.variables + problem.rows());
    let output = Output::carve(&mut arena, constraints);
    header.withdraw();
    let mut presolve = Presolve::new(problem, options, &mut arena)?;
    if presolve.is_conflict {
        // Nothing else will read the Hessian.
        finite_matrices(problem).ok()?;
    }
    let (variables, rows) = presolve.sizes();
    let len = workspace_len(variables, rows).ok()?;
    let needed = presolve.problem_space()
        + 2 * padded(n)
        + Arena::space::<u8>(constraints)
        + Arena::space::<f64>(len);
    (needed <= arena.room() && !clock.halts()).then_some(())?;

    let bytes: &mut [u8] = arena.take(constraints);
    let mut x = start.x.unwrap_or_default();
    match start.working_set {
        WorkingSet::Cold => bytes.fill(State::Inactive as u8),
        WorkingSet::Given(state_of) => (0..constraints).for_each(|j| bytes[j] = state_of(j) as u8),
        _ => {
            output.states().filter(|_| header.kept() != Kept::Nothing)?;
            bytes.copy_from_slice(output.state);
            x = start.x.unwrap_or(&output.value[..n]);
        }
    }
    x.iter().all(|x| x.is_finite()).then_some(())?;
    let [first_x, last_x] = arena.zeros(n);
    first_x[..x.len()].copy_from_slice(x);
    let states: &mut [State] = bytemuck::checked::cast_slice_mut(bytes);
    let is_cold = matches!(start.working_set, WorkingSet::Cold);
    if !is_cold {
        presolve.carry_states(states);
        presolve.kept().iter().enumerate().for_each(|(k, &j)| states[k] = states[j as usize]);
    }
    let given = |k: usize| states[k];
    let working_set = if is_cold { WorkingSet::Cold } else { WorkingSet::Given(&given) };
    let x = Some(presolve.select(x, variables, &mut arena)).filter(|x| !x.is_empty());
    let reduced = presolve.problem(&mut arena);
    let workspace = arena.take(len);
    // What lay there must not pass for a header.
    workspace[..LANES].fill(0.0);

    let mut relay = Relay { presolve: &mut presolve, output, clock };
    let options = Options { time_limit: clock.time_left(), ..*options };
    let solution =
        solver(workspace, &reduced, &options, Start { x, ..Start::new(working_set) }, &mut relay)
            .ok()?;
    if let Some(certificate) = solution.certificate {
        let sides = |y: f64| {
            if y > 0.0 {
                State::AtLower
            } else if y < 0.0 {
                State::AtUpper
            } else {
                State::Inactive
            }
        };
        states.iter_mut().zip(certificate).for_each(|(state, &y)| *state = sides(y));
        relay.restate((solution.x, certificate, states), false);
        relay.output.proof.copy_from_slice(relay.output.multiplier);
    }
    let Solution { status, iterations, methods, is_global, .. } = solution;
    let ending = Ending { status, iterations, methods, is_convex: is_global };
    if relay.presolve.is_conflict && status.is_solved() {
        return Some(Ending { status: Status::Inaccurate, ..ending });
    }
    relay.restate((solution.x, solution.multipliers, solution.states), solution.feasible);
    last_x[..n].copy_from_slice(&relay.output.value[..n]);
    if iterations > 0 || !status.is_solved() || !is_move(first_x, last_x, &options) {
        return Some(ending);
    }
    // The rules alone have solved the problem. That is a round, or limits of 0 would not hold `x`.
    if !Allowance::new(problem, &options).allows(Phase::Round) {
        return Some(Ending { status: Status::IterationLimit, ..ending });
    }
    if clock.detail != Detail::Nothing {
        let _ = relay.iteration(&only_round(&solution, clock.detail));
    }
    Some(Ending { status: clock.ending().unwrap_or(status), iterations: 1, ..ending })
}

/// The event of a single round that ends at a feasible `solution`.
fn only_round<'a>(solution: &Solution<'a>, detail: Detail) -> Iteration<'a> {
    let &Solution { x, ax, multipliers, states, objective, .. } = solution;
    let iterate = Iterate {
        x,
        ax,
        multipliers,
        has_multipliers: true,
        states,
        working_set_diagonal: &[],
        hessian_diagonal: &[],
    };
    Iteration {
        number: 1,
        objective,
        iterate: (detail >= Detail::Vectors).then_some(iterate),
        ..Iteration::round(1.0, states.split_at(x.len()).into(), x.len())
    }
}

/// Passes the reduced solve's events on, in the caller's terms.
struct Relay<'r, 'w, 'p, 'o> {
    presolve: &'r mut Presolve<'w, 'p>,
    output: Output<'w>,
    clock: &'r Clock<'o>,
}

impl Relay<'_, '_, '_, '_> {
    fn answer<'a>(output: &'a mut Output) -> Answer<'a> {
        let state = bytemuck::checked::cast_slice_mut(output.state);
        Answer { value: output.value, multiplier: output.multiplier, state }
    }

    fn restate(&mut self, reduced: (&[f64], &[f64], &[State]), has_objective: bool) {
        self.output.state.fill(State::Inactive as u8);
        self.presolve.postsolve(reduced, has_objective, &mut Self::answer(&mut self.output));
    }
}

impl Observer for Relay<'_, '_, '_, '_> {
    fn detail(&self) -> Detail {
        self.clock.detail
    }

    fn iteration(&mut self, event: &Iteration<'_>) -> ControlFlow<()> {
        let renumbered = |change| match change {
            Change::Constraint(k, state) => {
                Change::Constraint(self.presolve.kept()[k] as usize, state)
            }
            change => change,
        };
        let has_objective = event.phase != Phase::Feasibility;
        let mut event = Iteration {
            objective: event.objective + if has_objective { self.presolve.constant } else { 0.0 },
            dropped: event.dropped.map(renumbered),
            added: event.added.map(renumbered),
            ..*event
        };
        if let Some(iterate) = event.iterate {
            self.restate((iterate.x, iterate.multipliers, iterate.states), has_objective);
            self.presolve.evaluate_rows(&mut Self::answer(&mut self.output));
            // Those of phase 1 belong to the reduced problem's violations, which are not the caller's.
            let has_multipliers = iterate.has_multipliers && has_objective;
            if !has_multipliers {
                self.output.multiplier.fill(0.0);
            }
            let (x, ax) = self.output.value.split_at(self.presolve.callers_variables());
            let (multipliers, states) =
                (&*self.output.multiplier, self.output.states().unwrap_or_default());
            event.iterate =
                Some(Iterate { x, ax, multipliers, has_multipliers, states, ..iterate });
        }
        self.clock.report(&event);
        self.clock.ending().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
    }

    fn poll(&mut self) -> ControlFlow<()> {
        if self.clock.polls() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Solve<'_, '_> {
    /// What the final check makes of the answer in the output, unless that is nothing.
    pub(super) fn adopt(&mut self, status: Status) -> Option<Verdict> {
        let Task { instance, point, progress, .. } = &mut self.task;
        instance.load_vectors().ok()?;
        instance.forget_matrices();
        instance.scale_vectors(&mut []);
        let (output, states) = (&progress.output, progress.output.states()?);
        for (k, j) in instance.constraints().enumerate() {
            (point.value[j], point.multiplier[j], point.state[j]) =
                (output.value[k], output.multiplier[k], states[k]);
        }
        let verdict = match status {
            Status::Inaccurate | Status::Unbounded => return None,
            Status::Infeasible => {
                instance
                    .constraints()
                    .enumerate()
                    .for_each(|(k, j)| point.proof[j] = output.proof[k]);
                point.has_plain_contradiction(instance).then_some(())?;
                point.clip(instance);
                self.task.refute()?
            }
            _ => self.task.verify(status),
        };
        (verdict.status == status).then_some(verdict)
    }
}
