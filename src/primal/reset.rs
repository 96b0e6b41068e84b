//! Putting `x` back on the working set, and recomputing what the iterations only update.

use super::multipliers::Pursuit;
use super::{Plan, Primal};
use crate::linalg::kernels;
use crate::model::{ConstraintState as State, Options, Phase};
use crate::tolerance::{GROSS_VIOLATION, LEAST_PIVOT, NOISE, NOTABLE_VIOLATION};

/// Steps of iterative refinement. Each gains as many digits as the factors have.
const REFINEMENTS: usize = 3;
/// The setbacks from which a reset prefers staying feasible to being exact.
const STUBBORN: usize = 3;
/// The setbacks that a step through a constraint counts as.
const BLIND_STEP: usize = 5;
/// The Newton steps that may miss before `R` is taken to have lost its accuracy.
const MOST_MISMATCHES: usize = 20;

impl Primal<'_, '_, '_, '_> {
    /// The periodic work after an iteration.
    pub(super) fn maintain(&mut self) {
        let due = self.progress.iterations.is_multiple_of(self.instance.options.check_frequency);
        let drifted = due && {
            self.instance.evaluate_rows(self.point.value);
            self.update_allowances();
            // A row may be off its bound by its tolerance, on purpose.
            self.is_off_working_set(2.0)
        };
        let is_stale = drifted || self.mismatches > MOST_MISMATCHES;
        if is_stale {
            self.refactor();
        }
        if self.expand.advance() || is_stale {
            self.reset(false);
        }
    }

    /// Makes the point fresh, so that a verdict may be given.
    pub(super) fn confirm(&mut self) -> Plan {
        self.confirmations += 1;
        self.reset(true);
        Plan::Reconsider
    }

    fn reset(&mut self, accurately: bool) {
        self.expand.restart();
        self.limit_pursuit();
        self.restore_working_set(accurately);
        self.update_allowances();
        if self.is_off_working_set(1.0) {
            self.setbacks += 1;
            self.refactor();
            self.restore_working_set(accurately);
        }
        self.classify();
        self.fresh = accurately;
        if (self.violated == 0) != (self.phase == Phase::Optimality) {
            // A step has gone through a constraint at too small an angle to see, and would again.
            let is_gross = |j: usize| {
                self.excess(j) > GROSS_VIOLATION * self.instance.tolerance[j].max(self.allowance[j])
            };
            let is_blind = self.violated > 0 && self.instance.constraints().any(is_gross);
            self.setbacks +=
                if is_blind { BLIND_STEP } else { usize::from(self.violated > 0 && accurately) };
            return self.enter_phase();
        }
        self.evaluate();
        if accurately && self.phase == Phase::Optimality && self.stationary {
            self.refine_minimizer();
        }
    }

    /// Starts the phase that the violations call for.
    pub(super) fn enter_phase(&mut self) {
        self.phase = if self.violated == 0 { Phase::Optimality } else { Phase::Feasibility };
        self.point.is_in_phase_one = self.phase == Phase::Feasibility;
        self.stationary = self.phase == Phase::Feasibility;
        (self.newton_pays, self.overlooked) = (false, 0.0);
        if matches!(self.pursuit, Pursuit::Rounding { .. }) || self.setbacks == 0 {
            self.pursuit = Pursuit::Tolerance;
        }
        self.evaluate();
        if self.phase == Phase::Optimality {
            self.factor_reduced_hessian();
        }
        self.report();
    }

    /// Computes the gradient of the phase's objective, the multipliers and their thresholds.
    fn evaluate(&mut self) {
        if self.phase == Phase::Feasibility {
            self.point.violation_gradient(self.instance, self.long_scratch);
        } else {
            let x = &self.point.value[..self.instance.first_row()];
            self.objective = self.instance.quadratic.gradient(
                self.instance.c,
                x,
                self.point.gradient,
                self.fresh,
            );
        }
        self.compute_multipliers();
        self.calibrate();
        if self.phase == Phase::Optimality {
            let terms = self.terms.iter().zip(self.point.x()).map(|(terms, x)| terms * x.abs());
            let bound = self.objective + NOISE * terms.sum::<f64>();
            self.point.remember(bound / self.instance.objective_scale());
        }
    }

    fn refactor(&mut self) {
        self.mismatches = 0;
        self.factor_working_set(LEAST_PIVOT);
        if self.phase == Phase::Optimality {
            self.factor_reduced_hessian();
            self.stationary = false;
        }
    }

    /// In small units, the caller's tolerance may be a long way, and worth much of the objective.
    /// So where a minimizer has made such use of it, the method goes on with less; and takes that
    /// back if no point is then feasible.
    pub(super) fn tightens(&mut self) -> bool {
        if self.phase == Phase::Feasibility {
            let is_tight = self.resolution.is_some_and(f64::is_finite);
            self.resolution = self.resolution.map(|_| f64::INFINITY);
            return is_tight;
        }
        let reach = NOTABLE_VIOLATION * self.instance.resolved_size(self.point.x());
        let is_notable =
            |j: usize| self.shift[j] == 0.0 && self.excess(j) * self.instance.weight[j] > reach;
        let tightens = self.resolution.is_none()
            && self.instance.options.feasibility_tolerance
                <= Options::DEFAULT.feasibility_tolerance
            && self
                .progress
                .limit(Phase::Feasibility)
                .or(self.progress.limit(self.phase))
                .is_none()
            && self.instance.constraints().any(is_notable);
        if tightens {
            self.resolution = Some(reach * NOTABLE_VIOLATION.sqrt());
        }
        tightens
    }

    fn update_allowances(&mut self) {
        self.instance.allowances(self.point.x(), self.rounding, self.allowance);
        if let Some(resolution) = self.resolution {
            for j in self.instance.constraints().filter(|&j| self.shift[j] == 0.0) {
                self.allowance[j] = self.allowance[j].min(resolution / self.instance.weight[j]);
            }
        }
        self.allowance.iter_mut().zip(&*self.shift).for_each(|(allowance, shift)| {
            *allowance = (*allowance - shift.abs()).max(f64::EPSILON * *allowance);
        });
    }

    fn is_off_working_set(&self, allowances: f64) -> bool {
        self.held().any(|j| {
            (self.point.value[j] - self.held_value(j)).abs() > allowances * self.allowance[j]
        })
    }

    /// Puts the fixed variables on their bounds, moves the free ones as little as possible to put
    /// the rows on theirs, and evaluates all rows.
    pub(super) fn restore_working_set(&mut self, accurately: bool) {
        let (n, first_row) = (self.instance.n, self.instance.first_row());
        for &j in self.basis.fixed_variables() {
            self.point.value[j] = self.held_value(j);
        }
        for _ in 0..if self.basis.rows().is_empty() { 0 } else { REFINEMENTS } {
            self.rate.fill(0.0);
            for &row in self.basis.rows() {
                self.rate[first_row + row] = -self.held_value(first_row + row);
            }
            let (a, x) = (self.instance.a.view(), &self.point.value[..n]);
            let (correction, errors) = self.rate.split_at_mut(first_row);
            if accurately {
                kernels::add_product_accurately(errors, a, x, self.long_scratch);
            } else {
                kernels::add_product(errors, 1.0, a, x);
            }
            for (change, &row) in self.components.iter_mut().zip(self.basis.rows()) {
                // Where an exact correction has cost feasibility, an error is left as it is: at
                // first if it is rounding error, and then if it is within the tolerance.
                let allowance = self.allowance[first_row + row];
                let spared = match self.setbacks {
                    0 => 0.0,
                    1..STUBBORN => (allowance - self.instance.tolerance[first_row + row]).max(0.0),
                    _ => allowance,
                };
                *change = if errors[row].abs() <= spared / 2.0 { 0.0 } else { -errors[row] };
            }
            self.basis.move_rows(correction, self.components);
            if kernels::largest(correction).is_nan() {
                break;
            }
            kernels::axpy(&mut self.point.value[..first_row], 1.0, correction);
            if is_converged(correction, self.point.x(), accurately) {
                break;
            }
        }
        self.instance.evaluate_rows(self.point.value);
    }

    /// Sorts the constraints outside the working set into satisfied and violated.
    pub(super) fn classify(&mut self) {
        self.update_allowances();
        self.violated = 0;
        self.floor.fill(f64::NEG_INFINITY);
        self.ceiling.fill(f64::INFINITY);
        for j in self.instance.constraints() {
            let (value, state) = (self.point.value[j] - self.shift[j], self.point.state[j]);
            // A constraint that was given up on purpose stays so while it is on its bound.
            let limit = |marked| {
                if self.elastic && state == marked { -self.allowance[j] } else { self.allowance[j] }
            };
            let state = match state {
                _ if state.is_active() => continue,
                _ if self.instance.lower[j] - value > limit(State::BelowLower) => State::BelowLower,
                _ if value - self.instance.upper[j] > limit(State::AboveUpper) => State::AboveUpper,
                _ => State::Inactive,
            };
            self.violated += usize::from(state != State::Inactive);
            self.set_state(j, state);
        }
    }

    /// Newton corrections from an accurate residual. One that meets a constraint is left to a
    /// proper iteration, if its slope is more than rounding error.
    fn refine_minimizer(&mut self) {
        let first_row = self.instance.first_row();
        for _ in 0..if self.basis.curved().is_empty() { 0 } else { REFINEMENTS } {
            self.basis.project(self.residual, self.basis.curved(), self.components);
            self.clear_direction();
            let curvature = self.add_newton_term();
            self.instance.evaluate_rows(self.rate);
            let length = kernels::norm(&self.rate[..first_row]);
            if length == 0.0 || !length.is_finite() {
                return;
            }
            if self.is_blocked(length, 1.0) {
                self.newton_pays = self.pursuit != Pursuit::Lenient
                    && curvature > NOISE * self.slope_terms(length, curvature);
                self.stationary = false;
                return;
            }
            kernels::axpy(self.point.value, 1.0, self.rate);
            let converged = is_converged(&self.rate[..first_row], self.point.x(), true);
            if !converged {
                self.restore_working_set(true);
            }
            self.evaluate();
            if converged {
                return;
            }
        }
    }
}

/// Whether the error left after `correction` is below the rounding error of `x`, if refinement
/// gains at least a quarter of the digits (`accurately`) or half of them at each step.
fn is_converged(correction: &[f64], x: &[f64], accurately: bool) -> bool {
    let half_digits = f64::EPSILON.sqrt();
    let enough = if accurately { half_digits * half_digits.sqrt() } else { half_digits };
    kernels::largest(correction) <= enough * kernels::largest(x)
}
