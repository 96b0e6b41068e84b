//! The target for a new `b`, where `F` and so `R` are those of an earlier solve. That is `Q'b` if `Q` was kept.
//! If not, and `R` is regular, it comes from the gradient at some `x`:
//!
//! ```text
//! target = Rx - R⁻ᵀF'(Fx - b)
//! ```
//!
//! These seminormal equations have the error of that gradient, so they are as accurate as `Q'b` once they have been
//! corrected at the answer (Björck, Linear Algebra Appl. 88, 1987).

use faer::ColRef;

use super::Quadratic;
use crate::linalg::{Arena, BATCH_ROWS, Band, import, kernels, padded};
use crate::model::{Argument, Error, Hessian, Reduction};
use crate::state::validate;
use crate::tolerance::NOISE;

impl Quadratic<'_, '_> {
    /// Takes `R`, and finds the target from `Q`.
    pub(super) fn load_reduction(
        &mut self,
        reduction @ [_, r]: Reduction,
        scratch: Arena,
    ) -> Result<(), Error> {
        self.load_trapezoid(r.as_ref())?;
        self.renew_target(Some(reduction), scratch)
    }

    /// Whether a new target is exact without any correction.
    pub fn has_exact_target(&self, reduction: Option<Reduction>) -> bool {
        match self.source {
            Hessian::LeastSquares { matrix, target: Some(_) } => {
                reduction.is_some() || matrix.rows() < self.n
            }
            _ => true,
        }
    }

    /// Checks the caller's `b`, and finds its target; without `Q`, from the gradient at the origin.
    pub fn renew_target(
        &mut self,
        reduction: Option<Reduction>,
        mut scratch: Arena,
    ) -> Result<(), Error> {
        let Hessian::LeastSquares { matrix, target: Some(b) } = self.source else { return Ok(()) };
        let (root, [sums]) = (self.facts.objective_scale.sqrt(), scratch.zeros(self.n));
        let (band, mut squares) =
            (Band::whole(reduction.map_or(matrix.0, |[q, _]| q.as_ref())), 0.0);
        let mut storage = [0.0; BATCH_ROWS];
        for (top, part) in (0..).step_by(BATCH_ROWS).zip(b.chunks(BATCH_ROWS)) {
            let copy = &mut storage[..padded(part.len())];
            if import::copy_vector(copy, part).is_nan() {
                validate::finite_vector(Argument::Target, b)?;
            }
            kernels::scale(copy, root);
            squares += kernels::dot(copy, copy);
            if b.len() >= self.n {
                band.rows(top..top + part.len()).transpose().add_product(sums, copy);
            }
        }
        if b.len() < self.n {
            import::copy_column(sums, ColRef::from_slice(b));
            kernels::scale(sums, root);
        } else if reduction.is_none() {
            sums.iter_mut().zip(&*self.column_scale).for_each(|(sum, scale)| *sum *= root * scale);
            self.solve_transposed(sums);
        }
        self.target.copy_from_slice(sums);
        self.facts.constant = (squares - kernels::dot(sums, sums)).max(0.0);
        Ok(())
    }

    /// Corrects the target by the `gradient` of the caller's objective at `x`, whose linear term is `c`. False,
    /// with nothing done, if that would change it by no more than rounding error.
    pub fn corrects_target(&mut self, [c, x, gradient]: [&[f64]; 3], mut scratch: Arena) -> bool {
        let [error, terms] = scratch.zeros(self.n);
        self.gradient(c, x, error, false);
        kernels::axpy(error, -1.0, gradient);
        self.solve_transposed(error);
        super::residual_terms((&self.matrix, self.target), &x[..self.n], terms);
        let corrects = kernels::largest(error) > NOISE / 4.0 * kernels::norm(terms);
        if corrects {
            kernels::axpy(self.target, 1.0, error);
        }
        corrects
    }

    /// Overwrites `x` with `R⁻ᵀx`.
    fn solve_transposed(&self, x: &mut [f64]) {
        for j in 0..self.n {
            let (column, given) = (self.matrix.column(j), std::mem::take(&mut x[j]));
            // `R` is zero below its diagonal.
            x[j] = (given - kernels::dot(&column[..padded(j)], &x[..padded(j)])) / column[j];
        }
    }
}
