//! From what a method claims to what the final check supports, and the best point where that is
//! nothing.

use crate::linalg::kernels;
use crate::model::{ConstraintState, Status};
use crate::state::Task;
use crate::states::is_violated;
use crate::verify::Findings;

/// A status that the final check supports, and what it found at the point.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub status: Status,
    pub found: Findings,
}

impl Task<'_, '_> {
    pub(super) fn assess(&mut self) -> Findings {
        self.instance.assess(&mut self.point, self.scratch.borrow()).found
    }

    /// The status that the final check supports, where a method claims `status`.
    pub(super) fn verify(&mut self, status: Status) -> Verdict {
        let scales = self.point.x().iter().zip(&*self.instance.scale);
        if !scales.fold(true, |all, (x, scale)| all & (x * scale).is_finite()) {
            self.point.return_to_start();
            return Verdict { status: Status::Inaccurate, found: self.assess() };
        }
        if kernels::largest(self.point.multiplier).is_nan() {
            self.point.multiplier.fill(0.0);
        }
        let (active, mut found) = (self.point.active_count(), self.assess());
        // An element of the gradient whose only terms are noise cannot be balanced beside them.
        let is_unbalanced =
            status.is_solved() && !found.first_order && self.point.active_count() == active;
        if is_unbalanced && found.feasible && self.instance.prune_multipliers(&mut self.point) {
            found = self.assess();
        }
        if found.feasible {
            self.point.remember(found.objective);
        }
        let holds = match status {
            Status::Infeasible => !found.feasible && self.accepts_proof(false),
            Status::Unbounded => found.feasible && self.accepts_proof(true),
            _ if status.is_solved() => found.first_order,
            _ => true,
        };
        let status = match self.instance.quadratic.interruption {
            Some(_) => Status::Stopped,
            None if holds => status,
            None => self.progress.clock.ending().unwrap_or(Status::Inaccurate),
        };
        Verdict { status, found }
    }

    /// The verdict "infeasible", if the point's certificate passes. That holds wherever `x` is, which
    /// must be within its bounds.
    pub(super) fn refute(&mut self) -> Option<Verdict> {
        let found = self.assess_violations();
        let holds = !found.feasible
            && self.progress.interruption(&self.instance).is_none()
            && self.accepts_proof(false);
        holds.then(|| self.fix_infeasible(found))
    }

    /// Makes the gradient that of the sum of violations, with no multipliers.
    pub(super) fn assess_violations(&mut self) -> Findings {
        self.point.multiplier.fill(0.0);
        self.point.is_in_phase_one = true;
        self.assess()
    }

    /// Fixes every variable where it is, so that its multiplier is the slope of that sum.
    pub(super) fn fix_infeasible(&mut self, mut found: Findings) -> Verdict {
        let Task { instance, point, .. } = self;
        for j in (0..instance.n).filter(|&j| point.gradient[j] != 0.0) {
            let (x, lower) = (point.value[j], instance.lower[j]);
            point.multiplier[j] = point.gradient[j];
            point.state[j] = match x == lower || x == instance.upper[j] {
                true => instance.active_state(j, x == lower),
                false => ConstraintState::TemporarilyFixed,
            };
        }
        found.dual_residual = 0.0;
        Verdict { status: Status::Infeasible, found }
    }

    /// Goes to `x` or to the start, whichever violates the rows less once it is within its bounds.
    pub(super) fn clip_to_least_violation(&mut self) {
        let Task { instance, point, scratch, .. } = self;
        let [other] = scratch.borrow().vectors(instance.len());
        other[..point.start.len()].copy_from_slice(point.start);
        let [own, start] = [&mut *point.value, other].map(|values| {
            (0..instance.n)
                .for_each(|j| values[j] = values[j].max(instance.lower[j]).min(instance.upper[j]));
            instance.evaluate_rows(values);
            let excess =
                |j: usize| (instance.lower[j] - values[j]).max(values[j] - instance.upper[j]);
            let hard = (0..values.len()).filter(|&j| instance.is_hard(j));
            hard.map(|j| excess(j).max(0.0) * instance.scale[j]).sum::<f64>()
        });
        if own >= start || point.has_diverged() {
            point.value.copy_from_slice(other);
        }
    }

    /// Whether the point's ray or certificate passes. If so, it becomes the solution's.
    fn accepts_proof(&mut self, is_ray: bool) -> bool {
        let holds = self.instance.proves(is_ray, &mut self.point, self.scratch.borrow());
        if holds {
            let proof = self.progress.output.proof.iter_mut();
            proof.zip(self.instance.constraints()).for_each(|(to, j)| *to = self.point.proof[j]);
        }
        holds
    }

    /// Whether the last check found a simple bound violated that the caller wants kept.
    pub(super) fn is_outside_bounds(&self) -> bool {
        !self.instance.options.minimum_sum_of_infeasibilities
            && self.point.state[..self.instance.n].iter().any(|&state| is_violated(state))
    }

    pub(super) fn has_feasible_start(&mut self) -> bool {
        self.instance.is_feasible(self.point.start, self.scratch.borrow())
    }

    /// Goes to the best feasible point seen, if the judge puts its objective below `ceiling`. Our
    /// own figures only choose which points are worth asking about.
    pub(super) fn moves_below(&mut self, ceiling: f64, is_solved: bool) -> bool {
        let is_start_lower = self.has_feasible_start() && {
            let (instance, start) = (&mut self.instance, &*self.point.start);
            let objective = instance.objective(start, true, self.scratch.borrow());
            objective / instance.objective_scale() < ceiling || !instance.quadratic.is_intact()
        };
        let point = &self.point;
        let [at_best, at_start] =
            [(&point.best, point.best_objective < ceiling), (&point.start, is_start_lower)].map(
                |(x, is_lower)| {
                    let scratch = self.scratch.borrow();
                    is_lower
                        .then(|| self.instance.rival(x, (point, is_solved), scratch))
                        .flatten()
                        .unwrap_or(ceiling)
                },
            );
        if at_start < ceiling && at_start <= at_best {
            self.point.return_to_start();
        } else if at_best < ceiling {
            self.point.return_to_best();
        }
        at_start.min(at_best) < ceiling
    }

    /// A solve that ends without a verdict returns the best feasible point that it has seen.
    pub(super) fn best_point(&mut self, Verdict { status, found }: Verdict) -> Findings {
        let overflowed = found.objective.is_infinite()
            || !(found.infeasibility + found.dual_residual).is_finite();
        let is_stopped = self.instance.quadratic.interruption.is_some();
        let ceiling = if found.feasible && !overflowed { found.objective } else { f64::INFINITY };
        if self.moves_below(ceiling, false) {
            return self.assess();
        }
        // After a callback has stopped, the judge can evaluate no rival.
        if if is_stopped { !found.feasible && self.has_feasible_start() } else { overflowed } {
            self.point.return_to_start();
            return self.assess();
        }
        if status == Status::Inaccurate && self.is_outside_bounds() {
            self.point.clip(&self.instance);
            return self.assess();
        }
        found
    }
}
