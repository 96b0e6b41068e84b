//! What one method hands to the next, and to the final check.

use super::{Instance, Penalty};
use crate::linalg::lanes::{cut, vectorized};
use crate::linalg::layout::{Vector, layout};
use crate::linalg::{Arena, kernels};
use crate::model::ConstraintState;
use crate::states::{States, code, codes, if_active, is_violated};
use crate::tolerance::{
    BEYOND_START, CLEARLY_POSITIVE, DIVERGENCE, HUGE_BOUND, PLAIN_CONTRADICTION,
};
use crate::verify::Fall;

layout! {
    /// A point with its working set, in the units and the layout of an [`Instance`]. Carved from
    /// zeros, it is the origin, with nothing in the working set.
    pub struct Point<'w>(n, len) {
        /// `x`, then `Ax`.
        pub value: &'w mut [f64] = Vector(len),
        pub state: &'w mut [ConstraintState] = States(len),
        pub multiplier: &'w mut [f64] = Vector(len),
        /// The certificate or the ray behind a verdict of infeasible or unbounded.
        pub proof: &'w mut [f64] = Vector(len),
        pub gradient: &'w mut [f64] = Vector(n),
        /// What the multipliers left of the gradient at the last check.
        pub imbalance: &'w mut [f64] = Vector(n),
        /// The best feasible point that a method has passed, and a bound on the caller's objective there.
        pub best: &'w mut [f64] = Vector(n),
        /// The caller's `x`.
        pub start: &'w mut [f64] = Vector(n),
        /// The caller's working set, while a fast method runs.
        pub first_state: &'w mut [ConstraintState] = States(len),
    } with {
        /// Whether the gradient and the multipliers are those of the sum of violations.
        pub is_in_phase_one: bool = false,
        pub best_objective: f64 = f64::INFINITY,
        /// What the final check made of the last ray.
        pub fall: Option<Fall> = None,
    }
}

impl<'w> Point<'w> {
    #[inline(always)]
    pub fn x(&self) -> &[f64] {
        &self.value[..self.gradient.len()]
    }

    /// Our multipliers over the caller's, apart from the constraints' own scales.
    #[inline(always)]
    pub fn multiplier_scale(&self, instance: &Instance) -> f64 {
        if self.is_in_phase_one { 1.0 } else { instance.objective_scale() }
    }

    /// Remembers `x`, which is feasible, if the caller's `objective` is the least so far.
    pub fn remember(&mut self, objective: f64) {
        if objective < self.best_objective && objective.is_finite() {
            self.best_objective = objective;
            self.best.copy_from_slice(&self.value[..self.best.len()]);
        }
    }

    /// The size of the working set.
    #[inline]
    pub fn active_count(&self) -> usize {
        self.state.iter().filter(|state| state.is_active()).count()
    }

    /// Whether `x` is so far beyond the start that rounding error may hide a slope or a
    /// contradiction there. NaN is.
    #[inline]
    pub fn has_diverged(&self) -> bool {
        let size = kernels::largest(self.x());
        !(size < DIVERGENCE || size < BEYOND_START * kernels::largest(self.start))
    }

    /// Goes back to the caller's `x`, with nothing in the working set. All else is cleared, since a
    /// method that has broken down may have left NaN anywhere, even in the padding.
    pub fn return_to_start(&mut self) {
        for vector in [&mut *self.value, self.multiplier, self.proof, self.gradient] {
            vector.fill(0.0);
        }
        self.value[..self.start.len()].copy_from_slice(self.start);
        self.state.fill(ConstraintState::Inactive);
        self.is_in_phase_one = false;
    }

    /// The same, but to the best point.
    pub fn return_to_best(&mut self) {
        self.return_to_start();
        self.value[..self.best.len()].copy_from_slice(self.best);
    }

    /// Whether the states plainly need no repair.
    pub fn has_plain_states(&self, instance: &Instance) -> bool {
        if instance.has_soft_rows() {
            return instance.constraints().all(|j| {
                let state = self.state[j];
                self.repaired(instance, j) == state
                    && (state.is_active() || !instance.is_hard_equality(j))
            });
        }
        vectorized!(|isa| {
            let (zero, one, mut doubts) = (isa.zero(), isa.splat(1.0), isa.zero());
            let states = codes(self.state);
            let [lower, upper, scale] =
                cut([instance.lower, instance.upper, instance.scale], states.len());
            for (i, state) in states.iter().enumerate() {
                let (state, lower, upper) =
                    (isa.load_bytes(state), isa.load(&lower[i]), isa.load(&upper[i]));
                let bound = state.if_equal(isa.splat(code(ConstraintState::AtUpper)), upper, lower);
                let is_huge =
                    (bound.abs() * isa.load(&scale[i])).if_less(isa.splat(HUGE_BOUND), zero, one);
                let says_equal =
                    state.if_equal(isa.splat(code(ConstraintState::Equality)), one, zero);
                let doubt = lower.if_equal(upper, one - says_equal, says_equal + is_huge);
                doubts = doubts + if_active(isa, state, doubt, state);
            }
            doubts.largest() == 0.0
        })
    }

    /// Makes inactive the states that make no sense, given the values, and marks the equalities.
    pub fn repair_states(&mut self, instance: &Instance) {
        if instance.has_soft_rows() || !self.has_plain_states(instance) {
            instance.constraints().for_each(|j| self.state[j] = self.repaired(instance, j));
        }
    }

    #[inline]
    fn repaired(&self, instance: &Instance, j: usize) -> ConstraintState {
        use ConstraintState::{AtLower, AtUpper, Equality, Inactive};
        let state = self.state[j];
        let means_infinity = |bound: f64| {
            bound.abs() * instance.scale[j] >= HUGE_BOUND
                && (self.value[j] - bound).abs() >= bound.abs() / 2.0
        };
        match state {
            Inactive => Inactive,
            _ if instance.penalty(j) == Some(Penalty::NONE) => Inactive,
            _ if state.is_active() && instance.is_equality(j) => Equality,
            AtLower | AtUpper if !means_infinity(instance.active_bound(j, state)) => state,
            _ if is_violated(state)
                && !instance.is_hard(j)
                && !means_infinity(instance.violated_bound(j, state)) =>
            {
                state
            }
            _ => Inactive,
        }
    }

    /// Puts the variables in the working set on their bounds, unless those are only imagined.
    pub fn place_variables(&mut self, instance: &Instance) {
        for (j, (x, &state)) in self.value[..instance.n].iter_mut().zip(&*self.state).enumerate() {
            let bound = instance.active_bound(j, state);
            *x = if state.is_active() & bound.is_finite() { bound } else { *x };
        }
    }

    /// Puts the variables within their bounds.
    pub fn clip(&mut self, instance: &Instance) {
        for (j, x) in self.value[..instance.n].iter_mut().enumerate() {
            *x = x.max(instance.lower[j]).min(instance.upper[j]);
        }
    }

    /// How far constraint `j` is outside its bounds; negative inside.
    #[inline]
    pub fn excess(&self, instance: &Instance, j: usize) -> f64 {
        (instance.lower[j] - self.value[j]).max(self.value[j] - instance.upper[j])
    }

    /// The same for a hard constraint; a soft one is never outside.
    #[inline]
    pub fn infeasibility(&self, instance: &Instance, j: usize) -> f64 {
        if instance.is_hard(j) { self.excess(instance, j) } else { f64::NEG_INFINITY }
    }

    /// Whether the values of the hard constraints are within their tolerances.
    pub fn is_feasible(&self, instance: &Instance, mut scratch: Arena) -> bool {
        let [values] = scratch.vectors(instance.len());
        values.copy_from_slice(self.value);
        instance.forgive(values);
        instance.ranges(values).worst_excess().is_none()
    }

    /// Goes to `x`, and evaluates the rows there.
    pub fn move_to(&mut self, instance: &Instance, x: &[f64]) {
        self.value[..x.len()].copy_from_slice(x);
        instance.evaluate_rows(self.value);
    }

    /// Whether the proof is a certificate whose gap no use of the tolerances could close. Elements that
    /// have no bound, and are too small to be more than a tableau's error, are cleared first.
    pub fn has_plain_contradiction(&mut self, instance: &Instance) -> bool {
        let sizes = self.proof.iter().zip(&*instance.weight).map(|(y, weight)| y.abs() / weight);
        let (least, mut gap, mut slack) = (CLEARLY_POSITIVE * sizes.fold(0.0, f64::max), 0.0, 0.0);
        for (j, y) in self.proof.iter_mut().enumerate().filter(|(_, y)| **y != 0.0) {
            let bound = if *y > 0.0 { instance.lower[j] } else { instance.upper[j] };
            let bound = if instance.is_hard(j) { bound } else { -f64::INFINITY.copysign(*y) };
            if bound.is_infinite() && y.abs() <= least * instance.weight[j] {
                *y = 0.0;
            } else {
                (gap, slack) = (gap + *y * bound, slack + y.abs() * instance.tolerance[j]);
            }
        }
        gap > PLAIN_CONTRADICTION * slack
    }

    /// Sets the gradient to that of the sum of violations, in the caller's units.
    pub fn violation_gradient(&mut self, instance: &Instance, mut scratch: Arena) {
        let [signs] = scratch.vectors(instance.len());
        for ((sign, state), scale) in signs.iter_mut().zip(&*self.state).zip(&*instance.scale) {
            *sign = match state {
                ConstraintState::BelowLower => -scale,
                ConstraintState::AboveUpper => *scale,
                _ => 0.0,
            };
        }
        instance.combine_normals(signs, self.gradient);
    }
}
