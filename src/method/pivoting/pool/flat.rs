//! The dual method's steps where `H` is only semidefinite (van de Panne and Whinston, Oper. Res.
//! Quart. 15, 1964).
//!
//! The tableau without pivots is that of `H + δD`, where `D` picks out some *flat* variables. While
//! such a variable is active, `δ` changes nothing but its own multiplier and its own element of `T`.
//! So it is made active, `δ` is taken out again, and the tableau is exactly that of `H`. Invariant:
//! the active constraints leave no flat direction. One that would is never dropped, only replaced.

use super::Pool;
use crate::factor::Sweep;
use crate::method::pivoting::slots::{Breakdown, Slots, bound_or_distant};
use crate::model::ConstraintState as State;
use crate::state::Instance;
use crate::tolerance::{CLEARLY_POSITIVE, STABLE_PIVOT};

impl Pool<'_> {
    /// The `δ` of `slot`.
    #[inline(always)]
    pub fn shift(&self, slot: usize) -> f64 {
        if slot < self.tally.flats { self.tally.shift } else { 0.0 }
    }

    /// The multiplier that `slot` has in the tableau without pivots.
    #[inline(always)]
    pub fn shifted_multiplier(&self, slot: usize) -> f64 {
        match slot < self.tally.flats {
            true => self.multiplier(slot) + self.tally.shift * self.value(slot),
            false => self.multiplier(slot),
        }
    }

    /// Makes the first `flats` slots active as near to `start` as their bounds allow, and takes out
    /// their `shift`.
    pub fn fix_flats(
        &mut self,
        instance: &Instance,
        (flats, shift): (usize, f64),
        start: &[f64],
    ) -> Result<(), Breakdown> {
        (self.tally.flats, self.tally.shift) = (flats, shift);
        for slot in 0..flats {
            let j = self.constraint[slot];
            let target = start[j].max(instance.lower[j]).min(instance.upper[j]);
            self.force(instance, (slot, 0.0), (target, true))?;
            self.stand(instance, slot, target);
            self.basic[slot] -= shift * target;
            self.tableau.shift(slot, -shift);
        }
        Ok(())
    }

    /// Gives the active `slot` the state of a constraint with this `value`, which is within its bounds.
    pub fn stand(&mut self, instance: &Instance, slot: usize, value: f64) {
        let j = self.constraint[slot];
        let state = match value == instance.lower[j] || value == instance.upper[j] {
            true => instance.active_state(j, value == instance.lower[j]),
            false => State::TemporarilyFixed,
        };
        self.nonbasic[slot] = value;
        self.set_state(instance, slot, state);
    }

    /// Makes the driven slot `p`, which depends on the active constraints, active on a `bound` in place
    /// of the flat variable that it depends on most, among those outside the working set of `states`.
    /// Nothing is done if there is none.
    pub fn displace(
        &mut self,
        instance: &Instance,
        (p, bound): (usize, (f64, bool)),
        states: &[State],
    ) -> Result<(), Breakdown> {
        let rate = |q: usize| self.column[q].abs() * self.weight[1][q];
        let flats = (0..self.tally.flats).filter(|&q| {
            let j = self.constraint[q];
            self.is_active(q) && !states[j].is_active() && !instance.is_equality(j)
        });
        let best = flats.max_by(|&q, &r| rate(q).total_cmp(&rate(r)));
        let Some(q) = best.filter(|&q| rate(q) > STABLE_PIVOT * self.weight[1][p]) else {
            return Ok(());
        };
        self.advance(p, -self.basic[q] / self.column[q]);
        match self.drop_or_replace(instance, q, (p, bound.1))? {
            true => Ok(()),
            false => self.force(instance, (p, 0.0), bound),
        }
    }

    /// Ignores at least this error in the gradient.
    pub fn coarsen(&mut self, dual: f64) {
        if dual > 2.0 * self.resolution.dual {
            self.resolution.dual = dual;
            self.calibrate(0);
        }
    }

    /// Moves the active `q` downhill, to the minimum along its edge or else to its other bound.
    pub(super) fn drop_or_flip(&mut self, instance: &Instance, q: usize) -> Result<(), Breakdown> {
        self.drive(instance, q)?;
        let (j, y) = (self.constraint[q], self.basic[q]);
        let to_end = bound_or_distant(instance, j, y > 0.0) - self.nonbasic[q];
        if self.has_pivot(q, CLEARLY_POSITIVE) && y.abs() < self.column[q] * to_end.abs() {
            self.advance(q, -y / self.column[q]);
            return self.exchange(instance, q, true);
        }
        self.advance(q, to_end);
        self.set_state(instance, q, instance.active_state(j, y > 0.0));
        Ok(())
    }

    /// [`Slots::drop_blocker`]. The two pivots of a replacement are taken as one, which is stable
    /// however flat the edge of `q` is.
    pub(super) fn drop_or_replace(
        &mut self,
        instance: &Instance,
        q: usize,
        (p, at_lower): (usize, bool),
    ) -> Result<bool, Breakdown> {
        if self.relative_pivot(q) > STABLE_PIVOT && self.exchanges_blocker(instance, (q, 0.0), true)
        {
            return Ok(false);
        }
        self.tableau.column(q, self.scratch);
        let coupling = self.column[q];
        if self.tally.added == self.most_active && !self.will_yield() {
            self.column[p] = 0.0;
        }
        if self.column[p] * self.scratch[q] > coupling * coupling / 2.0 {
            return Err(Breakdown::Stuck);
        }
        let value = self.basic[p];
        self.tableau.pivot_pair(
            [p, q],
            [Sweep::Forward, Sweep::Reverse],
            [self.column, self.scratch],
        );
        self.change_sides(instance, p, at_lower);
        self.change_sides(instance, q, at_lower);
        let bound = std::mem::replace(&mut self.nonbasic[p], value);
        self.drive(instance, p)?;
        self.advance(p, bound - value);
        self.nonbasic[p] = bound;
        Ok(true)
    }

    /// Brings back the constraints on distant bounds, and returns whether there were any. They must
    /// have no multiplier.
    pub fn recalls_distant(&mut self, instance: &Instance) -> Result<bool, Breakdown> {
        let mut any = false;
        for slot in 0..self.slots() {
            let (j, state) = (self.constraint[slot], self.state(slot));
            if !state.is_active() || instance.active_bound(j, state).is_finite() {
                continue;
            }
            if self.basic[slot].abs() > self.allowance[1][slot] {
                return Err(Breakdown::Distant);
            }
            let target = 0.0_f64.max(instance.lower[j]).min(instance.upper[j]);
            self.drive(instance, slot)?;
            self.advance(slot, target - self.nonbasic[slot]);
            self.stand(instance, slot, target);
            any = true;
        }
        Ok(any)
    }
}
