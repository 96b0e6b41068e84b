//! How a minimizer responds to a change in the data, while its working set stays the same (Fiacco, Math. Prog. 10, 1976):
//!
//! ```text
//! Hp + g = C'y,     cⱼ'p = rⱼ if j is active,     cⱼ'p + yⱼ/l₂ = rⱼ if it is stiff,     and else yⱼ = 0
//! ```
//!
//! The system is symmetric, so it serves a product with the derivative and with its transpose alike. It is solved
//! by iterative refinement on the problem's own data, with any method's factors as the inverse.

use super::{Instance, Task};
use crate::linalg::kernels;
use crate::linalg::layout::{Zeros, layout};
use crate::tolerance::DERIVATIVE_ERROR;

const MOST_PASSES: usize = 5;

/// Given `g` and `r`, which are zero for the fixed variables, sets the point's values to about `p` for the free ones,
/// and its multipliers to about `y` for the rows.
pub type Inverse<'a> = dyn FnMut(&mut Task, [&[f64]; 2]) + 'a;

layout! {
    pub struct System<'w>(n, len) {
        pub g: &'w mut [f64] = Zeros(n),
        pub r: &'w mut [f64] = Zeros(len),
        /// `p`, then `Ap`.
        pub p: &'w mut [f64] = Zeros(len),
        pub y: &'w mut [f64] = Zeros(len),
    }
}

impl System<'_> {
    /// Brings `g` and `r` from the caller's units to those of `instance`.
    pub fn scale(&mut self, instance: &Instance) {
        for (g, scale) in self.g.iter_mut().zip(&*instance.scale) {
            *g = *g * instance.objective_scale() * scale;
        }
        self.r.iter_mut().zip(&*instance.scale).for_each(|(r, scale)| *r /= scale);
    }

    /// Brings `p` and `y` back.
    pub fn unscale(&mut self, instance: &Instance) {
        for ((p, y), scale) in self.p.iter_mut().zip(&mut *self.y).zip(&*instance.scale) {
            (*p, *y) = (*p * scale, *y / scale / instance.objective_scale());
        }
    }

    /// Finds `p` and `y` for the point's states. False unless the residuals become rounding error.
    pub fn refine(&mut self, task: &mut Task, inverse: &mut Inverse) -> bool {
        let (g, r) =
            (std::mem::take(&mut task.point.gradient), std::mem::take(&mut task.point.proof));
        self.p.fill(0.0);
        self.y.fill(0.0);
        let n = task.instance.n;
        (0..n).filter(|&j| task.point.state[j].is_active()).for_each(|j| self.p[j] = self.r[j]);
        let has_converged = (0..=MOST_PASSES).any(|pass| {
            let has_converged = self.find_residuals(task, [g, r]);
            if !has_converged && pass < MOST_PASSES {
                inverse(task, [g, r]);
                self.correct(task);
            }
            has_converged
        });
        (task.point.gradient, task.point.proof) = (g, r);
        has_converged
    }

    fn correct(&mut self, Task { instance, point, .. }: &Task) {
        (0..instance.n)
            .filter(|&j| !point.state[j].is_active())
            .for_each(|j| self.p[j] += point.value[j]);
        let active = (instance.first_row()..instance.len()).filter(|&j| point.state[j].is_active());
        active
            .chain(instance.stiff_rows(point.state).map(|(j, _)| j))
            .for_each(|j| self.y[j] += point.multiplier[j]);
    }

    /// Also completes `p` and `y`. Returns whether the residuals are rounding error.
    fn find_residuals(
        &mut self,
        Task { instance, point, .. }: &mut Task,
        [g, r]: [&mut [f64]; 2],
    ) -> bool {
        let (first_row, size) = (instance.first_row(), kernels::largest(&self.p[..g.len()]));
        g.fill(0.0);
        if size != 0.0 {
            instance.evaluate_rows(self.p);
            instance.quadratic.multiply(&self.p[..first_row], g);
        }
        kernels::axpy(g, 1.0, self.g);
        let (mut dual_terms, mut primal_terms) =
            (kernels::largest(self.g) + instance.quadratic.size() * size, size);
        if kernels::largest(&self.y[first_row..]) != 0.0 {
            instance.subtract_rows(&self.y[first_row..], g, false);
        }
        r.fill(0.0);
        for j in instance.constraints().filter(|&j| point.state[j].is_active()) {
            match j < first_row {
                true => self.y[j] = std::mem::take(&mut g[j]),
                false => r[j] = self.r[j] - self.p[j],
            }
        }
        for (j, l2) in instance.stiff_rows(point.state) {
            r[j] = self.r[j] - self.p[j] - self.y[j] / l2;
            primal_terms = primal_terms.max((self.y[j] / l2).abs() * instance.weight[j]);
        }
        let mut primal_error = 0.0_f64;
        for (j, r) in r.iter().enumerate().skip(first_row) {
            dual_terms = dual_terms.max(self.y[j].abs() / instance.weight[j]);
            primal_error = primal_error.max(r.abs() * instance.weight[j]);
        }
        // At a vertex, `p` may be nothing but the error that `g` has left.
        let curvature = instance.quadratic.size() + instance.stiffness(point.state);
        primal_terms += if curvature > 0.0 { dual_terms / curvature } else { 0.0 };
        kernels::largest(g) <= DERIVATIVE_ERROR * dual_terms
            && primal_error <= DERIVATIVE_ERROR * primal_terms
    }
}
