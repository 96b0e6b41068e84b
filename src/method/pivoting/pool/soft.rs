//! Soft rows in a pool. One that is violated with `l₂ = 0` is just inactive, with a fixed multiplier. With
//! `l₂ > 0` it has either of two forms, each of which is entered and left by a change of one element of `T`:
//!
//! | the row | in | is | with the pair | which changes `T_pp` by |
//! | --- | --- | --- | --- | --- |
//! | [yields](crate::method::pivoting::leg) | a dual method | active | `w` for `v` | `-1/l₂`, while it is inactive |
//! | is stiff | a primal method | inactive | `y + l₂(v - bound)` for `y` | `l₂`, while it is active |

use super::{Aim, Pool, STIFF, YIELDS};
use crate::method::pivoting::leg::{self, Leg, Row};
use crate::method::pivoting::slots::{Slots, bound_or_distant};
use crate::model::ConstraintState as State;
use crate::state::{Instance, Penalty};
use crate::states::{is_violated, violated_side, violated_state};
use crate::tolerance::CLEARLY_POSITIVE;

impl Pool<'_> {
    #[inline(always)]
    pub fn yields(&self, slot: usize) -> bool {
        self.state[slot] & YIELDS != 0
    }

    #[inline(always)]
    pub(super) fn is_stiff(&self, slot: usize) -> bool {
        self.state[slot] & STIFF != 0
    }

    /// Whether the driven slot is about to yield.
    #[inline(always)]
    pub(super) fn will_yield(&self) -> bool {
        self.aim.is_some_and(|it| it.pivoted.1 == YIELDS)
    }

    fn is_primal(&self) -> bool {
        self.active_at_first > 0
    }

    fn penalty(&self, instance: &Instance, slot: usize) -> Penalty {
        instance.penalty(self.constraint[slot]).unwrap_or(Penalty::NONE)
    }

    /// [`Pool::set_state`], which keeps the mark of a row that stays violated.
    pub(super) fn set_soft_state(
        &mut self,
        instance: &Instance,
        (slot, state): (usize, State),
        penalty: Penalty,
    ) {
        const NONE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
        let mark = if is_violated(state) { self.state[slot] & (YIELDS | STIFF) } else { 0 };
        let (j, row) = (self.constraint[slot], Row::new(instance, self.constraint[slot], penalty));
        let (multipliers, force) =
            (row.multiplier_limits(state), violated_side(state) * penalty.linear);
        let (values, multipliers, nonbasic) = match state {
            State::TemporarilyFixed => (NONE, (0.0, 0.0), self.nonbasic[slot]),
            _ if state.is_active() => {
                (NONE, multipliers, bound_or_distant(instance, j, state != State::AtUpper))
            }
            _ if mark == YIELDS => (NONE, multipliers, instance.violated_bound(j, state)),
            _ if self.is_primal() && is_violated(state) => (instance.piece(j, state), NONE, -force),
            _ => (row.value_limits(state), NONE, 0.0 - force),
        };
        (self.floor[0][slot], self.ceiling[0][slot]) = values;
        (self.floor[1][slot], self.ceiling[1][slot]) = multipliers;
        (self.state[slot], self.nonbasic[slot]) = (state as u8 | mark, nonbasic);
    }

    /// What the quantities of `slot` have beyond the row's own value and multiplier. Each depends on the other of
    /// the two alone.
    #[inline(always)]
    pub(super) fn offsets(&self, instance: &Instance, slot: usize, (v, y): (f64, f64)) -> [f64; 2] {
        if self.state[slot] & (YIELDS | STIFF) == 0 {
            return [0.0; 2];
        }
        let (state, penalty) = (self.state(slot), self.penalty(instance, slot));
        match self.yields(slot) {
            true => [leg::give(state, y, penalty), 0.0],
            false => [
                0.0,
                penalty.quadratic * (v - instance.violated_bound(self.constraint[slot], state)),
            ],
        }
    }

    /// [`Slots::aim`].
    pub(super) fn aim_multiplier(&mut self, instance: &Instance, slot: usize, rises: bool) -> Leg {
        let leg = Leg::new(instance, (self.constraint[slot], self.state(slot)), rises);
        let mark = if leg.compliance > 0.0 { YIELDS } else { 0 };
        self.tableau.shift(slot, -leg.compliance);
        self.aim = Some(Aim { slot, pivoted: (leg.active, mark), saturated: leg.end });
        leg
    }

    /// [`Slots::saturate`].
    pub(super) fn end_leg(&mut self, instance: &Instance) {
        if let Some(Aim { slot, saturated, .. }) = self.aim.take() {
            self.set_state(instance, slot, saturated);
        }
    }

    /// Makes the inactive `slot` yield if it is stiff, whatever that does to the others.
    pub fn make_yield(&mut self, instance: &Instance, slot: usize) {
        let state = self.state(slot);
        if !is_violated(state) || self.penalty(instance, slot).quadratic == 0.0 {
            return;
        }
        let leg = self.aim_multiplier(instance, slot, state == State::BelowLower);
        let bound = instance.violated_bound(self.constraint[slot], state);
        if self.force(instance, (slot, CLEARLY_POSITIVE), (bound, true)).is_err() {
            self.tableau.shift(slot, leg.compliance);
            self.aim = None;
        }
    }

    /// For a primal method: if the multiplier of the active `slot` exceeds the price of violating it, sets it
    /// out for that, and returns the force.
    pub fn aim_outward(&mut self, instance: &Instance, slot: usize) -> Option<f64> {
        let (penalty, y) = (instance.penalty(self.constraint[slot])?, self.basic[slot]);
        let is_outward = match self.state(slot) {
            State::AtLower => y > 0.0,
            State::AtUpper => y < 0.0,
            _ => true,
        };
        is_outward.then(|| {
            let (state, mark) =
                (violated_state(y), if penalty.quadratic > 0.0 { STIFF } else { 0 });
            self.tableau.shift(slot, penalty.quadratic);
            self.aim = Some(Aim { slot, pivoted: (state, mark), saturated: state });
            penalty.linear.copysign(y)
        })
    }

    /// For a primal method, before any pivot: adds the curvature of the violated rows.
    pub fn stiffen(&mut self, instance: &Instance) {
        for slot in 0..self.slots() {
            if is_violated(self.state(slot)) && self.penalty(instance, slot).quadratic > 0.0 {
                let stiffness = self.penalty(instance, slot).quadratic;
                self.tableau.column(slot, self.scratch);
                self.tableau.add_square(slot, stiffness, self.scratch);
                self.state[slot] |= STIFF;
            }
        }
    }

    /// [`Pool::change_sides`], for a soft row. The driven one goes where it is aimed; any other has met a limit.
    pub(super) fn soft_side(&mut self, instance: &Instance, slot: usize, at_floor: bool) -> State {
        let (j, old, penalty) =
            (self.constraint[slot], self.state(slot), self.penalty(instance, slot));
        let (was_active, yielded, was_stiff) =
            (self.is_active(slot), self.yields(slot), self.is_stiff(slot));
        let (state, mark) = match self.aim.take_if(|it| it.slot == slot) {
            Some(aim) => aim.pivoted,
            None if was_active && self.is_primal() => (State::Inactive, 0),
            None if was_active => (leg::corner(self.basic[slot], penalty), 0),
            None => (instance.active_state(j, at_floor != is_violated(old)), 0),
        };
        if yielded {
            self.tableau.shift(slot, penalty.quadratic.recip());
        } else if was_stiff {
            self.tableau.shift(slot, -penalty.quadratic);
        }
        if !(yielded || mark == YIELDS) {
            self.tally.added += if was_active { -1 } else { 1 };
        }
        self.state[slot] = mark;
        state
    }
}
