//! Principal pivots on the slots of a pool.

use super::Pool;
use crate::factor::Sweep;
use crate::linalg::kernels;
use crate::linalg::lanes::vectorized;
use crate::method::pivoting::leg::Leg;
use crate::method::pivoting::slots::{Breakdown, Side, Slots};
use crate::model::ConstraintState as State;
use crate::search::Ranges;
use crate::state::Instance;
use crate::tolerance::CLEARLY_POSITIVE;

/// Where there are flat directions, an element of `T` says little of the length of an edge, and pricing
/// takes it for at least this share of its typical size.
pub const FLATNESS: f64 = 0.1;

impl Pool<'_> {
    #[inline(always)]
    fn sweep(&self, slot: usize) -> Sweep {
        if self.is_active(slot) { Sweep::Reverse } else { Sweep::Forward }
    }

    /// `element` of `T` over its typical size, with the sign that a convex problem makes positive.
    #[inline(always)]
    fn relative(&self, slot: usize, element: f64) -> f64 {
        element * self.sweep(slot).sign() / self.typical[usize::from(self.is_active(slot))][slot]
    }

    /// The same for the element on the diagonal.
    pub fn relative_pivot(&self, slot: usize) -> f64 {
        self.relative(slot, self.tableau.diagonal()[slot])
    }

    /// Gives a slot that was just pivoted its new state; its basic quantity had reached the limit
    /// at its `floor`, or else at its ceiling.
    #[inline(always)]
    pub(super) fn change_sides(&mut self, instance: &Instance, slot: usize, at_floor: bool) {
        let j = self.constraint[slot];
        let basic = self.sweep(slot).sign() * self.nonbasic[slot];
        let state = if instance.is_hard(j) {
            self.tally.added += if self.is_active(slot) { -1 } else { 1 };
            match self.state(slot) {
                State::Inactive => instance.active_state(j, at_floor),
                State::BelowLower | State::AboveUpper => instance.active_state(j, !at_floor),
                _ => State::Inactive,
            }
        } else {
            self.soft_side(instance, slot, at_floor)
        };
        self.basic[slot] = basic;
        self.set_state(instance, slot, state);
    }

    /// Pivots `q`, which has reached a limit, and updates the driven slot's column. False, with
    /// nothing done, if the element of `q` is not above `least` of its typical size.
    #[inline(always)]
    pub fn exchanges_blocker(
        &mut self,
        instance: &Instance,
        (q, least): (usize, f64),
        at_floor: bool,
    ) -> bool {
        self.tableau.column(q, self.scratch);
        let (slots, coupling, pivot) = (self.slots(), self.column[q], self.scratch[q]);
        let is_stable = self.relative(q, pivot) > least;
        if is_stable {
            self.tableau.pivot(q, self.sweep(q), self.scratch);
            self.change_sides(instance, q, at_floor);
            self.column[q] = 0.0;
            kernels::axpy(&mut self.column[..slots], -coupling / pivot, self.scratch);
        }
        is_stable
    }

    /// Whether the edge on which the active `slot` moves by `sign` may be flat, and is not blocked at
    /// once in the pool. If so, that slot is the driven one.
    pub fn has_open_edge(&mut self, instance: &Instance, slot: usize, sign: f64) -> bool {
        self.relative_pivot(slot) <= CLEARLY_POSITIVE && self.drive(instance, slot).is_ok() && {
            let values = self.ranges(instance, Side::Values);
            !self.members().any(|(q, j)| {
                let rate = sign * self.column[q];
                rate.abs() * values.weight[q] > CLEARLY_POSITIVE * values.weight[slot]
                    && values.room(q, rate) <= instance.tolerance[j]
            })
        }
    }

    /// The active constraint in `slot`, and whether it is on no bound.
    pub fn working_member(&self, slot: usize) -> Option<(usize, bool)> {
        let j = self.constraint(slot).filter(|_| self.is_active(slot) && !self.yields(slot))?;
        Some((j, self.state(slot) == State::TemporarilyFixed))
    }

    /// Whether the free variable in `slot`, if that is what it is, takes part in no direction that
    /// is nearly flat. Its element of `T` is one of the inverse reduced Hessian.
    pub fn is_curved(&self, slot: usize) -> bool {
        self.is_active(slot) || self.relative_pivot(slot).abs() * CLEARLY_POSITIVE < 1.0
    }

    /// Adds `q`, which depends on the active constraints, in place of the driven slot `p`.
    pub fn swap(
        &mut self,
        instance: &Instance,
        [p, q]: [usize; 2],
        at_floor: bool,
    ) -> Result<(), Breakdown> {
        self.tableau.column(q, self.scratch);
        let (coupling, multiplier) = (self.column[q], self.basic[p]);
        let is_stable = (self.column[p] * self.scratch[q]).abs() < coupling * coupling / 2.0;
        if !is_stable {
            return Err(Breakdown::Stuck);
        }
        self.tableau.pivot_pair(
            [p, q],
            [Sweep::Reverse, Sweep::Forward],
            [self.column, self.scratch],
        );
        self.change_sides(instance, q, at_floor);
        self.change_sides(instance, p, at_floor);
        // Taking the multiplier of `p` to that of its new state moves no value, as `q` was dependent.
        let nonbasic = self.nonbasic[p];
        self.tableau.column(p, self.column);
        self.advance(p, multiplier + nonbasic);
        self.nonbasic[p] = nonbasic;
        Ok(())
    }
}

impl Slots for Pool<'_> {
    #[inline(always)]
    fn constraint_in(&self, p: usize) -> usize {
        self.constraint[p]
    }

    fn aim(&mut self, instance: &Instance, p: usize, rises: bool) -> Leg {
        self.aim_multiplier(instance, p, rises)
    }

    fn saturate(&mut self, instance: &Instance, _: usize) {
        self.end_leg(instance);
    }

    #[inline(always)]
    fn ranges<'a>(&'a self, _: &'a Instance, side: Side) -> Ranges<'a> {
        Ranges {
            value: &self.basic[..self.slots()],
            lower: self.floor[side as usize],
            upper: self.ceiling[side as usize],
            allowance: self.allowance[side as usize],
            weight: self.weight[side as usize],
        }
    }

    fn price(&self, instance: &Instance, side: Side) -> Option<(usize, f64)> {
        let flatness = if self.tally.flats > 0 { FLATNESS } else { self.flatness };
        let least = (flatness, &*self.typical[side as usize]);
        vectorized!(|isa| self.ranges(instance, side).steepest(isa, self.tableau.diagonal(), least))
    }

    fn drive(&mut self, instance: &Instance, p: usize) -> Result<(), Breakdown> {
        if (instance.halt)() {
            return Err(Breakdown::Stuck);
        }
        self.tableau.column(p, self.column);
        Ok(())
    }

    #[inline(always)]
    fn column(&self) -> &[f64] {
        self.column
    }

    #[inline(always)]
    fn has_pivot(&self, p: usize, least: f64) -> bool {
        self.relative(p, self.column[p]) > least
            && (self.is_active(p) || self.tally.added < self.most_active || self.will_yield())
    }

    #[inline(always)]
    fn advance(&mut self, p: usize, change: f64) {
        let slots = self.slots();
        kernels::axpy(&mut self.basic[..slots], change, self.column);
        self.nonbasic[p] += change;
        self.tally.steps += 1;
    }

    fn exchange(&mut self, instance: &Instance, p: usize, at_lower: bool) -> Result<(), Breakdown> {
        self.tableau.pivot(p, self.sweep(p), self.column);
        self.change_sides(instance, p, at_lower);
        Ok(())
    }

    fn drop_blocker(
        &mut self,
        instance: &Instance,
        q: usize,
        driven: (usize, bool),
    ) -> Result<bool, Breakdown> {
        if self.tally.flats > 0 {
            return self.drop_or_replace(instance, q, driven);
        }
        self.exchanges_blocker(instance, (q, 0.0), true).then_some(false).ok_or(Breakdown::Stuck)
    }

    fn release(&mut self, instance: &Instance, q: usize) -> Result<(), Breakdown> {
        match self.tally.flats {
            0 => self.force_out(instance, q, 0.0),
            // A flip answers a wrong sign, and a multiplier beyond a soft row's price has the right one.
            _ if self.yields(q) || self.nearer_limit(instance, q) != 0.0 => {
                self.force_out(instance, q, CLEARLY_POSITIVE)
            }
            _ => self.drop_or_flip(instance, q),
        }
    }

    fn tolerate(&mut self, instance: &Instance, p: usize) -> f64 {
        self.allowance[Side::Values as usize][p] = instance.tolerance[self.constraint[p]];
        self.allowance[Side::Values as usize][p]
    }
}
