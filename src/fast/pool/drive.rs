//! The step of principal pivoting (Cottle and Dantzig, Linear Algebra Appl. 1, 1968): one nonbasic
//! quantity is *driven* until its own basic quantity is within its limits, and each slot that would
//! leave its limits on the way is pivoted. Guarding the values makes this a step of a primal
//! active-set method, and guarding the multipliers one of Goldfarb and Idnani's dual method.

use super::{Pool, Side};
use crate::active_set::Instance;
use crate::factor::Turn;
use crate::fast::Stuck;
use crate::linalg::kernels;
use crate::linalg::search::Move;
use crate::model::ConstraintState as State;
use crate::tolerance::{FAST_PIVOT, PAIRED_PIVOT, TABLEAU_DEPENDENCE};

impl Pool<'_> {
    #[inline(always)]
    fn turn(&self, slot: usize) -> Turn {
        if self.is_held(slot) { Turn::Backward } else { Turn::Forward }
    }

    /// `element` of `T` over its typical size, with the sign that a convex problem makes positive.
    #[inline(always)]
    fn relative(&self, slot: usize, element: f64) -> f64 {
        element * self.turn(slot).sign() * self.flatness
            / self.least_cost[usize::from(self.is_held(slot))][slot]
    }

    /// The same for the element on the diagonal.
    pub fn relative_pivot(&self, slot: usize) -> f64 {
        self.relative(slot, self.tableau.diagonal()[slot])
    }

    /// Gives a slot that was just pivoted its new state; its basic quantity had reached the limit
    /// at its `floor`, or else at its ceiling.
    #[inline(always)]
    fn exchange(&mut self, instance: &Instance<'_, '_>, slot: usize, at_floor: bool) {
        self.basic[slot] = self.turn(slot).sign() * self.nonbasic[slot];
        let state = match self.state(slot) {
            State::Inactive => instance.held_state(self.constraint[slot], at_floor),
            State::BelowLower | State::AboveUpper => {
                instance.held_state(self.constraint[slot], !at_floor)
            }
            _ => State::Inactive,
        };
        self.set_state(instance, slot, state);
    }

    /// Moves the nonbasic quantity of `slot`, whose column is at hand.
    #[inline(always)]
    fn advance(&mut self, slot: usize, change: f64) {
        let slots = self.slots();
        kernels::axpy(&mut self.basic[..slots], change, self.column);
        self.nonbasic[slot] += change;
        self.tally.steps += 1;
    }

    /// Holds a loose slot on a bound, or releases a held one, whatever that does to the others.
    /// False, with nothing done, if its element is less than `least` of its typical size.
    pub fn force(
        &mut self,
        instance: &Instance<'_, '_>,
        p: usize,
        at_floor: bool,
        least: f64,
    ) -> bool {
        let is_stable = self.relative_pivot(p) > least && !(instance.halt)();
        if is_stable {
            let limits = if at_floor { &self.floor } else { &self.ceiling };
            let target = if self.is_held(p) { 0.0 } else { limits[Side::Values as usize][p] };
            self.tableau.column(p, self.column);
            self.advance(p, (target - self.basic[p]) / self.column[p]);
            self.tableau.pivot(p, self.turn(p), self.column);
            self.exchange(instance, p, at_floor);
        }
        is_stable
    }

    /// Brings the basic quantity of `p` within its limits, and keeps those of the other side so.
    pub fn drive(&mut self, instance: &Instance<'_, '_>, p: usize) -> Result<(), Stuck> {
        if (instance.halt)() {
            return Err(Stuck);
        }
        let (j, is_held) = (self.constraint[p], self.is_held(p));
        let (own, guarded) = if is_held {
            (Side::Multipliers, Side::Values)
        } else {
            (Side::Values, Side::Multipliers)
        };
        let rises = self.basic[p] < self.floor[own as usize][p];
        let target =
            if rises { self.floor[own as usize][p] } else { self.ceiling[own as usize][p] };
        let sign = if rises == is_held { 1.0 } else { -1.0 };
        let negligible_rate = FAST_PIVOT * self.weight[guarded as usize][p];
        // A held constraint can move as far as its other bound.
        let end = match is_held {
            true if rises => instance.upper[j],
            true => instance.lower[j],
            false => sign * f64::INFINITY,
        };
        self.tableau.column(p, self.column);
        // Each pass but the last pivots a slot to the other side, so there is an end.
        loop {
            let to_target = match self.relative(p, self.column[p]) > TABLEAU_DEPENDENCE {
                true => sign * (target - self.basic[p]) / self.column[p],
                false => f64::INFINITY,
            };
            let to_end = sign * (end - self.nonbasic[p]);
            let free_step = if to_target < to_end { to_target } else { to_end };
            let movement =
                Move { rate: self.column, sign, negligible_rate, share: 1.0, least_share: 0.0 };
            let Some((q, _)) = self.ranges(guarded).first_limit(movement, free_step) else {
                if !free_step.is_finite() {
                    return self.tolerate(instance, p, target);
                }
                self.advance(p, sign * free_step);
                if to_target < to_end {
                    self.tableau.pivot(p, self.turn(p), self.column);
                    self.exchange(instance, p, rises);
                } else {
                    self.set_state(instance, p, instance.held_state(j, !rises));
                }
                return Ok(());
            };

            let rate = sign * self.column[q];
            let limits = if rate < 0.0 { &self.floor } else { &self.ceiling };
            let step = (limits[guarded as usize][q] - self.basic[q]) / rate;
            self.advance(p, sign * if step > 0.0 { step } else { 0.0 });
            self.tableau.column(q, self.other);
            let (coupling, pivot) = (self.column[q], self.other[q]);
            let least = if is_held { PAIRED_PIVOT } else { 0.0 };
            if self.relative(q, pivot) > least {
                self.tableau.pivot(q, self.turn(q), self.other);
                self.exchange(instance, q, rate < 0.0);
                let slots = self.slots();
                self.column[q] = 0.0;
                kernels::axpy(&mut self.column[..slots], -coupling / pivot, self.other);
            } else if is_held {
                return self.swap(instance, p, q, rate < 0.0);
            } else {
                return Err(Stuck);
            }
        }
    }

    /// Holds `q`, which depends on the held constraints, in place of `p`.
    fn swap(
        &mut self,
        instance: &Instance<'_, '_>,
        p: usize,
        q: usize,
        at_floor: bool,
    ) -> Result<(), Stuck> {
        let (coupling, multiplier) = (self.column[q], self.basic[p]);
        let is_stable = (self.column[p] * self.other[q]).abs() < coupling * coupling / 2.0;
        if !is_stable {
            return Err(Stuck);
        }
        let turns = [Turn::Backward, Turn::Forward];
        self.tableau.pivot_pair([p, q], turns, [self.column, self.other]);
        self.exchange(instance, q, at_floor);
        self.exchange(instance, p, at_floor);
        // Taking the multiplier of `p` to zero moves no value, as `q` was dependent.
        self.tableau.column(p, self.column);
        self.advance(p, multiplier);
        self.nonbasic[p] = 0.0;
        Ok(())
    }

    /// Nothing can bring `p` to `target`. If it is a value that depends on the held ones and misses
    /// by less than the tolerance, that is put down to rounding error.
    fn tolerate(
        &mut self,
        instance: &Instance<'_, '_>,
        p: usize,
        target: f64,
    ) -> Result<(), Stuck> {
        let (miss, tolerance) =
            ((target - self.basic[p]).abs(), instance.tolerance[self.constraint[p]]);
        let is_tolerable = !self.is_held(p) && self.nonbasic[p] == 0.0 && miss < tolerance;
        self.allowance[Side::Values as usize][p] = tolerance;
        if is_tolerable { Ok(()) } else { Err(Stuck) }
    }
}
