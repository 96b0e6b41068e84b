//! Soft rows in a dual method, as limits on their multipliers (Fourer, Math. Prog. 33, 1985). The dual
//! objective is piecewise quadratic in a soft row's `y`, with corners at `0` and `±l₁`. An inactive row has
//! `y` fixed at a corner, and an active one has it on a *leg* between two.
//!
//! On the leg beyond `±l₁`, which exists if `l₂ > 0`, the row *yields*: it is active, but what stands on its bound is
//!
//! ```text
//! w = v + (y ∓ l₁)/l₂
//! ```
//!
//! That takes the *compliance* `1/l₂` from its element of the tableau, so it never depends on other constraints.

use crate::model::ConstraintState as State;
use crate::state::{Instance, Penalty};
use crate::states::{is_violated, violated_side, violated_state};

/// The way of a multiplier from one corner.
#[derive(Clone, Copy)]
pub struct Leg {
    pub length: f64,
    /// The row's state if its value reaches the bound on the way, and if it does not.
    pub active: State,
    pub end: State,
    /// Zero unless it yields.
    pub compliance: f64,
}

/// A soft row's bounds and weights.
#[derive(Clone, Copy)]
pub struct Row {
    pub lower: f64,
    pub upper: f64,
    pub penalty: Penalty,
}

impl Row {
    #[inline(always)]
    pub fn new(instance: &Instance, j: usize, penalty: Penalty) -> Self {
        Self { lower: instance.lower[j], upper: instance.upper[j], penalty }
    }

    /// That to which this `state` refers.
    #[inline(always)]
    pub fn bound(self, state: State) -> f64 {
        if matches!(state, State::AtUpper | State::AboveUpper) { self.upper } else { self.lower }
    }

    /// The leg from the corner of this `state`, if the multiplier `rises` or else falls.
    #[inline(always)]
    pub fn leg(self, state: State, rises: bool) -> Leg {
        let (Penalty { linear, quadratic }, is_equality) = (self.penalty, self.lower == self.upper);
        let ahead = violated_state(if rises { 1.0 } else { -1.0 });
        let leg = |length, at_lower, end| {
            let side = if at_lower { State::AtLower } else { State::AtUpper };
            Leg {
                length,
                active: if is_equality { State::Equality } else { side },
                end,
                compliance: 0.0,
            }
        };
        match state {
            _ if state == ahead || (state == State::Inactive && linear == 0.0) => Leg {
                length: f64::INFINITY,
                active: ahead,
                end: ahead,
                compliance: quadratic.recip(),
            },
            State::Inactive => leg(linear, rises, ahead),
            _ if is_equality && linear > 0.0 => leg(2.0 * linear, rises, ahead),
            _ => leg(linear, !rises, State::Inactive),
        }
    }

    /// The limits of the multiplier, if the row is active in this `state`, or yields. A bound that is only imagined is hard.
    #[inline(always)]
    pub fn multiplier_limits(self, state: State) -> (f64, f64) {
        let linear = self.penalty.linear;
        let most = if self.bound(state).is_finite() { linear } else { f64::INFINITY };
        match state {
            State::BelowLower => (linear, f64::INFINITY),
            State::AboveUpper => (f64::NEG_INFINITY, -linear),
            State::AtLower => (0.0, most),
            State::AtUpper => (-most, 0.0),
            _ => (-linear, linear),
        }
    }

    /// The limits of the value, while the multiplier is held at the corner of this `state`.
    #[inline(always)]
    pub fn value_limits(self, state: State) -> (f64, f64) {
        match state {
            _ if self.penalty == Penalty::NONE => (f64::NEG_INFINITY, f64::INFINITY),
            _ if is_violated(state) && self.penalty.quadratic > 0.0 => {
                (self.bound(state), self.bound(state))
            }
            State::BelowLower => (f64::NEG_INFINITY, self.lower),
            State::AboveUpper => (self.upper, f64::INFINITY),
            _ => (self.lower, self.upper),
        }
    }
}

impl Leg {
    /// That of soft row `j`.
    #[inline(always)]
    pub fn new(instance: &Instance, (j, state): (usize, State), rises: bool) -> Self {
        Row::new(instance, j, instance.penalty(j).unwrap_or(Penalty::NONE)).leg(state, rises)
    }
}

/// The state of an inactive row whose multiplier `y` is at a corner.
#[inline(always)]
pub fn corner(y: f64, penalty: Penalty) -> State {
    let is_charged = penalty.linear > 0.0 && 2.0 * y.abs() > penalty.linear;
    if is_charged { violated_state(y) } else { State::Inactive }
}

/// `w - v`, for a row that yields in this `state` with the multiplier `y`.
#[inline(always)]
pub fn give(state: State, y: f64, penalty: Penalty) -> f64 {
    (y - violated_side(state) * penalty.linear) / penalty.quadratic
}
