//! Search directions in the null space `Z = (Z_R Z_A)` of the working set (Gill, Murray, Saunders and
//! Wright, SIAM Review 33, 1991):
//!
//! | direction | `p` |
//! | --- | --- |
//! | Newton's | `-Z_R (RR')⁻¹ Z_R'g` |
//! | steepest descent, where the objective is linear | `-ZZ'g` |
//! | the *conjugate* of `z` | `z - Z_R (RR')⁻¹ Z_R'Hz` |
//!
//! A conjugate has `Z_R'Hp = 0`, so its curvature `p'Hp` is the next pivot of `R`, and a step along
//! it keeps `Z_R'g = 0`. Invariant: `Wp = 0`, but for the one constraint that an edge leaves.

use std::ops::Range;

use super::face::{Face, REFINEMENTS};
use crate::linalg::kernels;
use crate::linalg::layout::{Zeros, layout};
use crate::model::ConstraintState as State;
use crate::state::Curvature;
use crate::states::{is_violated, violated_side};
use crate::tolerance::{CANCELLED_CURVATURE, NOISE};

/// What the objective does along the present direction.
#[derive(Clone, Copy)]
pub struct Direction {
    pub slope: f64,
    pub curvature: Curvature,
    pub length: f64,
    /// The step to take if no constraint is in the way.
    pub natural_step: f64,
    /// Whether `x` will minimize over the curved directions after that step.
    pub arrives: bool,
}

impl Direction {
    pub fn new(slope: f64, curvature: Curvature, length: f64) -> Self {
        let natural_step = match curvature {
            Curvature::Positive(value) => -slope / value,
            Curvature::Flat | Curvature::Negative(_) => f64::INFINITY,
        };
        Self { slope, curvature, length, natural_step, arrives: true }
    }

    pub fn is_curved(&self) -> bool {
        matches!(self.curvature, Curvature::Positive(_))
    }
}

layout! {
    /// The vectors of the present direction.
    pub struct Search<'a>(n, len) {
        /// `p`, then `Ap` once it has been asked for.
        rate: &'a mut [f64] = Zeros(len),
        /// `Hp`, where `H` matters.
        product: &'a mut [f64] = Zeros(n),
        /// The row that a conjugate direction would add to `R`.
        coupling: &'a mut [f64] = Zeros(n),
        /// `Z'g`, in the columns of the last [`Search::slope_in`]. A direction that is made of it uses it up.
        reduced_gradient: &'a mut [f64] = Zeros(n),
    } with {
        /// If the direction is an edge that violates its constraint, that and its state along the way.
        violating: Option<(usize, State)> = None,
    }
}

impl<'a> Search<'a> {
    pub fn p(&self) -> &[f64] {
        &self.rate[..self.product.len()]
    }

    pub fn product(&self) -> &[f64] {
        self.product
    }

    /// The rate of change of every constraint along `p`.
    pub fn rates(&mut self, face: &Face) -> &[f64] {
        face.instance.evaluate_rows(self.rate);
        self.rate
    }

    /// Those that were last asked for.
    pub fn last_rates(&self) -> &[f64] {
        self.rate
    }

    /// The length of the gradient's projection on `Z[columns]`.
    pub fn slope_in(&mut self, face: &mut Face, columns: Range<usize>) -> f64 {
        if !columns.is_empty() {
            face.kkt.basis.project(face.point.gradient, columns.clone(), self.reduced_gradient);
        }
        self.reduced_gradient[columns].iter().map(|g| g * g).sum::<f64>().sqrt()
    }

    /// The step to the minimizer over the curved directions, from an accurate `gradient` or else the
    /// last reduced one. `None` if `R` has lost all accuracy.
    pub fn newton(&mut self, face: &mut Face, gradient: Option<&[f64]>) -> Option<Direction> {
        let p = &mut self.rate[..self.product.len()];
        p.fill(0.0);
        let mut slope = -match gradient {
            Some(gradient) => face.kkt.add_newton_step(gradient, p, &mut []),
            None => face.kkt.basis.add_newton_step(self.reduced_gradient, p, &mut []),
        };
        let is_corrected = face.has_ill_conditioned_factor();
        if is_corrected {
            correct_newton_step(face, p);
        }
        let curvature = face.multiply(p, self.product);
        if curvature <= 0.0 {
            return None;
        }
        slope = if is_corrected { -curvature } else { slope };
        let direction = Direction::new(slope, Curvature::Positive(curvature), kernels::norm(p));
        Some(Direction { natural_step: 1.0, ..direction })
    }

    /// Steepest descent for a linear objective, from the last reduced gradient.
    pub fn steepest_descent(&mut self, face: &mut Face) -> Direction {
        let slopes = &self.reduced_gradient[..face.kkt.basis.nullity()];
        let length = slopes.iter().map(|g| g * g).sum::<f64>().sqrt();
        self.rate[..self.product.len()].fill(0.0);
        face.kkt.basis.expand(self.rate, -length.recip(), 0, slopes);
        Direction::new(-length, Curvature::Flat, 1.0)
    }

    /// The conjugate of the steepest artificial direction, by the last reduced gradient, up to sign.
    pub fn steepest_artificial(&mut self, face: &mut Face) -> Direction {
        face.kkt.basis.lead_with(self.reduced_gradient);
        self.first_artificial(face)
    }

    /// The conjugate of the first artificial direction.
    pub fn first_artificial(&mut self, face: &mut Face) -> Direction {
        self.rate[..self.product.len()].fill(0.0);
        self.violating = None;
        face.kkt.basis.expand(self.rate, 1.0, face.kkt.basis.curved().end, &[1.0]);
        self.conjugate(face)
    }

    /// The conjugate of the edge that takes constraint `j` into the `next` state, and keeps the rest of the
    /// working set.
    pub fn edge(&mut self, face: &mut Face, (j, next): (usize, State)) -> Direction {
        let inward = if face.point.state[j] == State::AtLower { 1.0 } else { -1.0 };
        let rate = if is_violated(next) { -violated_side(next) } else { inward };
        self.violating = is_violated(next).then_some((j, next));
        self.rate[..self.product.len()].fill(0.0);
        face.kkt.add_range_step(face.instance, |i| if i == j { rate } else { 0.0 }, self.rate);
        self.conjugate(face)
    }

    /// The artificial directions are flat, so if `Hp` has a part in them, adding enough of that
    /// part to `p` makes the curvature negative.
    pub fn coupled(&mut self, face: &mut Face, direction: &Direction) -> Option<Direction> {
        let artificial = face.kkt.basis.artificial();
        let [components] = face.scratch.borrow().vectors(face.instance.n);
        face.kkt.basis.project(self.product, artificial.clone(), components);
        let parts = &components[artificial.clone()];
        let strength = parts.iter().map(|part| part * part).sum::<f64>().sqrt();
        if strength <= NOISE.sqrt() * face.instance.quadratic.size() * direction.length {
            return None;
        }
        let full = direction.curvature.value().max(0.0) / strength + direction.length;
        face.kkt.basis.expand(self.rate, -full / strength, artificial.start, parts);
        Some(self.conjugate(face)).filter(|it| matches!(it.curvature, Curvature::Negative(_)))
    }

    /// Replaces `p` by its conjugate. The curvature is measured on `p` itself, where a pivot of `R`
    /// would suffer cancellation.
    pub fn conjugate(&mut self, face: &mut Face) -> Direction {
        let error = face.kkt.direction_error(face.instance);
        let (p, is_stiff) = (&mut self.rate[..self.product.len()], face.is_stiff());
        let original = face.multiply(p, self.product);
        let mut value = original;
        self.coupling.fill(0.0);
        // A factor resolves curvature far below what one pass leaves behind; a second pass is the
        // corrected seminormal equations of Björck (Linear Algebra Appl. 88, 1987).
        let quadratic = &face.instance.quadratic;
        let passes =
            if quadratic.factor().is_some() || quadratic.is_exact || is_stiff { 4 } else { 1 };
        for _ in 0..if face.kkt.basis.curved().is_empty() { 0 } else { passes } {
            face.kkt.add_newton_step(self.product, p, self.coupling);
            let before = std::mem::replace(&mut value, face.multiply(p, self.product));
            if value >= CANCELLED_CURVATURE * original.min(before) {
                break;
            }
        }
        let (mut slope, length) = (kernels::dot(face.point.gradient, p), kernels::norm(p));
        if let Some((j, next)) = self.violating.filter(|&(j, _)| face.point.state[j].is_active())
            && let Some(price) = face.price(j)
        {
            face.instance.add_normal(j, -violated_side(next) * price.quadratic, self.product);
            (slope, value) = (slope + price.linear, value + price.quadratic);
        }
        // The stiff rows are a factor, in which the error of `p` shows squared.
        let stiffness = if is_stiff { face.instance.stiffness(face.point.state) } else { 0.0 };
        let curvature =
            match value.abs() < face.instance.n as f64 * stiffness * (error * length).powi(2) {
                true => Curvature::Flat,
                false => face.instance.quadratic.curvature((p, error), self.product, value),
            };
        Direction::new(slope, curvature, length)
    }

    /// Corrects `p` for `Wp = 0`, from a residual in twice the precision.
    pub fn project(&mut self, face: &mut Face) {
        let (instance, (p, rows)) = (&*face.instance, self.rate.split_at_mut(self.product.len()));
        let [errors] = face.scratch.borrow().vectors(instance.m);
        face.kkt.basis.fixed_variables().iter().for_each(|&j| p[j] = 0.0);
        rows.fill(0.0);
        kernels::add_product_accurately(rows, instance.a.view(), &p[..instance.n], errors);
        let change = |j: usize| j.checked_sub(instance.first_row()).map_or(0.0, |row| -rows[row]);
        face.kkt.add_range_step(instance, change, p);
    }

    fn stretch(&mut self, factor: f64) {
        kernels::scale(&mut self.rate[..self.product.len()], factor);
        kernels::scale(self.product, factor);
    }

    pub fn reverse(&mut self, direction: &Direction) -> Direction {
        self.stretch(-1.0);
        Direction::new(-direction.slope, direction.curvature, direction.length)
    }

    /// A conjugate `direction`, pointing down. If it is curved, it becomes the Newton step on the
    /// enlarged space, whose natural length is one.
    pub fn downhill(&mut self, direction: Direction) -> Direction {
        let direction = if direction.slope > 0.0 { self.reverse(&direction) } else { direction };
        let Curvature::Positive(value) = direction.curvature else { return direction };
        let step = direction.natural_step;
        self.stretch(step);
        let (slope, length) = (direction.slope * step, direction.length * step);
        let curvature = Curvature::Positive(value * step * step);
        Direction { slope, curvature, length, natural_step: 1.0, arrives: true }
    }

    /// Counts the first artificial direction, whose conjugate is `direction`, among the curved
    /// ones if its curvature is positive and `R` may grow.
    pub fn make_curved(&self, face: &mut Face, direction: &Direction) -> bool {
        let grows = direction.is_curved() && face.has_room();
        if grows {
            let pivot = direction.curvature.value().sqrt();
            face.kkt.basis.reduced.push(self.coupling.iter().copied(), pivot);
        }
        grows
    }
}

/// The error of a Newton step `p` is that of the gradient times the condition of `R` squared, and
/// would send `x` far out. So it is corrected from the gradient at its end, before any constraint
/// meets it.
fn correct_newton_step(face: &mut Face, p: &mut [f64]) {
    let mut scratch = face.scratch.borrow();
    let ([end, gradient], [forces]) =
        (scratch.vectors(p.len()), scratch.vectors(face.instance.len()));
    for _ in 0..REFINEMENTS {
        end.copy_from_slice(face.point.x());
        kernels::axpy(end, 1.0, p);
        face.instance.quadratic.gradient(face.instance.c, end, gradient, true);
        if face.instance.has_soft_rows() {
            let results = [&mut *forces, gradient];
            face.instance.apply_forces((end, face.point.state), results, true, scratch.borrow());
        }
        face.kkt.add_newton_step(gradient, p, &mut []);
    }
}
