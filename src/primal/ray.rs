//! Makes a ray exact enough for the final check.

use super::Primal;
use crate::linalg::kernels;
use crate::tolerance::{NOISE, RAY_LEANING};

const MOST_PASSES: usize = 4;

impl Primal<'_, '_, '_, '_> {
    /// Turns the endless direction, by no more than its error, until it leans on no constraint.
    /// The constraints that it leant on join the basis, but not the working set.
    pub(super) fn sharpen_ray(&mut self, is_flat: bool) {
        let (n, first_row) = (self.instance.n, self.instance.first_row());
        self.instance.quadratic.is_exact = true;
        for _ in 0..MOST_PASSES {
            if is_flat && !self.instance.quadratic.is_zero() {
                self.conjugate();
            }
            let (p, rates) = self.rate.split_at_mut(first_row);
            self.basis.fixed_variables().iter().for_each(|&j| p[j] = 0.0);
            rates.fill(0.0);
            kernels::add_product_accurately(
                rates,
                self.instance.a.view(),
                &p[..n],
                self.long_scratch,
            );
            for (change, &row) in self.components.iter_mut().zip(self.basis.rows()) {
                *change = -rates[row];
            }
            self.basis.move_rows(p, self.components);
            self.instance.evaluate_rows(self.rate);
            if !self.holds_leaning() {
                return;
            }
        }
    }

    fn holds_leaning(&mut self) -> bool {
        let (length, mut any) = (kernels::norm(&self.rate[..self.instance.first_row()]), false);
        for j in self.instance.constraints() {
            let limit = if self.rate[j] < 0.0 { self.floor[j] } else { self.ceiling[j] };
            let cosine = self.rate[j].abs() * self.instance.weight[j] / length;
            if limit.is_finite()
                && cosine > NOISE
                && cosine <= RAY_LEANING
                && !(self.instance.halt)()
            {
                any |= self.add_to_basis(j, RAY_LEANING.sqrt() / self.instance.weight[j]);
                (self.floor[j], self.ceiling[j]) = (f64::NEG_INFINITY, f64::INFINITY);
            }
        }
        any
    }
}
