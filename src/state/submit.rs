//! Submits a point to the [final check](crate::verify), which takes the caller's units.

use super::powers::rescaled;
use super::{Instance, Point};
use crate::linalg::lanes::{blocks_mut, vectorized};
use crate::linalg::{Arena, kernels, padded};
use crate::tolerance::{BEYOND_START, CLIPPED_SHARE, DUAL_ROUNDING, PROOF_PRUNINGS};
use crate::verify::{Answer, Findings, Judge};

/// The judge's findings and, in our own units, how far `x` is from a violated or active constraint,
/// and the largest error in the balance of the gradient.
#[derive(Clone, Copy, Debug, Default)]
pub struct Assessment {
    pub found: Findings,
    pub primal_error: f64,
    pub dual_error: f64,
}

/// The doubles of scratch that anything here needs.
pub const fn scratch_len(n: usize, m: usize) -> usize {
    let len = padded(n) + padded(m);
    Judge::scratch_len(n, m) + padded(n) + 2 * len + Arena::space::<u8>(len)
}

/// Multiplies each of the `values` by `scale` to the power one or minus one, and by `factor`.
fn convert(values: &mut [f64], scales: &[f64], is_divided: bool, factor: f64) {
    for (value, scale) in values.iter_mut().zip(scales) {
        *value = rescaled(*value, if is_divided { scale.recip() } else { *scale }, factor);
    }
}

impl Instance<'_, '_> {
    fn judge(&mut self) -> Judge<'_> {
        Judge { problem: self.problem, options: self.options, callback: &mut self.quadratic }
    }

    /// Judges `point`, and makes its rows, states, gradient and bounds' multipliers agree with `x`.
    ///
    /// A variable that is outside its bounds by a hair is put on them, since callers take roots and
    /// logarithms of it; unless the answer then fails.
    #[inline]
    pub fn assess(&mut self, point: &mut Point, mut scratch: Arena) -> Assessment {
        let [clipped] = scratch.vectors(self.n);
        let moves = vectorized!(|isa| {
            let mut moves = isa.zero();
            for (i, to) in blocks_mut(clipped).iter_mut().enumerate() {
                let x = isa.at(point.value, i);
                let inside = x.max(isa.at(self.lower, i)).min(isa.at(self.upper, i));
                let reach = isa.splat(CLIPPED_SHARE) * isa.at(self.tolerance, i);
                *to = (inside - x).abs().if_less(reach, inside, x).block();
                moves = moves.max((isa.load(to) - x).abs());
            }
            moves.largest() > 0.0
        });
        if !moves {
            return self.assess_as_it_is(point, scratch);
        }
        let ([multipliers], states) = (scratch.vectors(self.len()), scratch.take::<u8>(self.len()));
        multipliers.copy_from_slice(point.multiplier);
        states.copy_from_slice(bytemuck::cast_slice(point.state));
        point.value[..clipped.len()].swap_with_slice(clipped);
        let tidier = self.assess_as_it_is(point, scratch.borrow());
        if tidier.found.first_order {
            return tidier;
        }
        point.value[..clipped.len()].copy_from_slice(clipped);
        point.multiplier.copy_from_slice(multipliers);
        point.state.copy_from_slice(bytemuck::checked::cast_slice(states));
        self.assess_as_it_is(point, scratch)
    }

    /// Takes for zero the rows' multipliers that are rounding error beside the largest term of the gradient.
    /// False if there are none.
    pub fn prune_multipliers(&self, point: &mut Point) -> bool {
        let curved = self.quadratic.size() * kernels::largest(point.x());
        let terms = point.multiplier.iter().zip(&*self.weight).map(|(y, w)| y.abs() / w);
        let (least, mut any) = (DUAL_ROUNDING * terms.fold(curved, f64::max), false);
        for (y, weight) in point.multiplier.iter_mut().zip(&*self.weight).skip(self.first_row()) {
            if *y != 0.0 && y.abs() < least * weight {
                (*y, any) = (0.0, true);
            }
        }
        any
    }

    fn assess_as_it_is(&mut self, point: &mut Point, mut scratch: Arena) -> Assessment {
        let first_row = self.first_row();
        let (is_scaled, objective) = (self.scaling.applied != 0, point.multiplier_scale(self));
        if is_scaled {
            convert(&mut point.value[..first_row], self.scale, false, 1.0);
            convert(point.multiplier, self.scale, true, objective.recip());
        }
        let [distance] = scratch.vectors(self.len());
        let Point { value, state, multiplier, gradient, imbalance, .. } = point;
        let mut answer = Answer { value, state, multiplier, gradient, distance, imbalance };
        let mut found = match (self.halt)() {
            // Such a point is no answer, and the caller is waiting.
            true => self.judge().scrutinize(&mut answer, scratch),
            false => self.judge().assess(&mut answer, scratch),
        };
        if is_scaled {
            // A multiplier that our units cannot hold would not be returned as it was checked.
            let is_lost = |(&y, &scale): (&f64, &f64)| {
                y.abs() > self.options.optimality_tolerance
                    && !rescaled(y, scale, objective).is_normal()
            };
            found.first_order &= !answer.multiplier.iter().zip(&*self.scale).any(is_lost);
            for values in [&mut *answer.value, answer.distance] {
                convert(values, self.scale, true, 1.0);
            }
            for dual in [&mut *answer.multiplier, answer.gradient, answer.imbalance] {
                convert(dual, self.scale, false, objective);
            }
        }
        let primal_error = vectorized!(|isa| {
            let mut furthest = isa.zero();
            for (i, distance) in blocks_mut(answer.distance).iter().enumerate() {
                furthest = furthest.max(isa.load(distance) * isa.at(self.weight, i));
            }
            furthest.largest()
        });
        Assessment { found, primal_error, dual_error: kernels::largest(answer.imbalance) }
    }

    /// What [`Judge::rival`] makes of `x`, beside `point`. If that `is_solved`, an `x` much further
    /// out cannot beat it by violations that only its own size excuses.
    pub fn rival(
        &mut self,
        x: &[f64],
        (point, is_solved): (&Point, bool),
        mut scratch: Arena,
    ) -> Option<f64> {
        let is_strict =
            is_solved && kernels::largest(x) > BEYOND_START * self.resolved_size(point.x());
        let ([callers], [multipliers]) = (scratch.vectors(self.n), scratch.vectors(self.len()));
        callers.copy_from_slice(x);
        convert(callers, self.scale, false, 1.0);
        multipliers.copy_from_slice(point.multiplier);
        convert(multipliers, self.scale, true, point.multiplier_scale(self).recip());
        self.judge().rival((callers, is_strict), multipliers, scratch)
    }

    /// Whether the point's proof, a ray or a certificate, convinces the judge. If so, it is left
    /// in `proof`, in the caller's units.
    ///
    /// The method cannot tell its least elements from rounding error, so the proof is also tried
    /// without them.
    pub fn proves(&mut self, is_ray: bool, point: &mut Point, mut scratch: Arena) -> bool {
        let first_row = self.first_row();
        let part = if is_ray { 0..first_row } else { first_row..self.len() };
        let (given, weights) = (&point.proof[part.clone()], &self.weight[part.clone()]);
        let size = given.iter().zip(weights).map(|(y, w)| y.abs() / w).fold(0.0, f64::max);
        let [proof] = scratch.zeros(self.len());
        convert(point.value, self.scale, false, 1.0);
        let mut last_count = usize::MAX;
        let holds = PROOF_PRUNINGS.iter().any(|share| {
            for j in part.clone() {
                let is_kept = point.proof[j].abs() > share * size * self.weight[j];
                proof[j] = if is_kept { point.proof[j] } else { 0.0 };
            }
            let count = proof[part.clone()].iter().filter(|&&y| y != 0.0).count();
            convert(&mut proof[part.clone()], &self.scale[part.clone()], !is_ray, 1.0);
            std::mem::replace(&mut last_count, count) != count
                && match is_ray {
                    true => {
                        point.fall = self.judge().proves_unbounded(
                            &proof[..first_row],
                            point.value,
                            scratch.borrow(),
                        );
                        point.fall.is_some()
                    }
                    false => self.judge().proves_infeasible(proof, point.x(), scratch.borrow()),
                }
        });
        convert(point.value, self.scale, true, 1.0);
        if holds {
            point.proof.copy_from_slice(proof);
        }
        holds
    }
}
