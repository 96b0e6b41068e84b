//! The Cholesky factor `H = LL'` of a Hessian that is clearly positive definite. Without pivoting, a
//! singular matrix can pass (Higham, "Accuracy and Stability of Numerical Algorithms", chapter 10),
//! so small pivots are followed by an estimate of the least eigenvalue.

use faer::MatRef;

use super::{Curvature, Quadratic};
use crate::linalg::panels::Pivots;
use crate::linalg::{Arena, Cholesky, Columns, LANES, kernels, padded};
use crate::model::Hessian;
use crate::tolerance::{
    CONVEXITY_SHIFT, DIRECTION_ERROR, DOUBTFUL_PIVOT, FACTOR_CONDITION, NOISE, SUSPECT_GROWTH,
};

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

    /// The upper triangle of an array or a callback, as far as it is at hand.
    fn upper(&self) -> Option<MatRef<'_, f64>> {
        match self.source {
            _ if self.factor().is_some() => None,
            Hessian::Symmetric(h) if self.facts.unknown_columns > 0 => Some(h.0),
            _ => (self.facts.unknown_columns == 0 && !self.is_zero())
                .then(|| self.matrix.part(self.n, self.n)),
        }
    }

    /// Whether every element off the diagonal is known to be zero.
    pub fn is_diagonal(&self) -> bool {
        self.upper().is_some_and(|h| {
            (1..h.nrows()).all(|j| match h.col(j).subrows(0, j).try_as_col_major() {
                Some(column) => {
                    column.as_slice().iter().fold(0, |bits, it| bits | it.to_bits()) << 1 == 0
                }
                None => h.col(j).subrows(0, j).iter().all(|&it| it == 0.0),
            })
        })
    }

    /// That of variable `j`, if it is known to be positive.
    #[inline]
    pub fn diagonal_element(&self, j: usize) -> Option<f64> {
        self.upper().filter(|h| j < h.nrows()).map(|h| h[(j, j)]).filter(|&it| it > 0.0)
    }

    pub fn is_known_convex(&self) -> bool {
        self.facts.convexity > 0.0
    }

    /// Records whether `H` is convex, unless the test had no true columns or no time.
    pub fn note_convex(&mut self, is_convex: bool) {
        if self.is_intact() && !(self.halt)() {
            self.facts.convexity = if is_convex { 1.0 } else { -1.0 };
        }
    }

    /// Whether it is yet to be tested.
    pub fn has_unknown_convexity(&self) -> bool {
        self.facts.convexity == 0.0
    }

    /// Whether `H` is positive semidefinite, to within rounding. The test takes a [`Cholesky`] of `spare`.
    pub fn is_convex(&mut self, mut spare: Arena) -> bool {
        if self.has_unknown_convexity() && self.fetches_all() {
            let (n, mut factor) = (self.n, Cholesky::carve(&mut spare, self.n));
            factor.lower.copy_from(&self.matrix, padded(n) / LANES, n);
            let shift = (CONVEXITY_SHIFT * self.size()).max(f64::MIN_POSITIVE);
            (0..n).for_each(|j| factor.lower[(j, j)] += shift);
            self.note_convex(factor.factor(Pivots::default(), &mut |_| (), self.halt).is_some());
        }
        self.is_known_convex()
    }

    /// Sets `factor` to `L` of `H = LL'`, if `H` is definite beyond doubt, and returns the largest ratio
    /// of an element of its diagonal to its pivot. All columns must have been fetched.
    pub fn factorize(
        &mut self,
        factor: &mut Cholesky,
        rank_tolerance: f64,
        mut scratch: Arena,
    ) -> Option<f64> {
        let (n, [x, product]) = (self.n, scratch.vectors(self.n));
        let growth = match self.factor() {
            _ if self.is_known_singular() => None,
            Some(_) => self.regular_factor(rank_tolerance).and_then(|(upper, least)| {
                factor.adopt(upper);
                self.begin_iteration(x);
                (self.iterate_inverse(factor, x, false) > least).then_some(1.0)
            }),
            None if (0..n).any(|j| self.matrix[(j, j)] <= 0.0) => None,
            None => {
                factor.lower.copy_from(&self.matrix, padded(n) / LANES, n);
                let rule = Pivots { share: NOISE.max(rank_tolerance), ..Pivots::default() };
                let growth = factor.factor(rule, &mut |_| (), self.halt);
                growth
                    .filter(|&growth| growth < SUSPECT_GROWTH || self.is_curved(factor, x, product))
            }
        };
        growth.filter(|_| self.is_intact()).or_else(|| {
            self.note_definite(false);
            None
        })
    }

    /// Whether the direction that `factor` shows to be the flattest has positive curvature.
    fn is_curved(&mut self, factor: &Cholesky, x: &mut [f64], product: &mut [f64]) -> bool {
        self.begin_iteration(x);
        self.iterate_inverse(factor, x, true) > DOUBTFUL_PIVOT || {
            self.iterate_inverse(factor, x, true);
            (0..self.n).for_each(|j| x[j] /= self.matrix[(j, j)].sqrt());
            let value = self.multiply(x, product);
            let curvature = self.curvature((x, DIRECTION_ERROR), product, value);
            matches!(curvature, Curvature::Positive(_))
        }
    }

    /// Records how a factorization went. False if it failed, or had no true columns to work on.
    pub fn note_definite(&mut self, is_definite: bool) -> bool {
        let is_definite = is_definite && self.is_intact();
        self.facts.is_singular = u64::from(!is_definite && !(self.halt)());
        is_definite
    }

    fn begin_iteration(&self, x: &mut [f64]) {
        x.fill(0.0);
        kernels::fill_irregularly(&mut x[..self.n]);
    }

    /// A step of inverse iteration on `H`, or on `H` `with_unit_diagonal`. Returns an upper bound on the
    /// least eigenvalue, which is close where that is far below the others.
    fn iterate_inverse(&self, factor: &Cholesky, x: &mut [f64], with_unit_diagonal: bool) -> f64 {
        let unit = |j: usize| if with_unit_diagonal { self.matrix[(j, j)].sqrt() } else { 1.0 };
        let length = kernels::norm(x);
        x[..self.n].iter_mut().enumerate().for_each(|(j, x)| *x *= unit(j) / length);
        factor.solve(x);
        factor.solve_transposed(x);
        x[..self.n].iter_mut().enumerate().for_each(|(j, x)| *x *= unit(j));
        kernels::norm(x).recip()
    }

    /// The gradient of the objective with linear term `c` at the origin, for a definite `H`.
    pub fn gradient_at_origin(&self, c: &[f64], gradient: &mut [f64]) {
        gradient.copy_from_slice(c);
        if self.has_target() {
            kernels::subtract_transposed(gradient, self.matrix.view(), self.n, self.target);
        }
    }
}
