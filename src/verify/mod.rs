//! The final check: the caller's problem and an answer in, a verdict out.
//!
//! It reads the caller's own arrays, in the caller's units, and knows no scale, copy or factor of
//! any method. Of an answer it believes only `x`, the working set, the rows' multipliers and a proof.
//!
//! Each residual is judged alone. It may be as large as the caller's tolerance plus the rounding
//! error of its own *terms*, the magnitudes that went into it. Terms change with the units exactly
//! as their residual does, so only the tolerances give the units any meaning. This is the
//! componentwise backward error of Oettli and Prager (Numer. Math. 6, 1964).
//!
//! Vectors are padded. One over all constraints has the bounds first, and then the rows.

mod glance;
mod proofs;
mod quadratic;
mod scrutiny;
mod soft;
#[cfg(test)]
mod tests;

use crate::linalg::{Arena, Band, padded};
use crate::model::{ConstraintState as State, Options, Problem};
pub use proofs::Fall;

/// An answer, which the judge completes.
pub struct Answer<'a> {
    /// `x`. The judge adds `Ax`.
    pub value: &'a mut [f64],
    /// The judge makes inactive what is off its bound, and marks what is violated.
    pub state: &'a mut [State],
    /// At a feasible point, the judge finds those of the bounds.
    pub multiplier: &'a mut [f64],
    /// Found by the judge: that of the objective or, if `x` is infeasible, of the sum of violations.
    pub gradient: &'a mut [f64],
    /// Found by the judge: how far each constraint is beyond its bounds, or off its active one.
    pub distance: &'a mut [f64],
    /// Found by the judge: what the multipliers of the right signs leave of each element of the gradient.
    pub imbalance: &'a mut [f64],
}

/// What holds at a point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Findings {
    pub objective: f64,
    pub feasible: bool,
    /// Feasible, on its working set, and stationary with multipliers of the right signs.
    pub first_order: bool,
    pub infeasibility: f64,
    pub primal_residual: f64,
    pub dual_residual: f64,
    /// The part of the objective that the tolerances leave in doubt.
    pub leeway: f64,
    /// Whether the rounding error of `x` changes the objective by more than that.
    pub is_coarse: bool,
}

/// A Hessian that only the caller's function knows.
pub trait Callback {
    /// Has that function set `product` to `Hx`. False if it has stopped, or failed.
    fn product(&mut self, x: &[f64], product: &mut [f64]) -> bool;

    /// What it gave, perhaps in an earlier solve, for column `j`. The judge believes the columns
    /// only as far as they agree with the product.
    fn column(&mut self, j: usize, column: &mut [f64]);

    /// The largest magnitude in the columns that it has given.
    fn largest(&self) -> f64;
}

pub struct Judge<'a> {
    pub problem: &'a Problem<'a>,
    pub options: &'a Options,
    /// Used only if the problem's Hessian is an operator.
    pub callback: &'a mut dyn Callback,
}

impl Judge<'_> {
    /// The doubles of scratch that any method of the judge needs.
    pub const fn scratch_len(variables: usize, rows: usize) -> usize {
        3 * padded(rows) + 13 * padded(variables)
    }

    /// Judges `answer` by the first-order conditions. The figures are right for its `x` to within
    /// the tolerances, however large their terms.
    #[inline]
    pub fn assess(&mut self, answer: &mut Answer, mut scratch: Arena) -> Findings {
        self.glance(answer, scratch.borrow()).unwrap_or_else(|| self.scrutinize(answer, scratch))
    }

    #[inline(always)]
    fn first_row(&self) -> usize {
        padded(self.problem.variables)
    }

    /// The index of every constraint.
    fn constraints(&self) -> impl Iterator<Item = usize> + use<> {
        let first_row = self.first_row();
        (0..self.problem.variables).chain(first_row..first_row + self.problem.rows())
    }

    #[inline(always)]
    fn rows(&self) -> Option<Band<'_>> {
        self.problem.matrix.filter(|a| a.rows() > 0).map(|a| Band::whole(a.0))
    }

    #[inline(always)]
    fn linear(&self) -> &[f64] {
        self.problem.linear.unwrap_or_default()
    }

    /// The bounds of constraint `j`; infinite where there is none.
    fn bounds(&self, j: usize) -> (f64, f64) {
        let row = j.checked_sub(self.first_row());
        let ((lower, upper), k) = (self.problem.written_bounds(row.is_some()), row.unwrap_or(j));
        let infinity = self.options.infinite_bound;
        (
            lower.get(k).copied().filter(|&bound| bound > -infinity).unwrap_or(f64::NEG_INFINITY),
            upper.get(k).copied().filter(|&bound| bound < infinity).unwrap_or(f64::INFINITY),
        )
    }
}
