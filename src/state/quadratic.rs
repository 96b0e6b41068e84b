//! The quadratic term, in either of two forms.
//!
//! A symmetric `H`, from an array or a callback, is a set of *columns*, each fetched when it is
//! first needed; so a callback is asked at most once for a column, and never for that of a
//! variable that stays at zero. A factor `F`, with `H = F'F`, is kept as a factor, and the term is
//! `|Fx - target|²/2` plus a constant.
//!
//! Invariant: what is stored is `σ DHD`, or `√σ FD`, for the variables' scales `D` and the
//! objective's `σ`.

mod convexify;
mod definite;
mod fetch;
mod least_squares;
mod target;

use bytemuck::{Pod, Zeroable};

use crate::linalg::layout::{Array, Dense, Pair, Record, Vector, layout};
use crate::linalg::{Columns, Halt, kernels, padded};
use crate::model::{Error, Hessian};
use crate::tolerance::{DIRECTION_ERROR, NOISE};

pub use fetch::fingerprint;

/// Up to this order, copying a whole array costs less than keeping track of its columns.
const EAGER_ORDER: usize = 80;

layout! {
    pub struct Quadratic<'w, 'p>(n; source: Hessian<'p>, halt: Halt<'p>) {
        /// The known columns of `H`, or all of `F`.
        matrix: Columns<'w> = Dense(n, n),
        known: &'w mut [u8] = Array<u8>(n),
        facts: &'w mut Facts = Record<Facts>(),
        column_scale: &'w mut [f64] = Vector(n),
        target: &'w mut [f64] = Vector(n),
        scratch: [&'w mut [f64]; 2] = Pair(n),
    } with {
        n: usize = n,
        source: Hessian<'p> = source,
        /// Why the callback may be called no more. Products are meaningless from then on.
        pub interruption: Option<Interruption> = None,
        /// Whether all products are formed in twice the precision.
        pub is_exact: bool = false,
        halt: Halt<'p> = halt,
        /// Whether a halt has kept a callback's column from being fetched.
        is_partial: bool = false,
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Interruption {
    Stopped,
    Fault(Error),
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Facts {
    /// The largest magnitude seen in `H`.
    size: f64,
    /// The same in a callback's columns, before they were scaled.
    callers_size: f64,
    /// A digest of the caller's diagonal.
    fingerprint: u64,
    constant: f64,
    objective_scale: f64,
    /// Positive if `H` is known to be convex, negative if it is known not to be.
    convexity: f64,
    /// That with which it was loaded.
    convexity_tolerance: f64,
    /// Nonzero if that has put a convex matrix in the place of the caller's.
    is_convexified: u64,
    /// Zero unless `H` is a diagonal array; positive if it is definite too.
    diagonal: f64,
    /// The rows of `F`.
    rank: u64,
    unknown_columns: u64,
    /// Nonzero once a Cholesky factorization has failed.
    is_singular: u64,
}

/// `p'Hp` for a direction `p`, with its sign settled against rounding error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curvature {
    Positive(f64),
    Flat,
    Negative(f64),
}

impl Curvature {
    pub fn value(self) -> f64 {
        match self {
            Self::Positive(value) | Self::Negative(value) => value,
            Self::Flat => 0.0,
        }
    }
}

/// Sets `terms = |F||x| + |target|`.
fn residual_terms((f, target): (&Columns, &[f64]), x: &[f64], terms: &mut [f64]) {
    terms.iter_mut().zip(target).for_each(|(to, b)| *to = b.abs());
    kernels::add_magnitudes(terms, f.view(), x);
}

impl<'w, 'p> Quadratic<'w, 'p> {
    pub fn is_zero(&self) -> bool {
        matches!(self.source, Hessian::Zero)
    }

    /// Whether the matrix is what it claims to be.
    pub fn is_intact(&self) -> bool {
        self.interruption.is_none() && !self.is_partial
    }

    /// The bad input, if that is why the matrix is not intact.
    pub fn fault(&self) -> Result<(), Error> {
        match self.interruption {
            Some(Interruption::Fault(error)) => Err(error),
            _ => Ok(()),
        }
    }

    pub fn is_callback(&self) -> bool {
        matches!(self.source, Hessian::Operator(_))
    }

    /// `F` and the number of its rows, if the term has that form.
    pub fn factor(&self) -> Option<(&Columns<'w>, usize)> {
        let is_factor = matches!(self.source, Hessian::Factor(_) | Hessian::LeastSquares { .. });
        is_factor.then_some((&self.matrix, self.facts.rank as usize))
    }

    /// The largest magnitude in `H`; for a callback, in the columns fetched so far.
    pub fn size(&self) -> f64 {
        self.facts.size
    }

    /// Sets `product = Hp`, and returns `p'Hp`.
    pub fn multiply(&mut self, p: &[f64], product: &mut [f64]) -> f64 {
        product.fill(0.0);
        if self.is_zero() {
            return 0.0;
        }
        if self.factor().is_some() {
            return self.through_factor(p, false, product, self.is_exact);
        }
        if self.is_diagonal() && !self.is_exact {
            self.add_diagonal_product(product, p);
            return kernels::dot(p, product);
        }
        self.fetch_support(p);
        let (h, p_used) = (self.matrix.view(), &p[..self.n]);
        match self.is_exact {
            true => kernels::add_product_accurately(product, h, p_used, self.scratch[0]),
            false => kernels::add_product(product, 1.0, h, p_used),
        }
        kernels::dot(p, product)
    }

    /// Sets `product = F'r`, where `r` is `Fx`, less the target if `is_residual`. Returns `r'r`.
    fn through_factor(
        &mut self,
        x: &[f64],
        is_residual: bool,
        product: &mut [f64],
        accurately: bool,
    ) -> f64 {
        let [image, errors] = &mut self.scratch;
        let image = &mut image[..padded(self.facts.rank as usize)];
        image
            .iter_mut()
            .zip(&*self.target)
            .for_each(|(r, b)| *r = if is_residual { -b } else { 0.0 });
        if accurately {
            kernels::add_product_accurately(image, self.matrix.view(), &x[..self.n], errors);
        } else {
            kernels::add_product(image, 1.0, self.matrix.view(), &x[..self.n]);
        }
        kernels::transposed_product(&mut product[..self.n], self.matrix.view(), image);
        kernels::dot(image, image)
    }

    /// Sets the gradient of the objective with linear term `c` at `x`, and returns its value.
    /// If `accurately`, the sums that cancel are formed in twice the precision.
    pub fn gradient(
        &mut self,
        c: &[f64],
        x: &[f64],
        gradient: &mut [f64],
        accurately: bool,
    ) -> f64 {
        let accurately = accurately || self.is_exact;
        gradient.copy_from_slice(c);
        if self.is_zero() {
            return kernels::dot(c, x);
        }
        if self.factor().is_some() {
            let squares = self.through_factor(x, true, gradient, accurately);
            kernels::axpy(gradient, 1.0, c);
            return kernels::dot(c, x) + (squares + self.facts.constant) / 2.0;
        }
        if self.is_diagonal() && !accurately {
            self.add_diagonal_product(gradient, x);
        } else if accurately {
            self.fetch_support(x);
            let [errors, ..] = &mut self.scratch;
            kernels::add_product_accurately(gradient, self.matrix.view(), &x[..self.n], errors);
        } else if self.n <= EAGER_ORDER && matches!(self.source, Hessian::Symmetric(_)) {
            kernels::add_dense_product(gradient, self.matrix.view(), &x[..self.n]);
        } else {
            self.fetch_support(x);
            kernels::add_product(gradient, 1.0, self.matrix.view(), &x[..self.n]);
        }
        (kernels::dot(c, x) + kernels::dot(gradient, x)) / 2.0
    }

    /// Adds to `terms` the magnitudes that go into each element of the gradient at `x`.
    pub fn add_terms(&mut self, x: &[f64], terms: &mut [f64]) {
        if self.factor().is_some() {
            let [image, sums] = &mut self.scratch;
            let image = &mut image[..padded(self.facts.rank as usize)];
            residual_terms((&self.matrix, self.target), &x[..self.n], image);
            sums.fill(0.0);
            kernels::transposed_magnitudes(&mut sums[..self.n], self.matrix.view(), image);
            kernels::axpy(terms, 1.0, sums);
        } else if !self.is_zero() {
            self.fetch_support(x);
            kernels::add_magnitudes(terms, self.matrix.view(), &x[..self.n]);
        }
    }

    /// For a factor, the terms of the slope at `x` along a direction of this `length` and
    /// `curvature`. They are far below the gradient's where both residual and curvature are small.
    pub fn factor_slope_terms(&mut self, x: &[f64], length: f64, curvature: f64) -> f64 {
        let residual = &mut self.scratch[0][..padded(self.facts.rank as usize)];
        residual.iter_mut().zip(&*self.target).for_each(|(to, b)| *to = -b);
        kernels::add_product(residual, 1.0, self.matrix.view(), &x[..self.n]);
        let in_direction = kernels::norm(residual) * self.facts.size.sqrt() * length;
        residual_terms((&self.matrix, self.target), &x[..self.n], residual);
        in_direction + curvature.sqrt() * kernels::norm(residual)
    }

    /// The terms of `p'Hp`, for a `p` that has been multiplied.
    pub fn curvature_terms(&mut self, p: &[f64]) -> f64 {
        if self.is_diagonal() {
            return (0..self.n).map(|j| self.diagonal_element(j).abs() * p[j] * p[j]).sum();
        }
        let rank = self.factor().map(|(_, rank)| rank);
        let terms = &mut self.scratch[0][..padded(rank.unwrap_or(self.n))];
        terms.fill(0.0);
        kernels::add_magnitudes(terms, self.matrix.view(), &p[..self.n]);
        match rank {
            Some(_) => kernels::dot(terms, terms),
            None => terms.iter().zip(p).map(|(terms, p)| terms * p.abs()).sum(),
        }
    }

    /// Settles the sign of `value`, the `p'Hp` that [`Quadratic::multiply`] gave with `product`,
    /// where `p` has this relative `error`.
    pub fn curvature(
        &mut self,
        (p, error): (&[f64], f64),
        product: &[f64],
        value: f64,
    ) -> Curvature {
        let squares = kernels::dot(p, p);
        // An error in p shows squared where H is semidefinite.
        let mut noise = (error * error * self.n as f64) * self.size() * squares;
        let worst_case = (NOISE + DIRECTION_ERROR) * self.n as f64 * self.size() * squares;
        if self.factor().is_none() && value != 0.0 && value.abs() <= worst_case {
            let moving = (0..self.n).filter(|&j| p[j] != 0.0);
            let moving = moving.fold(0.0_f64, |most, j| most.max(product[j].abs()));
            noise += NOISE * self.curvature_terms(p) + DIRECTION_ERROR * moving * squares.sqrt();
        }
        match value {
            _ if value > noise => Curvature::Positive(value),
            _ if value < -noise => Curvature::Negative(value),
            _ => Curvature::Flat,
        }
    }

    /// The magnitudes of `H`'s diagonal. Only if told to `insist` does this ask a callback, or
    /// know of scales.
    pub(super) fn diagonal(&mut self, diagonal: &mut [f64], insist: bool) {
        match self.source {
            Hessian::Zero => {}
            Hessian::Symmetric(h) if !insist => {
                (0..h.rows()).for_each(|j| diagonal[j] = h.0[(j, j)].abs())
            }
            Hessian::Operator(_) if !insist => {}
            Hessian::Symmetric(_) | Hessian::Operator(_) => {
                self.fetch_all();
                (0..self.n).for_each(|j| diagonal[j] = self.matrix[(j, j)].abs());
            }
            Hessian::Factor(_) | Hessian::LeastSquares { .. } => {
                for (j, entry) in diagonal[..self.n].iter_mut().enumerate() {
                    let column = &self.matrix.column(j)[..padded(self.facts.rank as usize)];
                    *entry = kernels::dot(column, column).min(f64::MAX);
                }
                self.facts.size = kernels::largest(diagonal);
            }
        }
    }

    /// Scales the variables by `columns`, and the whole term by `objective`.
    pub(super) fn rescale(&mut self, columns: &[f64], objective: f64) {
        if self.is_zero() {
            return;
        }
        self.fetch_all();
        let (root, is_factor) = (objective.sqrt(), self.factor().is_some());
        let height = if is_factor { padded(self.facts.rank as usize) } else { padded(self.n) };
        self.column_scale.iter_mut().zip(columns).for_each(|(total, scale)| *total *= scale);
        self.facts.objective_scale *= objective;
        self.facts.size = 0.0;
        for (j, scale) in columns.iter().enumerate() {
            let column = &mut self.matrix.column_mut(j)[..height];
            kernels::scale(column, root * scale);
            if !is_factor {
                column.iter_mut().zip(columns).for_each(|(h, scale)| *h *= root * scale);
            }
            let size =
                if is_factor { kernels::dot(column, column) } else { kernels::largest(column) };
            self.facts.size = self.facts.size.max(size);
        }
        if is_factor {
            kernels::scale(self.target, root);
            self.facts.constant *= objective;
        }
    }
}
