//! What the violated soft rows add to the gradient and to the Hessian, and where a point stands on their
//! [pieces](super::penalty).

use super::{Instance, Penalty, Point};
use crate::linalg::{Arena, kernels};
use crate::model::{ConstraintState as State, UNIT_ROUNDOFF};
use crate::states::{is_violated, violated_side};
use crate::tolerance::NOISE;

impl Instance<'_, '_> {
    /// Writes to `y` the forces at `x` of the rows that are violated in these `states`, and takes them
    /// from the `gradient`. A large `l₂` magnifies the error of a violation, which may be formed `accurately`.
    pub fn apply_forces(
        &self,
        (x, states): (&[f64], &[State]),
        [y, gradient]: [&mut [f64]; 2],
        accurately: bool,
        mut scratch: Arena,
    ) {
        let (first_row, [forces, gaps, errors]) = (self.first_row(), scratch.zeros(self.m));
        if self.stiff_rows(states).next().is_some() {
            for (j, _) in self.stiff_rows(states) {
                gaps[j - first_row] = -self.violated_bound(j, states[j]);
            }
            match accurately {
                true => kernels::add_product_accurately(gaps, self.a.view(), &x[..self.n], errors),
                false => kernels::add_product(gaps, 1.0, self.a.view(), &x[..self.n]),
            }
        }
        for (j, Penalty { linear, quadratic }) in self.violated_rows(states) {
            y[j] = violated_side(states[j]) * linear - quadratic * gaps[j - first_row];
            forces[j - first_row] = y[j];
        }
        self.subtract_rows(forces, gradient, accurately);
    }

    /// As [`Quadratic::multiply`](super::quadratic::Quadratic::multiply), with the rows that are stiff in
    /// these `states`.
    pub fn multiply(
        &mut self,
        states: &[State],
        (p, product): (&[f64], &mut [f64]),
        mut scratch: Arena,
    ) -> f64 {
        let mut curvature = self.quadratic.multiply(p, product);
        if self.stiff_rows(states).next().is_none() {
            return curvature;
        }
        let (first_row, [rates, forces]) = (self.first_row(), scratch.zeros(self.m));
        kernels::product(rates, self.a.view(), &p[..self.n]);
        for (row, l2) in self.stiff_rows(states).map(|(j, l2)| (j - first_row, l2)) {
            forces[row] = -l2 * rates[row];
            curvature -= forces[row] * rates[row];
        }
        self.subtract_rows(forces, product, false);
        curvature
    }

    /// Adds to the gradient's `terms` what the stiff rows make of the rounding error of `x`. Where their violations
    /// were formed `accurately`, the variables on their bounds add none.
    pub fn add_stiff_terms(
        &self,
        point: &Point,
        accurately: bool,
        terms: &mut [f64],
        mut scratch: Arena,
    ) {
        if self.stiff_rows(point.state).next().is_none() {
            return;
        }
        let (first_row, [sizes, forces]) = (self.first_row(), scratch.zeros(self.m));
        let [sums] = scratch.zeros(self.n);
        (0..self.n)
            .filter(|&j| !(accurately && point.state[j].is_active()))
            .for_each(|j| sums[j] = point.value[j]);
        kernels::add_magnitudes(sizes, self.a.view(), &sums[..self.n]);
        self.stiff_rows(point.state)
            .for_each(|(j, l2)| forces[j - first_row] = l2 * sizes[j - first_row]);
        kernels::transposed_magnitudes(&mut sums[..self.n], self.a.view(), forces);
        // No sum has added to that error then, though terms are taken to have the noise of one.
        kernels::axpy(terms, if accurately { UNIT_ROUNDOFF / NOISE } else { 1.0 }, sums);
    }
}

impl Point<'_> {
    /// Makes every constraint inactive but the violated soft rows.
    pub fn release(&mut self, instance: &Instance) {
        let rows = instance.rows_if_soft();
        for (j, state) in rows.clone().zip(&mut self.state[rows.clone()]) {
            let is_charged =
                is_violated(*state) && instance.penalty(j).is_some_and(|it| it != Penalty::NONE);
            *state = if is_charged { *state } else { State::Inactive };
        }
        self.state[..rows.start].fill(State::Inactive);
        self.state[rows.end..].fill(State::Inactive);
    }

    /// The length of the soft rows' forces on the gradient, as if they were orthogonal.
    #[inline]
    pub fn force(&self, instance: &Instance) -> f64 {
        let forces = instance.soft_rows().map(|(j, _)| self.multiplier[j] / instance.weight[j]);
        forces.fold(0.0, |sum, force| sum + force * force).sqrt()
    }

    /// As [`Ranges::distances`](crate::search::Ranges::distances), but a soft row's is that from its piece. A stiff one
    /// that `is_held` at the force `l₁` must be on its bound.
    pub fn distances(&self, instance: &Instance, is_held: bool, distances: &mut [f64]) -> f64 {
        let most = instance.ranges(self.value).distances(distances);
        if !instance.has_soft_rows() {
            return most;
        }
        for (j, penalty) in instance.soft_rows() {
            let violation =
                instance.violation(j, self.state[j], self.value[j]) * instance.weight[j];
            distances[j] = match is_violated(self.state[j]) {
                _ if penalty == Penalty::NONE => f64::NEG_INFINITY,
                true if is_held && penalty.quadratic > 0.0 => violation.abs(),
                true => -violation,
                false => distances[j],
            };
        }
        distances.iter().fold(0.0, |most, &it| if it > most { it } else { most })
    }
}
