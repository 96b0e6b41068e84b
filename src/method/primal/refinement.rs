//! Iterative refinement of a minimizer on its face (Björck, BIT 7, 1967). With residuals in twice
//! the precision, each step solves the [KKT system](crate::kkt)
//!
//! ```text
//! Hp + (g - A'y) = W'dy,     Wp = b - Wx
//! ```
//!
//! for the rows' multipliers `y`. Invariant: `x` stays feasible, so a correction that meets a
//! constraint is not made.

use super::face::{Face, REFINEMENTS};
use super::multipliers::Multipliers;
use super::phase::Subspace;
use super::recovery::Recovery;
use super::second_order::slope_terms;
use super::step::Expand;
use crate::linalg::kernels;
use crate::linalg::layout::{Zeros, layout};
use crate::tolerance::{CONVERGED_SHARE, LEAST_MOVE, NOISE, is_converged};

layout! {
    pub struct Correction<'a>(len) {
        /// `p`, then `Ap`.
        rate: &'a mut [f64] = Zeros(len),
        /// `dy`.
        multiplier: &'a mut [f64] = Zeros(len),
    }
}

impl<'a> Correction<'a> {
    /// Returns the length of `p` and its curvature, and whether a constraint blocks it.
    fn solve(
        &mut self,
        face: &mut Face,
        (residual, wants_multipliers): (&[f64], bool),
        (expand, recovery): (&Expand, &Recovery),
    ) -> (f64, f64, bool) {
        let p = &mut self.rate[..residual.len()];
        face.measure_residual(true, recovery.spared());
        let right_side = (residual, |j| face.residual[j]);
        let results = [&mut *p, if wants_multipliers { self.multiplier } else { &mut [] }];
        let curvature = face.kkt.solve(
            (face.instance, face.point.state),
            right_side,
            results,
            face.scratch.borrow(),
        );
        let length = kernels::norm(p);
        face.instance.evaluate_rows(self.rate);
        let movement = expand.movement(self.rate, length, recovery.damping());
        (length, curvature, face.ranges().ratio_test(movement, 1.0).is_some())
    }

    /// Refines `x`. A correction that is blocked is left to a proper iteration, if its slope is more
    /// than rounding error.
    pub fn refine_minimizer(
        &mut self,
        face: &mut Face,
        multipliers: &mut Multipliers,
        limits @ (_, recovery): (&Expand, &Recovery),
    ) -> Subspace {
        for _ in 0..if face.kkt.basis.curved().is_empty() { 0 } else { REFINEMENTS } {
            let (length, curvature, is_blocked) =
                self.solve(face, (multipliers.residual(), false), limits);
            if length == 0.0 || !length.is_finite() {
                break;
            }
            let p = &self.rate[..face.instance.first_row()];
            if is_blocked {
                let gains = !multipliers.is_lenient()
                    && curvature
                        > NOISE * slope_terms(face, multipliers.terms(), p, (length, curvature));
                return if gains { Subspace::Improvable } else { Subspace::Unsettled };
            }
            kernels::axpy(face.point.value, 1.0, self.rate);
            let is_done = is_converged(kernels::largest(p), kernels::largest(face.point.x()), true);
            if !is_done {
                face.restore(true, recovery.spared());
            }
            multipliers.evaluate(face);
            if is_done {
                break;
            }
        }
        Subspace::Minimized
    }

    /// Rounding `x` has left an error in the gradient, and solving for the multipliers has spread it
    /// to elements whose own terms cannot excuse it. Those of the unrounded minimizer do not.
    pub fn refine_multipliers(
        &mut self,
        face: &mut Face,
        multipliers: &Multipliers,
        limits: (&Expand, &Recovery),
    ) {
        let (basis, residual) = (&face.kkt.basis, multipliers.residual());
        let is_plain =
            |&j: &usize| residual[j].abs() <= CONVERGED_SHARE * face.instance.dual_tolerance(j);
        let is_needless = basis.rows().is_empty()
            || basis.curved().is_empty()
            || basis.free_variables().iter().all(is_plain);
        if (is_needless && !face.is_stiff()) || !face.kkt.matches(face.point) {
            return;
        }
        let (length, _, is_blocked) = self.solve(face, (residual, true), limits);
        // The bounds' multipliers are still in the residual.
        face.point.multiplier[..residual.len()].fill(0.0);
        kernels::axpy(face.point.multiplier, 1.0, self.multiplier);
        for (j, stiffness) in face.instance.stiff_rows(face.point.state) {
            face.point.multiplier[j] -= stiffness * self.rate[j];
        }
        // Each element of `x` is then in error by its own rounding alone.
        if length <= LEAST_MOVE * kernels::largest(face.point.x()) && !is_blocked {
            kernels::axpy(face.point.value, 1.0, self.rate);
        }
    }
}
