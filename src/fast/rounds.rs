//! Runs a fast method, a round at a time, and judges where it ends.

use crate::active_set::{Assessment, Instance, Point, Progress};
use crate::linalg::{Arena, kernels};
use crate::model::{ConstraintState as State, Detail, Iteration, Options, Phase, Status};
use crate::states::wrong_sign;
use crate::tolerance::{
    BREAKDOWN, CLEAR_MULTIPLIER, FAST_RESOLUTIONS, LEAST_MOVE, NOISE, SHARP_ERRORS, SHARP_SHARE,
    SLIGHT_MOVE,
};
use crate::verify::Findings;

use super::{Checkpoint, Stuck, gradient_size};

/// The steps that a method may take for each constraint, in all and without moving `x`.
const PATIENCE: usize = 12;
const STALL: usize = 2;

/// What a method works on.
pub struct Stage<'a, 'w, 'p, 'o> {
    pub instance: &'a mut Instance<'w, 'p>,
    pub point: &'a mut Point<'w>,
    pub progress: &'a mut Progress<'w, 'o>,
    /// For the final check.
    pub scratch: Arena<'a>,
    pub checkpoint: Checkpoint<'a>,
}

pub enum Outcome {
    /// The method does not suit the problem, and has changed nothing.
    Declined,
    /// The point is a strong minimizer, and has passed the final check.
    Solved(Findings),
    /// The time is up, or a callback asked to stop.
    Ended(Status),
    /// The primal method should go on from the point and its working set.
    HandOver,
    /// The primal method should begin again, from the caller's start.
    Restart,
}

pub(super) struct Round {
    pub steps: usize,
    /// Whether the method sees nothing left to do.
    pub settled: Result<bool, Stuck>,
}

pub(super) trait Pivoting {
    /// Takes a limited number of steps, and leaves `x`, the multipliers and the states in the point.
    fn round(&mut self, stage: &mut Stage<'_, '_, '_, '_>) -> Round;

    /// Corrects the basic quantities by the residuals of the problem's own data, formed
    /// `accurately` or not. From then on, only a fraction `resolution` is overlooked.
    fn refine(&mut self, stage: &mut Stage<'_, '_, '_, '_>, resolution: f64, accurately: bool);

    /// Whether a point that has passed the first-order conditions is a strong minimizer. With a
    /// definite `H`, any is.
    fn is_strong(&self, _: &Stage<'_, '_, '_, '_>) -> bool {
        true
    }

    /// Whether any of its points would do to go on from, and the more feasible the better.
    fn has_checkpoints(&self) -> bool {
        true
    }

    /// Whether the primal method may go on from a point with these findings.
    fn may_hand_over(&self, _: &Findings) -> bool {
        true
    }
}

/// Whether the iteration limits leave room for a fast method. A caller who sets tight ones has
/// counted on the primal method's path.
pub fn is_affordable(instance: &Instance<'_, '_>, progress: &Progress<'_, '_>) -> bool {
    let constraints = instance.n + instance.m;
    progress.remaining(Phase::Round) >= Options::default_iteration_limit(constraints / 20) / 2
}

impl Stage<'_, '_, '_, '_> {
    /// Reports the caller's start, once a method has accepted the problem.
    pub(super) fn open(&mut self, method: crate::model::Algorithm) {
        self.progress.methods.push(method);
        self.report();
    }

    /// How far `x` has moved beyond the feasibility tolerance, and its size. The point's proof, which
    /// no fast method gives, remembers where it was.
    fn measure_move(&mut self, is_first: bool) -> (f64, f64) {
        let len = self.point.start.len();
        let (x, last) = (&self.point.value[..len], &mut self.point.proof[..len]);
        let distance = kernels::distance(x, if is_first { self.point.start } else { last });
        last.copy_from_slice(x);
        (distance - self.instance.options.feasibility_tolerance, kernels::largest(x))
    }

    /// Runs `method` until it is done, stuck, or has had its share of the limits.
    ///
    /// If the first round of a warm dual method ends near a feasible start, that start is all but
    /// optimal. A second move then only chases rounding error, so the primal method takes over.
    pub(super) fn conduct(&mut self, method: &mut dyn Pivoting, is_warm_dual: bool) -> Outcome {
        let reserve = self.progress.remaining(Phase::Round) / 2;
        let constraints = self.instance.n + self.instance.m + 4;
        let (mut steps, mut last_move, mut refinements) = (0, 0, 0);
        let (mut moves, mut began_near) = (0, false);
        // A factor's own residual resolves `x` better than that of the normal equations can show.
        let least_refinements = usize::from(self.instance.quadratic.factor().is_some());
        loop {
            let interruption = self.progress.interruption(self.instance);
            if let Some(status) = interruption.or_else(|| self.progress.limit(Phase::Round)) {
                return Outcome::Ended(status);
            }
            let round = method.round(self);
            let (distance, size) = self.measure_move(steps == 0);
            began_near |= steps == 0 && distance <= SLIGHT_MOVE * size;
            steps += round.steps.max(1);
            let only_corrects = moves > 0 && refinements > 0 && round.steps == 0;
            if distance > LEAST_MOVE * size && !only_corrects {
                moves += 1;
                if moves == 2
                    && is_warm_dual
                    && began_near
                    && self.instance.is_feasible(self.point.start, self.scratch.borrow())
                {
                    return Outcome::Restart;
                }
                last_move = steps;
                self.progress.count(Phase::Round);
                self.report();
            }
            if let Some(status) = self.progress.interruption(self.instance) {
                return Outcome::Ended(status);
            }
            let is_spent = steps > PATIENCE * constraints
                || steps - last_move > STALL * constraints
                || self.progress.remaining(Phase::Round) <= reserve;
            let is_settled = match round.settled {
                Ok(false) if !is_spent => {
                    let [distances] = self.scratch.borrow().vectors(self.instance.len());
                    let distance = self.instance.ranges(self.point.value).distances(distances);
                    self.checkpoint.offer(self.point, distance);
                    continue;
                }
                settled => settled.unwrap_or(false),
            };
            if !is_settled || refinements >= least_refinements {
                let may_refine = is_settled && !is_spent && refinements + 1 < SHARP_ERRORS.len();
                if let Some(outcome) =
                    self.judge(method, is_settled.then_some(refinements), may_refine)
                {
                    return outcome;
                }
            }
            refinements += 1;
            method.refine(self, FAST_RESOLUTIONS[refinements], refinements > 1);
        }
    }

    /// What becomes of the point, at which the method is stuck, or has settled after so many
    /// `refinements`. `None` asks for another.
    fn judge(
        &mut self,
        method: &dyn Pivoting,
        refinements: Option<usize>,
        may_refine: bool,
    ) -> Option<Outcome> {
        if self.point.is_astray() {
            return Some(self.fall_back(method, f64::INFINITY));
        }
        let assessment = self.instance.assess(self.point, self.scratch.borrow());
        let found = assessment.found;
        let is_sharp = refinements.is_some_and(|count| self.is_sharp(&assessment, count));
        // So far out that rounding error excuses a violation, a contradiction could pass.
        let is_excused =
            found.feasible && found.primal_residual > self.instance.options.feasibility_tolerance;
        // A pivot on rounding error can add a constraint to a working set that is already full.
        let is_overfull = self.point.active_count() > self.instance.n;
        if is_sharp && !is_excused && !is_overfull && method.is_strong(self) {
            return Some(Outcome::Solved(found));
        }
        if found.feasible {
            self.point.remember(found.objective);
        }
        if may_refine && !is_sharp {
            self.checkpoint.offer(self.point, assessment.distance);
            return None;
        }
        let is_useful = !is_excused && found.objective.is_finite() && method.may_hand_over(&found);
        Some(if is_useful { self.fall_back(method, assessment.distance) } else { Outcome::Restart })
    }

    /// Chooses where the primal method begins, when the point is at this `distance` from its
    /// constraints. A breakdown shows as a point that is far worse than an earlier one.
    fn fall_back(&mut self, method: &dyn Pivoting, mut distance: f64) -> Outcome {
        if distance > BREAKDOWN * self.checkpoint.distance && method.has_checkpoints() {
            distance = self.checkpoint.restore(self.point);
        }
        if self.point.is_astray() {
            return Outcome::Restart;
        }
        let [values, distances] = self.scratch.borrow().vectors(self.instance.len());
        values[..self.point.start.len()].copy_from_slice(self.point.start);
        self.instance.evaluate_rows(values);
        let at_start = self.instance.ranges(values).distances(distances);
        let is_lost = distance > (BREAKDOWN * at_start).max(self.size() / BREAKDOWN);
        if is_lost && method.has_checkpoints() { Outcome::Restart } else { Outcome::HandOver }
    }

    /// What errors in `x` are judged against. Steps towards the origin never make theirs small
    /// beside `x` itself.
    fn size(&self) -> f64 {
        kernels::largest(self.point.x()) + NOISE * kernels::largest(self.point.start)
    }

    /// Whether the residuals are so far inside the tolerances that refining them gains nothing.
    fn is_sharp(&self, assessment: &Assessment, refinements: usize) -> bool {
        let &Assessment { found, distance, force } = assessment;
        let (size, options) = (self.size(), self.instance.options);
        let forces = gradient_size(self.instance, size).max(kernels::largest(self.point.gradient));
        let is_last = refinements + 1 == SHARP_ERRORS.len();
        found.first_order
            && distance <= SHARP_ERRORS[refinements] * size
            && force <= SHARP_ERRORS[refinements] * forces
            && (is_last
                || (distance <= SHARP_SHARE * options.feasibility_tolerance
                    && found.dual_residual <= SHARP_SHARE * options.optimality_tolerance))
    }

    /// Whether every inequality in the working set has a multiplier that is clearly not zero.
    pub(super) fn is_strictly_complementary(&self) -> bool {
        let least = CLEAR_MULTIPLIER * gradient_size(self.instance, self.size());
        let multipliers = self.point.multiplier.iter().zip(&*self.instance.weight);
        self.point.state.iter().zip(multipliers).fold(true, |all, (&state, (&y, weight))| {
            let is_inequality = matches!(state, State::AtLower | State::AtUpper);
            all & (!is_inequality | (-wrong_sign(state, y) > least * weight))
        })
    }

    /// Tells the observer about the point. Nothing here changes what the method does next.
    fn report(&mut self) {
        if self.progress.clock.detail == Detail::Nothing {
            return;
        }
        let (instance, point, mut scratch) =
            (&mut *self.instance, &mut *self.point, self.scratch.borrow());
        let [kept, gradient] = scratch.vectors(instance.len());
        kept.copy_from_slice(point.value);
        instance.evaluate_rows(point.value);
        let gradient = &mut gradient[..instance.first_row()];
        let mut event = Iteration {
            phase: Phase::Round,
            step: f64::from(self.progress.iterations > 0),
            objective: instance.quadratic.callers_gradient(instance.c, point.x(), gradient),
            last_pivot: 1.0,
            ..Iteration::default()
        };
        for j in instance.constraints() {
            let excess =
                (instance.lower[j] - point.value[j]).max(point.value[j] - instance.upper[j]);
            if excess > instance.tolerance[j] {
                event.violated += 1;
                event.infeasibility += excess * instance.scale[j];
            }
            let active =
                if j < instance.n { &mut event.active_bounds } else { &mut event.active_rows };
            *active += usize::from(point.state[j].is_active());
        }
        event.degrees_of_freedom =
            instance.n.saturating_sub(event.active_bounds + event.active_rows);
        self.progress.report(instance, point, event, [&[], &[]]);
        point.value.copy_from_slice(kept);
    }
}
