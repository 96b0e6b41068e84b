//! A pool of constraints in a blocked [`Tableau`], with [slots](super::slots) for those alone that may
//! matter (constraint generation: Dantzig, Fulkerson and Johnson, Oper. Res. 2, 1954).
//!
//! A constraint joins at any time, and leaves freely unless it was pivoted. Invariant: one outside
//! the pool has the state that it would have in a tableau without pivots.

mod exchange;
mod flat;
mod soft;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::slots::{Resolution, bound_or_distant};
use crate::factor::Tableau;
use crate::linalg::lanes::{blocks_mut, vectorized};
use crate::linalg::layout::{Array, Pair, Record, Vector, layout};
use crate::linalg::{LANES, Panels, kernels, padded};
use crate::model::ConstraintState as State;
use crate::state::{Instance, Point};

pub use exchange::FLATNESS;

/// The constraint of a slot that is not in use.
const UNUSED: usize = usize::MAX;

layout! {
    /// For vectors over all constraints of this `len`, if at most `batch` join after a pivot.
    pub struct Pool<'w>(len, capacity, batch; active_at_first: usize, flatness: f64) {
        tableau: Tableau<'w> = Tableau(capacity),
        constraint: &'w mut [usize] = Array<usize>(capacity),
        /// Bytes, since they may be anything before the first solve.
        state: &'w mut [u8] = Array<u8>(capacity),
        /// For every constraint of the problem, whether it has a slot.
        pub is_pooled: &'w mut [u8] = Array<u8>(len),
        pub tally: &'w mut Tally = Record<Tally>(),
        basic: &'w mut [f64] = Vector(capacity),
        nonbasic: &'w mut [f64] = Vector(capacity),
        /// By [`Side`](super::Side), the limits of the basic quantities; infinite for the slots of the other side.
        floor: [&'w mut [f64]; 2] = Pair(capacity),
        ceiling: [&'w mut [f64]; 2] = Pair(capacity),
        /// By side too, what holds while a slot is on that side.
        allowance: [&'w mut [f64]; 2] = Pair(capacity),
        weight: [&'w mut [f64]; 2] = Pair(capacity),
        /// The typical magnitude of a slot's element of `T`, and the share of it that pricing takes the
        /// element for at least.
        typical: [&'w mut [f64]; 2] = Pair(capacity),
        /// The driven slot's column.
        column: &'w mut [f64] = Vector(capacity),
        scratch: &'w mut [f64] = Vector(capacity),
        list: &'w mut [usize] = Array<usize>(capacity),
        couplings: &'w mut [f64] = Vector(batch * capacity),
    } with {
        /// Constraints below this index are active in a tableau without pivots.
        active_at_first: usize = active_at_first,
        flatness: f64 = flatness,
        pub resolution: Resolution = Resolution::default(),
        /// With so many added, any other constraint depends on them, whatever its element of `T` says.
        pub most_active: isize = isize::MAX,
        aim: Option<Aim> = None,
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Tally {
    pub members: usize,
    /// The constraints that pivots have added, less those that they have dropped.
    pub added: isize,
    /// The steps since the tableau was formed.
    pub steps: usize,
    /// The first so many slots are *flat* variables, whose elements of `H` the tableau without pivots
    /// has raised by `shift`.
    pub flats: usize,
    pub shift: f64,
    /// That of the weights in the tableau.
    pub stiffness_digest: u64,
}

/// Marks in the byte of a slot's state, for [`soft`] rows.
const YIELDS: u8 = 8;
const STIFF: u8 = 16;

/// What becomes of the driven slot, if it is a soft row.
#[derive(Clone, Copy)]
struct Aim {
    slot: usize,
    /// Its state and its mark, once it is pivoted.
    pivoted: (State, u8),
    /// Its state if it is not.
    saturated: State,
}

fn is_active(state: State) -> bool {
    state.is_active() || state == State::TemporarilyFixed
}

impl<'w> Pool<'w> {
    pub fn clear(&mut self) {
        self.tableau.clear();
        self.is_pooled.fill(0);
        *self.tally = Tally::zeroed();
    }

    #[inline(always)]
    pub fn slots(&self) -> usize {
        self.tableau.slots()
    }

    pub fn room(&self) -> usize {
        self.constraint.len() - self.slots()
    }

    /// The slots in use, with their constraints.
    pub fn members(&self) -> impl Iterator<Item = (usize, usize)> {
        self.constraint[..self.slots()].iter().copied().enumerate().filter(|&(_, j)| j != UNUSED)
    }

    #[inline(always)]
    pub fn constraint(&self, slot: usize) -> Option<usize> {
        Some(self.constraint[slot]).filter(|&j| j != UNUSED)
    }

    #[inline(always)]
    pub fn state(&self, slot: usize) -> State {
        bytemuck::checked::try_cast(self.state[slot] & !(YIELDS | STIFF)).unwrap_or_default()
    }

    #[inline(always)]
    pub fn is_active(&self, slot: usize) -> bool {
        is_active(self.state(slot)) || self.yields(slot)
    }

    fn is_pivoted(&self, slot: usize) -> bool {
        slot < self.tally.flats
            || self.is_stiff(slot)
            || self.is_active(slot) != (self.constraint[slot] < self.active_at_first)
    }

    #[inline(always)]
    pub fn nonbasic(&self, slot: usize) -> f64 {
        self.nonbasic[slot]
    }

    #[inline(always)]
    pub fn value(&self, slot: usize) -> f64 {
        if self.is_active(slot) { self.nonbasic[slot] } else { self.basic[slot] }
    }

    #[inline(always)]
    pub fn multiplier(&self, slot: usize) -> f64 {
        if self.is_active(slot) { self.basic[slot] } else { 0.0 - self.nonbasic[slot] }
    }

    /// Gives `slot` the limits of `state`, and its nonbasic quantity if the state settles that.
    #[inline(always)]
    pub fn set_state(&mut self, instance: &Instance, slot: usize, state: State) {
        const NONE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
        let j = self.constraint[slot];
        if let Some(penalty) = instance.penalty(j) {
            return self.set_soft_state(instance, (slot, state), penalty);
        }
        let (lower, upper, kept) = (instance.lower[j], instance.upper[j], self.nonbasic[slot]);
        let (values, multipliers, nonbasic) = match state {
            State::Inactive => ((lower, upper), NONE, 0.0),
            State::BelowLower => ((NONE.0, lower), NONE, kept),
            State::AboveUpper => ((upper, NONE.1), NONE, kept),
            State::AtLower => (NONE, (0.0, NONE.1), bound_or_distant(instance, j, true)),
            State::AtUpper => (NONE, (NONE.0, 0.0), bound_or_distant(instance, j, false)),
            State::Equality => (NONE, NONE, lower),
            State::TemporarilyFixed => (NONE, (0.0, 0.0), kept),
        };
        (self.floor[0][slot], self.ceiling[0][slot]) = values;
        (self.floor[1][slot], self.ceiling[1][slot]) = multipliers;
        (self.state[slot], self.nonbasic[slot]) = (state as u8, nonbasic);
    }

    /// Derives what the slots from `first` on have on each side from their weights and typical sizes
    /// as inactive ones, and from the resolution.
    fn calibrate(&mut self, first: usize) {
        let (part, Resolution { primal, dual }) = (first..self.slots(), self.resolution);
        let ([weight, length], [inactive, active]) = (&mut self.weight, &mut self.typical);
        let [of_value, of_multiplier] = &mut self.allowance;
        let [length, active, of_value, of_multiplier] =
            [length, active, of_value, of_multiplier].map(|it| blocks_mut(it));
        vectorized!(|isa| for i in part.start / LANES..part.end / LANES {
            length[i] = (isa.splat(1.0) / isa.at(weight, i)).block();
            active[i] = (isa.splat(1.0) / isa.at(inactive, i)).block();
            of_value[i] = (isa.splat(primal) * isa.load(&length[i])).block();
            of_multiplier[i] = (isa.splat(dual) * isa.at(weight, i)).block();
        });
    }

    /// Adds `newcomers`, with their values and multipliers in `point`. `fill` writes their rows of
    /// the tableau without pivots, given every slot's constraint; `typical` makes the
    /// typical magnitude of an inactive slot's element from its weight and its diagonal element there.
    pub fn admit(
        &mut self,
        (instance, point): (&Instance, &Point),
        newcomers: &[usize],
        fill: impl FnOnce(&mut Panels, &[usize]),
        typical: impl Fn(f64, f64) -> f64,
    ) {
        let (first, end) = (self.slots(), self.slots() + padded(newcomers.len()));
        self.blank(end - LANES..end);
        self.constraint[first..][..newcomers.len()].copy_from_slice(newcomers);
        fill(self.tableau.grow(newcomers.len()), &self.constraint[..end]);
        self.tableau.read_diagonal(first);
        for (slot, &j) in (first..).zip(newcomers) {
            debug_assert!(self.is_pooled[j] == 0, "a constraint has one slot at most");
            let (value, multiplier) = (point.value[j], point.multiplier[j]);
            let state = match point.state[j] {
                State::Inactive if j < self.active_at_first => State::TemporarilyFixed,
                state if j < self.active_at_first || !state.is_active() => state,
                _ => State::Inactive,
            };
            (self.nonbasic[slot], self.basic[slot]) =
                if is_active(state) { (value, multiplier) } else { (-multiplier, value) };
            self.weight[0][slot] = instance.weight[j];
            self.typical[0][slot] = typical(instance.weight[j], self.tableau.diagonal()[slot]);
            (self.is_pooled[j], self.state[slot]) = (1, state as u8);
            self.set_state(instance, slot, state);
        }
        self.tally.members += newcomers.len();
        self.calibrate(first);

        let mut count = 0;
        for slot in 0..first {
            self.list[count] = slot;
            count += usize::from(self.is_pivoted(slot));
        }
        if count > 0 {
            let mut couplings = Panels::over(self.couplings, count);
            let (flats, shift) = (self.tally.flats, self.tally.shift);
            let shares = |slot: usize| match self.state[slot] == State::Inactive as u8 {
                true if slot < flats => [-shift, 1.0],
                false if slot < flats => [-1.0, -shift],
                _ if self.state[slot] & STIFF != 0 => {
                    [instance.penalty(self.constraint[slot]).map_or(0.0, |it| it.quadratic), 1.0]
                }
                _ if self.constraint[slot] < self.active_at_first => [1.0, 0.0],
                _ => [-1.0, 0.0],
            };
            self.tableau.catch_up(first, (&self.list[..count], shares), &mut couplings);
        }
    }

    /// Puts `slots` out of use.
    #[inline(always)]
    fn blank(&mut self, slots: Range<usize>) {
        self.constraint[slots.clone()].fill(UNUSED);
        self.state[slots.clone()].fill(State::Inactive as u8);
        for side in 0..2 {
            self.floor[side][slots.clone()].fill(f64::NEG_INFINITY);
            self.ceiling[side][slots.clone()].fill(f64::INFINITY);
        }
        self.basic[slots.clone()].fill(0.0);
        self.nonbasic[slots.clone()].fill(0.0);
        self.weight[0][slots.clone()].fill(1.0);
        self.typical[0][slots].fill(1.0);
    }

    /// Dismisses the constraints from `0..below` that were not pivoted and are within their limits,
    /// if they are more than `few`. Returns the old slots of those that remain.
    pub fn purge(&mut self, instance: &Instance, below: usize, few: usize) -> Option<&[usize]> {
        let mut count = 0;
        for slot in 0..self.slots() {
            let Some(j) = self.constraint(slot) else { continue };
            let (side, basic) = (usize::from(self.is_active(slot)), self.basic[slot]);
            let is_settled = self.floor[side][slot] < basic && basic < self.ceiling[side][slot];
            self.list[count] = slot;
            count += usize::from(j >= below || self.is_pivoted(slot) || !is_settled);
        }
        if self.slots() - count <= few {
            return None;
        }
        self.tableau.retain(&self.list[..count], self.scratch);
        self.is_pooled.fill(0);
        self.tally.members = count;
        for slot in 0..count {
            let (old, j) = (self.list[slot], self.constraint[self.list[slot]]);
            (self.constraint[slot], self.state[slot], self.is_pooled[j]) = (j, self.state[old], 1);
            for vector in [&mut *self.basic, self.nonbasic, self.weight[0], self.typical[0]] {
                vector[slot] = vector[old];
            }
            self.set_state(instance, slot, self.state(old));
        }
        self.blank(count..padded(count));
        self.calibrate(0);
        Some(&self.list[..count])
    }

    /// Writes the members' values, multipliers and states to `point`.
    pub fn export(&self, instance: &Instance, point: &mut Point) {
        for (slot, j) in self.members() {
            let (state, basic, nonbasic) =
                (self.state(slot), self.basic[slot], self.nonbasic[slot]);
            (point.value[j], point.multiplier[j]) =
                if self.is_active(slot) { (nonbasic, basic) } else { (basic, 0.0 - nonbasic) };
            let [give, spring] =
                self.offsets(instance, slot, (point.value[j], point.multiplier[j]));
            (point.value[j], point.multiplier[j]) =
                (point.value[j] - give, point.multiplier[j] - spring);
            point.state[j] = if state == State::TemporarilyFixed { State::Inactive } else { state };
        }
    }

    /// Computes the basic quantities anew, from any values and multipliers that are stationary for
    /// the problem's own data. This is a step of iterative refinement, with `T` as the inverse.
    /// `change` is set to how far they are from the point's.
    pub fn synchronize(&mut self, instance: &Instance, point: &Point, change: &mut [f64]) {
        let slots = self.slots();
        self.calibrate(0);
        self.scratch[..slots].fill(0.0);
        for slot in 0..slots {
            let Some(j) = self.constraint(slot) else { continue };
            let [give, spring] =
                self.offsets(instance, slot, (point.value[j], point.multiplier[j]));
            let (value, multiplier) = (point.value[j] + give, point.multiplier[j] + spring);
            self.set_state(instance, slot, self.state(slot));
            let (nonbasic, basic) =
                if self.is_active(slot) { (value, multiplier) } else { (-multiplier, value) };
            (self.basic[slot], self.scratch[slot]) = (basic, self.nonbasic[slot] - nonbasic);
        }
        change[..slots].fill(0.0);
        self.tableau.add_product(change, self.scratch);
        kernels::axpy(&mut self.basic[..slots], 1.0, change);
    }

    /// The `point` is stationary for its multipliers in the tableau without pivots, and only the variables have any. Takes
    /// the members' values to `targets` where they are active, and their multipliers to zero where not.
    /// `shifted` is set to the multipliers that they then have in that tableau.
    pub fn respond(&mut self, targets: &[f64], point: &mut Point, shifted: &mut [f64]) {
        let slots = self.slots();
        self.scratch[..slots].fill(0.0);
        shifted[..slots].fill(0.0);
        for slot in 0..slots {
            let Some(j) = self.constraint(slot) else { continue };
            point.multiplier[j] -= self.shift(slot) * point.value[j];
            self.scratch[slot] = if self.is_active(slot) {
                targets[j] - point.value[j]
            } else {
                point.multiplier[j]
            };
        }
        self.tableau.add_product(shifted, self.scratch);
        for (slot, j) in self.members() {
            (point.value[j], point.multiplier[j]) = match self.is_active(slot) {
                true => (targets[j], point.multiplier[j] + shifted[slot]),
                false => (point.value[j] + shifted[slot], 0.0),
            };
            shifted[slot] = point.multiplier[j] + self.shift(slot) * point.value[j];
        }
    }

    /// Given the `values` of a point that is stationary without multipliers, in the tableau without
    /// pivots, sets `multipliers` to those that take the active values to zero.
    pub fn restraints(&mut self, values: &[f64], multipliers: &mut [f64]) {
        for slot in 0..self.slots() {
            multipliers[slot] = -self.shift(slot) * values[slot];
            self.scratch[slot] =
                if self.is_active(slot) { -values[slot] } else { multipliers[slot] };
        }
        self.tableau.add_product(multipliers, self.scratch);
    }
}
