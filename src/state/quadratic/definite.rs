//! The Cholesky factor `H = LL'` of a Hessian that is clearly positive definite. Without pivoting, a
//! singular matrix can pass (Higham, "Accuracy and Stability of Numerical Algorithms", chapter 10),
//! so small pivots are followed by an estimate of the least eigenvalue.

use faer::{ColRef, MatRef};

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

    /// Whether it is an array with nothing off its diagonal.
    pub fn is_diagonal(&self) -> bool {
        self.facts.diagonal != 0.0
    }

    /// Whether that diagonal is positive too.
    pub fn is_positive_diagonal(&self) -> bool {
        self.facts.diagonal > 0.0
    }

    /// Finds out, from the caller's array.
    pub(super) fn examine_diagonal(&mut self, h: MatRef<'_, f64>) {
        let is_zero = |j: usize| match h.col(j).subrows(0, j).try_as_col_major() {
            Some(column) => {
                column.as_slice().iter().fold(0, |bits, it| bits | it.to_bits()) << 1 == 0
            }
            None => h.col(j).subrows(0, j).iter().all(|&it| it == 0.0),
        };
        if (1..h.nrows()).all(is_zero) && (0..h.nrows()).all(|j| h[(j, j)].is_finite()) {
            let is_positive = (0..self.n).all(|j| self.diagonal_element(j) > 0.0);
            self.facts.diagonal = if is_positive { 1.0 } else { -1.0 };
            self.facts.size = (0..h.nrows()).fold(0.0, |most, j| h[(j, j)].abs().max(most));
        }
    }

    /// That of variable `j`; zero if it is not at hand.
    #[inline]
    pub fn diagonal_element(&self, j: usize) -> f64 {
        match self.source {
            Hessian::Symmetric(_) if self.facts.unknown_columns == 0 => self.matrix[(j, j)],
            Hessian::Symmetric(h) if j < h.rows() => h.0[(j, j)],
            _ => 0.0,
        }
    }

    /// The product of column `j` of an array with a padded `x` that is zero from element `j` on.
    pub fn upper_dot(&self, j: usize, x: &[f64]) -> f64 {
        match self.source {
            Hessian::Symmetric(h) if self.facts.unknown_columns > 0 => {
                h.0.col(j).subrows(0, j).transpose() * ColRef::from_slice(&x[..j])
            }
            _ => kernels::dot(&self.matrix.column(j)[..padded(j)], &x[..padded(j)]),
        }
    }

    /// `y += Hx`, for a diagonal `H`.
    pub(super) fn add_diagonal_product(&self, y: &mut [f64], x: &[f64]) {
        (0..self.n).for_each(|j| y[j] += self.diagonal_element(j) * x[j]);
    }

    pub fn is_known_convex(&self) -> bool {
        self.facts.convexity > 0.0
    }

    /// Whether that is known, or needs no test.
    pub fn is_evidently_convex(&self) -> bool {
        self.is_known_convex()
            || (self.is_diagonal() && (0..self.n).all(|j| self.diagonal_element(j) >= 0.0))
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
    pub fn is_convex(&mut self, spare: Arena) -> bool {
        if self.is_diagonal() {
            let least = -CONVEXITY_SHIFT * self.size();
            self.note_convex((0..self.n).all(|j| self.diagonal_element(j) >= least));
        }
        if self.has_unknown_convexity() && self.fetches_all() {
            let shift = (CONVEXITY_SHIFT * self.size()).max(f64::MIN_POSITIVE);
            self.note_convex(self.is_definite_with(shift, spare));
        }
        self.is_known_convex()
    }

    /// Whether `H`, all of which has been fetched, has a Cholesky factor once this `shift` is added to its diagonal.
    pub(super) fn is_definite_with(&self, shift: f64, mut spare: Arena) -> bool {
        let (n, mut factor) = (self.n, Cholesky::carve(&mut spare, self.n));
        factor.load().copy_from(&self.matrix, padded(n) / LANES, n);
        (0..n).for_each(|j| factor.lower[(j, j)] += shift);
        factor.factor(Pivots::default(), &mut |_| (), self.halt).is_some()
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
                factor.load().copy_from(&self.matrix, padded(n) / LANES, n);
                let rule = Pivots { share: NOISE.max(rank_tolerance), ..Pivots::default() };
                let growth = factor.factor(rule, &mut |_| (), self.halt);
                growth
                    .filter(|&growth| growth < SUSPECT_GROWTH || self.is_curved(factor, x, product))
            }
        };
        growth.filter(|_| self.note_definite(true)).or_else(|| {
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
        if is_definite {
            self.facts.convexity = 1.0;
        }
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
