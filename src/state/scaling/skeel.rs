//! Scales that are chosen from an answer which the final check has refused.
//!
//! The methods' errors are small beside the largest element of a vector, while the check judges each
//! element by its own terms. The two agree in units that make those terms equal (Skeel, J. ACM 26,
//! 1979).

use super::units;
use crate::linalg::{Arena, kernels};
use crate::model::Status;
use crate::state::{Instance, Point};
use crate::tolerance::{DUAL_ROUNDING, SKEEL_RANGE};

impl Instance<'_, '_> {
    /// Sets `factors` for the variables' scales, after this `claim` failed at `point`.
    pub fn skeel_factors(
        &mut self,
        claim: Status,
        is_feasible: bool,
        point: &Point,
        factors: &mut [f64],
        mut scratch: Arena,
    ) {
        let (n, [terms, residual]) = (self.n, scratch.zeros(self.n));
        if self.quadratic.is_callback() && self.scaling.applied == 0 {
            // Its diagonal has had no say yet.
            self.quadratic.diagonal(terms, true);
            factors[..n].fill(1.0);
            return units::choose(self, terms, factors, scratch);
        }
        match claim {
            Status::Infeasible => {
                self.dual_terms(None, point.proof, terms);
                let y = &point.proof[self.first_row()..];
                kernels::subtract_transposed_accurately(&mut residual[..n], self.a.view(), y);
                let is_open = |j: usize| {
                    let bound = if residual[j] > 0.0 { self.lower[j] } else { self.upper[j] };
                    residual[j].abs() > DUAL_ROUNDING * terms[j] && bound.is_infinite()
                };
                raise(&mut factors[..n], terms, is_open);
                // A small coefficient is most often a product along a chain, which may go on.
                let (size, most) = (kernels::largest(terms), kernels::largest(factors));
                (0..n).for_each(|j| factors[j] = (size / terms[j]).min(most));
            }
            Status::Unbounded if is_feasible => {
                follow(&mut factors[..n], &point.proof[..self.first_row()])
            }
            _ if is_feasible && claim.is_solved() => {
                self.dual_terms(Some(point.x()), point.multiplier, terms);
                (0..n).for_each(|j| terms[j] += self.dual_tolerance(j) / DUAL_ROUNDING);
                raise(&mut factors[..n], terms, |j| {
                    point.imbalance[j].abs() > DUAL_ROUNDING * terms[j]
                });
            }
            _ => follow(&mut factors[..n], point.x()),
        }
    }
}

/// Gives the elements that `fail` terms as large as any.
fn raise(factors: &mut [f64], terms: &[f64], fails: impl Fn(usize) -> bool) {
    let size = kernels::largest(terms);
    for (j, factor) in factors.iter_mut().enumerate() {
        *factor = if fails(j) { (size / terms[j]).min(SKEEL_RANGE * SKEEL_RANGE) } else { 1.0 };
    }
}

/// Makes the elements of `vector` about equal.
fn follow(factors: &mut [f64], vector: &[f64]) {
    let size = kernels::largest(vector);
    for (factor, element) in factors.iter_mut().zip(vector) {
        *factor = (element.abs() / size).max(SKEEL_RANGE.recip());
    }
}
