//! What is particular to phase 1, whose objective is the piecewise linear sum of violations.

use super::direction::Direction;
use super::multipliers::Pursuit;
use super::ratio_test::Step;
use super::{MOST_SETBACKS, Plan, Primal};
use crate::model::{ConstraintState as State, Status};
use crate::states::wrong_sign;
use crate::tolerance::{
    ASTRAY, DRIFT, LEAST_PIVOT, MOST_ROUNDING, MOST_SHIFT, PLAIN_GAP, WARM_DEPENDENCE,
};

/// The last of the setbacks, during which a conflict may be given as the verdict.
const LAST_SETBACKS: usize = 8;

impl Primal<'_, '_, '_, '_> {
    /// For a violated constraint that `rate` moves towards its bound, the distance that is left.
    fn closing_distance(&self, j: usize) -> Option<f64> {
        let value = self.point.value[j] - self.shift[j];
        match self.point.state[j] {
            State::BelowLower if self.rate[j] > 0.0 => Some(self.instance.lower[j] - value),
            State::AboveUpper if self.rate[j] < 0.0 => Some(value - self.instance.upper[j]),
            _ => None,
        }
    }

    /// Passes the points, up to a step of `longest`, at which violated constraints become
    /// satisfied, and stops at the one where the sum of violations ceases to fall, or before a remote one.
    pub(super) fn last_useful_breakpoint(
        &mut self,
        direction: &Direction,
        longest: f64,
    ) -> Option<Step> {
        let mut count = 0;
        for j in 0..self.instance.len() {
            let Some(distance) = self.closing_distance(j) else { continue };
            let speed = self.rate[j].abs();
            if distance <= longest * speed
                && speed * self.instance.weight[j] > LEAST_PIVOT * direction.length
            {
                (self.long_scratch[j], self.list[count]) = (distance.max(0.0) / speed, j);
                count += 1;
            }
        }
        let (steps, breakpoints) = (&*self.long_scratch, &mut self.list[..count]);
        breakpoints.sort_unstable_by(|&i, &j| steps[i].total_cmp(&steps[j]));
        let mut slope = direction.slope;
        // Another direction will meet a constraint that this one all but runs along.
        let size = self.instance.resolved_size(self.point.x()) / direction.length;
        let remote = ASTRAY * breakpoints.first().map_or(size, |&j| steps[j].max(size));
        let j = breakpoints.iter().enumerate().find_map(|(k, &j)| {
            slope += self.instance.scale[j] * self.rate[j].abs();
            let next = breakpoints.get(k + 1).map_or(longest, |&next| steps[next]);
            (slope >= DRIFT * direction.slope || next >= remote).then_some(j)
        })?;
        Some(Step {
            length: steps[j],
            blocker: Some((j, self.instance.held_state(j, self.rate[j] > 0.0))),
        })
    }

    /// After a step, finds the constraints that are violated no more.
    pub(super) fn note_satisfied(&mut self) {
        let mut violated = 0;
        for j in 0..self.instance.len() {
            if matches!(self.point.state[j], State::BelowLower | State::AboveUpper) {
                match self.closing_distance(j) {
                    Some(distance) if distance <= self.allowance[j] / 2.0 => {
                        self.set_state(j, State::Inactive)
                    }
                    _ => violated += 1,
                }
            }
        }
        if std::mem::replace(&mut self.violated, violated) != violated {
            self.point.violation_gradient(self.instance, self.long_scratch);
        }
    }

    /// Writes the combination of constraints whose normals cancel at a minimizer of phase 1.
    pub(super) fn write_certificate(&mut self) {
        for j in self.instance.constraints() {
            let (state, multiplier) = (self.point.state[j], self.point.multiplier[j]);
            self.point.proof[j] = match state {
                State::BelowLower => self.instance.scale[j],
                State::AboveUpper => -self.instance.scale[j],
                _ if wrong_sign(state, multiplier) > 0.0 => 0.0,
                _ => multiplier,
            };
        }
    }

    /// Phase 1 can do no better.
    pub(super) fn conclude_infeasible(&mut self) -> Plan {
        self.write_certificate();
        if !self.elastic && (self.allows_more_rounding() || self.shift_within_tolerance()) {
            self.pursuit = Pursuit::Tolerance;
            self.setbacks += 1;
            return self.confirm();
        }
        if !self.elastic && self.instance.options.minimum_sum_of_infeasibilities {
            (self.elastic, self.pursuit) = (true, Pursuit::Tolerance);
            self.calibrate();
            return Plan::Reconsider;
        }
        if self.elastic {
            self.reclaim_unviolated();
        }
        Plan::Finish(Status::Infeasible)
    }

    /// Takes back the constraints that were given up but never left their bounds, so that the
    /// multipliers refer to the violations that there are.
    fn reclaim_unviolated(&mut self) {
        for j in self.instance.constraints() {
            let state = self.point.state[j];
            if matches!(state, State::BelowLower | State::AboveUpper)
                && self.excess(j) <= self.allowance[j]
            {
                let added = self.add_to_basis(j, WARM_DEPENDENCE / self.instance.weight[j]);
                self.point.state[j] = if added {
                    self.instance.held_state(j, state == State::BelowLower)
                } else {
                    State::Inactive
                };
            }
        }
        self.point.violation_gradient(self.instance, self.long_scratch);
        self.compute_multipliers();
    }

    /// Dependent constraints pass each other's rounding errors on, enlarged. If the final check would
    /// allow every violation that is left, so does the method from now on.
    fn allows_more_rounding(&mut self) -> bool {
        self.instance.allowances(self.point.x(), MOST_ROUNDING, self.long_scratch);
        let allows = self.rounding < MOST_ROUNDING
            && self.instance.constraints().all(|j| self.excess(j) <= self.long_scratch[j]);
        if allows {
            self.rounding = MOST_ROUNDING;
        }
        allows
    }

    /// If the tolerances of the constraints in conflict can close the gap between them, shifts
    /// their bounds to where each uses the same share of its tolerance.
    fn shift_within_tolerance(&mut self) -> bool {
        let y = &*self.point.proof;
        let budget = |j: usize| self.allowance[j] + self.shift[j].abs();
        let slack: f64 = self.instance.constraints().map(|j| y[j].abs() * budget(j)).sum();
        let bound =
            |j: usize| if y[j] > 0.0 { self.instance.lower[j] } else { self.instance.upper[j] };
        let in_conflict = self.instance.constraints().filter(|&j| y[j] != 0.0);
        let needed = in_conflict.map(|j| y[j] * bound(j)).sum::<f64>().max(0.0) / slack;
        // Two conflicts can undo each other's shifts for ever. One with a plain gap then stands.
        let is_futile = self.setbacks + LAST_SETBACKS >= MOST_SETBACKS && needed >= PLAIN_GAP;
        if needed.is_nan() || needed >= MOST_SHIFT || is_futile {
            return false;
        }
        // Each further conflict takes more of what is left, so that few rounds are needed.
        let share =
            needed + (MOST_SHIFT - needed) * (1.0 - 0.8_f64.powi(self.setbacks as i32 + 1)) / 2.0;
        for j in self.instance.constraints().filter(|&j| y[j] != 0.0) {
            let shift = -(share * (self.allowance[j] + self.shift[j].abs())).copysign(y[j]);
            if shift * self.shift[j] <= 0.0 || shift.abs() > self.shift[j].abs() {
                self.shift[j] = shift;
            }
        }
        true
    }
}
