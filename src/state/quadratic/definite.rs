//! The Cholesky factor `H = LL'` of a Hessian that is clearly positive definite. Without pivoting, a
//! singular matrix can pass (Higham, "Accuracy and Stability of Numerical Algorithms", chapter 10),
//! so small pivots are followed by an estimate of the least eigenvalue.

use super::Quadratic;
use crate::linalg::{Columns, LANES, Panels, kernels, map_pages, padded};
use crate::tolerance::{DOUBTFUL_PIVOT, FACTOR_CONDITION, SUSPECT_GROWTH};

impl Quadratic<'_, '_> {
    /// Whether a factorization has failed for this Hessian.
    pub fn is_known_singular(&self) -> bool {
        self.facts.is_singular != 0
    }

    /// The factor, unless its diagonal shows it to be nearly singular; and what the least eigenvalue
    /// of `H` must exceed too.
    pub fn regular_factor(&self, rank_tolerance: f64) -> Option<(&Columns<'_>, f64)> {
        let (upper, rank) = self.factor()?;
        let least = self.size() * FACTOR_CONDITION.recip().max(rank_tolerance);
        (rank == self.n && (0..rank).all(|j| upper[(j, j)].powi(2) > least))
            .then_some((upper, least))
    }

    /// Sets `factor` to `L` of `H = LL'`. False unless `H` is definite beyond doubt.
    pub fn factorize(
        &mut self,
        factor: &mut Panels,
        rank_tolerance: f64,
        scratch: &mut [f64],
    ) -> bool {
        let n = self.n;
        let is_definite = match self.factor() {
            _ if self.is_known_singular() || !map_pages(factor.storage(), self.halt) => false,
            Some(_) => self.regular_factor(rank_tolerance).is_some_and(|(upper, least)| {
                factor.adopt_factor(upper, n);
                self.least_eigenvalue(factor, scratch, false) > least
            }),
            None => {
                if !self.fetches_all() {
                    return false;
                }
                factor.copy_from(&self.matrix, padded(n) / LANES, n);
                factor
                    .cholesky(n, DOUBTFUL_PIVOT.max(rank_tolerance).recip(), self.halt)
                    .is_some_and(|growth| {
                        growth < SUSPECT_GROWTH
                            || self.least_eigenvalue(factor, scratch, true) > DOUBTFUL_PIVOT
                    })
            }
        };
        self.note_definite(is_definite)
    }

    /// Records how a factorization went. False if it failed, or had no true columns to work on.
    pub fn note_definite(&mut self, is_definite: bool) -> bool {
        let is_definite = is_definite && self.is_intact();
        self.facts.is_singular = u64::from(!is_definite && !(self.halt)());
        is_definite
    }

    /// An upper bound on the least eigenvalue of `H`, or of `H` `with_unit_diagonal`, from one step
    /// of inverse iteration. It is close where that eigenvalue is far below the others.
    fn least_eigenvalue(&self, factor: &Panels, x: &mut [f64], with_unit_diagonal: bool) -> f64 {
        let unit = |j: usize| if with_unit_diagonal { self.matrix[(j, j)].sqrt() } else { 1.0 };
        x.fill(0.0);
        let length = kernels::fill_irregularly(&mut x[..self.n]);
        x[..self.n].iter_mut().enumerate().for_each(|(j, x)| *x *= unit(j));
        factor.solve(x);
        factor.solve_transposed(x);
        x[..self.n].iter_mut().enumerate().for_each(|(j, x)| *x *= unit(j));
        length / kernels::norm(x)
    }

    /// The gradient of the objective with linear term `c` at the origin, for a definite `H`.
    pub fn gradient_at_origin(&self, c: &[f64], gradient: &mut [f64]) {
        gradient.copy_from_slice(c);
        if self.has_target() {
            kernels::subtract_transposed(gradient, self.matrix.view(), self.n, self.target);
        }
    }
}
