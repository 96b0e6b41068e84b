//! The multipliers `y` of `g = W'y`, how small they must be to count as zero, and which constraint
//! to drop.
//!
//! Each element of `g - W'y` is judged against its own terms, `|c| + |H||x| + |W'||y|` (Oettli and
//! Prager, Numer. Math. 6, 1964). Invariant: no threshold is below the rounding error of those
//! terms, so no constraint is dropped for noise.

use super::face::Face;
use crate::linalg::kernels;
use crate::linalg::layout::{Zeros, layout};
use crate::model::{ConstraintState as State, Iteration, Options};
use crate::state::Penalty;
use crate::states::{violated_state, wrong_sign};
use crate::tolerance::{DRIFT, DUAL_ROUNDING, NOISE};

/// How small a slope the method still follows. It passes through these in order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Threshold {
    /// Down to the optimality tolerance.
    Tolerance,
    /// The tolerance is met. Until this iteration, go on down to the rounding error of the data:
    /// where the curvature is small, a slope within the tolerance can still hide a long way.
    Rounding { until: usize },
    /// Only what the final check would refuse.
    Lenient,
}

layout! {
    pub struct Multipliers<'a>(n, len) {
        /// The multipliers that count as zero.
        negligible: &'a mut [f64] = Zeros(len),
        /// The gradient of the Lagrangian without the bounds' multipliers, and its terms.
        residual: &'a mut [f64] = Zeros(n),
        terms: &'a mut [f64] = Zeros(n),
    } with {
        threshold: Threshold = Threshold::Tolerance,
    }
}

/// From the gradient's `terms`, those of the multiplier of each constraint, given its weight. Solving
/// for them spreads the error of the free variables' largest terms, or of `floor`, over all.
pub fn terms_of_each<'t>(
    terms: &'t [f64],
    states: &[State],
    floor: f64,
) -> impl Fn(usize, f64) -> f64 + use<'t> {
    let free = terms.iter().zip(states).filter(|(_, state)| !state.is_active());
    let shared = free.fold(floor, |most, (&terms, _)| terms.max(most));
    move |j, weight| terms.get(j).map_or(shared * weight, |terms| shared + terms)
}

impl<'a> Multipliers<'a> {
    pub fn residual(&self) -> &[f64] {
        self.residual
    }

    pub fn terms(&self) -> &[f64] {
        self.terms
    }

    pub fn is_lenient(&self) -> bool {
        self.threshold == Threshold::Lenient
    }

    pub fn is_beyond_tolerance(&self) -> bool {
        matches!(self.threshold, Threshold::Rounding { .. })
    }

    /// Solves for the multipliers; at a refined point, accurately.
    pub fn compute(&mut self, face: &mut Face) {
        let (instance, point) = (&*face.instance, &mut *face.point);
        let [forces] = face.scratch.borrow().vectors(instance.len());
        instance.violated_rows(point.state).for_each(|(j, _)| forces[j] = point.multiplier[j]);
        let results = [&mut *point.multiplier, self.residual];
        face.kkt.multipliers(instance, point.gradient, results, face.is_refined);
        instance.violated_rows(point.state).for_each(|(j, _)| point.multiplier[j] = forces[j]);
    }

    /// Computes the gradient of the phase's objective, the multipliers and their thresholds.
    pub fn evaluate(&mut self, face: &mut Face) {
        let (instance, point) = (&mut *face.instance, &mut *face.point);
        if point.is_in_phase_one {
            point.violation_gradient(instance, face.scratch.borrow());
        } else {
            let x = &point.value[..instance.first_row()];
            face.objective =
                instance.quadratic.gradient(instance.c, x, point.gradient, face.is_refined);
            if instance.has_soft_rows() {
                let results = [&mut *point.multiplier, point.gradient];
                instance.apply_forces(
                    (x, point.state),
                    results,
                    face.is_refined,
                    face.scratch.borrow(),
                );
                face.objective += instance.penalties(point.value);
            }
        }
        self.compute(face);
        self.calibrate(face, self.threshold);
        if !face.point.is_in_phase_one {
            let terms = self.terms.iter().zip(face.point.x()).map(|(terms, x)| terms * x.abs());
            let bound = face.objective + NOISE * terms.sum::<f64>();
            face.point.remember(bound / face.instance.objective_scale());
        }
    }

    /// Measures the terms of the gradient, and from them what counts as zero at this `threshold`.
    pub fn calibrate(&mut self, face: &mut Face, threshold: Threshold) {
        let (is_in_phase_one, mut floor) = (face.point.is_in_phase_one, 0.0);
        if is_in_phase_one {
            face.write_certificate();
            face.instance.dual_terms(None, face.point.proof, self.terms);
            self.terms.iter_mut().zip(&*face.point.proof).for_each(|(terms, y)| *terms += y.abs());
        } else {
            face.instance.dual_terms(Some(face.point.x()), face.point.multiplier, self.terms);
            face.instance.add_stiff_terms(
                face.point,
                face.is_refined,
                self.terms,
                face.scratch.borrow(),
            );
            floor = face.instance.gradient_floor(face.point.x());
            self.terms[..face.instance.n].iter_mut().for_each(|terms| *terms = terms.max(floor));
        }
        let instance = &*face.instance;
        // A small objective gets a tolerance to match, so that scaling it changes nothing.
        let relative = instance.options.optimality_tolerance * kernels::largest(self.terms);
        let terms_of = terms_of_each(self.terms, face.point.state, floor);
        for j in instance.constraints() {
            let terms = terms_of(j, instance.weight[j]);
            let absolute = if is_in_phase_one { f64::INFINITY } else { instance.dual_tolerance(j) };
            let tolerance = absolute.min(relative * instance.weight[j]).max(NOISE * terms);
            self.negligible[j] = match threshold {
                Threshold::Tolerance => tolerance,
                Threshold::Rounding { .. } => tolerance.min(DUAL_ROUNDING * terms),
                Threshold::Lenient => tolerance.max(DUAL_ROUNDING * terms),
            };
            debug_assert!(self.negligible[j] >= NOISE * terms || terms.is_nan());
        }
        self.threshold = threshold;
    }

    /// Moves on from a point that meets the tolerance, if stricter thresholds are in order.
    pub fn goes_further(&mut self, face: &mut Face, iterations: usize) -> bool {
        let instance = &*face.instance;
        let is_rough =
            instance.options.optimality_tolerance > Options::DEFAULT.optimality_tolerance;
        let goes =
            self.threshold == Threshold::Tolerance && (face.point.is_in_phase_one || !is_rough);
        if goes {
            let until = iterations + 20 + instance.n + instance.m;
            self.calibrate(face, Threshold::Rounding { until });
        }
        goes
    }

    /// Becomes lenient if that `is_due`, or the time for going beyond the tolerance is up. This
    /// takes effect with the next evaluation, as the following does.
    pub fn relent(&mut self, is_due: bool, iterations: usize) {
        if is_due || matches!(self.threshold, Threshold::Rounding { until } if iterations >= until)
        {
            self.threshold = Threshold::Lenient;
        }
    }

    /// Returns to the tolerance for a new phase, unless failures have made the method lenient.
    pub fn begin_phase(&mut self, has_failed: bool) {
        if !(self.is_lenient() && has_failed) {
            self.threshold = Threshold::Tolerance;
        }
    }

    /// The error that the gradient may have gathered since the thresholds were set.
    fn drift(&self, face: &Face) -> f64 {
        let is_exact = face.is_refined || self.is_beyond_tolerance();
        if is_exact { 0.0 } else { DRIFT * kernels::largest(face.point.gradient) }
    }

    /// The slope along a unit direction of the null space that counts as zero.
    pub fn negligible_slope(&self, face: &Face) -> f64 {
        let free = face.kkt.basis.free_variables().iter();
        let thresholds = free.clone().map(|&j| self.negligible[j]);
        let least = thresholds.fold(f64::INFINITY, |least, it| if it < least { it } else { least });
        // Nearly dependent rows tilt the null space, which must not pass for the slope of a ray.
        let size = || free.fold(0.0, |most, &j| face.point.gradient[j].abs().max(most));
        let tilt =
            if self.is_lenient() { face.kkt.direction_error(face.instance) * size() } else { 0.0 };
        least.max(self.drift(face)).max(tilt)
    }

    /// The constraint whose removal gives the steepest descent along its own normal, times its
    /// `perturbation`, and the state that it takes. Tells `event` of the wrong signs.
    pub fn price(
        &self,
        face: &Face,
        perturbation: impl Fn(usize) -> f64,
        event: &mut Iteration,
    ) -> Option<(usize, State)> {
        let (instance, drift) = (&*face.instance, self.drift(face));
        let (mut choice, mut steepest, mut wrong_signs, mut worst) = (None, 0.0, 0, 0.0_f64);
        for j in face.kkt.members() {
            let multiplier = face.point.multiplier[j];
            let (mut gain, mut next) =
                (wrong_sign(face.point.state[j], multiplier), State::Inactive);
            if let Some(price) = face.price(j).filter(|_| gain <= 0.0) {
                // Violating a constraint pays if its multiplier exceeds the cost of doing so.
                gain = multiplier.abs() - price.linear * (1.0 + DUAL_ROUNDING);
                next = if price == Penalty::NONE { next } else { violated_state(multiplier) };
            }
            if gain <= self.negligible[j] || gain <= drift * instance.weight[j] {
                continue;
            }
            (wrong_signs, worst) = (wrong_signs + 1, worst.max(gain / instance.scale[j]));
            let score = gain / instance.weight[j] * perturbation(j);
            if score > steepest {
                (choice, steepest) = (Some((j, next)), score);
            }
        }
        (event.wrong_signs, event.worst_multiplier) = (wrong_signs, 0.0 - worst);
        choice
    }
}
