//! Search directions. Each leaves `p` in `rate` and, where `H` matters, `Hp` in `product`.

use std::ops::Range;

use super::rank::Triage;
use super::{Plan, Primal};
use crate::active_set::Curvature;
use crate::linalg::kernels;
use crate::model::{Change, Phase, Status};
use crate::tolerance::{
    CANCELLED_CURVATURE, DIRECTION_ERROR, NEWTON_MISMATCH, PROVING_SLOPES, WORST_DIRECTION_ERROR,
};

pub(super) struct Direction {
    pub slope: f64,
    pub curvature: Curvature,
    pub length: f64,
    /// The step to take if no constraint is in the way.
    pub natural_step: f64,
    /// Whether `x` will minimize over the curved directions after a full step, and after a
    /// blocked one.
    pub stays_stationary: [bool; 2],
}

impl Direction {
    pub fn new(slope: f64, curvature: Curvature, length: f64) -> Self {
        let (natural_step, stays_stationary) = match curvature {
            Curvature::Positive(value) => (-slope / value, [true, false]),
            // What remains curved after the step is part of what was, where the slope stays zero.
            Curvature::Flat | Curvature::Negative(_) => (f64::INFINITY, [true, true]),
        };
        Self { slope, curvature, length, natural_step, stays_stationary }
    }
}

impl Primal<'_, '_, '_, '_> {
    pub(super) fn is_linear(&self) -> bool {
        self.phase == Phase::Feasibility || self.instance.quadratic.is_zero()
    }

    /// The directions of the null space that a Newton step leaves out.
    pub(super) fn unsearched(&self) -> Range<usize> {
        if self.is_linear() { 0..self.basis.nullity() } else { self.basis.artificial() }
    }

    /// Projects the gradient on `Z[columns]`, into `components`, and returns its length there.
    pub(super) fn slope_in(&mut self, columns: Range<usize>) -> f64 {
        if columns.is_empty() {
            return 0.0;
        }
        self.basis.project(self.point.gradient, columns.clone(), self.components);
        self.components[columns].iter().map(|g| g * g).sum::<f64>().sqrt()
    }

    pub(super) fn clear_direction(&mut self) {
        self.rate[..self.instance.first_row()].fill(0.0);
    }

    /// Adds `-Z_R (RR')⁻¹ components` to the direction, and returns `|R⁻¹ components|²`. That
    /// vector is added to `coupling`.
    pub(super) fn add_newton_term(&mut self) -> f64 {
        let curved = self.basis.curved();
        self.basis.reduced.solve(self.components);
        let half_solved = &self.components[curved.clone()];
        self.coupling.iter_mut().zip(half_solved).for_each(|(sum, part)| *sum += part);
        let squares = half_solved.iter().map(|r| r * r).sum();
        self.basis.reduced.solve_transposed(self.components);
        self.basis.expand(self.rate, -1.0, 0, &self.components[curved]);
        squares
    }

    /// The step to the minimizer over the curved directions.
    pub(super) fn newton_direction(&mut self) -> Plan {
        if self.newton_pays {
            self.basis.project(self.residual, self.basis.curved(), self.components);
        }
        self.clear_direction();
        let mut slope = -self.add_newton_term();
        if self.has_ill_conditioned_factor() {
            slope = self.correct_newton_step();
        }
        let p = &self.rate[..self.instance.first_row()];
        let curvature = self.instance.quadratic.multiply(p, self.product);
        if curvature <= 0.0 {
            // R has lost all accuracy; its directions are examined again, one by one.
            self.basis.reduced.clear();
            self.is_rank_revealed = false;
            (self.newton_pays, self.setbacks) = (false, self.setbacks + 1);
            return Plan::Reconsider;
        }
        let mut direction = Direction::new(slope, Curvature::Positive(curvature), kernels::norm(p));
        if (direction.natural_step - 1.0).abs() <= NEWTON_MISMATCH {
            direction.natural_step = 1.0;
        } else {
            direction.stays_stationary = [false; 2];
            self.mismatches += 1;
        }
        Plan::Follow(direction)
    }

    /// Steepest descent in the unsearched directions, whose slopes are in `components`, made
    /// conjugate to the curved ones.
    pub(super) fn descend_unsearched(&mut self) -> Plan {
        if self.is_linear() {
            let slopes = &self.components[..self.basis.nullity()];
            let length = slopes.iter().map(|g| g * g).sum::<f64>().sqrt();
            self.rate[..self.instance.first_row()].fill(0.0);
            self.basis.expand(self.rate, -length.recip(), 0, slopes);
            return Plan::Follow(Direction::new(-length, Curvature::Flat, 1.0));
        }
        self.event.dropped.get_or_insert(Change::Artificial);
        self.basis.lead_with(self.components);
        let mut direction = self.conjugate_leading();
        if self.has_slight_slope(&direction, PROVING_SLOPES[0]) {
            direction = self.measure_exactly();
        }
        let triage = self.triage(&direction);
        if triage == Triage::Faint && !self.fresh {
            return self.confirm();
        }
        if triage == Triage::Refactored || (triage == Triage::Faint && self.gives_way()) {
            return Plan::Reconsider;
        }
        let is_curved =
            triage == Triage::Regular && matches!(direction.curvature, Curvature::Positive(_));
        if is_curved && !self.make_curved(&direction) {
            return Plan::Finish(Status::DegreesOfFreedomLimit);
        }
        if direction.slope > 0.0 {
            direction = self.reverse(&direction);
        }
        if let Curvature::Positive(_) = direction.curvature {
            // This is the Newton step on the enlarged space, whose natural length is one.
            let step = direction.natural_step;
            self.stretch(step);
            let curvature = Curvature::Positive(direction.curvature.value() * step * step);
            direction = Direction::new(direction.slope * step, curvature, direction.length * step);
            direction.natural_step = 1.0;
        }
        Plan::Follow(direction)
    }

    fn stretch(&mut self, factor: f64) {
        kernels::scale(&mut self.rate[..self.instance.first_row()], factor);
        kernels::scale(self.product, factor);
    }

    pub(super) fn reverse(&mut self, direction: &Direction) -> Direction {
        self.stretch(-1.0);
        Direction::new(-direction.slope, direction.curvature, direction.length)
    }

    /// The conjugate of the first artificial direction.
    pub(super) fn conjugate_leading(&mut self) -> Direction {
        self.clear_direction();
        self.basis.expand(self.rate, 1.0, self.basis.curved().end, &[1.0]);
        self.conjugate()
    }

    /// Adds curved directions to `p` until `Z_R'Hp = 0`, which makes its curvature the least
    /// possible. That is measured on `p` itself, where a pivot of `R` would suffer cancellation.
    pub(super) fn conjugate(&mut self) -> Direction {
        let (first_row, curved) = (self.instance.first_row(), self.basis.curved());
        let mut value = self.instance.quadratic.multiply(&self.rate[..first_row], self.product);
        let original = value;
        self.coupling.fill(0.0);
        // A factor resolves curvature far below what one pass leaves behind; a second pass is the
        // corrected seminormal equations of Björck (Linear Algebra Appl. 88, 1987).
        let quadratic = &self.instance.quadratic;
        let passes = if quadratic.factor().is_some() || quadratic.is_exact { 4 } else { 1 };
        for _ in 0..if curved.is_empty() { 0 } else { passes } {
            let before = value;
            self.basis.project(self.product, curved.clone(), self.components);
            self.add_newton_term();
            value = self.instance.quadratic.multiply(&self.rate[..first_row], self.product);
            if value >= CANCELLED_CURVATURE * original.min(before) {
                break;
            }
        }
        let p = &self.rate[..first_row];
        let error = self.direction_error();
        let curvature = self.instance.quadratic.curvature((p, error), self.product, value);
        Direction::new(kernels::dot(self.point.gradient, p), curvature, kernels::norm(p))
    }

    /// The relative error of a direction in the null space, which grows as the sine between a
    /// held row and those before it falls.
    pub(super) fn direction_error(&self) -> f64 {
        let weights = &self.instance.weight[self.instance.first_row()..];
        let pivots = self.basis.working_diagonal().zip(self.basis.rows());
        let sine = pivots.fold(1.0_f64, |least, (t, &row)| least.min(t.abs() * weights[row]));
        (DIRECTION_ERROR / sine).min(WORST_DIRECTION_ERROR)
    }

    /// Whether `R` may grow.
    pub(super) fn has_room(&self) -> bool {
        let most = self.instance.options.maximum_degrees_of_freedom;
        most.is_none_or(|most| self.basis.curved().end < most)
    }

    /// Counts the first artificial direction, whose conjugate is `direction`, among the curved
    /// ones if its curvature is positive and `R` may grow.
    pub(super) fn make_curved(&mut self, direction: &Direction) -> bool {
        let Curvature::Positive(value) = direction.curvature else { return false };
        let has_room = self.has_room();
        if has_room {
            self.basis.reduced.push(self.coupling.iter().copied(), value.sqrt());
        }
        has_room
    }
}
