//! Runs a fast method, a *round* of steps at a time, and judges where it ends.
//!
//! Once it has settled, its residuals on the problem's own data are corrected with its tableau as
//! the approximate inverse: iterative refinement (Wilkinson, "Rounding Errors in Algebraic
//! Processes", 1963). Invariant: a point is called solved only if the final check has passed it.

use super::edges::{self, Edges, Minimum};
use super::slots::{Breakdown, Resolution};
use crate::linalg::{Arena, kernels, padded};
use crate::method::interface::{Launch, Outcome};
use crate::model::{Detail, Iteration, Phase, Status, UNIT_ROUNDOFF};
use crate::state::{Assessment, Instance, Point, Task, is_move};
use crate::states::is_violated;
use crate::tolerance::{
    CONVERGED_ERRORS, CONVERGED_GAP, CONVERGED_SHARE, FAST_RESOLUTIONS, LEAST_MOVE, NOISE,
    SHOWN_IMBALANCE, SLIGHT_MOVE,
};

/// The steps that a method may take for each constraint, in all and without moving `x`.
const PATIENCE: usize = 12;
const STALL: usize = 2;
/// Refinement goes on past its usual steps, up to so many, while each divides an error by the `GAIN`.
const MOST_REFINEMENTS: usize = 8;
const GAIN: f64 = 4.0;

/// How far iterative refinement has come.
#[derive(Default)]
struct Refinement {
    steps: usize,
    /// The primal and the dual error before the last step.
    errors: [f64; 2],
}

impl Refinement {
    /// Which of the tolerances for refinement apply.
    fn level(&self) -> usize {
        self.steps.min(CONVERGED_ERRORS.len() - 1)
    }

    /// Notes the errors, and returns whether another step is likely to reduce them.
    fn goes_on(&mut self, &Assessment { primal_error, dual_error, .. }: &Assessment) -> bool {
        let [primal, dual] = std::mem::replace(&mut self.errors, [primal_error, dual_error]);
        let has_gained = GAIN * primal_error < primal || GAIN * dual_error < dual;
        self.steps + 1 < CONVERGED_ERRORS.len() || (has_gained && self.steps < MOST_REFINEMENTS)
    }
}

pub struct Round {
    pub steps: usize,
    /// Whether the method sees nothing left to do.
    pub settled: Result<bool, Breakdown>,
}

/// The steps of a fast method.
pub trait Steps {
    /// Goes to the first working set.
    fn begin(&mut self, task: &mut Task, launch: Launch);

    /// Takes a limited number of steps, and leaves `x`, the multipliers and the states in the point.
    fn round(&mut self, task: &mut Task) -> Round;

    /// Corrects the basic quantities by the residuals of the problem's own data, formed
    /// `accurately` or not. From then on, only this `share` of them is ignored.
    fn refine(&mut self, task: &mut Task, share: f64, accurately: bool);

    /// Adds to a proof of zeros the direction of the last step, whose violated constraint is in `slot`
    /// and has this `multiplier`, and refines it.
    fn write_certificate(&mut self, _: &mut Task, _slot: usize, _multiplier: f64) {}

    /// The working set's edges, unless all are known to be curved.
    fn edges(&mut self) -> Option<&mut dyn Edges>;
}

/// What a fast method's points are worth.
pub trait Rounds: Steps {
    /// Whether the primal method should go on from the point, which this may change. It has no
    /// `assessment` if it has diverged.
    fn hands_over(&mut self, task: &mut Task, assessment: Option<&Assessment>) -> bool;

    /// Is shown a point that is about to be refined, and how far it is from its constraints.
    fn note(&mut self, _: &Point, _distance: f64) {}

    /// Whether to give up at the second move, given whether the first round has stayed near the start.
    fn yields_to_start(&mut self, _: &mut Task, _began_near: bool) -> bool {
        false
    }
}

#[inline]
pub fn space(n: usize) -> usize {
    padded(n)
}

/// Runs `method` until it is done, has broken down, or has met a limit. Only a round that moves `x`
/// is an iteration, so it takes that round to find the iteration limit exceeded.
pub fn run(task: &mut Task, method: &mut dyn Rounds, mut arena: Arena, launch: Launch) -> Outcome {
    report(task, 0.0);
    method.begin(task, launch);
    let [last_x] = arena.vectors(task.instance.n);
    last_x.copy_from_slice(task.point.start);
    let constraints = task.instance.n + task.instance.m + 4;
    let (mut steps, mut last_move, mut refinement) = (0, 0, Refinement::default());
    let (mut moves, mut began_near) = (0, false);
    // A factor's own residual resolves `x` better than that of the normal equations can show.
    let least_refinements = usize::from(task.instance.quadratic.factor().is_some());
    loop {
        if let Some(status) = ending(task) {
            return Outcome::Claim(status);
        }
        let round = method.round(task);
        let distance =
            kernels::distance(task.point.x(), last_x) - task.instance.options.feasibility_tolerance;
        last_x.copy_from_slice(task.point.x());
        let size = kernels::largest(last_x);
        began_near |= steps == 0 && distance <= SLIGHT_MOVE * size;
        steps += round.steps.max(1);
        let only_corrects = moves > 0 && refinement.steps > 0 && round.steps == 0;
        if distance > LEAST_MOVE * size && !only_corrects {
            (moves, last_move) = (moves + 1, steps);
            if moves == 2 && method.yields_to_start(task, began_near) {
                return Outcome::Restart;
            }
            if !task.progress.allowance.allows(Phase::Round) {
                return Outcome::Claim(Status::IterationLimit);
            }
            task.progress.count(Phase::Round, 1);
            report(task, 1.0);
        }
        if let Some(status) = task.progress.interruption(&task.instance) {
            return Outcome::Claim(status);
        }
        let is_spent = steps > PATIENCE * constraints || steps - last_move > STALL * constraints;
        let is_settled = match round.settled {
            Ok(false) if !is_spent => continue,
            Err(Breakdown::Distant) => return Outcome::Restart,
            Err(Breakdown::Contradiction { slot, at_lower })
                if contradicts(task, method, slot, at_lower) =>
            {
                method.hands_over(task, None);
                return Outcome::Contradiction;
            }
            settled => settled.unwrap_or(false),
        };
        if (!is_settled || refinement.steps >= least_refinements)
            && let Some(outcome) =
                judge(task, method, is_settled.then_some(&mut refinement), !is_spent)
        {
            return outcome;
        }
        refinement.steps += 1;
        method.refine(task, FAST_RESOLUTIONS[refinement.level()], refinement.steps > 1);
    }
}

/// Why no further round may begin.
fn ending(task: &Task) -> Option<Status> {
    let lateness = || task.progress.clock.is_late().then_some(Status::TimeLimit);
    task.progress.interruption(&task.instance).or_else(lateness)
}

/// Whether the step that has found no blocker gives a certificate, which is left in the point.
fn contradicts(task: &mut Task, method: &mut dyn Rounds, slot: usize, at_lower: bool) -> bool {
    task.point.proof.fill(0.0);
    !task.instance.options.minimum_sum_of_infeasibilities && {
        method.write_certificate(task, slot, if at_lower { 1.0 } else { -1.0 });
        task.point.has_plain_contradiction(&task.instance)
    }
}

/// What becomes of the point, at which the method has broken down, or has settled after some
/// `refinement`. `None` asks for another step of that.
fn judge(
    task: &mut Task,
    method: &mut dyn Rounds,
    refinement: Option<&mut Refinement>,
    may_refine: bool,
) -> Option<Outcome> {
    let passing = |hands_over| Some(if hands_over { Outcome::HandOver } else { Outcome::Restart });
    if task.point.has_diverged() {
        return passing(method.hands_over(task, None));
    }
    let assessment = task.instance.assess(&mut task.point, task.scratch.borrow());
    let found = assessment.found;
    let has_converged =
        refinement.as_ref().is_some_and(|it| has_converged(task, &assessment, it.level()));
    if has_converged && is_sound(task, &assessment) {
        debug_assert!(found.first_order);
        let size = size(&task.point);
        let edges = method.edges().filter(|_| task.instance.has_objective());
        match edges.map_or(Minimum::Strong, |edges| edges::examine(task, edges, size)) {
            Minimum::Strong => return Some(Outcome::Solved(Status::Optimal, found)),
            Minimum::IfConvex(status) => return Some(Outcome::SolvedIfConvex(status, found)),
            Minimum::Unknown => {}
        }
    }
    if found.feasible {
        task.point.remember(found.objective);
    }
    if may_refine && !has_converged && refinement.is_some_and(|it| it.goes_on(&assessment)) {
        method.note(&task.point, assessment.primal_error);
        return None;
    }
    passing(
        !is_excused(task, &assessment)
            && found.objective.is_finite()
            && method.hands_over(task, Some(&assessment)),
    )
}

/// Whether the point is so far out that rounding error excuses a violation. A contradiction could pass.
fn is_excused(task: &Task, Assessment { found, .. }: &Assessment) -> bool {
    found.feasible && found.primal_residual > task.instance.options.feasibility_tolerance
}

/// Whether a fast method may end at the point, after so many `refinements`.
#[inline]
pub fn is_answer(task: &Task, assessment: &Assessment, refinements: usize) -> bool {
    has_converged(task, assessment, refinements) && is_sound(task, assessment)
}

/// A pivot on rounding error can add a constraint to a working set that is already full.
#[inline]
fn is_sound(task: &Task, assessment: &Assessment) -> bool {
    !is_excused(task, assessment) && task.point.active_count() <= task.instance.n
}

/// Reports the way from the start to the point as a single round, which has this `outcome`.
pub fn conclude(task: &mut Task, outcome: Outcome) -> Outcome {
    let swap = |point: &mut Point| {
        point.value[..point.start.len()].swap_with_slice(point.start);
        point.state.swap_with_slice(point.first_state);
    };
    swap(&mut task.point);
    report(task, 0.0);
    swap(&mut task.point);
    let has_moved = is_move(task.point.start, task.point.x(), task.instance.options);
    let is_refused = has_moved && !task.progress.allowance.allows(Phase::Round);
    if let Some(status) = ending(task).or(is_refused.then_some(Status::IterationLimit)) {
        task.point.return_to_start();
        return Outcome::Claim(status);
    }
    if has_moved {
        task.progress.count(Phase::Round, 1);
        report(task, 1.0);
    }
    task.progress.interruption(&task.instance).map_or(outcome, Outcome::Claim)
}

/// What errors in `x` are judged against. Steps towards the origin never make theirs small beside
/// `x` itself.
pub fn size(point: &Point) -> f64 {
    kernels::largest(point.x()) + NOISE * kernels::largest(point.start)
}

/// Whether the residuals are so far inside the tolerances that refining them gains nothing.
fn has_converged(task: &Task, assessment: &Assessment, refinements: usize) -> bool {
    let (&Assessment { found, primal_error, dual_error }, share) =
        (assessment, CONVERGED_ERRORS[refinements]);
    let (size, options) = (size(&task.point), task.instance.options);
    let most = Resolution::new((&task.instance, &task.point), size, share);
    // Heavy weights make forces so large that no refinement could get below their rounding error.
    let is_noise = || {
        task.instance.has_soft_rows()
            && dual_error <= UNIT_ROUNDOFF * task.point.force(&task.instance)
    };
    found.first_order
        && primal_error <= most.primal
        && dual_error <= most.dual.max(share * kernels::largest(task.point.gradient))
        && (refinements + 1 == CONVERGED_ERRORS.len()
            || (primal_error
                <= (CONVERGED_SHARE * options.feasibility_tolerance).max(NOISE * size)
                && (found.dual_residual <= CONVERGED_SHARE * options.optimality_tolerance
                    || is_noise())
                && gap(task)
                    <= (CONVERGED_GAP * options.optimality_tolerance)
                        .max(NOISE * found.objective.abs())))
}

/// The duality gap, in the caller's units. A large `x` or multiplier magnifies the residuals in it.
fn gap(Task { instance, point, .. }: &Task) -> f64 {
    let active = (0..instance.len()).filter(|&j| point.state[j].is_active());
    let slack = |j: usize| point.value[j] - instance.active_bound(j, point.state[j]);
    let complementarity: f64 = active.map(|j| point.multiplier[j] * slack(j)).sum();
    (kernels::dot(point.x(), point.imbalance) + complementarity).abs() / instance.objective_scale()
}

/// Tells the observer about the point, after a `step` of 0 or 1. Nothing here changes what the method does next.
fn report(Task { instance, point, progress, scratch }: &mut Task, step: f64) {
    if progress.clock.detail == Detail::Nothing {
        return;
    }
    let mut scratch = scratch.borrow();
    let ([values, multipliers], [gradient]) =
        (scratch.vectors(instance.len()), scratch.vectors(instance.n));
    values.copy_from_slice(point.value);
    multipliers.copy_from_slice(point.multiplier);
    instance.evaluate_rows(point.value);
    let mut event = Iteration {
        objective: instance.quadratic.callers_gradient(instance.c, point.x(), gradient)
            + instance.penalties(point.value),
        ..Iteration::round(step, point.state.split_at(instance.first_row()).into(), instance.n)
    };
    for j in instance.constraints() {
        if point.infeasibility(instance, j) > instance.tolerance[j] {
            event.violated += 1;
            event.infeasibility += point.excess(instance, j) * instance.scale[j];
        }
    }
    let has_multipliers =
        progress.clock.detail >= Detail::Vectors && balances(instance, point, gradient);
    progress.report(instance, point, event, has_multipliers, [&[], &[]]);
    point.value.copy_from_slice(values);
    point.multiplier.copy_from_slice(multipliers);
}

/// Completes the point's multipliers, of which a method keeps up only those that it may release.
/// False, with zeros, unless they then balance the `gradient`: at the start, on imagined bounds or
/// after a breakdown, `x` is no minimizer on the working set.
fn balances(instance: &Instance, point: &mut Point, gradient: &[f64]) -> bool {
    let clear_inactive = |point: &mut Point| {
        for (j, (y, &state)) in point.multiplier.iter_mut().zip(&*point.state).enumerate() {
            *y = if state.is_active() || (is_violated(state) && !instance.is_hard(j)) {
                *y
            } else {
                0.0
            };
        }
    };
    clear_inactive(point);
    instance.balance(gradient, point.multiplier, false);
    let most = SHOWN_IMBALANCE * kernels::largest(gradient).max(kernels::largest(instance.c));
    let holds = (0..instance.n).all(|j| {
        point.state[j].is_active()
            || point.multiplier[j].abs() <= most.max(instance.dual_tolerance(j))
    });
    if holds {
        clear_inactive(point)
    } else {
        point.multiplier.fill(0.0)
    }
    holds
}
