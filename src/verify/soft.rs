//! Soft rows. One that is violated by `d` adds `l1·d + l2·d²/2` to the objective, and its multiplier must be
//! the slope of that. As for any bound, `d` is believed to within the feasibility tolerance: the answer is
//! judged as it would be with a slack variable for `d`.

use super::Judge;
use crate::linalg::lanes::{Isa, Lanes, Simd, blocks_mut, vectorized};
use crate::linalg::{Sum, Wide};
use crate::model::{ConstraintState as State, Weights};
use crate::states::{by_side, codes, weight_blocks};
use crate::tolerance::{DUAL_ROUNDING, NOISE};

/// What a violation `d` costs with these weights.
#[inline(always)]
pub(super) fn cost([l1, l2]: [f64; 2], d: f64) -> f64 {
    (l1 + l2 * d.max(0.0) / 2.0) * d.max(0.0)
}

/// How far a row that is violated by `d` is from where its multiplier has this `magnitude`, which is `l1` at least.
#[inline(always)]
pub(super) fn distance([l1, l2]: [f64; 2], d: f64, magnitude: f64) -> f64 {
    match l2 > 0.0 {
        true => ((magnitude - l1 - l2 * d).abs() - NOISE * magnitude) / l2,
        false => -d,
    }
}

/// The [`cost`] and the [`distance`], in each lane.
#[inline(always)]
pub(super) fn measure<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    [l1, l2]: [Lanes<S, K>; 2],
    d: Lanes<S, K>,
    magnitude: Lanes<S, K>,
) -> [Lanes<S, K>; 2] {
    let (zero, error) =
        (isa.zero(), (magnitude - l1 - l2 * d).abs() - isa.splat(NOISE) * magnitude);
    [(l1 + l2 * d.max(zero) * isa.splat(0.5)) * d.max(zero), zero.if_less(l2, error / l2, zero - d)]
}

/// What the soft rows add to the objective far out along a ray, as a function of the step.
#[derive(Default)]
pub(super) struct Asymptote {
    pub slope: Sum,
    pub slope_terms: f64,
    pub curvature: f64,
}

impl Judge<'_> {
    /// `l1` and `l2`, if constraint `j` is a soft row.
    #[inline(always)]
    pub(super) fn weights(&self, j: usize) -> Option<[f64; 2]> {
        self.problem.weights(j.checked_sub(self.first_row())?)
    }

    /// Brings the soft rows' multipliers in `y`, which has those of the working set, within their limits.
    /// Returns the sum of the magnitudes that it has added.
    #[inline]
    pub(super) fn limit_multipliers(&self, states: &[State], given: &[f64], y: &mut [f64]) -> f64 {
        vectorized!(|isa| {
            let (zero, mut sum) = (isa.zero(), isa.zero());
            for (i, (y, state)) in blocks_mut(y).iter_mut().zip(codes(states)).enumerate() {
                let ([l1, l2], state, given) =
                    (weight_blocks(isa, self.problem, i), isa.load_bytes(state), isa.at(given, i));
                let [below, above] = [
                    zero.if_less(l2, l1.max(given), l1),
                    zero.if_less(l2, (zero - l1).min(given), zero - l1),
                ];
                let limited =
                    by_side(isa, state, [below, above], isa.load(y).min(l1).max(zero - l1));
                let limited = l1.max(l2).if_less(isa.splat(Weights::HARD), limited, isa.load(y));
                (*y, sum) = (limited.block(), sum + by_side(isa, state, [limited.abs(); 2], zero));
            }
            sum.sum()
        })
    }

    /// That along a ray on which the rows have these `rates`, from a point with these `values`.
    pub(super) fn asymptote(&self, rates: &Wide, values: &[f64]) -> Asymptote {
        let mut it = Asymptote::default();
        for (row, j) in (self.first_row()..).take(self.problem.rows()).enumerate() {
            let ((lower, upper), rate, terms) = (self.bounds(j), rates.high[row], rates.terms[row]);
            let excess = if rate < 0.0 { lower - values[j] } else { values[j] - upper };
            let is_violated = excess.is_finite() && rate.abs() > DUAL_ROUNDING * terms;
            if let Some([l1, l2]) = self.weights(j).filter(|_| is_violated) {
                it.slope.add_product(l1 + l2 * excess, rate.abs());
                it.slope_terms += (l1 + l2 * excess.abs()) * terms;
                it.curvature += l2 * rate * rate;
            }
        }
        it
    }
}
