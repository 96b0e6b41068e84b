//! Brings a caller's Hessian into a [`Quadratic`].

use super::{EAGER_ORDER, Facts, Interruption, Quadratic};
use crate::linalg::{Arena, Band, Columns, import, kernels, map_pages};
use crate::model::{Argument, Error, Hessian, HessianOperator, Options, Reduction};
use crate::state::validate;
use crate::tolerance::ASYMMETRY;
use crate::verify::Callback;

/// Up to this order, nothing is gained by knowing that `H` is diagonal.
const DIAGONAL_ORDER: usize = 24;

/// Has the callback set `product = Hx`, unless there has been an `interruption`. False if there is one.
fn call(
    operator: &dyn HessianOperator,
    (x, column): (&[f64], Option<usize>),
    product: &mut [f64],
    interruption: &mut Option<Interruption>,
) -> bool {
    if interruption.is_none() {
        product.fill(0.0);
        let product = &mut product[..x.len()];
        *interruption = match operator.apply(x, column, product).is_break() {
            true => Some(Interruption::Stopped),
            false => validate::finite_vector(Argument::HessianProduct, product)
                .err()
                .map(Interruption::Fault),
        };
    }
    interruption.is_none()
}

/// A digest of an array's diagonal.
#[inline]
pub fn fingerprint(source: Hessian<'_>) -> u64 {
    let (Hessian::Symmetric(h) | Hessian::Factor(h) | Hessian::LeastSquares { matrix: h, .. }) =
        source
    else {
        return 0;
    };
    let diagonal = h.0.diagonal().column_vector();
    diagonal.iter().fold(0, |digest, entry| digest.rotate_left(7).wrapping_add(entry.to_bits()))
}

impl<'w> Quadratic<'w, '_> {
    /// Forgets the last Hessian, and its scales.
    #[inline]
    pub(in crate::state) fn forget(&mut self) {
        let has_columns = matches!(self.source, Hessian::Symmetric(_) | Hessian::Operator(_));
        *self.facts = Facts {
            size: 0.0,
            callers_size: 0.0,
            fingerprint: fingerprint(self.source),
            objective_scale: 1.0,
            convexity: f64::from(!has_columns),
            unknown_columns: if has_columns { self.n as u64 } else { 0 },
            is_singular: 0,
            convexity_tolerance: 0.0,
            is_convexified: 0,
            diagonal: 0.0,
            constant: 0.0,
            rank: 0,
        };
        self.column_scale.fill(1.0);
        self.known.fill(0);
    }

    /// Checks the caller's Hessian, once the last is forgotten. An array that `is_wanted_whole` is
    /// copied in the same pass. False if it was halted.
    pub(in crate::state) fn load(
        &mut self,
        (is_wanted_whole, reduction): (bool, Option<Reduction>),
        scratch: Arena,
    ) -> Result<bool, Error> {
        if let (Hessian::Symmetric(h), true) = (self.source, self.n > DIAGONAL_ORDER) {
            self.examine_diagonal(h.0);
        }
        let h = match self.source {
            Hessian::Zero | Hessian::Operator(_) => return Ok(true),
            _ if self.is_diagonal() && self.n > EAGER_ORDER => return Ok(true),
            Hessian::Symmetric(h) if self.n > EAGER_ORDER && !is_wanted_whole => {
                self.facts.size = Band::upper(h.0, 0).largest();
                h
            }
            _ if !map_pages(self.matrix.storage(), self.halt) => return Ok(false),
            Hessian::Symmetric(h) => {
                self.fetch_all();
                h
            }
            Hessian::Factor(r) => return self.load_trapezoid(r.0).map(|()| true),
            Hessian::LeastSquares { .. } if reduction.is_some() => {
                return reduction
                    .map_or(Ok(()), |it| self.load_reduction(it, scratch))
                    .map(|()| true);
            }
            Hessian::LeastSquares { matrix, target } => {
                return self.load_least_squares(matrix.0, target, scratch);
            }
        };
        if self.facts.size.is_nan() {
            validate::finite_matrix(Argument::Hessian, h.0, true)?;
        }
        Ok(true)
    }

    /// Fetches every column, unless it is halted first.
    pub fn fetches_all(&mut self) -> bool {
        if self.facts.unknown_columns > 0 && matches!(self.source, Hessian::Symmetric(_)) {
            self.known.fill(0);
            self.facts.unknown_columns = self.n as u64;
            if !map_pages(self.matrix.storage(), self.halt) {
                return false;
            }
        }
        self.fetch_all();
        true
    }

    /// Whether the diagonal shows that the caller's array is no longer the one that was loaded. The
    /// final check sees a change only through `Hx`, and so not in the curvature at `x = 0`.
    pub fn has_plainly_changed(&self, options: &Options) -> bool {
        fingerprint(self.source) != self.facts.fingerprint
            || options.convexity_tolerance != self.facts.convexity_tolerance
    }

    /// The storage of a symmetric `H`, in which the columns `wanted` are now known.
    pub fn columns(&mut self, wanted: impl Iterator<Item = usize> + Clone) -> &Columns<'w> {
        if self.facts.unknown_columns > 0 {
            let missing = wanted.clone().filter(|&j| self.known[j] == 0).count();
            // Half of an array's column is strided, so many are better transposed together.
            if 3 * missing > self.n && matches!(self.source, Hessian::Symmetric(_)) {
                self.fetch_all();
            }
            wanted.for_each(|j| self.fetch(j));
        }
        &self.matrix
    }

    /// The same storage, of which only the columns fetched so far may be read.
    pub fn known_columns(&self) -> &Columns<'w> {
        &self.matrix
    }

    pub(super) fn fetch_support(&mut self, x: &[f64]) {
        self.columns((0..self.n).filter(|&j| x[j] != 0.0));
    }

    pub(super) fn fetch_all(&mut self) {
        match self.source {
            _ if self.facts.unknown_columns == 0 => {}
            Hessian::Symmetric(h) => {
                self.facts.size = import::symmetrize(&mut self.matrix, h.0);
                self.known.fill(1);
                self.facts.unknown_columns = 0;
            }
            _ => (0..self.n).for_each(|j| self.fetch(j)),
        }
    }

    /// Scaling fetches every column first, so a column fetched here is still unscaled.
    fn fetch(&mut self, j: usize) {
        if self.known[j] != 0 {
            return;
        }
        let column = self.matrix.column_mut(j);
        column.fill(0.0);
        match self.source {
            Hessian::Symmetric(h) if j < h.rows() => {
                import::copy_column(column, h.0.col(j).subrows(0, j));
                import::copy_column(
                    &mut column[j..],
                    h.0.row(j).subcols(j, h.rows() - j).transpose(),
                );
            }
            Hessian::Operator(_) if (self.halt)() => self.is_partial = true,
            Hessian::Operator(operator) => {
                let [unit, product] = &mut self.scratch;
                unit.fill(0.0);
                unit[j] = 1.0;
                if call(operator, (&unit[..self.n], Some(j)), product, &mut self.interruption) {
                    column.copy_from_slice(product);
                    self.facts.size = self.facts.size.max(kernels::largest(column));
                    self.facts.callers_size = self.facts.size;
                    self.check_symmetry(j);
                }
            }
            _ => {}
        }
        self.known[j] = 1;
        self.facts.unknown_columns -= 1;
    }

    fn check_symmetry(&mut self, column: usize) {
        for row in (0..self.n).filter(|&row| self.known[row] != 0) {
            let (value, mirrored) = (self.matrix[(row, column)], self.matrix[(column, row)]);
            if (value - mirrored).abs() > ASYMMETRY * self.facts.size {
                let fault = Error::NotSymmetric { row, column, value, mirrored };
                self.interruption = Some(Interruption::Fault(fault));
                return;
            }
        }
    }

    /// As [`Quadratic::gradient`], but a callback is asked for the product itself, so that no
    /// column is fetched.
    pub fn callers_gradient(&mut self, c: &[f64], x: &[f64], gradient: &mut [f64]) -> f64 {
        let Hessian::Operator(operator) = self.source else {
            return self.gradient(c, x, gradient, false);
        };
        let [unscaled, product] = &mut self.scratch;
        (0..self.n).for_each(|j| unscaled[j] = x[j] * self.column_scale[j]);
        gradient.copy_from_slice(c);
        if !call(operator, (&unscaled[..self.n], None), product, &mut self.interruption) {
            return f64::NAN;
        }
        for (j, entry) in gradient[..self.n].iter_mut().enumerate() {
            *entry += product[j] * self.facts.objective_scale * self.column_scale[j];
        }
        (kernels::dot(c, x) + kernels::dot(gradient, x)) / 2.0
    }
}

impl Callback for Quadratic<'_, '_> {
    fn product(&mut self, x: &[f64], product: &mut [f64]) -> bool {
        let Hessian::Operator(operator) = self.source else { return false };
        // A copy, since a Fortran routine may write to any of its arguments.
        let [copy, _] = &mut self.scratch;
        copy.copy_from_slice(x);
        call(operator, (&copy[..self.n], None), product, &mut self.interruption)
    }

    fn column(&mut self, j: usize, column: &mut [f64]) {
        self.fetch(j);
        let root = self.facts.objective_scale.sqrt();
        let entries = self.matrix.column(j).iter().zip(&*self.column_scale);
        for (to, (entry, scale)) in column.iter_mut().zip(entries) {
            *to = entry / (root * scale) / (root * self.column_scale[j]);
        }
    }

    fn largest(&self) -> f64 {
        self.facts.callers_size
    }
}
