//! Constraints that may be violated at a price (Fletcher, "Practical Methods of Optimization", section
//! 14.2). A violation `d` costs `l₁d + l₂d²/2`, so a value `v` and its multiplier `y` are on one of these *pieces*:
//!
//! | state | `v` | `y` |
//! | --- | --- | --- |
//! | below | `v ≤ l` | `l₁ + l₂(l - v)` |
//! | at the lower bound | `l` | from `0` to `l₁` |
//! | inactive | from `l` to `u` | `0` |
//! | at the upper bound | `u` | from `-l₁` to `0` |
//! | above | `v ≥ u` | `-l₁ - l₂(v - u)` |
//!
//! A hard constraint is the case `l₁ = ∞`. The multiplier of a violated one is its *force*, and one with
//! `l₂ > 0` is *stiff*: it adds `l₂aa'` to the Hessian. The weights are read where the caller has them.

use std::ops::Range;

use super::Instance;
use crate::linalg::Arena;
use crate::model::ConstraintState as State;
use crate::states::{is_violated, violated_side, wrong_sign};

/// `l₁` and `l₂`, in the units of an [`Instance`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Penalty {
    pub linear: f64,
    pub quadratic: f64,
}

impl Penalty {
    /// That of a constraint which is ignored.
    pub const NONE: Self = Self { linear: 0.0, quadratic: 0.0 };
    pub const HARD: Self = Self { linear: f64::INFINITY, quadratic: 0.0 };

    /// The magnitude of the force at this violation.
    #[inline(always)]
    pub fn slope(self, violation: f64) -> f64 {
        self.linear + self.quadratic * violation
    }

    #[inline(always)]
    pub fn cost(self, violation: f64) -> f64 {
        (self.linear + self.quadratic * violation / 2.0) * violation
    }
}

impl Instance<'_, '_> {
    #[inline(always)]
    pub fn has_soft_rows(&self) -> bool {
        self.first_soft != usize::MAX
    }

    /// That of constraint `j`, if it is a soft row.
    #[inline(always)]
    pub fn penalty(&self, j: usize) -> Option<Penalty> {
        let row = j.checked_sub(self.first_soft).filter(|&row| row < self.m)?;
        let [l1, l2] = self.problem.weights(row)?;
        let unit = self.scale[j] * self.objective_scale();
        Some(Penalty { linear: l1 * unit, quadratic: l2 * unit * self.scale[j] })
    }

    #[inline(always)]
    pub fn is_hard(&self, j: usize) -> bool {
        self.penalty(j).is_none()
    }

    /// Whether constraint `j` is active in every answer.
    #[inline(always)]
    pub fn is_hard_equality(&self, j: usize) -> bool {
        self.is_equality(j) && self.is_hard(j)
    }

    /// Every row if any is soft, and else none.
    #[inline(always)]
    pub fn rows_if_soft(&self) -> Range<usize> {
        self.first_row()..self.first_row() + if self.has_soft_rows() { self.m } else { 0 }
    }

    #[inline(always)]
    pub fn soft_rows(&self) -> impl Iterator<Item = (usize, Penalty)> {
        self.rows_if_soft().filter_map(|j| Some((j, self.penalty(j)?)))
    }

    /// Those that are violated in these `states`.
    #[inline(always)]
    pub fn violated_rows(&self, states: &[State]) -> impl Iterator<Item = (usize, Penalty)> {
        let rows = self.rows_if_soft().filter(|&j| is_violated(states[j]));
        rows.filter_map(|j| Some((j, self.penalty(j)?)))
    }

    /// Those of them that are stiff, with their `l₂`.
    pub fn stiff_rows(&self, states: &[State]) -> impl Iterator<Item = (usize, f64)> {
        self.violated_rows(states).map(|(j, it)| (j, it.quadratic)).filter(|&(_, l2)| l2 > 0.0)
    }

    /// A bound on the curvature that they add along a unit direction.
    pub fn stiffness(&self, states: &[State]) -> f64 {
        self.stiff_rows(states).fold(0.0, |sum, (j, l2)| sum + l2 / self.weight[j].powi(2))
    }

    /// Whether any soft row can be stiff.
    pub fn may_stiffen(&self) -> bool {
        self.problem.has_quadratic_weights() && self.soft_rows().any(|(_, it)| it.quadratic > 0.0)
    }

    /// A digest of which rows are soft, and of their `l₂`. A tableau holds only while it stays the same.
    pub fn stiffness_digest(&self) -> u64 {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        self.soft_rows().fold(0, |digest, (j, it)| {
            let digest = (digest ^ it.quadratic.to_bits()).wrapping_mul(GOLDEN_RATIO);
            digest.rotate_left(32).wrapping_add(j as u64)
        })
    }

    /// The bound of constraint `j` that this `state` refers to.
    #[inline(always)]
    pub fn violated_bound(&self, j: usize, state: State) -> f64 {
        if state == State::AboveUpper { self.upper[j] } else { self.lower[j] }
    }

    /// How far `value` is beyond the bound that a violated `state` refers to.
    #[inline(always)]
    pub fn violation(&self, j: usize, state: State, value: f64) -> f64 {
        violated_side(state) * (self.violated_bound(j, state) - value)
    }

    /// The values of constraint `j` on the piece of a `state` that is not active.
    #[inline(always)]
    pub fn piece(&self, j: usize, state: State) -> (f64, f64) {
        match state {
            State::BelowLower => (f64::NEG_INFINITY, self.lower[j]),
            State::AboveUpper => (self.upper[j], f64::INFINITY),
            _ => (self.lower[j], self.upper[j]),
        }
    }

    /// The states that constraint `j` can enter at no cost to first order: it is active, and its multiplier is
    /// within `least` of a limit.
    #[inline]
    pub fn exits(
        &self,
        j: usize,
        (state, y): (State, f64),
        least: f64,
    ) -> impl Iterator<Item = State> + use<> {
        let is_weak =
            matches!(state, State::AtLower | State::AtUpper) && wrong_sign(state, y) >= -least;
        let penalty = self.penalty(j).filter(|_| state.is_active());
        let is_spent = |y: f64| penalty.is_some_and(|it| y >= it.linear - least);
        let exits = [
            is_weak.then_some(State::Inactive),
            (is_spent(y) && state != State::AtUpper).then_some(State::BelowLower),
            (is_spent(-y) && state != State::AtLower).then_some(State::AboveUpper),
        ];
        exits.into_iter().flatten()
    }

    /// What the soft rows cost at these `values`.
    pub fn penalties(&self, values: &[f64]) -> f64 {
        let excess = |j: usize| (self.lower[j] - values[j]).max(values[j] - self.upper[j]).max(0.0);
        self.soft_rows().fold(0.0, |sum, (j, penalty)| sum + penalty.cost(excess(j)))
    }

    /// The objective at `x`, with the penalties.
    pub fn objective(&mut self, x: &[f64], accurately: bool, mut scratch: Arena) -> f64 {
        let [gradient] = scratch.vectors(self.n);
        let smooth = self.quadratic.gradient(self.c, x, gradient, accurately);
        if !self.has_soft_rows() {
            return smooth;
        }
        let [values] = scratch.vectors(self.len());
        values[..x.len()].copy_from_slice(x);
        self.evaluate_rows(values);
        smooth + self.penalties(values)
    }

    /// Brings the soft rows' `values` within their bounds, so that only infeasibility is left to see.
    pub fn forgive(&self, values: &mut [f64]) {
        for (j, _) in self.soft_rows() {
            values[j] = values[j].max(self.lower[j]).min(self.upper[j]);
        }
    }

    /// Adds `alpha` times the normal of constraint `j` to `vector`.
    pub fn add_normal(&self, j: usize, alpha: f64, vector: &mut [f64]) {
        match j.checked_sub(self.first_row()) {
            Some(row) => (0..self.n).for_each(|k| vector[k] += alpha * self.a[(row, k)]),
            None => vector[j] += alpha,
        }
    }
}
