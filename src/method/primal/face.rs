//! The point, on the face of its working set.
//!
//! Invariant: the active states are those that the factors have, and `|Wx - b| ≤ δ` for the working
//! [`Bounds`]. Steps let `x` drift from the face; [`Face::restore`] takes it back by iterative
//! refinement of `Wx = b` (Björck, BIT 7, 1967).

use std::ops::Range;

use super::bounds::Bounds;
use super::recovery::Spared;
use crate::kkt::Kkt;
use crate::linalg::layout::{Vector, layout};
use crate::linalg::{Arena, kernels};
use crate::model::ConstraintState as State;
use crate::search::Ranges;
use crate::state::{Instance, Point};
use crate::states::{is_violated, wrong_sign};
use crate::tolerance::{SEMINORMAL_CURVATURE, is_converged};

/// Steps of iterative refinement. Each gains as many digits as the factors have.
pub const REFINEMENTS: usize = 3;

layout! {
    pub struct Face<'a, 'w, 'p>(
        n, m, len; instance: &'a mut Instance<'w, 'p>, point: &'a mut Point<'w>, scratch: Arena<'a>
    ) {
        pub kkt: Kkt<'a> = Kkt(n, m),
        pub bounds: Bounds<'a> = Bounds(len),
        /// For each active constraint, `b - Wx` when that was last measured.
        pub residual: &'a mut [f64] = Vector(len),
    } with {
        pub point: &'a mut Point<'w> = point,
        pub scratch: Arena<'a> = scratch,
        /// Whether `x` has been refined since the last step.
        pub is_refined: bool = false,
        /// In phase 2, the objective at `x`.
        pub objective: f64 = 0.0,
        /// Whether any soft row has a quadratic penalty.
        may_stiffen: bool = instance.may_stiffen(),
        /// Whether `R` is not that of the rows that are stiff; and whether it has lost digits to any that are no more.
        pub has_stale_curvature: bool = false,
        pub is_downdated: bool = false,
        pub instance: &'a mut Instance<'w, 'p> = instance,
    }
}

impl Face<'_, '_, '_> {
    pub fn is_linear(&self) -> bool {
        self.point.is_in_phase_one || (self.instance.quadratic.is_zero() && !self.may_stiffen)
    }

    /// Whether any row is stiff.
    pub fn is_stiff(&self) -> bool {
        self.may_stiffen && self.instance.stiff_rows(self.point.state).next().is_some()
    }

    /// Sets `product = Hp` with the stiff rows, and returns `p'Hp`.
    pub fn multiply(&mut self, p: &[f64], product: &mut [f64]) -> f64 {
        self.instance.multiply(self.point.state, (p, product), self.scratch.borrow())
    }

    /// The columns of `Z` that a Newton step leaves out.
    pub fn unsearched(&self) -> Range<usize> {
        if self.is_linear() { 0..self.kkt.basis.nullity() } else { self.kkt.basis.artificial() }
    }

    /// The hard constraints that are violated.
    pub fn violated(&self) -> usize {
        self.point.state.iter().filter(|&&state| is_violated(state)).count()
            - self.instance.violated_rows(self.point.state).count()
    }

    pub fn excess(&self, j: usize) -> f64 {
        self.point.excess(self.instance, j)
    }

    /// The constraints' values, within the limits that a step must respect.
    pub fn ranges(&self) -> Ranges<'_> {
        self.bounds.ranges(self.instance.weight, self.point.value)
    }

    /// Whether `H` is a factor, and `R` too ill-conditioned for the seminormal equations.
    pub fn has_ill_conditioned_factor(&mut self) -> bool {
        let quadratic = &self.instance.quadratic;
        quadratic.factor().is_some()
            && self.kkt.basis.least_curvature() <= SEMINORMAL_CURVATURE * quadratic.size()
    }

    /// Whether `R` may grow.
    pub fn has_room(&self) -> bool {
        let most = self.instance.options.maximum_degrees_of_freedom;
        most.is_none_or(|most| self.kkt.basis.curved().end < most)
    }

    /// Makes constraint `j` active on a bound, unless its sine against the working set is
    /// `dependence` or less.
    pub fn add(&mut self, j: usize, at_lower: bool, dependence: f64) -> bool {
        let is_added = self.kkt.add(self.instance, j, dependence);
        if is_added {
            self.set_state(j, self.instance.active_state(j, at_lower));
        }
        is_added
    }

    /// Takes constraint `j` out of the working set, into a `state` that is satisfied or violated.
    pub fn remove(&mut self, j: usize, state: State) {
        self.kkt.remove(self.instance, j);
        self.set_state(j, state);
        self.point.multiplier[j] = 0.0;
    }

    pub fn set_state(&mut self, j: usize, state: State) {
        self.charge(j, self.point.state[j], state);
        self.point.state[j] = state;
        self.bounds.set_limits(self.instance, j, state);
        debug_assert!(self.kkt.matches(self.point), "the factors are those of the working set");
    }

    pub fn factor(&mut self, dependence: f64) {
        let working_set = (&mut *self.point.state, dependence);
        self.kkt.factor_working_set(self.instance, working_set, self.scratch.borrow());
    }

    /// Whether an active constraint is further from its bound than so many `allowances`, which are
    /// found anew.
    pub fn has_drifted(&mut self, allowances: f64) -> bool {
        self.bounds.update(self.instance, self.point.x());
        self.kkt.members().any(|j| {
            let bound = self.bounds.active_value(self.instance, j, self.point.state[j]);
            (self.point.value[j] - bound).abs() > allowances * self.bounds.allowance(j)
        })
    }

    /// Measures `b - Wx`, where the fixed variables are on their bounds.
    pub fn measure_residual(&mut self, accurately: bool, spared: Spared) {
        let (instance, rows, r) = (&*self.instance, self.kkt.basis.rows(), &mut *self.residual);
        let active = || rows.iter().map(|row| instance.first_row() + row);
        r.fill(0.0);
        active().for_each(|j| r[j] = -self.bounds.active_value(instance, j, self.point.state[j]));
        let (a, x) = (instance.a.view(), &self.point.value[..instance.n]);
        let (of_rows, [errors]) =
            (&mut r[instance.first_row()..], self.scratch.borrow().vectors(instance.m));
        match accurately {
            true => kernels::add_product_accurately(of_rows, a, x, errors),
            false => kernels::add_product(of_rows, 1.0, a, x),
        }
        for j in active() {
            let spared = match spared {
                Spared::Nothing => 0.0,
                Spared::RoundingError => {
                    (self.bounds.allowance(j) - instance.tolerance[j]).max(0.0)
                }
                Spared::Tolerance => self.bounds.allowance(j),
            };
            r[j] = if r[j].abs() <= spared / 2.0 { 0.0 } else { -r[j] };
        }
    }

    /// Puts the fixed variables on their bounds, moves the free ones as little as possible to put
    /// the rows on theirs, and evaluates all rows.
    pub fn restore(&mut self, accurately: bool, spared: Spared) {
        for &j in self.kkt.basis.fixed_variables() {
            self.point.value[j] = self.bounds.active_value(self.instance, j, self.point.state[j]);
        }
        for _ in 0..if self.kkt.basis.rows().is_empty() { 0 } else { REFINEMENTS } {
            self.measure_residual(accurately, spared);
            let [correction] = self.scratch.borrow().zeros(self.instance.n);
            self.kkt.add_range_step(self.instance, |j| self.residual[j], correction);
            let size = kernels::largest(correction);
            if size.is_nan() {
                break;
            }
            kernels::axpy(&mut self.point.value[..correction.len()], 1.0, correction);
            if is_converged(size, kernels::largest(self.point.x()), accurately) {
                break;
            }
        }
        self.instance.evaluate_rows(self.point.value);
    }

    /// Writes the combination of constraints whose normals cancel at a minimizer of phase 1.
    pub fn write_certificate(&mut self) {
        for j in self.instance.constraints() {
            let (state, multiplier) = (self.point.state[j], self.point.multiplier[j]);
            self.point.proof[j] = match state {
                _ if !self.instance.is_hard(j) => 0.0,
                State::BelowLower => self.instance.scale[j],
                State::AboveUpper => -self.instance.scale[j],
                _ if wrong_sign(state, multiplier) > 0.0 => 0.0,
                _ => multiplier,
            };
        }
    }
}
