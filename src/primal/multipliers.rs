//! Multipliers, how small they must be to count as zero, and which constraint to release.

use super::Primal;
use crate::linalg::kernels;
use crate::model::{ConstraintState as State, Options, Phase};
use crate::states::wrong_sign;
use crate::tolerance::{DRIFT, LEAST_MOVE, LEVEL_SLOPE, NOISE, SHARP_SHARE};

/// Confirmations after which the slopes that keep turning up are taken for rounding error.
const MOST_CONFIRMATIONS: usize = 30;

/// How small a slope the method still follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pursuit {
    /// Down to the optimality tolerance.
    Tolerance,
    /// The tolerance is met. Until this iteration, go on down to the rounding error of the data:
    /// where the curvature is small, a slope within the tolerance can still hide a long way.
    Rounding { until: usize },
    /// Only what the final check would refuse.
    Lenient,
}

/// The largest of the free variables' `terms`: the scale of the error that solving for the
/// multipliers spreads over all of them.
pub(super) fn shared_terms(terms: &[f64], states: &[State]) -> f64 {
    let free = terms.iter().zip(states).filter(|(_, state)| !state.is_active());
    free.fold(0.0, |most, (&terms, _)| terms.max(most))
}

impl Primal<'_, '_, '_, '_> {
    /// Solves for the multipliers; at a fresh point with a step of refinement in twice the precision.
    pub(super) fn compute_multipliers(&mut self) {
        let (bounds, rows) = self.point.multiplier.split_at_mut(self.instance.first_row());
        let (a, n) = (self.instance.a.view(), self.instance.n);
        bounds.fill(0.0);
        rows.fill(0.0);
        self.residual.copy_from_slice(self.point.gradient);
        for _ in 0..if self.basis.rows().is_empty() { 0 } else { 1 + usize::from(self.fresh) } {
            self.basis.row_multipliers(self.residual, self.components);
            self.basis
                .rows()
                .iter()
                .zip(&*self.components)
                .for_each(|(&row, change)| rows[row] += change);
            if self.fresh {
                self.residual.copy_from_slice(self.point.gradient);
                kernels::subtract_transposed_accurately(&mut self.residual[..n], a, rows);
            } else {
                let fixed = self.basis.fixed_variables();
                kernels::chosen_products(self.components, a, fixed, rows);
                fixed.iter().zip(&*self.components).for_each(|(&j, part)| self.residual[j] -= part);
            }
        }
        self.basis.fixed_variables().iter().for_each(|&j| bounds[j] = self.residual[j]);
    }

    /// Rounding `x` has left an error in the gradient, and solving for the multipliers has spread it
    /// to elements whose own terms cannot excuse it. Those of the unrounded minimizer do not.
    pub(super) fn polish_multipliers(&mut self) {
        let first_row = self.instance.first_row();
        let is_plain =
            |&j: &usize| self.residual[j].abs() <= SHARP_SHARE * self.instance.dual_tolerance(j);
        let is_needless = self.basis.rows().is_empty() || self.basis.curved().is_empty();
        if is_needless
            || self.basis.free_variables().iter().all(is_plain)
            || !self.basis_matches_states()
        {
            return;
        }
        self.basis.project(self.residual, self.basis.curved(), self.components);
        self.clear_direction();
        self.add_newton_term();
        self.instance.quadratic.multiply(&self.rate[..first_row], self.product);
        kernels::axpy(self.point.gradient, 1.0, self.product);
        self.compute_multipliers();
        // Each element of `x` is then in error by its own rounding alone.
        self.instance.evaluate_rows(self.rate);
        let length = kernels::norm(&self.rate[..first_row]);
        if length <= LEAST_MOVE * kernels::largest(self.point.x()) && !self.is_blocked(length, 1.0)
        {
            kernels::axpy(self.point.value, 1.0, self.rate);
        }
    }

    /// Measures the terms of the gradient, and from them what counts as a zero multiplier.
    pub(super) fn calibrate(&mut self) {
        let (first_row, in_phase_one) =
            (self.instance.first_row(), self.phase == Phase::Feasibility);
        if in_phase_one {
            self.write_certificate();
            self.instance.dual_terms(None, self.point.proof, self.terms);
            self.terms.iter_mut().zip(&*self.point.proof).for_each(|(terms, y)| *terms += y.abs());
        } else {
            self.instance.dual_terms(Some(self.point.x()), self.point.multiplier, self.terms);
        }
        let mut shared = shared_terms(self.terms, self.point.state);
        if !in_phase_one {
            let blur = self.instance.gradient_blur(self.point.x());
            self.terms[..self.instance.n].iter_mut().for_each(|terms| *terms = terms.max(blur));
            shared = shared.max(blur);
        }
        // A small objective gets a tolerance to match, so that scaling it changes nothing.
        let relative = self.instance.options.optimality_tolerance * kernels::largest(self.terms);
        for j in self.instance.constraints() {
            let weight = self.instance.weight[j];
            let terms = if j < first_row { shared + self.terms[j] } else { shared * weight };
            let absolute =
                if in_phase_one { f64::INFINITY } else { self.instance.dual_tolerance(j) };
            let tolerance = absolute.min(relative * weight);
            self.negligible[j] = match self.pursuit {
                Pursuit::Tolerance => tolerance.max(NOISE * terms),
                Pursuit::Rounding { .. } => tolerance.max(NOISE * terms).min(LEVEL_SLOPE * terms),
                Pursuit::Lenient => tolerance.max(LEVEL_SLOPE * terms),
            };
        }
    }

    /// The error that the gradient may have gathered since the thresholds were set.
    fn drift(&self) -> f64 {
        if self.fresh || matches!(self.pursuit, Pursuit::Rounding { .. }) {
            return 0.0;
        }
        DRIFT * kernels::largest(self.point.gradient)
    }

    /// The slope along a unit direction of the null space that counts as zero.
    pub(super) fn negligible_slope(&self) -> f64 {
        let least = self.basis.free_variables().iter().fold(f64::INFINITY, |least, &j| {
            if self.negligible[j] < least { self.negligible[j] } else { least }
        });
        // Nearly dependent rows tilt the null space, which must not pass for the slope of a ray.
        let tilt = match self.pursuit {
            Pursuit::Lenient => self.direction_error() * self.free_gradient_size(),
            _ => 0.0,
        };
        least.max(self.drift()).max(tilt)
    }

    fn free_gradient_size(&self) -> f64 {
        self.basis
            .free_variables()
            .iter()
            .fold(0.0, |most, &j| self.point.gradient[j].abs().max(most))
    }

    /// Moves on from a point that meets the present thresholds, if stricter ones are in order.
    pub(super) fn pursue_further(&mut self) -> bool {
        let loose =
            self.instance.options.optimality_tolerance > Options::DEFAULT.optimality_tolerance;
        if self.pursuit != Pursuit::Tolerance || (loose && self.phase == Phase::Optimality) {
            return false;
        }
        let until = self.progress.iterations + 20 + self.instance.n + self.instance.m;
        self.pursuit = Pursuit::Rounding { until };
        self.calibrate();
        true
    }

    /// Stops going beyond the tolerance; false if that changes nothing.
    pub(super) fn abandon_pursuit(&mut self) -> bool {
        (matches!(self.pursuit, Pursuit::Rounding { .. }) || self.newton_pays)
            && self.become_lenient()
    }

    /// False if the method was lenient already.
    pub(super) fn become_lenient(&mut self) -> bool {
        let changes = std::mem::replace(&mut self.pursuit, Pursuit::Lenient) != Pursuit::Lenient;
        self.newton_pays = false;
        self.calibrate();
        changes
    }

    /// Ends a pursuit that has gone on for too long. The next calibration applies it.
    pub(super) fn limit_pursuit(&mut self) {
        let overdue = matches!(self.pursuit, Pursuit::Rounding { until } if self.progress.iterations >= until);
        if overdue || self.confirmations > MOST_CONFIRMATIONS + self.instance.n {
            self.pursuit = Pursuit::Lenient;
        }
    }

    /// The constraints in the working set.
    pub(super) fn held(&self) -> impl Iterator<Item = usize> {
        let rows = self.basis.rows().iter().map(|row| self.instance.first_row() + row);
        self.basis.fixed_variables().iter().copied().chain(rows)
    }

    /// The constraint whose release gives the steepest descent along its own normal, and the state
    /// that it takes.
    pub(super) fn price(&mut self) -> Option<(usize, State)> {
        let (drift, mut choice, mut steepest) = (self.drift(), None, 0.0);
        let (mut wrong_signs, mut worst) = (0, 0.0_f64);
        for j in self.held() {
            let (state, multiplier) = (self.point.state[j], self.point.multiplier[j]);
            let (mut gain, mut next) = (wrong_sign(state, multiplier), State::Inactive);
            if self.elastic && gain <= 0.0 {
                // Violating a constraint pays if its multiplier exceeds the cost of doing so.
                gain = multiplier.abs() - self.instance.scale[j] * (1.0 + LEVEL_SLOPE);
                next = if multiplier > 0.0 { State::BelowLower } else { State::AboveUpper };
            }
            if gain <= self.negligible[j] || gain <= drift * self.instance.weight[j] {
                continue;
            }
            (wrong_signs, worst) = (wrong_signs + 1, worst.max(gain / self.instance.scale[j]));
            let score = gain / self.instance.weight[j] * self.expand.shuffle(j);
            if score > steepest {
                (choice, steepest) = (Some((j, next)), score);
            }
        }
        (self.event.wrong_signs, self.event.worst_multiplier) = (wrong_signs, 0.0 - worst);
        choice
    }
}
