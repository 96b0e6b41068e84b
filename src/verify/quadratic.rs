//! The objective, from the caller's Hessian in each of its forms.

use super::Judge;
use crate::linalg::{Arena, BATCH_ROWS, Band, Sum, Wide, import, kernels, padded};
use crate::model::Hessian;
use crate::tolerance::DUAL_ROUNDING;

/// The objective in working precision, with bounds on the terms of it and of its gradient.
pub(super) struct Estimate {
    pub objective: f64,
    pub objective_terms: f64,
    pub gradient_terms: f64,
}

impl<'a> Judge<'a> {
    /// `F` and `b`, if the quadratic term is `|Fx - b|²/2`. An empty `b` is zero.
    #[inline(always)]
    pub(super) fn factor(&self) -> Option<(Band<'a>, &'a [f64])> {
        match self.problem.hessian {
            Hessian::Factor(r) => {
                Some((Band::upper(r.0, 0).rows(0..r.rows().min(r.columns())), &[]))
            }
            Hessian::LeastSquares { matrix, target } => {
                Some((Band::whole(matrix.0), target.unwrap_or_default()))
            }
            _ => None,
        }
    }

    /// The largest magnitude in a symmetric `H`.
    pub(super) fn hessian_size(&self) -> f64 {
        match self.problem.hessian {
            Hessian::Symmetric(h) => Band::upper(h.0, 0).largest(),
            Hessian::Operator(_) => self.callback.largest(),
            _ => 0.0,
        }
    }

    /// How far the caller allows an element of `Hx` and `x'Hx` to be off, for a convex `H` in place of theirs.
    pub(super) fn blur(&self, x: &[f64]) -> [f64; 2] {
        if self.options.convexity_tolerance == 0.0 {
            return [0.0; 2];
        }
        let sum: f64 = x.iter().map(|x| x.abs()).sum();
        let of_product = self.options.convexity_tolerance * self.hessian_size() * sum;
        [of_product, of_product * sum]
    }

    /// Sets the gradient at `x`, whose magnitudes add up to `x_sum`. `None` if a callback fails.
    #[inline]
    pub(super) fn estimate(
        &mut self,
        x: &[f64],
        x_sum: f64,
        gradient: &mut [f64],
        mut scratch: Arena,
    ) -> Option<Estimate> {
        let c_size = import::copy_vector(gradient, self.linear());
        let linear = kernels::dot(gradient, x);
        if let Some(factor) = self.factor() {
            let (squares, reach, terms) = add_factor_gradient(factor, (x, x_sum), gradient);
            return Some(Estimate {
                objective: linear + squares / 2.0,
                objective_terms: c_size * x_sum + terms * squares.sqrt(),
                gradient_terms: c_size + reach * terms,
            });
        }
        let h_size = match self.problem.hessian {
            Hessian::Symmetric(h) => match sparse_support(x, &mut scratch) {
                Some(rows) => Band::upper(h.0, 0).add_sparse_symmetric_product(gradient, x, rows),
                None => Band::upper(h.0, 0).add_symmetric_product(gradient, x),
            },
            Hessian::Operator(_) => {
                let [product] = scratch.vectors(x.len());
                self.callback.product(x, product).then_some(())?;
                kernels::axpy(gradient, 1.0, product);
                self.callback.largest()
            }
            _ => 0.0,
        };
        let gradient_terms = c_size + h_size * x_sum;
        let objective = (linear + kernels::dot(gradient, x)) / 2.0;
        Some(Estimate { objective, objective_terms: gradient_terms * x_sum, gradient_terms })
    }

    /// Adds `Hv` to a `product` of zeros, and returns `v'Hv`. With a factor's `target`, they are
    /// `F'(Fv - b)` and `|Fv - b|²`. NaN if a callback fails.
    pub(super) fn multiply(
        &mut self,
        v: &[f64],
        with_target: bool,
        product: &mut Wide,
        scratch: Arena,
    ) -> Sum {
        let mut form = Sum::default();
        if let Some((f, target)) = self.factor() {
            for top in (0..f.shape().0).step_by(BATCH_ROWS) {
                let end = f.shape().0.min(top + BATCH_ROWS);
                let mut storage = [[0.0; BATCH_ROWS]; 3];
                let [high, low, terms] = storage.each_mut().map(|v| &mut v[..padded(end - top)]);
                let mut image = Wide { high, low, terms };
                image.add_vector(-1.0, target.get(top..end).filter(|_| with_target).unwrap_or(&[]));
                image.add_product(f.rows(top..end), v, v);
                product.add_product(f.rows(top..end).transpose(), image.high, image.terms);
                form.add_dot(image.high, image.high);
            }
            return form;
        }
        match self.problem.hessian {
            Hessian::Symmetric(h) => {
                product.add_product(Band::upper(h.0, 0), v, v);
                product.add_product(Band::upper(h.0, 1).transpose(), v, v);
            }
            Hessian::Operator(_) => self.ask(v, product, scratch),
            _ => return form,
        }
        form.add_dot(v, product.high);
        form.add(kernels::dot(v, product.low));
        form
    }

    /// The callback's own product has the last word. Where the columns agree with it to rounding
    /// error, they supply the terms, and the digits that it has lost.
    fn ask(&mut self, v: &[f64], product: &mut Wide, mut scratch: Arena) {
        let [given] = scratch.vectors(v.len());
        for (j, &weight) in v.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            self.callback.column(j, given);
            product.add_vector(weight, given);
        }
        product.round();
        if !self.callback.product(v, given) {
            return product.high[..self.problem.variables].fill(f64::NAN);
        }
        for (j, &given) in given.iter().enumerate() {
            let agrees = (given - product.high[j]).abs() <= DUAL_ROUNDING * product.terms[j];
            if !agrees {
                (product.high[j], product.low[j], product.terms[j]) = (given, 0.0, given.abs());
            }
        }
    }

    /// Adds the quadratic term's gradient at `x` to a `curved` of zeros, and returns the objective.
    pub(super) fn evaluate(&mut self, x: &[f64], curved: &mut Wide, scratch: Arena) -> f64 {
        let form = self.multiply(x, true, curved, scratch);
        let mut objective = Sum { high: form.high / 2.0, low: form.low / 2.0 };
        objective.add_dot(self.linear(), x);
        objective.value()
    }
}

/// The indices of the nonzeros, if there are so few that a product should read their columns alone.
#[inline(always)]
fn sparse_support<'w>(x: &[f64], scratch: &mut Arena<'w>) -> Option<&'w [usize]> {
    const SPARSITY: usize = 16;
    let count = || x.iter().filter(|&&x| x != 0.0).count();
    let count = (x.len() >= SPARSITY * SPARSITY / 2).then(count);
    let support = scratch.take(count.filter(|count| SPARSITY * count <= x.len())?);
    support.iter_mut().zip((0..x.len()).filter(|&j| x[j] != 0.0)).for_each(|(to, j)| *to = j);
    Some(support)
}

/// Adds `F'(Fx - b)` to the gradient. Returns `|Fx - b|²`, and bounds on the lengths of a column of
/// `F` and of the residual's terms.
#[inline(never)]
fn add_factor_gradient(
    (f, target): (Band, &[f64]),
    (x, x_sum): (&[f64], f64),
    gradient: &mut [f64],
) -> (f64, f64, f64) {
    let (rows, mut storage) = (f.shape().0, [0.0; BATCH_ROWS]);
    let (mut squares, mut f_size, mut b_size) = (0.0, 0.0_f64, 0.0_f64);
    for top in (0..rows).step_by(BATCH_ROWS) {
        let end = rows.min(top + BATCH_ROWS);
        let residual = &mut storage[..padded(end - top)];
        b_size = b_size.max(import::copy_vector(residual, target.get(top..end).unwrap_or(&[])));
        kernels::scale(residual, -1.0);
        f_size = f_size.max(f.rows(top..end).add_product(residual, x));
        f.rows(top..end).transpose().add_product(gradient, residual);
        squares += kernels::dot(residual, residual);
    }
    let root = (rows as f64).sqrt();
    (squares, root * f_size, root * (f_size * x_sum + b_size))
}
