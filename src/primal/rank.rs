//! Directions at the edge of the Hessian's numerical rank.
//!
//! A factor's rank is decided by a QR factorization with column exchanges. What that leaves out is
//! *faint*, and is held unless its slope is more than the final check allows. An array's flat
//! direction whose slope is *slight* is measured again in twice the precision.

use super::Primal;
use super::direction::Direction;
use crate::active_set::Curvature;
use crate::linalg::kernels;
use crate::tolerance::{
    CERTAIN_FLATNESS, DOUBTFUL_PIVOT, FAINT_STEP, LEVEL_SLOPE, PROVING_SLOPES, SEMINORMAL_CURVATURE,
};

/// What is to become of an artificial direction.
#[derive(PartialEq, Eq)]
pub(super) enum Triage {
    /// If its curvature is positive, it may join `R`.
    Regular,
    Faint,
    /// `R` has been formed anew, and the direction is gone.
    Refactored,
}

impl Primal<'_, '_, '_, '_> {
    /// Whether the curvature of the present direction is positive, but below this `share` of its terms.
    fn is_curved_below(&mut self, direction: &Direction, share: f64) -> bool {
        let (p, quadratic) =
            (&self.rate[..self.instance.first_row()], &mut self.instance.quadratic);
        let most = self.instance.n as f64 * quadratic.size() * direction.length.powi(2);
        matches!(direction.curvature, Curvature::Positive(value)
            if value < share * most && value < share * quadratic.curvature_terms(p))
    }

    /// Whether the edge that releases a constraint would be faint.
    pub(super) fn is_faint_edge(&mut self, direction: &Direction) -> bool {
        self.instance.quadratic.factor().is_some() && self.is_curved_below(direction, self.faint)
    }

    /// Adding a row to `R` takes the seminormal equations, which fail once `R` is ill-conditioned
    /// (Björck, Linear Algebra Appl. 88, 1987). For an array, exact products put that off.
    pub(super) fn triage(&mut self, direction: &Direction) -> Triage {
        let Curvature::Positive(curvature) = direction.curvature else { return Triage::Regular };
        if self.instance.quadratic.factor().is_none() {
            self.instance.quadratic.is_exact |= self.is_curved_below(direction, DOUBTFUL_PIVOT);
            return Triage::Regular;
        }
        if !self.has_room() {
            return Triage::Regular;
        }
        if self.is_rank_revealed {
            return Triage::Faint;
        }
        let least = SEMINORMAL_CURVATURE * self.instance.quadratic.size();
        if curvature > least * direction.length.powi(2) && !self.has_ill_conditioned_factor() {
            return Triage::Regular;
        }
        self.reduce_afresh();
        self.stationary = false;
        Triage::Refactored
    }

    pub(super) fn has_ill_conditioned_factor(&mut self) -> bool {
        let quadratic = &self.instance.quadratic;
        quadratic.factor().is_some()
            && self.basis.least_curvature() <= SEMINORMAL_CURVATURE * quadratic.size()
    }

    /// The error of a Newton step is that of the gradient times the condition of `R` squared, and
    /// would send `x` far astray. So it is corrected from the residual at its end, before any
    /// constraint meets it. Returns its slope.
    pub(super) fn correct_newton_step(&mut self) -> f64 {
        const CORRECTIONS: usize = 3;
        let first_row = self.instance.first_row();
        for _ in 0..CORRECTIONS {
            let end = &mut self.long_scratch[..first_row];
            end.copy_from_slice(self.point.x());
            kernels::axpy(end, 1.0, &self.rate[..first_row]);
            self.instance.quadratic.gradient(self.instance.c, end, self.product, true);
            self.basis.project(self.product, self.basis.curved(), self.components);
            self.add_newton_term();
        }
        -self.instance.quadratic.multiply(&self.rate[..first_row], self.product)
    }

    /// Answers a slope along the faint directions: it is overlooked if the final check allows that,
    /// and otherwise the cut is lowered. False if neither is possible.
    pub(super) fn gives_way(&mut self) -> bool {
        let slope = self.slope_in(self.unsearched());
        let allowed = |&j: &usize| self.instance.dual_tolerance(j).max(LEVEL_SLOPE * self.terms[j]);
        if self.basis.free_variables().iter().all(|j| slope <= allowed(j)) {
            self.overlooked = 2.0 * slope;
            return true;
        }
        let is_lowered = self.faint > CERTAIN_FLATNESS;
        if is_lowered {
            self.faint *= FAINT_STEP;
            self.reduce_afresh();
            self.stationary = false;
        }
        is_lowered
    }

    /// Whether a flat direction's slope is below this `share` of what it could be. The final check
    /// takes such a slope for no proof of a ray.
    pub(super) fn has_slight_slope(&mut self, direction: &Direction, share: f64) -> bool {
        let (p, c) = (&self.rate[..self.instance.first_row()], &*self.instance.c);
        let quadratic = &mut self.instance.quadratic;
        if direction.curvature != Curvature::Flat
            || quadratic.is_zero()
            || quadratic.factor().is_some()
        {
            return false;
        }
        let terms = quadratic.curvature_terms(p);
        let linear_terms: f64 = c.iter().zip(p).map(|(c, p)| (c * p).abs()).sum();
        let form =
            kernels::dot(self.point.gradient, self.point.x()) - kernels::dot(c, self.point.x());
        terms > CERTAIN_FLATNESS * quadratic.size() * direction.length.powi(2)
            && kernels::dot(c, p).abs() <= share * linear_terms
            && direction.slope.abs() <= share * (linear_terms + (form.abs() * terms).sqrt())
    }

    /// The flat `direction`, with its true curvature if that is positive.
    pub(super) fn measure_exactly(&mut self) -> Direction {
        self.instance.quadratic.is_exact = true;
        let direction = self.conjugate_leading();
        let p = &self.rate[..self.instance.first_row()];
        let (value, error) = (kernels::dot(p, self.product), self.direction_error());
        let quadratic = &mut self.instance.quadratic;
        let noise = CERTAIN_FLATNESS * quadratic.curvature_terms(p)
            + error * error * self.instance.n as f64 * quadratic.size() * direction.length.powi(2);
        match direction.curvature {
            Curvature::Flat if value > noise => {
                Direction::new(direction.slope, Curvature::Positive(value), direction.length)
            }
            _ => direction,
        }
    }

    /// The share of its terms from which the present flat direction's slope is a proof.
    pub(super) fn proving_share(&mut self) -> f64 {
        let (p, quadratic) =
            (&self.rate[..self.instance.first_row()], &mut self.instance.quadratic);
        let is_certain = quadratic.is_zero()
            || quadratic.factor().is_some()
            || (quadratic.is_exact
                && kernels::dot(p, self.product).abs()
                    <= CERTAIN_FLATNESS * quadratic.curvature_terms(p));
        PROVING_SLOPES[usize::from(is_certain)]
    }

    /// Stops following slopes like that of this endless `direction`, if it would prove nothing.
    pub(super) fn overlooks(&mut self, direction: &Direction) -> bool {
        let share = self.proving_share();
        let is_slight = self.has_slight_slope(direction, share);
        if is_slight {
            self.overlooked = 2.0 * self.overlooked.max(self.slope_in(self.unsearched()));
        }
        is_slight
    }
}
