//! The Cholesky factor of a Hessian that is clearly positive definite.

use super::Quadratic;
use crate::active_set::tolerance::{DOUBTFUL_PIVOT, FACTOR_CONDITION, SUSPECT_GROWTH};
use crate::linalg::{LANES, Panels, kernels, padded};

impl Quadratic<'_, '_> {
    /// Whether a factorization has failed for this Hessian.
    pub fn is_known_singular(&self) -> bool {
        self.facts.is_singular != 0
    }

    /// Sets `factor` to `L` of `H = LL'`. False unless `H` is definite beyond doubt.
    pub fn factorize(
        &mut self,
        factor: &mut Panels<'_>,
        rank_tolerance: f64,
        scratch: &mut [f64],
    ) -> bool {
        let n = self.n;
        let is_definite = match self.factor() {
            _ if self.is_known_singular() => false,
            Some((upper, rank)) => {
                let least = self.size() * FACTOR_CONDITION.recip().max(rank_tolerance);
                rank == n && (0..n).all(|j| upper[(j, j)].powi(2) > least) && {
                    factor.adopt_factor(upper, n);
                    self.least_eigenvalue(factor, scratch, false) > least
                }
            }
            None => {
                self.fetch_all();
                factor.copy_from(&self.matrix, padded(n) / LANES, n);
                factor.cholesky(n, DOUBTFUL_PIVOT.max(rank_tolerance).recip()).is_some_and(
                    |growth| {
                        growth < SUSPECT_GROWTH
                            || self.least_eigenvalue(factor, scratch, true) > DOUBTFUL_PIVOT
                    },
                )
            }
        };
        self.note_definite(is_definite)
    }

    /// Records how a factorization went. False if it failed, or had no true columns to work on.
    pub fn note_definite(&mut self, is_definite: bool) -> bool {
        let is_definite = is_definite && self.interruption.is_none();
        self.facts.is_singular = u64::from(!is_definite);
        is_definite
    }

    /// An upper bound on the least eigenvalue of `H`, or of `H` `with_unit_diagonal`, from one step
    /// of inverse iteration. It is close where that eigenvalue is far below the others.
    fn least_eigenvalue(
        &self,
        factor: &Panels<'_>,
        x: &mut [f64],
        with_unit_diagonal: bool,
    ) -> f64 {
        const CHAOTIC: f64 = 1.9;
        let unit = |j: usize| if with_unit_diagonal { self.matrix[(j, j)].sqrt() } else { 1.0 };
        // A start that is orthogonal to no vector of small integers.
        let (mut irregular, mut squares) = (0.5, 0.0);
        x.fill(0.0);
        for (j, x) in x[..self.n].iter_mut().enumerate() {
            irregular = irregular * irregular - CHAOTIC;
            (*x, squares) = (irregular * unit(j), squares + irregular * irregular);
        }
        factor.solve(x);
        factor.solve_transposed(x);
        x[..self.n].iter_mut().enumerate().for_each(|(j, x)| *x *= unit(j));
        squares.sqrt() / kernels::norm(x)
    }

    /// Adds to `sum` the part of the negative gradient at the origin that a target makes.
    pub fn add_target_term(&self, sum: &mut [f64]) {
        if self.has_target() {
            for (j, sum) in sum[..self.n].iter_mut().enumerate() {
                *sum += kernels::dot(&self.matrix.column(j)[..padded(j + 1)], self.target);
            }
        }
    }
}
