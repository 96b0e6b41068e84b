//! The working bounds and tolerances. Constraint `j` counts as satisfied where
//!
//! ```text
//! lⱼ + sⱼ - δⱼ  ≤  cⱼ'x  ≤  uⱼ + sⱼ + δⱼ,     δⱼ = tolerance + rounding error - |sⱼ|
//! ```
//!
//! The shifts `s` are zero unless only the tolerance makes the problem feasible; compare the
//! perturbed bounds of Gill, Murray, Saunders and Wright (Math. Prog. 45, 1989). Invariant: `|sⱼ|`
//! is within the tolerance and rounding error, so what is satisfied here passes the final check.

use super::phase::Prices;
use super::recovery::Recovery;
use crate::linalg::Arena;
use crate::linalg::layout::{Zeros, layout};
use crate::model::{ConstraintState as State, Options};
use crate::search::Ranges;
use crate::state::{Instance, Penalty, Point};
use crate::states::is_violated;
use crate::tolerance::{MOST_ROUNDING, MOST_SHIFT, NOISE, NOTABLE_VIOLATION, PLAIN_GAP};

const NO_LIMITS: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// In small units, the caller's tolerance may be a long way, and worth much of the objective. Where
/// a minimizer has made such use of it, the method goes on with less.
#[derive(Clone, Copy, PartialEq)]
enum Tightening {
    Untried,
    /// No longer distance counts as being on a bound.
    To(f64),
    /// No point was then feasible.
    Undone,
}

layout! {
    pub struct Bounds<'a>(len) {
        shift: &'a mut [f64] = Zeros(len),
        /// The limits that a step must respect; infinite for a bound that is active or violated.
        floor: &'a mut [f64] = Zeros(len),
        ceiling: &'a mut [f64] = Zeros(len),
        /// `δ`.
        allowance: &'a mut [f64] = Zeros(len),
    } with {
        /// The share of a constraint's terms that counts as its rounding error.
        rounding: f64 = NOISE,
        tightening: Tightening = Tightening::Untried,
        pub prices: Prices = Prices::Restoring,
    }
}

impl<'a> Bounds<'a> {
    pub fn allowance(&self, j: usize) -> f64 {
        self.allowance[j]
    }

    pub fn ranges<'r>(&'r self, weight: &'r [f64], value: &'r [f64]) -> Ranges<'r> {
        Ranges { value, lower: self.floor, upper: self.ceiling, allowance: self.allowance, weight }
    }

    /// The value at which constraint `j` is active in this `state`.
    pub fn active_value(&self, instance: &Instance, j: usize, state: State) -> f64 {
        instance.active_bound(j, state) + self.shift[j]
    }

    /// Gives constraint `j` the limits of `state`. One that has a price stays on its piece; any other
    /// stays satisfied once it is.
    pub fn set_limits(&mut self, instance: &Instance, j: usize, state: State) {
        let (lower, upper) = (instance.lower[j] + self.shift[j], instance.upper[j] + self.shift[j]);
        (self.floor[j], self.ceiling[j]) = match (state, self.prices.of(instance, j)) {
            (State::AtLower | State::AtUpper | State::Equality, _) => NO_LIMITS,
            (_, Some(Penalty::NONE)) => NO_LIMITS,
            (State::Inactive | State::TemporarilyFixed, _) => (lower, upper),
            (State::BelowLower, price) => (NO_LIMITS.0, price.map_or(upper, |_| lower)),
            (State::AboveUpper, price) => (price.map_or(lower, |_| upper), NO_LIMITS.1),
        };
    }

    /// The piece whose limits constraint `j` has, if it has a price and is not active.
    pub fn piece(&self, instance: &Instance, j: usize) -> State {
        let shifted = |bound: f64| bound + self.shift[j];
        match (self.floor[j], self.ceiling[j]) {
            (f64::NEG_INFINITY, end) if end == shifted(instance.lower[j]) => State::BelowLower,
            (end, f64::INFINITY) if end == shifted(instance.upper[j]) => State::AboveUpper,
            _ => State::Inactive,
        }
    }

    /// The value of constraint `j` at its lower or upper bound.
    pub fn end(&self, instance: &Instance, j: usize, at_lower: bool) -> f64 {
        self.active_value(instance, j, if at_lower { State::AtLower } else { State::AtUpper })
    }

    /// Finds `δ` at `x`.
    pub fn update(&mut self, instance: &Instance, x: &[f64]) {
        instance.allowances(x, self.rounding, self.allowance);
        if let Tightening::To(distance) = self.tightening {
            for j in instance.constraints().filter(|&j| self.shift[j] == 0.0) {
                self.allowance[j] = self.allowance[j].min(distance / instance.weight[j]);
            }
        }
        self.allowance.iter_mut().zip(&*self.shift).for_each(|(allowance, shift)| {
            *allowance = (*allowance - shift.abs()).max(f64::EPSILON * *allowance);
        });
    }

    /// Sorts the constraints outside the working set into satisfied and violated. Returns whether that has
    /// changed which rows are stiff.
    pub fn classify(&mut self, instance: &Instance, point: &mut Point) -> bool {
        self.update(instance, point.x());
        self.floor.fill(NO_LIMITS.0);
        self.ceiling.fill(NO_LIMITS.1);
        instance.constraints().fold(false, |any, j| any | self.place(instance, point, j))
    }

    /// The same for constraint `j`. One that is violated at a price stays so while it is on its bound,
    /// as long as its force hardly changes.
    pub fn place(&mut self, instance: &Instance, point: &mut Point, j: usize) -> bool {
        let (value, state) = (point.value[j] - self.shift[j], point.state[j]);
        let price = self.prices.of(instance, j);
        let limit = |side| match price.filter(|_| state == side) {
            Some(it) => -self.allowance[j].min(instance.dual_tolerance(j) / it.quadratic),
            None => self.allowance[j],
        };
        point.state[j] = match state {
            _ if state.is_active() => return false,
            _ if price == Some(Penalty::NONE) => State::Inactive,
            _ if instance.lower[j] - value > limit(State::BelowLower) => State::BelowLower,
            _ if value - instance.upper[j] > limit(State::AboveUpper) => State::AboveUpper,
            _ => State::Inactive,
        };
        self.set_limits(instance, j, point.state[j]);
        point.state[j] != state && price.is_some_and(|it| it.quadratic > 0.0)
    }

    /// For a violated constraint that moves towards its bound at this `rate`, the distance left.
    pub fn gap(&self, instance: &Instance, point: &Point, j: usize, rate: f64) -> Option<f64> {
        let value = point.value[j] - self.shift[j];
        match point.state[j] {
            State::BelowLower if rate > 0.0 => Some(instance.lower[j] - value),
            State::AboveUpper if rate < 0.0 => Some(value - instance.upper[j]),
            _ => None,
        }
    }

    /// After a step at these `rates`, marks the constraints that are violated no more.
    pub fn note_satisfied(&mut self, instance: &Instance, point: &mut Point, rates: &[f64]) {
        for (j, &rate) in rates.iter().enumerate() {
            let is_closed = |gap| gap <= self.allowance[j] / 2.0;
            if is_violated(point.state[j])
                && self.gap(instance, point, j, rate).is_some_and(is_closed)
            {
                point.state[j] = State::Inactive;
                self.set_limits(instance, j, State::Inactive);
            }
        }
    }

    /// Lowers the tolerances, if a minimizer makes notable use of them for the first time.
    pub fn tightens(&mut self, instance: &Instance, point: &Point) -> bool {
        let reach = NOTABLE_VIOLATION * instance.resolved_size(point.x());
        let is_notable = |j: usize| {
            let is_charged =
                is_violated(point.state[j]) || self.prices.of(instance, j) == Some(Penalty::NONE);
            self.shift[j] == 0.0
                && !is_charged
                && point.excess(instance, j) * instance.weight[j] > reach
        };
        let tightens = self.tightening == Tightening::Untried
            && instance.options.feasibility_tolerance <= Options::DEFAULT.feasibility_tolerance
            && instance.constraints().any(is_notable);
        if tightens {
            self.tightening = Tightening::To(reach * NOTABLE_VIOLATION.sqrt());
        }
        tightens
    }

    /// Takes that back. False if there was nothing to take back.
    pub fn undoes_tightening(&mut self) -> bool {
        let is_tight = matches!(self.tightening, Tightening::To(_));
        if is_tight {
            self.tightening = Tightening::Undone;
        }
        is_tight
    }

    /// Dependent constraints pass each other's rounding errors on, enlarged. If the final check would
    /// allow every violation that is left, so does the method from now on.
    pub fn allows_more_rounding(
        &mut self,
        instance: &Instance,
        point: &Point,
        mut scratch: Arena,
    ) -> bool {
        let [widest] = scratch.vectors(instance.len());
        instance.allowances(point.x(), MOST_ROUNDING, widest);
        let allows = self.rounding < MOST_ROUNDING
            && instance.constraints().all(|j| point.infeasibility(instance, j) <= widest[j]);
        if allows {
            self.rounding = MOST_ROUNDING;
        }
        allows
    }

    /// If the tolerances of the constraints in the certificate `y` can close the gap between them,
    /// shifts their bounds to where each uses the same share of its tolerance.
    pub fn shifts(&mut self, instance: &Instance, y: &[f64], recovery: &Recovery) -> bool {
        let in_conflict = || instance.constraints().filter(|&j| y[j] != 0.0);
        let budget = |j: usize| self.allowance[j] + self.shift[j].abs();
        let slack: f64 = instance.constraints().map(|j| y[j].abs() * budget(j)).sum();
        let bound = |j: usize| if y[j] > 0.0 { instance.lower[j] } else { instance.upper[j] };
        let needed = in_conflict().map(|j| y[j] * bound(j)).sum::<f64>().max(0.0) / slack;
        if needed.is_nan()
            || needed >= if recovery.shifts_in_vain() { PLAIN_GAP } else { MOST_SHIFT }
        {
            return false;
        }
        let share = needed + (MOST_SHIFT - needed) * recovery.shift_share();
        debug_assert!(share < 1.0, "a shift stays within the tolerance");
        for j in in_conflict() {
            let shift = -(share * (self.allowance[j] + self.shift[j].abs())).copysign(y[j]);
            if shift * self.shift[j] <= 0.0 || shift.abs() > self.shift[j].abs() {
                self.shift[j] = shift;
            }
        }
        true
    }
}
