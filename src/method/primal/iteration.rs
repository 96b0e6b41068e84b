//! The loop of the primal method. At each point it does the first of these that applies:
//!
//! 1. If `Z_R'g ≠ 0`, take the Newton step.
//! 2. If `Z_A'g ≠ 0`, drop an artificial constraint and descend.
//! 3. If a multiplier has the wrong sign, drop its constraint.
//! 4. If `x` is not refined, refine it.
//! 5. Conclude: in phase 1 that no point is feasible, and in phase 2 by the second-order conditions.
//!
//! A step that meets a constraint adds it to the working set.

use std::ops::ControlFlow::{self, Break, Continue};

use super::crossing::Patience;
use super::direction::{Direction, Search};
use super::face::Face;
use super::multipliers::{Multipliers, Threshold};
use super::phase::{Goal, Phase, Prices, Subspace};
use super::rank::{Pivot, Rank};
use super::recovery::Recovery;
use super::refinement::Correction;
use super::second_order::{Examination, Finding};
use super::step::{Expand, Step};
use super::{crash, ray, watch};
use crate::linalg::kernels;
use crate::linalg::layout::{Vector, layout};
use crate::method::interface::Launch;
use crate::model::{self, Change, ConstraintState as State, Iteration, Options, Status};
use crate::state::{Curvature, Progress, Task};
use crate::tolerance::{
    BEYOND_START, CRASH_DEPENDENCE, DUAL_ROUNDING, LEAST_PIVOT, PROVING_SLOPES,
};

layout! {
    pub struct Run<'a, 'w, 'p>(n, m, len; task: &'a mut Task<'w, 'p>, options: &Options, goal: Goal) {
        face: Face<'a, 'w, 'p> = Face(n, m, len; &mut task.instance, &mut task.point, task.scratch.borrow()),
        multipliers: Multipliers<'a> = Multipliers(n, len),
        search: Search<'a> = Search(n, len),
        correction: Correction<'a> = Correction(len),
        /// Where this run began.
        origin: &'a mut [f64] = Vector(n),
    } with {
        goal: Goal = goal,
        phase: Phase = Phase::Feasibility,
        recovery: Recovery = Recovery::default(),
        patience: Patience = Patience::new(n),
        rank: Rank = Rank::new(options),
        expand: Expand = Expand::new(options),
        progress: &'a mut Progress<'w, 'p> = &mut task.progress,
        /// The event being put together for the observer.
        event: Iteration<'static> = watch::blank_event(),
    }
}

/// What to do next at the current point.
enum Next {
    Follow(Direction),
    /// Something changed that took no step.
    Reconsider,
    Finish(Status),
}

impl<'a, 'w, 'p> Run<'a, 'w, 'p> {
    /// Goes from the point towards the goal, and leaves the result there.
    pub fn solve(mut self, launch: Launch) -> Status {
        let (face, clock) = (&mut self.face, self.progress.clock);
        if clock.is_alert && launch != Launch::Factored {
            face.kkt.basis.map_pages(face.instance.halt);
        }
        if let Some(status) = clock.ending().filter(|_| clock.has_halted()) {
            return status;
        }
        face.instance.quadratic.is_exact = false;
        self.origin.copy_from_slice(face.point.x());
        crash::begin(face, self.origin, launch, self.goal);
        self.enter_phase();
        let status = self.iterate();
        if status.is_solved() {
            let limits = (&self.expand, &self.recovery);
            self.correction.refine_multipliers(&mut self.face, &self.multipliers, limits);
        } else if !matches!(status, Status::Infeasible | Status::Unbounded) {
            self.multipliers.compute(&mut self.face);
        }
        status
    }

    fn iterate(&mut self) -> Status {
        let (first, constraints) =
            (self.progress.iterations, self.face.instance.n + self.face.instance.m);
        while !self.recovery.is_exhausted(self.progress.iterations - first, constraints) {
            let next = if (self.face.instance.halt)() { Next::Reconsider } else { self.choose() };
            match self.progress.interruption(self.face.instance).map_or(next, Next::Finish) {
                Next::Follow(direction) => {
                    if let Break(status) = self.follow(direction) {
                        return status;
                    }
                }
                Next::Reconsider => {}
                Next::Finish(status) => return status,
            }
        }
        Status::Inaccurate
    }

    fn choose(&mut self) -> Next {
        let face = &mut self.face;
        if self.phase.is_optimality() && self.goal == Goal::FeasiblePoint {
            return if face.is_refined { Next::Finish(Status::Optimal) } else { self.refine() };
        }
        let negligible = self.multipliers.negligible_slope(face);
        if let Phase::Optimality(subspace @ (Subspace::Unsettled | Subspace::Improvable)) =
            self.phase
        {
            let least = if self.recovery.is_zigzagging() { 0.0 } else { negligible };
            if subspace == Subspace::Improvable
                || self.search.slope_in(face, face.kkt.basis.curved()) > least
            {
                return self.unless_limited(Self::newton_direction);
            }
            self.phase = Phase::Optimality(Subspace::Minimized);
        }
        if self.search.slope_in(face, face.unsearched())
            > negligible.max(self.rank.ignored_slope(face))
        {
            return self.unless_limited(Self::descent_direction);
        }
        self.patience.renew();
        self.multipliers.compute(face);
        let perturbation = |j| self.expand.perturbation(j);
        if let Some((j, state)) = self.multipliers.price(face, perturbation, &mut self.event) {
            return self.unless_limited(|run| {
                run.drop(j, state);
                Next::Reconsider
            });
        }
        if !face.is_refined || self.changes_tolerance() {
            return self.refine();
        }
        if self.multipliers.goes_further(&mut self.face, self.progress.iterations) {
            return Next::Reconsider;
        }
        if self.phase.is_optimality() {
            self.conclude_stationary()
        } else {
            self.conclude_infeasible()
        }
    }

    /// Does what leads to a step, if the limits allow one more. If not, the point may yet do.
    fn unless_limited(&mut self, act: impl FnOnce(&mut Self) -> Next) -> Next {
        let Some(status) = self.progress.limit(self.phase.public()) else { return act(self) };
        if !self.face.is_refined {
            return self.refine();
        }
        let is_optional = self.multipliers.is_beyond_tolerance()
            || self.phase == Phase::Optimality(Subspace::Improvable);
        if is_optional && self.becomes_lenient() { Next::Reconsider } else { Next::Finish(status) }
    }

    /// False if the method was lenient already.
    fn becomes_lenient(&mut self) -> bool {
        let changes = !self.multipliers.is_lenient();
        self.phase.forget(Subspace::Improvable);
        self.multipliers.calibrate(&mut self.face, Threshold::Lenient);
        changes
    }

    /// Tightens the feasibility tolerance at a minimizer, if there is time, or takes that back.
    fn changes_tolerance(&mut self) -> bool {
        let (face, phases) =
            (&mut self.face, [model::Phase::Feasibility, model::Phase::Optimality]);
        if !self.phase.is_optimality() {
            return face.bounds.undoes_tightening();
        }
        phases.into_iter().all(|phase| self.progress.limit(phase).is_none())
            && face.bounds.tightens(face.instance, face.point)
    }

    fn newton_direction(&mut self) -> Next {
        let is_improvable = self.phase == Phase::Optimality(Subspace::Improvable);
        let gradient = is_improvable.then(|| self.multipliers.residual());
        let Some(direction) = self.search.newton(&mut self.face, gradient) else {
            self.rank.discard(&mut self.face);
            self.phase.forget(Subspace::Improvable);
            self.recovery.fail();
            return Next::Reconsider;
        };
        Next::Follow(direction)
    }

    /// Steepest descent in the directions that a Newton step leaves out.
    fn descent_direction(&mut self) -> Next {
        let (face, search) = (&mut self.face, &mut self.search);
        if face.is_linear() {
            return Next::Follow(search.steepest_descent(face));
        }
        self.event.dropped.get_or_insert(Change::Artificial);
        let mut direction = search.steepest_artificial(face);
        if ray::has_slight_slope(face, search.p(), &direction, PROVING_SLOPES[0]) {
            direction = ray::measure_exactly(face, search);
        }
        let refusal = match self.rank.classify(face, search.p(), &direction) {
            Pivot::Regular if direction.is_curved() && !search.make_curved(face, &direction) => {
                return Next::Finish(Status::DegreesOfFreedomLimit);
            }
            Pivot::Regular => None,
            Pivot::BelowCut if !face.is_refined => return self.refine(),
            Pivot::BelowCut => {
                let slope = search.slope_in(face, face.unsearched());
                self.rank.give_way(face, slope, self.multipliers.terms())
            }
            Pivot::Refactored => Some(Pivot::Refactored),
        };
        if refusal == Some(Pivot::Refactored) {
            self.phase.forget(Subspace::Minimized);
        }
        if refusal.is_some() { Next::Reconsider } else { Next::Follow(search.downhill(direction)) }
    }

    /// Takes a constraint out of the working set. Its direction starts as an artificial one.
    fn drop(&mut self, j: usize, state: State) {
        let old = self.face.point.state[j];
        self.event.dropped = Some(Change::Constraint(self.face.instance.callers_index(j), old));
        self.recovery.note_drop(j, old);
        self.face.remove(j, state);
    }

    /// One iteration: a step along `direction`, as far as the objective or a constraint allows.
    fn follow(&mut self, direction: Direction) -> ControlFlow<Status> {
        let (face, is_phase_two) = (&mut self.face, self.phase.is_optimality());
        let rates = self.search.rates(face);
        let leaves = |j: usize| {
            rates[j].abs() * face.instance.weight[j] > CRASH_DEPENDENCE * direction.length
        };
        debug_assert!(!(face.is_linear() && face.kkt.members().any(leaves)), "Wp = 0");
        let step = self.expand.choose(
            face,
            (&direction, rates),
            (self.recovery.damping(), &self.patience),
        );
        if step.as_ref().is_some_and(|step| !(step.length * direction.length).is_finite()) {
            return Break(Status::Inaccurate);
        }
        if !face.is_refined
            && step.as_ref().is_none_or(|step| is_long(face, &direction, step.length))
        {
            self.refine();
            return Continue(());
        }
        let Some(Step { length, blocker }) = step else {
            return self.conclude_unbounded(&direction);
        };
        let is_restoring = self.phase == Phase::Feasibility;
        let violated = if is_restoring { face.violated() } else { 0 };
        kernels::axpy(face.point.value, length, rates);
        (face.is_refined, self.event.step) = (false, length);
        if is_phase_two {
            face.objective +=
                length * (direction.slope + length * direction.curvature.value() / 2.0);
            if !face.is_linear() {
                kernels::axpy(face.point.gradient, length, self.search.product());
            }
        }
        let met = blocker.map(|(j, at_lower)| (j, face.instance.active_state(j, at_lower)));
        if let Some(((j, state), (_, at_lower))) = met.zip(blocker) {
            // A constraint that blocks a direction of the face is independent of the working set.
            match face.add(j, at_lower, 0.0) {
                true => {
                    self.event.added =
                        Some(Change::Constraint(face.instance.callers_index(j), state))
                }
                false => self.recovery.fail(),
            }
        }
        let went_back = self.recovery.note_step(met, is_phase_two);
        let has_crossed = face.bounds.prices.allow_crossing(face.instance) && face.commit();
        if has_crossed && met.is_none() {
            self.patience.spend();
        }
        if is_phase_two {
            // Without curvature, what remains curved after the step is part of what was, and there
            // the slope stays zero.
            let arrives = direction.arrives
                && !went_back
                && !has_crossed
                && (met.is_none() || !direction.is_curved());
            self.phase =
                Phase::Optimality(if arrives { Subspace::Minimized } else { Subspace::Unsettled });
            if !direction.is_curved() {
                self.event.last_pivot = direction.curvature.value();
            }
            if face.has_stale_curvature {
                self.rank.renew(face, &mut self.search);
            }
        } else if is_restoring {
            face.bounds.note_satisfied(face.instance, face.point, self.search.last_rates());
            debug_assert!(face.violated() <= violated, "a satisfied constraint stays satisfied");
            if face.violated() != violated {
                face.point.violation_gradient(face.instance, face.scratch.borrow());
            }
        }
        self.progress.count(self.phase.public(), 1);
        watch::report(face, self.progress, &mut self.event);
        if !is_phase_two && face.violated() == 0 {
            self.enter_phase();
        }
        self.maintain();
        Continue(())
    }

    /// Starts the phase that the violations call for.
    fn enter_phase(&mut self) {
        let (is_feasible, face) = (self.face.violated() == 0, &mut self.face);
        self.phase =
            if is_feasible { Phase::Optimality(Subspace::Unsettled) } else { Phase::Feasibility };
        face.point.is_in_phase_one = !is_feasible;
        face.bounds.prices = if is_feasible { Prices::Callers } else { Prices::Restoring };
        for (j, _) in face.instance.soft_rows() {
            face.has_stale_curvature |= face.bounds.place(face.instance, face.point, j);
        }
        if face.has_stale_curvature {
            self.rank.discard(face);
        }
        self.rank.ignore(face, 0.0);
        self.multipliers.begin_phase(self.recovery.has_failed());
        self.multipliers.evaluate(face);
        if is_feasible {
            self.rank.extend(face, &mut self.search);
        }
        watch::report(face, self.progress, &mut self.event);
    }

    /// The periodic work after an iteration.
    fn maintain(&mut self) {
        let face = &mut self.face;
        let has_drifted =
            self.progress.iterations.is_multiple_of(face.instance.options.check_frequency) && {
                face.instance.evaluate_rows(face.point.value);
                // A row may be off its bound by its tolerance, on purpose.
                face.has_drifted(2.0)
            };
        if has_drifted {
            self.refactor();
        }
        if self.expand.advance() || has_drifted {
            self.reset(false);
        }
    }

    fn refactor(&mut self) {
        self.face.factor(LEAST_PIVOT);
        if self.phase.is_optimality() {
            self.rank.extend(&mut self.face, &mut self.search);
            self.phase.forget(Subspace::Minimized);
        }
    }

    fn refine(&mut self) -> Next {
        self.recovery.note_refinement();
        self.reset(true);
        Next::Reconsider
    }

    /// Puts `x` back on its face, and computes anew what the iterations only update.
    fn reset(&mut self, accurately: bool) {
        self.expand.restart();
        self.multipliers
            .relent(self.recovery.refines_in_vain(self.face.instance.n), self.progress.iterations);
        self.face.restore(accurately, self.recovery.spared());
        if self.face.has_drifted(1.0) {
            self.recovery.fail();
            self.refactor();
            self.face.restore(accurately, self.recovery.spared());
        }
        let face = &mut self.face;
        face.has_stale_curvature |= face.bounds.classify(face.instance, face.point);
        face.is_refined = accurately;
        let is_feasible = face.violated() == 0;
        if is_feasible != self.phase.is_optimality() {
            if !is_feasible && accurately {
                self.recovery.fail();
            }
            return self.enter_phase();
        }
        self.multipliers.evaluate(face);
        if face.has_stale_curvature {
            self.phase.forget(Subspace::Minimized);
        }
        if is_feasible && (face.has_stale_curvature || face.is_downdated) {
            self.rank.renew(face, &mut self.search);
        }
        if accurately && self.phase == Phase::Optimality(Subspace::Minimized) {
            let limits = (&self.expand, &self.recovery);
            self.phase = Phase::Optimality(self.correction.refine_minimizer(
                face,
                &mut self.multipliers,
                limits,
            ));
        }
    }

    /// Phase 1 can do no better.
    fn conclude_infeasible(&mut self) -> Next {
        let face = &mut self.face;
        face.write_certificate();
        if self.phase == Phase::Elastic {
            // The multipliers must refer to the violations that there are.
            face.reclaim(|face, j| face.excess(j) <= face.bounds.allowance(j));
            face.point.violation_gradient(face.instance, face.scratch.borrow());
            self.multipliers.compute(face);
        } else if face.bounds.allows_more_rounding(face.instance, face.point, face.scratch.borrow())
            || face.bounds.shifts(face.instance, face.point.proof, &self.recovery)
        {
            self.multipliers.begin_phase(false);
            self.recovery.fail();
            return self.refine();
        } else if face.instance.options.minimum_sum_of_infeasibilities {
            (self.phase, face.bounds.prices) = (Phase::Elastic, Prices::Elastic);
            for j in face.instance.constraints() {
                face.bounds.set_limits(face.instance, j, face.point.state[j]);
            }
            self.multipliers.calibrate(face, Threshold::Tolerance);
            return Next::Reconsider;
        }
        Next::Finish(Status::Infeasible)
    }

    /// No first-order direction leads down.
    fn conclude_stationary(&mut self) -> Next {
        let Self { face, search, rank, multipliers, recovery, .. } = self;
        // A row that is stiff but has no force resists a move to one side only.
        let least = DUAL_ROUNDING * face.instance.resolved_size(face.point.x());
        let is_met = |face: &Face, j: usize| {
            face.price(j).is_some_and(|it| it.linear == 0.0)
                && face.excess(j) * face.instance.weight[j] <= least
        };
        if face.is_stiff() && recovery.may_reclaim() && face.reclaim(is_met) {
            recovery.note_reclaim();
            face.has_stale_curvature = true;
            return self.refine();
        }
        match (Examination { face, search, rank, multipliers }).conclude() {
            Finding::Verdict(status) => Next::Finish(status),
            Finding::Grown => self.refine(),
            Finding::Refactored => {
                self.phase.forget(Subspace::Minimized);
                self.refine()
            }
            Finding::Descent(direction, leaving) => self.unless_limited(|run| {
                match leaving {
                    Some((j, next)) => run.drop(j, next),
                    None => run.event.dropped = Some(Change::Artificial),
                }
                Next::Follow(direction)
            }),
        }
    }

    /// Nothing ends the descent along `direction`, from a refined point.
    fn conclude_unbounded(&mut self, direction: &Direction) -> ControlFlow<Status> {
        let is_flat = direction.curvature == Curvature::Flat;
        if is_flat && self.becomes_lenient() {
            return Continue(());
        }
        let (face, search) = (&mut self.face, &mut self.search);
        if !self.phase.is_optimality() {
            return Break(Status::Inaccurate);
        }
        let share = ray::proving_share(face, search);
        if ray::has_slight_slope(face, search.p(), direction, share) {
            let slope = search.slope_in(face, face.unsearched());
            self.rank.ignore(face, slope.max(self.rank.ignored_slope(face)));
            self.recovery.note_ignored_ray();
            return Continue(());
        }
        self.multipliers.compute(face);
        // The final check wants the ray exact to the rounding error of its own elements.
        face.instance.quadratic.is_exact = true;
        if is_flat && !face.is_linear() {
            search.conjugate(face);
        }
        search.project(face);
        let rates = search.rates(face);
        face.point.proof.copy_from_slice(rates);
        // A limit would have refused the search for this ray, so it counts, though `x` stays.
        self.progress.count(self.phase.public(), 1);
        watch::report(face, self.progress, &mut self.event);
        Break(Status::Unbounded)
    }
}

/// Whether a step of this `length` could lose many digits of the objective. Its slope must then be no
/// error of an updated gradient, and the point that it leaves must be remembered.
fn is_long(face: &mut Face, direction: &Direction, length: f64) -> bool {
    !face.is_linear()
        && (length * direction.length > BEYOND_START * face.instance.resolved_size(face.point.x())
            || (direction.curvature == Curvature::Flat && face.has_ill_conditioned_factor()))
}
