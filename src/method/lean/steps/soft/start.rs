//! From any states and weights to the invariant, where rows are soft.

use super::Blocker;
use crate::linalg::kernels;
use crate::linalg::lanes::{Isa, LANES, Simd, blocks_mut, vectorized};
use crate::method::lean::setup::Lean;
use crate::method::lean::steps::{Steps, add_multiple};
use crate::model::{ConstraintState as State, Weights};
use crate::state::Penalty;
use crate::states::{by_side, codes, if_active, is_violated, violated_side, weight_blocks};
use crate::tolerance::HUGE_BOUND;

impl Steps<'_, 0> {
    /// As [`Steps::begins`], with the stiff rows too.
    #[inline(always)]
    pub(in crate::method::lean) fn begins_softly<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
    ) -> bool {
        let [l1, l2] = &mut self.soft.weights;
        let (zero, hard) = (isa.zero(), isa.splat(Weights::HARD));
        for (i, (l1, l2)) in blocks_mut(l1).iter_mut().zip(blocks_mut(l2)).enumerate() {
            let [linear, quadratic] = weight_blocks(isa, it.problem, i);
            let larger = linear.max(quadratic);
            *l1 = larger.if_less(hard, linear, isa.splat(f64::INFINITY)).block();
            *l2 = larger.if_less(hard, quadratic, zero).block();
        }
        if it.stage.has_directions == 0 {
            self.soft.clear();
            it.stage.is_worn = 0;
        }
        let begins = self.begins(isa, it);
        it.multiplier.fill(0.0);
        if begins {
            self.adopt_states(isa, it);
        }
        begins
    }

    /// Keeps the members, and lets those rows be violated that the states call so, if they can be. Then every
    /// one with an `l₂` is stiff. The multipliers stay as they are.
    #[inline(always)]
    pub(super) fn adopt_states<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, it: &mut Lean) {
        let (first_row, zero, none) = (it.c.len(), isa.zero(), isa.splat(f64::INFINITY));
        let [floor, ceiling] = &mut self.soft.limits;
        for (i, (floor, ceiling)) in
            blocks_mut(floor).iter_mut().zip(blocks_mut(ceiling)).enumerate()
        {
            let weight = match i.checked_sub(first_row / LANES) {
                Some(i) => isa.at(self.soft.weights[0], i) + isa.at(self.soft.weights[1], i),
                None => none,
            };
            *floor = zero.if_less(weight, isa.at(it.lower, i), zero - none).block();
            *ceiling = zero.if_less(weight, isa.at(it.upper, i), none).block();
        }
        it.state[..first_row].fill(State::Inactive);
        for i in 0..self.soft.stiffness.len() / LANES {
            let states = isa.load_bytes(&codes(&it.state[first_row..])[i]);
            let mut marked = isa.nonzeros(states + isa.at(self.soft.stiffness, i));
            while marked != 0 {
                let j = first_row + i * LANES + marked.trailing_zeros() as usize;
                marked &= marked - 1;
                let (row, state) = (self.soft.row(it, j), it.state[j]);
                let may_be_violated = ![Penalty::HARD, Penalty::NONE].contains(&row.penalty)
                    && row.bound(state).abs() < HUGE_BOUND;
                let is_charged = is_violated(state) && may_be_violated && !self.is_member(j);
                it.state[j] = if is_charged { state } else { State::Inactive };
                (self.soft.limits[0][j], self.soft.limits[1][j]) = row.value_limits(it.state[j]);
                let l2 = if is_charged { row.penalty.quadratic } else { 0.0 };
                if l2 != self.soft.stiffness[j - first_row] {
                    let square = self.drive(isa, it, j);
                    self.stiffen(isa, it, (j, square), l2);
                }
            }
        }
        for (k, &j) in self.members[..self.directions.count()].iter().enumerate() {
            (it.state[j], self.y[k]) = (self.member_state(k), it.multiplier[j]);
            (self.soft.member_limits[0][k], self.soft.member_limits[1][k]) =
                self.soft.row(it, j).multiplier_limits(it.state[j]);
        }
    }

    #[inline(always)]
    fn is_member(&self, j: usize) -> bool {
        self.members[..self.directions.count()].contains(&j)
    }

    /// As [`Steps::restores_invariant`], after the violated rows have been given their forces.
    #[inline(never)]
    pub(super) fn restores_softly(&mut self, it: &mut Lean) -> bool {
        vectorized!(|isa| {
            let (first_row, mut is_any) = (it.c.len(), false);
            for (i, change) in blocks_mut(self.soft.pull).iter_mut().enumerate() {
                let (k, zero) = (first_row / LANES + i, isa.zero());
                let (states, value) = (isa.load_bytes(&codes(it.state)[k]), isa.at(it.value, k));
                let (l1, l2) = (isa.at(self.soft.weights[0], i), isa.at(self.soft.stiffness, i));
                let below = l2.mul_add(isa.at(it.lower, k) - value, l1);
                let above = l2.mul_add(isa.at(it.upper, k) - value, zero - l1);
                let force = by_side(isa, states, [below, above], zero);
                *change = if_active(isa, states, zero, force - isa.at(it.multiplier, k)).block();
                is_any |= isa.nonzeros(isa.load(change)) != 0;
            }
            if is_any {
                add_multiple(isa, &mut it.multiplier[first_row..], 1.0, self.soft.pull);
                kernels::subtract_transposed(it.imbalance, self.a.view(), it.n, self.soft.pull);
            }
            self.take_newton_step(isa, it);
            while let Some(blocker) = self.worst_multiplier(it) {
                if !self.releases(it, blocker, false) {
                    return false;
                }
            }
            self.evaluates_rows(it)
        })
    }

    /// What has the multiplier that is furthest beyond its limits, if any is by more than rounding error.
    #[inline(always)]
    fn worst_multiplier(&self, it: &Lean) -> Option<Blocker> {
        let (mut worst, mut most, [floor, ceiling]) =
            (None, self.resolution, &self.soft.member_limits);
        for (k, &j) in self.members[..self.directions.count()].iter().enumerate() {
            let limit = self.y[k].max(floor[k]).min(ceiling[k]);
            if (self.y[k] - limit).abs() * self.length[j] > most {
                (worst, most) =
                    (Some(Blocker::Member(k, limit)), (self.y[k] - limit).abs() * self.length[j]);
            }
        }
        for j in self.soft.stiff_rows().iter().map(|i| it.c.len() + i) {
            let shortfall =
                self.soft.penalty(it, j).linear - violated_side(it.state[j]) * it.multiplier[j];
            if shortfall * self.length[j] > most {
                (worst, most) = (Some(Blocker::Stiff(j)), shortfall * self.length[j]);
            }
        }
        worst
    }
}
