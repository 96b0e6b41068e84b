//! Soft rows in the compact storage, on their [legs](crate::method::pivoting::leg). The vector code sets up
//! every slot as a hard one, and a row that yields as an active one; this amends what differs.

use super::storage::Compact;
use crate::factor::Sweep;
use crate::linalg::lanes::{Isa, Simd};
use crate::method::pivoting::leg::{self, Row};
use crate::model::ConstraintState as State;
use crate::state::{Instance, Penalty, Point, Task};
use crate::states::{is_violated, violated_side};
use crate::tolerance::CLEARLY_POSITIVE;

impl<const HEIGHT: usize> Compact<'_, HEIGHT> {
    /// Lets every stiff row yield. Returns whether the kept tableau, if there is one, has them so.
    pub fn choose_yielding(
        &mut self,
        instance: &Instance,
        states: &[State],
        is_kept: bool,
    ) -> bool {
        let digest = instance.stiffness_digest();
        let mut holds = is_kept && self.soft.stiffness_digest[0] == digest;
        if !holds {
            self.soft.yields.fill(0);
            self.soft.stiffness_digest[0] = digest;
        }
        for (j, penalty) in instance.soft_rows() {
            let yields = u8::from(is_violated(states[j]) && penalty.quadratic > 0.0);
            holds &= std::mem::replace(&mut self.soft.yields[j], yields) == yields;
        }
        holds
    }

    /// Pivots on the rows that yield. Any for which there is no room or no pivot yields no more; false then.
    #[inline(always)]
    pub fn activate_yielding<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        instance: &Instance,
        states: &[State],
    ) -> bool {
        let (tableau, mut is_whole) = (&mut self.tableau, true);
        for (j, stiffness) in instance.stiff_rows(states) {
            let element = tableau.diagonal[j] - stiffness.recip();
            let fits = -element > CLEARLY_POSITIVE * tableau.base_diagonal[j]
                && tableau.pivots() + 1 < self.most_pivots;
            if self.soft.yields[j] != 0 && fits {
                tableau.diagonal[j] = element;
                tableau.form_column(isa, j);
                tableau.adopt_diagonal(j);
                tableau.pivot(isa, j, Sweep::Forward);
            } else {
                is_whole &= std::mem::take(&mut self.soft.yields[j]) == 0;
            }
        }
        is_whole
    }

    /// Gives the violated rows that do not yield their forces.
    pub fn hold_forces(&self, instance: &Instance, point: &mut Point) {
        for (j, penalty) in instance.soft_rows().filter(|&(j, _)| self.soft.yields[j] == 0) {
            if !point.state[j].is_active() {
                point.multiplier[j] = violated_side(point.state[j]) * penalty.linear;
            }
        }
    }

    /// [`Compact::synchronize`], where there are soft rows.
    pub fn synchronize_softly(&mut self, task: &mut Task, share: f64) {
        let Task { instance, point, .. } = task;
        for (j, penalty) in instance.soft_rows().filter(|&(j, _)| self.soft.yields[j] != 0) {
            point.value[j] += leg::give(point.state[j], point.multiplier[j], penalty);
            point.state[j] =
                if point.state[j] == State::AboveUpper { State::AtUpper } else { State::AtLower };
        }
        self.synchronize(task, share);
        let Task { instance, point, .. } = task;
        self.soft.limits[0].copy_from_slice(instance.lower);
        self.soft.limits[1].copy_from_slice(instance.upper);
        for (j, penalty) in instance.soft_rows() {
            if self.soft.yields[j] != 0 {
                point.state[j] = if point.state[j] == State::AtUpper {
                    State::AboveUpper
                } else {
                    State::BelowLower
                };
            }
            self.set_limits(instance, (j, point.state[j]), penalty);
        }
    }

    /// Those of soft row `j` in this `state`.
    #[inline(always)]
    pub fn set_limits(
        &mut self,
        instance: &Instance,
        (j, state): (usize, State),
        penalty: Penalty,
    ) {
        if state.is_active() || self.soft.yields[j] != 0 {
            (self.floor[j], self.ceiling[j]) =
                Row::new(instance, j, penalty).multiplier_limits(state);
        } else {
            (self.soft.limits[0][j], self.soft.limits[1][j]) =
                Row::new(instance, j, penalty).value_limits(state);
        }
    }

    /// Corrects the soft rows' values and multipliers, which were exported as those of hard ones.
    pub fn export_softly(&self, instance: &Instance, point: &mut Point) {
        for (j, penalty) in instance.soft_rows() {
            let state = point.state[j];
            if state.is_active() {
                point.value[j] = instance.active_bound(j, state);
            } else if self.soft.yields[j] != 0 {
                point.value[j] =
                    instance.violated_bound(j, state) - leg::give(state, self.basic[j], penalty);
            } else {
                point.multiplier[j] = violated_side(state) * penalty.linear;
            }
        }
    }
}
